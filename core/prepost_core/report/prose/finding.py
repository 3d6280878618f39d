"""The primary result in plain sentences. A p above 0.05 is never "no difference"."""

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for, exact, number, p_phrase, percent
from prepost_core.model.messages.words import capitalised, count, label, listed
from prepost_core.model.results.additions import Standardised
from prepost_core.model.results.result import Effect, FTest, Result, Unavailable
from prepost_core.report.voice import Voice, shares_a_family


def side(value: float) -> str:
    return "lower" if value < 0 else "higher"


def adjusted_for(result: Result, most: int = 4) -> str:
    """What this fit really held, such as "baseline and age". Empty if it is unadjusted."""
    record = result.record
    covariates = [label(name) for name in record.covariates]
    if len(covariates) >= most:
        covariates = [count(len(covariates), "covariate")]
    return listed(["baseline"] * record.adjusted_for_baseline + covariates, most + 1)


def compared_quantity(voice: Voice) -> str:
    """Opens a sentence, and is followed by "was 3 lower"."""
    quantity, subject = voice.method.quantity, voice.subject
    if voice.is_proportion(voice.primary):
        subject = f"proportion with {voice.name} = {exact(float(np.nanmax(voice.trial.followups)))}"
        subject = f"the {subject} {voice.when(voice.trial.primary_visit)}"
    elif quantity != "follow-up":
        subject = voice.short_subject
    if quantity == "follow-up":
        return capitalised(subject) if voice.is_proportion(voice.primary) else subject
    return f"The {'relative ' * voice.is_ratio(voice.primary)}{quantity} from baseline in {subject}"


def finding(voice: Voice, between: str = "\n") -> str:
    """With several arms, `between` parts their figures."""
    if not voice.fitted:
        which = f"The primary analysis of {voice.subject}, {voice.method.name},"
        return f"{which} could not be done. {voice.primary.unavailable}"
    subject, terms = compared_quantity(voice), adjusted_for(voice.primary)
    adjusted = f", adjusted for {terms}" if terms else ""
    if not voice.several_arms:
        return f"{subject} was {comparison(voice, voice.primary)}{adjusted}."
    lines = [comparison(voice, row, than=False) for row in voice.fitted]
    text = f"{subject}, compared with {voice.control}{adjusted and ' and' + adjusted[1:]}, was"
    if len(lines) > 1:
        lines[-2:] = [f"{lines[-2]}; and{between}{lines[-1]}"]
    text += f"{between}{f';{between}'.join(lines)}."
    if lacking := [voice.arms[row.arm] for row in voice.headlines if row.unavailable]:
        text += f"{between}There is no result for {voice.listed(lacking)}."
    return text


def comparison(voice: Voice, result: Result, than: bool = True) -> str:
    """Such as "3.4 kg lower with Drug than with Placebo (95% CI 0.9 to 5.9 lower; p = 0.008)"."""
    effect, decimals = result.headline, voice.decimals(result)
    arms = f"{voice.preposition} {voice.arms[result.arm]}" + f" than {voice.preposition} {voice.control}" * than
    if isinstance(effect, Unavailable):
        return f"not estimable {voice.preposition} {voice.arms[result.arm]}"
    figures = _figures(voice, result, effect, decimals)
    if voice.is_ratio(result):
        change = 100 * (effect.estimate - 1)
        ratio = f"{voice.kind(result)} {number(effect.estimate, decimals)}"
        return f"{number(abs(change), decimals - 2)}% {side(change)} {arms} ({ratio}; {figures})"
    size = _size(voice, result, effect.estimate, decimals)
    if unit := METHODS[result.method].own_unit or "percentage points" * (
        voice.is_proportion(result) or voice.unit == "%"
    ):
        return f"{size} {unit} {side(effect.estimate)} {arms} ({figures})"
    return f"{voice.with_unit(size)} {side(effect.estimate)} {arms} ({figures})"


def _size(voice: Voice, result: Result, value: float, decimals: int) -> str:
    if voice.is_proportion(result):
        return number(abs(100 * value), decimals - 2)
    return number(abs(value), decimals)


def _figures(voice: Voice, result: Result, effect: Effect, decimals: int) -> str:
    low, high = (_size(voice, result, end, decimals) for end in (effect.ci_low, effect.ci_high))
    if voice.is_ratio(result):
        interval = f"{low} to {high}"
    elif effect.ci_high < 0:
        interval = f"{high} to {low} lower"
    else:
        interval = f"{low} to {high} higher" if effect.ci_low > 0 else f"{low} lower to {high} higher"
    return f"{voice.ci} {interval}; {p_phrase(effect.p, voice.alpha)}"


