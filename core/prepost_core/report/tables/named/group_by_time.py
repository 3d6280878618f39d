"""The section on group by time: the ANOVA table as SPSS prints it, the mixed model's test, and ANCOVA."""

from collections.abc import Iterable

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for, number
from prepost_core.model.messages.words import capitalised, spaced, titled
from prepost_core.model.results.group_by_time import AnovaTerm, GroupByTime, RepeatedAnova
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, number_cell
from prepost_core.report.prose.finding import adjusted_for
from prepost_core.report.prose.named.group_by_time import (
    ETA_DECIMALS,
    ancova_text,
    anova_text,
    difference_text,
    in_ancova,
    mixed_text,
)
from prepost_core.report.tables.parts import Footnotes, legend_and_notes
from prepost_core.report.voice import Voice

_DECIMALS = 3  # as SPSS prints them
_HEADINGS = "Sum of\nsquares", "df", "Mean\nsquare", "F", "p", "Partial\nη²"
_MAIN_EFFECTS = (
    "Only the group × time interaction tests the treatment effect. “Group” compares the arms averaged over all visits, "
    "including baseline, and “Time” is the change averaged over the arms."
)
_NO_MIXED_TEST = "The mixed model's test would keep those left out. For it, add the method RM, with Kenward-Roger."


def group_by_time_blocks(voice: Voice) -> list[Block]:
    if not (found := voice.analysis.group_by_time):
        return []
    blocks: list[Block] = [Paragraph(anova_text(voice, found))]
    if isinstance(found.anova, RepeatedAnova):
        blocks.append(_anova_table(voice, found.anova))  # the Summary has its cautions
    return [*blocks, *_mixed_blocks(voice, found), *_ancova_blocks(voice, found)]


def _cautions(texts: Iterable[str | None]) -> list[Block]:
    remarks = [Remark(text, warning=True) for text in texts if text]
    return [Remarks("", remarks)] if remarks else []


def _anova_table(voice: Voice, anova: RepeatedAnova) -> TableBlock:
    smallest_error = min(term.error_squares / term.plain.df2 for term in anova.terms)
    decimals = max(decimals_for(smallest_error, 4), _DECIMALS if smallest_error < 1e4 else 0)
    epsilon = anova.time.epsilon
    corrections = {"": None} if epsilon is None else {", Greenhouse-Geisser": epsilon, ", sphericity assumed": None}
    rows = [
        [Cell(name + ending), *_term_cells(voice, term, correction, decimals)]
        for name, term in (("Group × time", anova.arm_by_time), ("Time", anova.time))
        for ending, correction in corrections.items()
    ]
    rows += [
        [Cell(f"Error (time){ending}"), *_error_cells(anova.time, correction, decimals)]
        for ending, correction in corrections.items()
    ]
    rows.append([Cell("Group"), *_term_cells(voice, anova.arm, None, decimals)])
    rows.append([Cell("Error (between participants)"), *_error_cells(anova.arm, None, decimals)])
    title = spaced(f"{voice.name}: repeated-measures ANOVA", voice.scale.aside)
    return TableBlock(title, [text_heading("Source"), *map(Heading, _HEADINGS)], rows, _legend(voice, anova), [0])


def _squares_cells(squares: float, df: float, epsilon: float | None, decimals: int) -> list[Cell]:
    """The sum of squares, its df and the mean square. `epsilon` corrects the df."""
    df_cell = count_cell(int(df)) if epsilon is None else number_cell(epsilon * df, _DECIMALS)
    return [number_cell(squares, decimals), df_cell, number_cell(squares / df / (epsilon or 1), decimals)]


def _term_cells(voice: Voice, term: AnovaTerm, epsilon: float | None, decimals: int) -> list[Cell]:
    return [
        *_squares_cells(term.squares, term.plain.df1, epsilon, decimals),
        number_cell(term.plain.f, _DECIMALS),
        voice.p_cell(term.plain.p if epsilon is None else term.p),
        number_cell(term.eta_squared, ETA_DECIMALS),
    ]


def _error_cells(term: AnovaTerm, epsilon: float | None, decimals: int) -> list[Cell]:
    return [*_squares_cells(term.error_squares, term.plain.df2, epsilon, decimals), *[Cell("")] * 3]


def _legend(voice: Voice, anova: RepeatedAnova) -> list[str]:
    sentences = [
        "ANOVA, analysis of variance; df, degrees of freedom. Sums of squares are of type III, with no covariates. "
        "Partial η² = effect sum of squares / (effect + error sums of squares). No adjustment was made for multiple "
        "comparisons."
    ]
    if voice.scale.needs_positive:
        sentences.append("The values are natural logarithms.")
    return [_MAIN_EFFECTS, *_sphericity(voice, anova), spaced(*sentences)]


def _sphericity(voice: Voice, anova: RepeatedAnova) -> list[str]:
    if anova.mauchly is None:
        return ["With two time points, sphericity needs no test and no correction."]
    correction = f"Greenhouse-Geisser ε\u00a0=\u00a0{number(anova.time.epsilon, _DECIMALS)}."
    if isinstance(anova.mauchly, Unavailable):
        return [f"{correction} {anova.mauchly.reason}"]
    w = f"W\u00a0=\u00a0{number(anova.mauchly.w, _DECIMALS)}"
    return [
        f"{correction} Mauchly's test of sphericity: {w}, {voice.f_phrase(anova.mauchly)}. The correction was "
        "applied regardless of the result of this test."
    ]


def _mixed_blocks(voice: Voice, found: GroupByTime) -> list[Block]:
    if not found.mixed and found.record and found.record.lost:
        return [Paragraph(_NO_MIXED_TEST)]
    blocks: list[Block] = []
    for test in found.mixed:
        blocks += [Paragraph(mixed_text(voice, test, with_covariance=True)), *_cautions([test.caution])]
    return blocks


def _ancova_blocks(voice: Voice, found: GroupByTime) -> list[Block]:
    if not found.ancova:
        return []
    fitted = [row for row in found.ancova if not row.unavailable]
    if voice.contrasts.several and fitted:
        return [Paragraph(difference_text(voice)), _ancova_table(voice, found.ancova)]
    text = spaced(ancova_text(voice, found), difference_text(voice))
    return [Paragraph(text), *_cautions(row.caution for row in fitted)]


def _ancova_table(voice: Voice, results: tuple[Result, ...]) -> TableBlock:
    first, notes = results[0], Footnotes()
    rows = []
    for row in results:
        name = voice.contrasts.between(row.contrast, row.measure.operator)
        name = name if row.contrast.is_effect else capitalised(name)
        marks = notes.mark(row.unavailable, row.caution)
        rows.append([Cell(name + marks), voice.effect_cell(row), voice.headline_p_cell(row)])
    which = "The analysis" if first.method == voice.method.id else "This analysis, which is not the primary one,"
    legend = [f"CI, confidence interval. {which} included {in_ancova(first, 'participant', 'participants')}."]
    if terms := adjusted_for(first, 12):
        legend.append(f"Estimates are adjusted for {terms}.")
    legend.append(adjustment_sentence(results, with_p=True))
    headings = [text_heading("Comparison"), voice.effect_heading(first.measure), Heading("p")]
    title = voice.opening(f"{titled(voice.subject, first.measure.unit(voice.unit))}: {METHODS[first.method].in_full}")
    return TableBlock(title, headings, rows, legend_and_notes(legend, notes))
