"""All the methods side by side."""

from collections.abc import Sequence

from prepost_core.methods.registry import METHODS
from prepost_core.model.measures.measure import Measure
from prepost_core.model.messages.numerals import ABSENT, decimals_for, df_text
from prepost_core.model.messages.words import capitalised, listed, spaced, titled
from prepost_core.model.results.result import ChiSquareTest, FTest, Result, Unavailable
from prepost_core.report.charts import forests
from prepost_core.report.contrast_words import adjustment_of, adjustment_sentence
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, TableBlock, text_heading
from prepost_core.report.formatting import Figures, interval_cell, number_cell
from prepost_core.report.prose.abbreviations import errors_key, key_sentence, methods_key
from prepost_core.report.prose.over_time import tested_over_time
from prepost_core.report.tables.crossover import paired_ranks_table
from prepost_core.report.tables.named.ranks import rank_tests_table
from prepost_core.report.tables.parts import (
    ESTIMATE_PARTS,
    LIMITS,
    Footnotes,
    fitted_across,
    legend_and_notes,
    sizes_cell,
)
from prepost_core.report.voice import Voice, estimator_name

_MOST_METHODS = 4  # across a page
_AVERAGE = (
    "“Average” is the effect averaged over the follow-up visits. It may differ from the mean of the rows above if the "
    "people analysed differ between visits."
)
_EFFICIENCY = (
    "Efficiency is the variance of the primary estimate divided by that of the row's estimate: at 0.50, a method needs "
    "about twice as large a trial for the same precision."
)


def _has_efficiency(voice: Voice) -> bool:
    """No other method estimates what one of ranks does, or gives a standard error of a risk difference."""
    return voice.method.of_means


def _detail(voice: Voice, result: Result) -> int:
    """Two digits more than prose has, as in the paper's Table 3, while the table can hold them."""
    decimals = voice.base_decimals(result)
    return decimals + (2 if decimals < 4 and result.measure.link.is_linear and not result.measure.table_power else 1)


def comparison_blocks(voice: Voice) -> list[Block]:
    analysis = voice.analysis
    blocks: list[Block] = [
        Paragraph(_introduction(voice)),
        *_fitted_for_comparison(voice),
        *(_methods_table(voice, each.primary) for each in analysis.treatments),
        *_percentile_table(voice),
        *rank_tests_table(voice),
        *paired_ranks_table(voice),
        *_overall_table(voice),
        *(_visits_tables(voice) if voice.several_visits and len(analysis.plan.methods) > 1 else ()),
        *forests.methods_forest(voice),
    ]
    cautions = {result.caution for result in voice.at_primary_visit}
    if remarks := [Remark(note.text) for note in voice.method_notes if note.text not in cautions]:
        blocks.append(Remarks("Notes on the methods", remarks))
    return blocks


def _introduction(voice: Voice) -> str:
    if not voice.fitted:
        return "The primary analysis, in bold, has no result. Do not choose another by its p-value."
    text = "The primary analysis, in bold, is the one to report."
    if len(voice.at_primary_visit) == len(voice.trial.contrasts):
        return text
    advice = "Compare the rows to see how much the answer depends on the method, but never choose one by its p-value."
    return f"{text} {advice}"


def _fitted_for_comparison(voice: Voice) -> list[Block]:
    """The table gives their abbreviations alone."""
    fitted = dict.fromkeys(row.method for row in voice.at_primary_visit if not row.unavailable)
    methods = [METHODS[id].worded_for(voice.trial.outline) for id in fitted if id != voice.method.id]
    names = [titled(each.in_full, "" if each.name.lower() == each.in_full.lower() else each.name) for each in methods]
    return [Paragraph(f"We {'also ' if voice.fitted else ''}used {listed(names, len(names))}.")] if names else []