def reading_of_intervals(voice: Voice) -> str:
    if not voice.fitted:
        return "The other methods are under “All methods”."
    better, sides = voice.analysis.outcome.better, dict[str, list[str]]()
    for row in voice.fitted:
        if isinstance(effect := row.headline, Effect):
            none = voice.no_effect(row)
            clear = not effect.ci_low <= none <= effect.ci_high
            sides.setdefault(side(effect.estimate - none) if clear else "", []).append(voice.arms[row.arm])
    sentences = []
    for direction, arms in sides.items():
        if direction:
            text = f"Every effect in the interval{'s' * (len(arms) > 1)} means a {direction} value"
            favoured = (
                (voice.listed(arms) if len(arms) == 1 else "those arms") if direction == better else voice.control
            )
            sentences.append(
                f"{text} {voice.preposition} {voice.listed(arms)}{f', which favours {favoured}' * bool(better)}."
            )
    if sentences:
        sentences.append("Whether an effect of this size matters is a clinical judgement.")
    if unclear := sides.get(""):
        whose = f"For {voice.listed(unclear)}, the" if voice.several_arms else "These"
        sentences.append(f"{whose} data are compatible with a lower value, a higher value or no effect at all.")
        if not voice.margins:
            sentences.append(
                "That does not show that the arms are alike: ask whether either end of the interval would matter to "
                "patients."
            )
    return " ".join(sentences)


def multiplicity_text(voice: Voice) -> str:
    """Why the intervals are wider, with the plain figures."""
    if not shares_a_family(voice.fitted):
        return ""
    plain = listed(
        f"{voice.arms[row.arm]} ({_figures(voice, row, row.effect, voice.decimals(row, plain=True))})"
        for row in voice.fitted
        if isinstance(row.effect, Effect)
    )
    return (
        f"Comparing {len(voice.fitted)} arms with one control gives {len(voice.fitted)} chances of a false finding. "
        "The intervals above are therefore wider, and the p-values larger, so that the chance of any false finding "
        f"stays at {percent(voice.alpha)} (Dunnett's method). Each taken alone, without that allowance: {plain}."
    )


def overall_text(voice: Voice) -> str:
    if not (voice.fitted and (test := voice.test_of(voice.primary, "arms"))):
        return ""
    if isinstance(test.result, FTest):
        arms = test.result.df1 + 1
        which = f"all {arms} arms" if arms == len(voice.arms) else f"the {arms} arms with data"
        return f"The overall test that {which} are alike gave {voice.f_phrase(test.result)}."
    return voice.lacks("There is no overall test that the arms are alike.", test.result)


def holm_text(voice: Voice) -> str:
    figures = [
        p_phrase(each.holm_p, voice.alpha) + f" for {voice.arms[each.primary.arm]}" * voice.several_arms
        for each in voice.analysis.treatments
        if each.holm_p is not None
    ]
    over = "every arm and outcome" if voice.several_arms else "all outcomes"
    return f"After Holm's adjustment for testing {over}, {listed(figures)}." if figures else ""


def standardised_text(voice: Voice) -> str:
    effects = {each.primary.arm: each.standardised for each in voice.analysis.treatments}
    found = {arm: effect for arm, effect in effects.items() if isinstance(effect, Standardised)}
    if not found:
        lacking = (effect for effect in effects.values() if isinstance(effect, Unavailable))
        return next((voice.lacks("No standardised effect can be given.", effect) for effect in lacking), "")
    figures = listed(
        f"{number(each.estimate, 2)} ({voice.ci} {number(each.ci_low, 2)} to {number(each.ci_high, 2)})"
        + f" for {voice.arms[arm]}" * voice.several_arms
        for arm, each in found.items()
    )
    spread = next(iter(found.values())).sd
    sd = number(spread, decimals_for(spread, 3))
    of = f"logged follow-up values, {sd}" if voice.ratio else f"follow-up values, {voice.with_unit(sd)}"
    return (
        f"The standardised effect is {figures}: "
        f"the {'log ratio' if voice.ratio else 'difference'} divided by the pooled within-arm SD of the {of}."
    )
