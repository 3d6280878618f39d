"""A yes/no outcome by every measure, adjusted and not."""

from dataclasses import replace

from prepost_core.methods.registry import METHODS
from prepost_core.model.measures.measure import Measure
from prepost_core.model.measures.risks import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import capitalised, titled
from prepost_core.model.results.details import Events
from prepost_core.model.results.result import Effect, Result
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.contrast_words import adjustment_of, adjustment_sentence
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.prose.finding import adjusted_for, baseline_term
from prepost_core.report.prose.named.number_needed import number_needed_key, number_needed_words
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, legend_and_notes
from prepost_core.report.voice import Voice

_TESTS_OF_PROPORTIONS = (
    "The two-proportion test uses the Miettinen-Nurminen score method. Pearson's and Fisher's tests, listed beneath "
    "it, are alternative tests of the same proportions."
)
_BLANK = Cell("")
_NO_FIGURE = Cell(ABSENT)


def measures_table(voice: Voice) -> list[TableBlock]:
    if not voice.trial.event:
        return []
    methods, notes, rows = voice.analysis.plan.methods, Footnotes(), []
    for at in sorted(voice.trial.times, key=lambda each: each != voice.trial.primary_visit):
        for contrast in voice.trial.contrasts:
            results = [row for row in voice.analysis.comparisons if (row.at, row.contrast) == (at, contrast)]
            columns = [_column(voice, [row for row in results if row.method == id], notes) for id in methods]
            where = [Cell(voice.visit_title(at))] if voice.several_visits else []
            where += voice.contrasts.cells(contrast)
            for index, name in enumerate(sorted({name for column in columns for name in column}, key=_ORDER.index)):
                figures = [cell for column in columns for cell in column.get(name, (_NO_FIGURE, _BLANK))]
                rows.append([*([_BLANK] * len(where) if index else where), Cell(name), *figures])
    headings = [text_heading("Visit")] if voice.several_visits else []
    headings += [*voice.contrasts.headings, text_heading("Measure")]
    for id in methods:
        headings += [Heading(f"{_method_title(voice, id)}:\nestimate ({voice.ci})", ESTIMATE_PARTS), Heading("p")]
    legend = [
        f"CI, confidence interval. All comparisons are of {voice.contrasts.between(operator='with')}.",
        f"Adjusted estimates allow for {terms}." if (terms := _adjusted_for(voice)) else "",
        _TESTS_OF_PROPORTIONS if _has_tests(voice) else "",
        number_needed_key(voice, _differences(voice)),
        adjustment_sentence(voice.analysis.comparisons, with_p=True),
        "Pearson's and Fisher's p-values are not adjusted."
        if adjustment_of(voice.analysis.comparisons) and _has_tests(voice)
        else "",
    ]
    title = f"{voice.defined(voice.name if voice.several_visits else voice.short_subject)}: measures of effect"
    return [TableBlock(title, headings, rows, legend_and_notes(legend, notes))]


def _differences(voice: Voice) -> list[Effect]:
    rows = (row for row in voice.analysis.comparisons if row.leads and row.contrast.is_effect)
    return [row.headline for row in rows if isinstance(row.headline, Effect)]


def _adjusted_for(voice: Voice) -> str:
    adjusted = (row for row in voice.at_primary_visit if row.record.is_adjusted)
    return next((adjusted_for(row, 12, baseline=baseline_term(voice)) for row in adjusted), "")


def _has_tests(voice: Voice) -> bool:
    return any(
        isinstance(row.details, Events) and row.details.p_fisher is not None for row in voice.analysis.comparisons
    )


def _method_title(voice: Voice, id: str) -> str:
    row = next(row for row in voice.at_primary_visit if row.method == id)
    return f"{METHODS[id].name},\n{'adjusted' if row.record.is_adjusted else 'unadjusted'}"


def _name(measure: Measure) -> str:
    return titled(capitalised(measure.name), "percentage points" if measure.table_power else "")


_COUNTS, _NEEDED = "Events / participants", "Number needed to treat"
_PEARSON, _FISHER = "Pearson's chi-square test", "Fisher's exact test"
_ORDER = [_COUNTS, _name(RISK_DIFFERENCE), _NEEDED, _name(RISK_RATIO), _name(ODDS_RATIO), _PEARSON, _FISHER]


def _column(voice: Voice, results: list[Result], notes: Footnotes) -> dict[str, tuple[Cell, Cell]]:
    """One method's estimate and p, by the name of the row. Of several estimators, the main one's."""
    cells: dict[str, tuple[Cell, Cell]] = {}
    for row in results:
        if row.unavailable:
            cells.setdefault(_name(row.measure), (Cell(ABSENT + notes.mark(row.unavailable)), _BLANK))
        else:
            figures = voice.effect_cell(row)
            marked = replace(figures, text=figures.text + notes.mark(row.caution))
            cells.setdefault(_name(row.measure), (marked, voice.headline_p_cell(row)))
    leading = results[0]
    if isinstance(difference := leading.headline, Effect) and leading.contrast.is_effect:
        cells[_NEEDED] = Cell(titled(*number_needed_words(voice, difference))), _BLANK
    if isinstance(events := leading.details, Events):
        if leading.contrast.is_effect and leading.record.missing not in IMPUTING:
            left, right = (events.events_treatment, leading.n_treatment), (events.events_control, leading.n_control)
            cells[_COUNTS] = Cell(" vs ".join(f"{count:,}/{size:,}" for count, size in (left, right))), _BLANK
        for name, p in ((_PEARSON, events.p_pearson), (_FISHER, events.p_fisher)):
            if p is not None:
                cells[name] = _BLANK, voice.p_cell(p)
    return cells