def _methods_table(voice: Voice, headline: Result) -> TableBlock:
    contrast, measure = headline.contrast, voice.shared_measure
    results = [row for row in voice.at_primary_visit if row.contrast == contrast]
    adjustments = list(dict.fromkeys(each.name for row in results if (each := adjustment_of([row]))))
    headings = [
        text_heading("Method"),
        text_heading("Type of SE"),
        voice.contrasts.sizes_heading(contrast),
        Heading(capitalised(measure.estimate_name)),
        Heading(measure.link.se_name),
        Heading(voice.ci, LIMITS),
        Heading("df"),
        Heading("p"),
    ]
    unnamed = methods_key(voice, [row for row in results if row.unavailable])  # a paragraph names those fitted
    legend = [
        key_sentence("SE, standard error", "df, degrees of freedom", *unnamed, *errors_key(results)),
        _EFFICIENCY if _has_efficiency(voice) else "",
    ]
    if adjustments:
        name = " or\n".join(adjustments)
        headings += [Heading(f"{name}\n{voice.ci}", LIMITS), Heading(f"{name}\np")]
        legend.append(f"The columns headed {listed(adjustments, last='or')} are adjusted for multiple comparisons.")
    if len(adjustments) > 1:
        legend.append("Bonferroni's method applies to the rank methods.")
    if _has_efficiency(voice):
        headings.append(Heading("Efficiency"))
    legend.append(_approach_text(voice, voice.at_primary_visit))
    notes = Footnotes()
    rows = [_method_row(voice, result, bool(adjustments), notes) for result in results]
    title = f"{voice.effect_name(measure, contrast)}, {voice.when(voice.trial.primary_visit)}, by each method"
    primary = next(index for index, row in enumerate(results) if row is headline)
    is_first = headline is voice.headlines[0]
    return TableBlock(title, headings, rows, legend_and_notes(legend if is_first else [], notes), [primary])


def _method_row(voice: Voice, result: Result, with_adjusted: bool, notes: Footnotes) -> list[Cell]:
    method, decimals = METHODS[result.method], _detail(voice, result)
    limits = Figures(result.measure, max(decimals - 1, voice.decimals(result), voice.decimals(result, plain=True)))
    lacking = result.unavailable and f"There is no result. {result.unavailable}"
    mark = notes.mark(lacking or result.caution, _footnote(result, voice.shared_measure))
    is_apart = method.of_ranks and result.measure != voice.shared_measure
    row = [
        Cell(titled(method.name, result.measure.name if is_apart else "")),
        Cell(estimator_name(result) + mark),
        Cell(ABSENT) if result.unavailable else sizes_cell(result),
        Figures(result.measure, decimals).number(result.estimate),
        Figures(result.measure, max(decimals, decimals_for(result.se, 3))).number(result.se),
        limits.interval(result.ci_low, result.ci_high),
        Cell(df_text(result.df), (result.df,)),
        voice.p_cell(result.p, 4),
    ]
    if with_adjusted:
        row.append(limits.interval(result.ci_low_adjusted, result.ci_high_adjusted))
        row.append(voice.p_cell(result.p_adjusted, 4))
    return [*row, number_cell(result.efficiency, 2)] if _has_efficiency(voice) else row


def _approach_text(voice: Voice, results: Sequence[Result]) -> str:
    """Rows that were imputed or weighted look like the others."""
    handled = [row for row in results if row.record.missing != "complete" and not row.unavailable]
    if not handled:
        return ""
    names = listed(dict.fromkeys(METHODS[row.method].name for row in handled))
    return f"For {names}, missing follow-up values were handled by {voice.approach_name(handled[0].record.missing)}."


def _footnote(result: Result, shared: Measure) -> str:
    """`shared` is the measure that the headings describe."""
    if result.unavailable:
        return ""
    measure = result.measure
    has_own_scale = result.se is not None and measure.link.se_name != shared.link.se_name and not measure.link.is_linear
    scale = f"Its standard error is on another scale ({measure.link.se_name})." if has_own_scale else ""
    return spaced(measure.footnote(METHODS[result.method].quantity), scale)


