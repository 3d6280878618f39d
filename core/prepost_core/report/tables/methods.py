"""All the methods side by side, and each model's details."""

from collections.abc import Sequence

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import ABSENT, decimals_for, df_text
from prepost_core.model.messages.words import listed
from prepost_core.model.results.result import FTest, Result, Unavailable
from prepost_core.report.charts import forests
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, TableBlock, text_heading
from prepost_core.report.formatting import interval_cell, number_cell
from prepost_core.report.tables.parts import ESTIMATE_PARTS, LIMITS, Footnotes, fitted_across, sizes_cell
from prepost_core.report.voice import Voice, estimator_name, shares_a_family


def _detail(voice: Voice, result: Result) -> int:
    """Two digits more than prose has, as in the paper's Table 3, while the table can hold them."""
    decimals = voice.base_decimals(result)
    return decimals + (2 if decimals < 4 and not voice.is_ratio(result) else 1)


def comparison_blocks(voice: Voice) -> list[Block]:
    analysis = voice.analysis
    blocks: list[Block] = [
        Paragraph(
            "The primary analysis, in bold, is the one to report. The others show how much the answer depends on "
            "the method. Do not choose among them by their p-values."
            if voice.fitted
            else "The primary analysis, in bold, has no result. Do not choose another by its p-value."
        ),
        *(_methods_table(voice, arm) for arm in voice.trial.treatments),
        *_percentile_table(voice),
        *_overall_table(voice),
        *(_visits_tables(voice) if voice.several_visits and len(analysis.plan.methods) > 1 else ()),
        *forests.methods_forest(voice),
    ]
    cautions = {result.caution for result in voice.at_primary_visit}
    if remarks := [
        Remark(note.text) for note in analysis.remarks if note.kind == "model" and note.text not in cautions
    ]:
        blocks.append(Remarks("Notes on the methods", remarks))
    return blocks


def _methods_table(voice: Voice, arm: int) -> TableBlock:
    results = [row for row in voice.at_primary_visit if row.arm == arm]
    dunnett = shares_a_family(results)
    headings = [
        text_heading("Method"),
        text_heading("Standard error"),
        voice.sizes_heading,
        Heading("Ratio" if voice.ratio else "Estimate"),
        Heading("SE of log" if voice.ratio else "SE"),
        Heading(voice.ci, LIMITS),
        Heading("df"),
        Heading("p"),
        *[Heading(f"Dunnett\n{voice.ci}", LIMITS), Heading("Dunnett\np")] * dunnett,
        Heading("Efficiency"),
    ]
    notes = Footnotes()
    rows = []
    for result in results:
        decimals = _detail(voice, result)
        of_limits = max(decimals - 1, voice.decimals(result), voice.decimals(result, plain=True))
        adjusted = interval_cell(result.ci_low_adjusted, result.ci_high_adjusted, of_limits)
        rows.append(
            [
                Cell(METHODS[result.method].name),
                Cell(
                    estimator_name(result) + notes.mark(result.unavailable, result.caution, _other_ratio(voice, result))
                ),
                sizes_cell(result),
                number_cell(result.estimate, decimals),
                number_cell(result.se, max(decimals, decimals_for(result.se, 3))),
                interval_cell(result.ci_low, result.ci_high, of_limits),
                Cell(df_text(result.df), (result.df,)),
                voice.p_cell(result.p, 4),
                *[adjusted, voice.p_cell(result.p_adjusted, 4)] * dunnett,
                number_cell(result.efficiency, 2),
            ]
        )
    legend = (
        "SE: standard error. df: degrees of freedom. Efficiency: the primary's variance over this row's; at 0.50 a "
        "method needs twice as many people for the same precision."
    ) + " Dunnett's figures allow for comparing several arms." * dunnett
    legend += _approach_text(voice, voice.at_primary_visit)
    effect = voice.effect_name(voice.scale.measure, voice.trial.contrasts[arm - 1])
    title = f"{effect}, {voice.when(voice.trial.primary_visit)}, by each method"
    primary = next(index for index, row in enumerate(results) if row is voice.headlines[arm - 1])
    return TableBlock(title, headings, rows, [legend] * (arm == 1) + notes.lines, [primary])


