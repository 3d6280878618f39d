"""The diagnostics in plain words."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from prepost_core.analysis.fitting.cautions import assumes_same_spread
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for, number, p_phrase
from prepost_core.model.messages.words import capitalised, listed, people, verb, with_unit
from prepost_core.model.results.diagnostics import Normality, SpreadAlongBaseline, SpreadByArm, UnusualPeople
from prepost_core.model.results.result import Unavailable, WaldEffect
from prepost_core.report.document import Block, Paragraph, Remark, Remarks
from prepost_core.report.voice import Voice

T = TypeVar("T")
_NOTABLE = 0.05
_Verdict = tuple[str, bool]  # the words, and whether they call for attention


def check_blocks(voice: Voice) -> list[Block]:
    if voice.trial.event:
        return [Paragraph("Checks of spread, normality and outliers do not apply to a yes/no outcome.")]
    if voice.trial.pairing:
        text = "The usual checks assume one value for each person, so they were not run. Look for outliers in the"
        return [Paragraph(f"{text} figure of individual values under each treatment.")]
    found = voice.analysis.diagnostics
    on_scale = f", {voice.scale.aside}" if voice.scale.aside else ""
    residuals = found.residuals[found.method]
    who = "the people" if isinstance(residuals, Unavailable) else f"the {people(len(residuals.people))}"
    introduction = (
        f"These checks apply to the {METHODS[found.method].name} model for {voice.subject}{on_scale}, fitted to {who} "
        "with complete data for that model. A residual is how far a person's follow-up value lies from what "
        "the model predicts. The checks never change the method, and in a small trial they can miss real problems."
    )
    if voice.method.of_ranks:
        introduction += " They describe the values as numbers. The primary method uses ranks, and needs no normality."

    def remark(lead: str, part: T | Unavailable, describe: Callable[[Voice, T], _Verdict]) -> Remark:
        if isinstance(part, Unavailable):
            return Remark(f"Not checked. {part.reason}", lead)
        text, warning = describe(voice, part)
        return Remark(text, lead, warning and not voice.method.of_ranks)

    slopes = {arm: each for arm, each in enumerate(found.slope_differences, 1) if isinstance(each, WaldEffect)}
    lacking = next((each for each in found.slope_differences if isinstance(each, Unavailable)), Unavailable(""))
    remarks = [remark("Slopes.", slopes or lacking, _slopes)] if found.slope_differences else []
    if voice.trial.two_values:
        remarks.append(Remark("Checks of spread, normality and outliers do not apply.", "Yes/no outcome."))
    else:
        remarks.append(remark("Spread by arm.", found.spread_by_arm, _spread_by_arm))
        if found.spread_along_baseline:
            remarks.append(remark("Spread by baseline value.", found.spread_along_baseline, _spread_along_baseline))
        remarks += [
            remark("Normality.", found.normality, _normality),
            remark("Outliers.", found.unusual, _outliers),
            remark("Influential observations.", found.unusual, _influence),
        ]
    return [Paragraph(introduction), Remarks("", _merged(remarks))]


def _merged(remarks: list[Remark]) -> list[Remark]:
    """Checks that fail for one reason give it once."""
    alike: dict[str, list[Remark]] = {}
    for remark in remarks:
        alike.setdefault(remark.text, []).append(remark)
    return [
        replace(group[0], lead=f"{listed(each.lead.rstrip('.') for each in group).capitalize()}.")
        for group in alike.values()
    ]


def _small(voice: Voice, value: float) -> str:
    unit = voice.scale.unit(voice.unit)
    return with_unit(number(value, decimals_for(value, 2)), "percentage points" if unit == "%" else unit)


def _slopes(voice: Voice, differences: dict[int, WaldEffect]) -> _Verdict:
    arm, difference = min(differences.items(), key=lambda each: each[1].p)
    decimals = decimals_for(2 * difference.se, 2)
    estimate, low, high = (number(v, decimals) for v in (difference.estimate, difference.ci_low, difference.ci_high))
    what = "covariate-adjusted difference" if voice.trial.adjusters else "difference"
    figures = f"{what} in slopes {estimate}, {voice.ci} {low} to {high}; {p_phrase(difference.p)}"
    figures = f"{voice.arms[arm]} minus {voice.control}: {figures}"
    if len(differences) > 1:
        figures = f"most clearly for {figures}, adjusted by Dunnett's method"
    relation = "the relation between baseline and follow-up differs between arms"
    if difference.p >= _NOTABLE:
        return f"There is no clear sign that {relation} ({figures}).", False
    return (
        f"There is evidence that {relation} ({figures}). The effect may depend on where people "
        "start. The estimated treatment effect remains valid as an average over people with different baseline values.",
        False,
    )


def _spread_by_arm(voice: Voice, spread: SpreadByArm) -> _Verdict:
    sds = {arm: sd for arm, sd in zip(voice.groups, spread.sds, strict=True) if sd is not None}
    figures = ", ".join(f"{_small(voice, sd)} in {arm}" for arm, sd in sds.items())
    figures = f"SD {figures}; Brown-Forsythe {p_phrase(spread.p)}"
    if spread.p >= _NOTABLE:
        return f"There is no clear sign that the residuals' spread differs between the arms ({figures}).", False
    allowed = not assumes_same_spread(voice.primary)
    widest = max(sds, key=sds.__getitem__)
    most = "more" if len(sds) == 2 else "most"
    return _with_allowance(voice, f"The residuals are {most} spread out in {widest} ({figures}).", allowed)


def _spread_along_baseline(voice: Voice, spread: SpreadAlongBaseline) -> _Verdict:
    figures = f"Breusch-Pagan {p_phrase(spread.p)}"
    if spread.p >= _NOTABLE:
        return f"There is no clear sign that the residuals' spread changes with the baseline ({figures}).", False
    allowed = voice.primary.variance not in ("ols", "kr", "satterthwaite")
    side = "higher" if spread.widens else "lower"
    text = f"The residuals are more spread out in people with a {side} baseline ({figures})."
    return _with_allowance(voice, text, allowed)


def _with_allowance(voice: Voice, text: str, allowed: bool) -> _Verdict:
    if voice.method.of_ranks or not voice.primary.variance:
        return text, False
    if allowed:
        return f"{text} The primary standard error allows for this.", False
    return f"{text} The primary standard error does not allow for this: compare it with a robust one.", True


def _normality(voice: Voice, normality: Normality) -> _Verdict:
    figures = f"skewness {number(normality.skewness, 1)}; {normality.test} {p_phrase(normality.p)}"
    if normality.p >= _NOTABLE:
        return f"There is no clear sign that the residuals depart from a normal distribution ({figures}).", False
    text = f"The residuals depart from a normal distribution ({figures})."
    if voice.method.of_ranks:
        return text, False
    if min(filter(None, voice.complete_sizes)) >= normality.people_needed:
        return f"{text} With this many people that has little effect on the interval.", False
    can_resample = not voice.record.clusters and voice.record.missing == "complete"
    remedy = ": compare it with the bootstrap" if can_resample and voice.primary.variance != "bootstrap" else ""
    return f"{text} With arms of this size the interval may be inexact{remedy}.", True


def _outliers(voice: Voice, unusual: UnusualPeople) -> _Verdict:
    found, limit = len(unusual.outlying), f"more than {unusual.outlier_limit:g} SDs from the model's prediction"
    if not found:
        return f"Nobody lies {limit}.", False
    expected = "fewer than one" if unusual.expected_outliers < 1 else f"about {unusual.expected_outliers:,.0f}"
    return (
        f"{capitalised(people(found))} {verb(found, 'lies', 'lie')} {limit}; chance alone would give {expected}. Check "
        "their values for typing errors (PrePost's Data tab marks them). Nobody was removed.",
        found > 2 * unusual.expected_outliers,
    )


def _influence(voice: Voice, unusual: UnusualPeople) -> _Verdict:
    found, most = len(unusual.influential), _small(voice, unusual.largest_shift)
    estimate = "an estimate" if len(voice.arms) > 2 else "the estimate"
    if not found:
        return f"Leaving out any one person moves {estimate} by at most {most}.", False
    return (
        f"{capitalised(people(found))} would {verb(found, '', 'each ')}move {estimate} by more than "
        f"{unusual.influence_limit:g} standard errors if left out, by up to {most}. Check their values (PrePost's "
        "Data tab marks them). Nobody was removed.",
        True,
    )