def _percentile_table(voice: Voice) -> list[TableBlock]:
    rows = [
        [
            Cell(METHODS[row.method].name),
            *voice.contrasts.cells(row.contrast),
            interval_cell(*ends, _detail(voice, row)),
        ]
        for row in voice.at_primary_visit
        if (ends := row.percentile_interval)
    ]
    headings = [
        text_heading("Method"),
        *voice.contrasts.headings,
        Heading(f"{voice.level} percentile interval", LIMITS),
    ]
    how = f"{voice.analysis.plan.resamples:,} resamples of people within arm, seed {voice.analysis.plan.seed}."
    return [TableBlock("Bootstrap percentile intervals", headings, rows, [how])] if rows else []


def _overall_table(voice: Voice) -> list[TableBlock]:
    tests = [test for test in voice.analysis.overall if test.visit in (None, voice.primary.visit)]
    claims = {
        "arms": f"All {voice.nouns.arms} alike, {voice.when(voice.trial.primary_visit)}",
        "arm-by-visit": f"Same {tested_over_time(voice)} at every follow-up",
    }
    notes, rows = Footnotes(), []
    for test in sorted(tests, key=lambda each: each.visit is None):
        found, mark = test.result, notes.mark(test.result.reason if isinstance(test.result, Unavailable) else None)
        figures, method = [Cell(ABSENT)] * 3, METHODS[test.method].name
        if isinstance(found, ChiSquareTest):
            figures = [number_cell(found.chi_square, 2), Cell(str(found.df1), (found.df1,)), voice.p_cell(found.p, 4)]
            method = f"Kruskal-Wallis on {METHODS[test.method].quantity}"
            mark = notes.mark("The Kruskal-Wallis test's statistic is a chi-square, not an F.")
        elif isinstance(found, FTest):
            df = Cell(f"{found.df1}, {df_text(found.df2)}", (found.df1, found.df2))
            figures = [number_cell(found.f, 2), df, voice.p_cell(found.p, 4)]
        claim = claims[test.test]
        if test.test == "arms" and not isinstance(found, Unavailable) and found.df1 + 1 < len(voice.arms):
            claim = claim.replace(f"All {voice.nouns.arms}", f"The {found.df1 + 1} {voice.nouns.arms} with data", 1)
        names = claim, method, estimator_name(test) + mark
        rows.append([*map(Cell, names), *figures])
    headings = [*map(text_heading, ("Hypothesis", "Method", "Type of standard error")), Heading("F")]
    headings += [Heading("df", ("numerator", "denominator")), Heading("p")]
    return [TableBlock("Overall tests", headings, rows, notes.lines)] if rows else []


def _visits_tables(voice: Voice) -> list[TableBlock]:
    notes, rows = Footnotes(), []
    columns = [voice.analysis.main_rows(method) for method in voice.analysis.plan.methods]
    columns = [column for column in columns if not all(row.unavailable for row in column)] or columns
    for results in zip(*columns, strict=True):
        if results[0].at is None and all(METHODS[row.method].of_ranks for row in results):
            continue
        cells = [
            Cell(ABSENT + notes.mark(row.unavailable)) if row.unavailable else voice.effect_cell(row) for row in results
        ]
        rows.append([Cell(voice.visit_title(results[0].at)), *voice.contrasts.cells(results[0].contrast), *cells])
    headings = [text_heading("Visit"), *voice.contrasts.headings]
    fixed, measure = len(headings), voice.shared_measure
    for first, *_ in columns:
        other_measure = "" if first.measure == measure else first.measure.tag(voice.unit)
        headings.append(Heading(titled(METHODS[first.method].name, other_measure), ESTIMATE_PARTS))
    methods = [row.method for row in voice.at_primary_visit if row.contrast == voice.primary.contrast]
    has_several = len(methods) > len(set(methods))
    legend = [
        f"Values are estimates ({voice.ci}).",
        "Where a method has several types of standard error, the first is used." if has_several else "",
        _AVERAGE if any(row.at is None for row in columns[0]) else "",
        adjustment_sentence(voice.analysis.comparisons),
        _approach_text(voice, voice.analysis.comparisons),
    ]
    title = f"{voice.effect_name(measure)}, at each visit, by each method"
    return fitted_across(TableBlock(title, headings, rows, legend_and_notes(legend, notes)), fixed, _MOST_METHODS)
