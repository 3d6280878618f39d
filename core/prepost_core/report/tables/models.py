"""Each model's coefficients and variances."""

from prepost_core.analysis.fitting.design_columns import BASELINE
from prepost_core.methods.models import RepeatedModel
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for
from prepost_core.model.messages.words import label, listed, spaced
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.report.document import Block, Cell, Heading, Paragraph, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, interval_cell, number_cell
from prepost_core.report.prose.abbreviations import method_in_sentence
from prepost_core.report.tables.parts import LIMITS, Footnotes
from prepost_core.report.voice import Voice


def model_blocks(voice: Voice) -> list[Block]:
    which_visit = (
        f"“Follow-up” here refers to the values {voice.when(voice.trial.primary_visit)}."
        if voice.several_visits
        else ""
    )
    log_odds = "The coefficients are on the log-odds scale." if voice.trial.event else ""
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
    notes = ["Correlations and slopes are not adjusted for any covariate."] if voice.trial.adjusters else []
    return TableBlock("Correlation of follow-up with baseline, by arm", headings, rows, notes)


def _coefficients_table(voice: Voice, results: list[Result]) -> TableBlock:
    headings = [*map(text_heading, ("Method", "Term")), Heading("Estimate"), Heading("SE")]
    headings += [Heading(voice.ci, LIMITS), Heading("p")]
    notes, rows, errors = Footnotes(), [], dict[str, list[str]]()
    for result in results:
        method = METHODS[result.method].name
        errors.setdefault(_kind_of_error(voice, result), []).append(method_in_sentence(METHODS[result.method]))
        for index, coefficient in enumerate(result.coefficients):
            effect = coefficient.effect
            decimals = decimals_for(effect.se if effect else coefficient.estimate, 3)
            mark = notes.mark(None if effect else "Too few people bear on this term for a standard error.")
            se, low, high, p = (effect.se, effect.ci_low, effect.ci_high, effect.p) if effect else (None,) * 4
            names = Cell("" if index else method), Cell(_term_name(coefficient.term) + mark)
            figures = number_cell(coefficient.estimate, decimals), number_cell(se, decimals)
            rows.append([*names, *figures, interval_cell(low, high, decimals), voice.p_cell(p, 4)])
    legend = f"The standard errors (SE) of these coefficients are {next(iter(errors))}."
    if len(errors) > 1:
        *others, last = (f"{kind} for {listed(methods)}" for kind, methods in errors.items())
        pause = ";" if len(others) > 1 else ","
        legend = f"The standard errors (SE) of these coefficients are {'; '.join(others)}{pause} and {last}."
    if voice.contrasts.several:
        legend += " Intervals and p-values are not adjusted for multiple comparisons."
    legend = spaced(legend, _key_to_models_of_baseline(voice, results))
    return TableBlock("Model coefficients", headings, rows, [legend, *notes.lines])


def _key_to_models_of_baseline(voice: Voice, results: list[Result]) -> str:
    """Their terms mean something else than those of the same name in the other models."""
    methods = [METHODS[row.method] for row in results if METHODS[row.method].model.models_baseline]
    if not methods:
        return ""
    return spaced(
        f"In {listed(method.name for method in methods)}, “Follow-up” is the change from baseline "
        f"{voice.in_arm(0)}, and the treatment effect is its interaction with “Treatment”.",
        *(
            f"In {method.name} only, a “Treatment” term on its own is a difference between arms at baseline."
            for method in methods
            if isinstance(method.model, RepeatedModel) and not method.model.common_start
        ),
    )


def _kind_of_error(voice: Voice, result: Result) -> str:
    if (voice.trial.event and not result.record.clusters) or result.variance == "ols":
        return "model-based"
    if result.variance == "satterthwaite":
        return "model-based (with Satterthwaite degrees of freedom)"
    if result.variance == "kr":
        return "small-sample (Kenward-Roger)"
    estimator = VARIANCES[result.variance]
    if result.variance in ("ahc", "bootstrap"):
        return f"robust ({estimator.name} for the treatment, HC2 for the other terms)"
    return f"{estimator.plain.lower()} ({estimator.name})"


def _term_name(term: str) -> str:
    return label(term).replace(f"× {BASELINE}", f"× {BASELINE.lower()}")


def _residual_key(results: list[Result]) -> str:
    """`results` are by the methods that give a residual variance."""
    methods = [METHODS[result.method] for result in results]
    adjusted = [method_in_sentence(METHODS[row.method]) for row in results if row.record.adjusted_for_baseline]
    return spaced(
        "The residual variance is the variation in the follow-up value that the model leaves unexplained.",
        *(
            f"For {method_in_sentence(method)}, it is the unexplained variation in the {method.quantity}."
            for method in methods
            if method.quantity != "follow-up"
        ),
        f"Only in {listed(adjusted)} is the residual variance adjusted for baseline." if adjusted else "",
    )


def _spreads_table(voice: Voice, results: list[Result]) -> TableBlock:
    titles = dict(zip(voice.analysis.trial.arms, voice.arm_titles, strict=True))
    of_both = any(spread.baseline is not None for result in results for spread in result.spreads)
    of_residuals = [result for result in results if any(spread.baseline is None for spread in result.spreads)]
    source = "Source" if voice.trial.pairing or voice.trial.clusters else "Arm"
    headings = [text_heading("Method"), text_heading(source)]
    notes = []
    if of_both:
        headings += map(Heading, ("Baseline variance", "Covariance", "Follow-up variance"))
        notes.append("The follow-up variance is not adjusted for baseline.")
    if of_residuals:
        headings.append(Heading("Residual variance"))
        notes.append(_residual_key(of_residuals))
    if voice.trial.primary_visit is None:
        notes.append(f"For the models of all visits, the values are those at {voice.visits[-1]}.")
    rows = []
    for result in results:
        for spread in result.spreads:
            decimals = decimals_for(max(each.followup for each in result.spreads), 4)
            is_residual, values = spread.baseline is None, []
            if of_both:
                values += [spread.baseline, spread.covariance, None if is_residual else spread.followup]
            if of_residuals:
                values.append(spread.followup if is_residual else None)
            names = Cell(METHODS[result.method].name), Cell(titles.get(spread.group, spread.group))
            rows.append([*names, *(number_cell(value, decimals) for value in values)])
    title = "Variance and covariance estimates" if of_both else "Variance estimates"
    return TableBlock(title, headings, rows, [spaced(*notes)])
