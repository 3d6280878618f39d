"""Each model's coefficients and variances."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for
from prepost_core.model.messages.words import label, listed, spaced
from prepost_core.model.results.result import Result
from prepost_core.report.document import Block, Cell, Heading, Paragraph, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, interval_cell, number_cell
from prepost_core.report.tables.parts import LIMITS, Footnotes
from prepost_core.report.voice import Voice, estimator_name


def model_blocks(voice: Voice) -> list[Block]:
    which_visit = f"“Follow-up” here is {voice.subject}." if voice.several_visits else ""
    log_odds = "The coefficients are on the scale of log odds." if voice.trial.event else ""
    scope = spaced(which_visit, voice.scale.section_remark, log_odds)
    blocks: list[Block] = [Paragraph(scope)] if scope else []
    if voice.trial.has_baseline and not (voice.trial.event or voice.trial.pairing):
        blocks.append(_correlations_table(voice))
    # Each contrast's row holds the same model.
    fitted = list({row.method: row for row in voice.at_primary_visit if row.coefficients}.values())
    if fitted:
        blocks.append(_coefficients_table(voice, fitted))
    if any(result.spreads for result in fitted):
        blocks.append(_spreads_table(voice, fitted))
    return blocks if any(isinstance(block, TableBlock) for block in blocks) else []


def _correlations_table(voice: Voice) -> TableBlock:
    rows = [
        [
            Cell(title),
            count_cell(arm.change.n),
            number_cell(arm.correlation, 2),
            number_cell(arm.slope, decimals_for(arm.slope, 3)),
        ]
        for title, arm in zip(voice.arm_titles, voice.analysis.arms, strict=True)
    ]
    headings = [text_heading("Arm"), Heading("With both values"), Heading("Correlation"), Heading("Slope")]
    return TableBlock("Correlation of follow-up with baseline, by arm", headings, rows)


def _coefficients_table(voice: Voice, results: list[Result]) -> TableBlock:
    headings = [*map(text_heading, ("Method", "Term")), Heading("Estimate"), Heading("SE")]
    headings += [Heading(voice.ci, LIMITS), Heading("p")]
    notes, rows, errors = Footnotes(), [], dict[str, list[str]]()
    for result in results:
        method = METHODS[result.method].name
        estimator = estimator_name(result)
        if result.variance in ("ahc", "bootstrap"):
            estimator += " for the treatment, and HC2 for the other terms"
        if voice.trial.event and not result.record.clusters:  # as the odds ratio has
            estimator = "model-based"
        errors.setdefault(estimator, []).append(method)
        for index, coefficient in enumerate(result.coefficients):
            effect = coefficient.effect
            decimals = decimals_for(effect.se if effect else coefficient.estimate, 3)
            mark = notes.mark(None if effect else "Too few people bear on this term for a standard error.")
            se, low, high, p = (effect.se, effect.ci_low, effect.ci_high, effect.p) if effect else (None,) * 4
            names = Cell("" if index else method), Cell(label(coefficient.term) + mark)
            figures = number_cell(coefficient.estimate, decimals), number_cell(se, decimals)
            rows.append([*names, *figures, interval_cell(low, high, decimals), voice.p_cell(p, 4)])
    legend = " ".join(f"{listed(methods)}: {name}." for name, methods in errors.items())
    return TableBlock("Each model's coefficients", headings, rows, [f"Standard errors (SE). {legend}", *notes.lines])


def _spreads_table(voice: Voice, results: list[Result]) -> TableBlock:
    titles = dict(zip(voice.analysis.trial.arms, voice.arm_titles, strict=True))
    headings = [text_heading("Method"), text_heading("Of" if voice.trial.pairing else "Group")]
    if voice.trial.has_baseline:
        headings += [Heading("Baseline variance"), Heading("Covariance")]
    headings.append(Heading("Follow-up or residual variance"))
    rows = []
    for result in results:
        for spread in result.spreads:
            decimals = decimals_for(max(each.followup for each in result.spreads), 4)
            of_baseline = (spread.baseline, spread.covariance) if voice.trial.has_baseline else ()
            values = (number_cell(value, decimals) for value in (*of_baseline, spread.followup))
            rows.append([Cell(METHODS[result.method].name), Cell(titles.get(spread.group, spread.group)), *values])
    notes = []
    if voice.trial.primary_visit is None:
        notes.append(f"For the models of all visits, they are those at {voice.visits[-1]}.")
    return TableBlock("Variance and covariance estimates", headings, rows, notes)
