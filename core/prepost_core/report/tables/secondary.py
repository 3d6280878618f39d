"""The appendix of the secondary outcomes, in one table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import listed, spaced
from prepost_core.model.results.additions import ContrastFindings, Standardised
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.report.document import Block, Cell, Heading, Remarks, TableBlock, text_heading
from prepost_core.report.formatting import estimate_cell
from prepost_core.report.prose.cautions import secondary_method_remarks
from prepost_core.report.prose.dropouts import approaches
from prepost_core.report.prose.model_checks import check_blocks
from prepost_core.report.tables.parts import ESTIMATE_PARTS, sizes_cell
from prepost_core.report.voice import Voice


@dataclass(frozen=True)
class _Column:
    """It is left out if no row has a cell for it."""

    heading: Heading
    cell: Callable[[Voice, ContrastFindings], Cell | None]
    legend: str = ""
    lacking: Callable[[Result], str] = lambda _: ABSENT  # in a row that has no cell


def secondary_appendix(voices: list[Voice]) -> list[Block]:
    first, *others = voices
    found = [(voice, each) for voice in others for each in voice.findings]
    cells = {column: [column.cell(voice, each) for voice, each in found] for column in _columns(first)}
    columns = [column for column, own in cells.items() if any(own)]
    rows = []
    for index, (voice, each) in enumerate(found):
        title = Cell(voice.row_title() if each is voice.findings[0] else "")
        figures = [cells[column][index] or Cell(column.lacking(each.primary)) for column in columns]
        rows.append([title, *voice.contrasts.cells(each.primary.contrast), *figures])
    headings = [text_heading("Outcome"), *first.contrasts.headings, *(column.heading for column in columns)]
    legend = spaced(*(column.legend for column in columns))
    if any(cell.text == ABSENT for row in rows for cell in row):
        legend = spaced(legend, "A dash means that there is no result.")
    blocks: list[Block] = [
        TableBlock("Further results for each secondary outcome", headings, rows, [legend] if legend else [])
    ]
    if remarks := secondary_method_remarks(voices):
        blocks.append(Remarks("Notes on the methods", remarks))
    return blocks


def _columns(first: Voice) -> list[_Column]:
    return [
        _Column(first.contrasts.sizes_heading(), lambda _, each: sizes_cell(each.primary)),
        _Column(
            Heading("Range across methods", ("lowest", "highest")),
            _across_methods,
            "A range gives the lowest and highest estimates among the methods with the same measure of effect.",
            _why_no_range,
        ),
        _Column(
            Heading("Range across dropout analyses", ("lowest", "highest")),
            _across_approaches,
            "The dropout analyses differ in how they handle missing values.",
        ),
        _Column(Heading(f"Standardized effect ({first.ci})", ESTIMATE_PARTS), _standardised),
        _Column(Heading("Overall p"), _overall, f"“Overall p” tests whether all {first.nouns.arms} are alike."),
        _Column(Heading("Subgroup p"), _subgroups, "“Subgroup p” is from the exploratory test of interaction."),
        _Column(Heading(f"Factorial interaction ({first.ci})", ESTIMATE_PARTS), _interaction),
        _Column(text_heading("Checks not passed"), _checks),
    ]


def _range(voice: Voice, headline: Result, rows: Iterable[Result]) -> Cell | None:
    alike = (row.effect for row in rows if (row.contrast, row.measure) == (headline.contrast, headline.measure))
    estimates = [effect.estimate for effect in alike if isinstance(effect, Effect)]
    if len(estimates) < 2:
        return None
    ends, decimals = (min(estimates), max(estimates)), voice.base_decimals(headline)
    low, high = (headline.measure.figure(end, decimals) for end in ends)
    return Cell(f"{low} (all the same)" if low == high else f"{low}\u00a0to\u00a0{high}", ends)


def _across_methods(voice: Voice, found: ContrastFindings) -> Cell | None:
    contrast = found.primary.contrast
    by_method = {row.method: row for row in reversed(voice.at_primary_visit) if row.contrast == contrast}
    return _range(voice, found.primary, by_method.values())


def _why_no_range(headline: Result) -> str:
    return ABSENT if headline.unavailable else f"only one method estimates the {headline.measure.name}"


def _across_approaches(voice: Voice, found: ContrastFindings) -> Cell | None:
    if not found.sensitivity:
        return None
    return _range(voice, found.primary, (row for _, row in approaches(voice, found.sensitivity)))


def _standardised(voice: Voice, found: ContrastFindings) -> Cell | None:
    effect = found.standardised
    return (
        estimate_cell(effect.estimate, effect.ci_low, effect.ci_high, 2) if isinstance(effect, Standardised) else None
    )


def _overall(voice: Voice, found: ContrastFindings) -> Cell | None:
    test = voice.test_of(voice.primary, "arms")
    if test is None or isinstance(test.result, Unavailable):
        return None
    return voice.p_cell(test.result.p) if found is voice.findings[0] else Cell("")


def _subgroups(voice: Voice, found: ContrastFindings) -> Cell | None:
    p = found.subgroups.interaction_p if found.subgroups else None
    return voice.p_cell(p) if isinstance(p, float) else None


def _interaction(voice: Voice, found: ContrastFindings) -> Cell | None:
    row = next((each.primary for each in voice.analysis.treatments if not each.primary.contrast.is_effect), None)
    if row is None:
        return None
    return voice.effect_cell(row) if found is voice.findings[0] else Cell("")


def _checks(voice: Voice, found: ContrastFindings) -> Cell | None:
    remarks = [item for block in check_blocks(voice) if isinstance(block, Remarks) for item in block.items]
    if not remarks or voice.method.of_ranks:
        return None
    if found is not voice.findings[0]:
        return Cell("")
    failed = listed(each.lead.rstrip(".").lower() for each in remarks if each.warning)
    return Cell(failed or ("not checked" if isinstance(voice.analysis.diagnostics.unusual, Unavailable) else "none"))
