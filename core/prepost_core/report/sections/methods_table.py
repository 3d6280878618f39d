"""All the methods side by side, and each model's details."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.comparison import Result
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, Table, text_heading
from prepost_core.report.formatting import count_cell, decimals_for, interval_cell, label, number_cell
from prepost_core.report.sections import forests
from prepost_core.report.sections.voice import Footnotes, Voice, estimator_name, sizes_cell

LIMITS = ("lower limit", "upper limit")


def _df_cell(df: float | None) -> Cell:
    return number_cell(df, 0 if df is None or abs(df - round(df)) < 1e-4 or df > 1e4 else 1)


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
        ),
        _methods_table(voice),
    ]
    percentiles = [
        [Cell(METHODS[result.method].name), interval_cell(*result.percentile_interval, _detail(voice, result))]
        for result in analysis.results
        if result.percentile_interval
    ]
    if percentiles:
        headings = [text_heading("Method"), Heading(f"{voice.level} percentile interval", LIMITS)]
        how = f"{analysis.plan.resamples:,} resamples of people within arm, seed {analysis.plan.seed}."
        blocks.append(Table("Bootstrap percentile intervals", headings, percentiles, [how]))
    blocks += forests.methods_forest(voice)
    cautions = {result.caution for result in analysis.results}
    if remarks := [
        Remark(note.text) for note in analysis.remarks if note.kind == "model" and note.text not in cautions
    ]:
        blocks.append(Remarks("Notes on the methods", remarks))
    return blocks


def _methods_table(voice: Voice) -> Table:
    analysis = voice.analysis
    headings = [
        text_heading("Method"),
        text_heading("Standard error"),
        voice.sizes_heading,
        Heading("Ratio" if voice.ratio else "Estimate"),
        Heading("SE of log" if voice.ratio else "SE"),
        Heading(voice.ci, LIMITS),
        Heading("df"),
        Heading("p"),
        Heading("Efficiency"),
    ]
    notes = Footnotes()
    rows = []
    for result in analysis.results:
        decimals = _detail(voice, result)
        rows.append(
            [
                Cell(METHODS[result.method].name),
                Cell(estimator_name(result) + notes.mark(result.unavailable, result.caution)),
                sizes_cell(result),
                number_cell(result.estimate, decimals),
                number_cell(result.se, max(decimals, decimals_for(result.se, 3))),
                interval_cell(result.ci_low, result.ci_high, max(decimals - 1, voice.decimals(result))),
                _df_cell(result.df),
                voice.p_cell(result.p, 4),
                number_cell(result.efficiency, 2),
            ]
        )
    legend = (
        f"Analysed: {voice.control} / {voice.treatment}. SE: standard error. df: degrees of freedom. Efficiency: the "
        "primary's variance over this row's; at 0.50 a method needs twice as many people for the same precision."
    )
    return Table(voice.effect_name, headings, rows, [legend, *notes.lines], [analysis.results.index(analysis.primary)])


def model_blocks(voice: Voice) -> list[Block]:
    analysis = voice.analysis
    rows = [
        [
            Cell(title),
            count_cell(arm.change.n),
            number_cell(arm.correlation, 2),
            number_cell(arm.slope, decimals_for(arm.slope, 3)),
        ]
        for title, arm in zip(voice.arm_titles, analysis.arms, strict=True)
    ]
    headings = [text_heading("Arm"), Heading("With both values"), Heading("Correlation"), Heading("Slope")]
    blocks: list[Block] = [Table("Follow-up against baseline", headings, rows)]
    if voice.ratio:
        blocks.insert(0, Paragraph("This section is on the scale of natural logarithms, percent change aside."))
    fitted = [result for result in analysis.results if result.coefficients]
    blocks += [_coefficients_table(voice, result) for result in fitted]
    if any(result.spreads for result in fitted):
        blocks.append(_spreads_table(voice, fitted))
    return blocks


def _coefficients_table(voice: Voice, result: Result) -> Table:
    headings = [text_heading("Term"), Heading("Estimate"), Heading("SE"), Heading(voice.ci, LIMITS), Heading("p")]
    notes = Footnotes()
    rows = []
    for coefficient in result.coefficients:
        effect = coefficient.effect
        decimals = decimals_for(effect.se if effect else coefficient.estimate, 3)
        name = label(coefficient.term) + (
            "" if effect else notes.mark("Too few people bear on this term for a standard error.")
        )
        se, low, high, p = (effect.se, effect.ci_low, effect.ci_high, effect.p) if effect else (None,) * 4
        cells = [Cell(name), number_cell(coefficient.estimate, decimals), number_cell(se, decimals)]
        rows.append([*cells, interval_cell(low, high, decimals), voice.p_cell(p, 4)])
    others = " for the treatment, HC2 for the other terms" if result.variance in ("ahc", "bootstrap") else ""
    footnotes = [f"Standard errors: {estimator_name(result)}{others}.", *notes.lines]
    return Table(f"{METHODS[result.method].name}: coefficients", headings, rows, footnotes)


def _spreads_table(voice: Voice, results: list[Result]) -> Table:
    titles = dict(zip(voice.analysis.trial.arms, voice.arm_titles, strict=True))
    headings = [text_heading("Method"), text_heading("Arm")]
    headings += map(Heading, ("Baseline variance", "Covariance", "Follow-up or residual variance"))
    rows = []
    for result in results:
        for spread in result.spreads:
            decimals = decimals_for(max(each.followup for each in result.spreads), 4)
            values = (number_cell(value, decimals) for value in (spread.baseline, spread.covariance, spread.followup))
            rows.append([Cell(METHODS[result.method].name), Cell(titles.get(spread.group, spread.group)), *values])
    return Table("Variance and covariance estimates", headings, rows)