def _approach_text(voice: Voice, results: Sequence[Result]) -> str:
    """Rows that were imputed or weighted look like the others."""
    handled = [row for row in results if row.record.missing != "complete" and not row.unavailable]
    if not handled:
        return ""
    names = listed(dict.fromkeys(METHODS[row.method].name for row in handled))
    return f" For {names}, missing values were handled by {voice.approach_name(handled[0].record.missing)}."


def _other_ratio(voice: Voice, result: Result) -> str | None:
    if voice.is_ratio(result) and METHODS[result.method].quantity == "change" and not result.unavailable:
        return "This compares the arms' relative changes (follow-up over baseline), not their follow-up values."
    return None


def _percentile_table(voice: Voice) -> list[TableBlock]:
    rows = [
        [Cell(METHODS[row.method].name), *voice.arm_cell(row), interval_cell(*ends, _detail(voice, row))]
        for row in voice.at_primary_visit
        if (ends := row.percentile_interval)
    ]
    headings = [text_heading("Method"), *voice.arm_heading, Heading(f"{voice.level} percentile interval", LIMITS)]
    how = f"{voice.analysis.plan.resamples:,} resamples of people within arm, seed {voice.analysis.plan.seed}."
    return [TableBlock("Bootstrap percentile intervals", headings, rows, [how])] if rows else []


def _overall_table(voice: Voice) -> list[TableBlock]:
    tests = [test for test in voice.analysis.overall if test.visit in (None, voice.primary.visit)]
    claims = {
        "arms": f"All arms alike, {voice.when(voice.trial.primary_visit)}",
        "arm-by-visit": "Same effect at every follow-up",
    }
    notes, rows = Footnotes(), []
    for test in sorted(tests, key=lambda each: each.visit is None):
        found, mark = test.result, notes.mark(test.result.reason if isinstance(test.result, Unavailable) else None)
        figures = [Cell(ABSENT)] * 3
        if isinstance(found, FTest):
            df = Cell(f"{found.df1}, {df_text(found.df2)}", (found.df1, found.df2))
            figures = [number_cell(found.f, 2), df, voice.p_cell(found.p, 4)]
        claim = claims[test.test]
        if test.test == "arms" and isinstance(found, FTest) and found.df1 < len(voice.headlines):
            claim = claim.replace("All arms", f"The {found.df1 + 1} arms with data", 1)
        names = claim, METHODS[test.method].name, estimator_name(test) + mark
        rows.append([*map(Cell, names), *figures])
    headings = [*map(text_heading, ("Hypothesis", "Method", "Standard error")), Heading("F")]
    headings += [Heading("df", ("numerator", "denominator")), Heading("p")]
    return [TableBlock("Overall tests", headings, rows, notes.lines)] if rows else []


def _visits_tables(voice: Voice) -> list[TableBlock]:
    methods, notes, rows = [METHODS[id] for id in voice.analysis.plan.methods], Footnotes(), []
    columns = [voice.analysis.main_rows(method.id) for method in methods]
    columns = [column for column in columns if not all(row.unavailable for row in column)] or columns
    for results in zip(*columns, strict=True):
        cells = [
            Cell(ABSENT + notes.mark(row.unavailable)) if row.unavailable else voice.effect_cell(row) for row in results
        ]
        rows.append([Cell(voice.visit_title(results[0].at)), *voice.arm_cell(results[0]), *cells])
    headings = [text_heading("Visit"), *voice.arm_heading]
    for method in (METHODS[column[0].method] for column in columns):
        headings.append(Heading(method.name + f" ({method.own_unit})" * bool(method.own_unit), ESTIMATE_PARTS))
    legend = f"Estimate ({voice.ci}), with the standard error that is listed first for each method."
    legend += forests.DUNNETT * shares_a_family(voice.analysis.comparisons)
    legend += _approach_text(voice, voice.analysis.comparisons)
    table = TableBlock(
        f"{voice.effect_name(voice.scale.measure)}, at each visit, by each method",
        headings,
        rows,
        [legend, *notes.lines],
    )
    return fitted_across(table, 1 + voice.several_arms, 4)
