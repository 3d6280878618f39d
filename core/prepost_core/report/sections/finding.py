"""The primary result in plain sentences. A p above 0.05 is never "no difference"."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.comparison import Effect, Unavailable
from prepost_core.model.results import MarginTest, Standardised
from prepost_core.report.formatting import decimals_for, exact, number, p_phrase
from prepost_core.report.sections.voice import Voice


def _side(value: float) -> str:
    return "lower" if value < 0 else "higher"


def finding(voice: Voice) -> str:
    primary = voice.analysis.primary
    effect, decimals = primary.effect, voice.decimals(primary)
    if isinstance(effect, Unavailable):
        return (
            f"The primary analysis of {voice.name}, {METHODS[primary.method].name}, could not be done. {effect.reason}"
        )
    arms = f"{voice.preposition} {voice.treatment} than {voice.preposition} {voice.control}"
    p = p_phrase(effect.p, voice.alpha)
    if voice.is_ratio(primary):
        change = 100 * (effect.estimate - 1)
        ratio, low, high = (number(value, decimals) for value in (effect.estimate, effect.ci_low, effect.ci_high))
        return (
            f"{voice.at('follow-up')} was {number(abs(change), decimals - 2)}% {_side(change)} {arms} "
            f"(ratio of geometric means {ratio}; {voice.ci} {low} to {high}; {p})."
        )
    size = number(abs(effect.estimate), decimals)
    if primary.method == "percent-change":
        subject, size = f"The percent change in {voice.name}", f"{size} percentage points"
    else:
        subject = f"The change in {voice.name}" if primary.method in ("anova-change", "rm") else voice.at("follow-up")
        size = f"{size} percentage points" if voice.unit == "%" else voice.with_unit(size)
    return f"{subject} was {size} {_side(effect.estimate)} {arms} ({voice.ci} {_range(effect, decimals)}; {p})."


def _range(effect: Effect, decimals: int) -> str:
    low, high = number(abs(effect.ci_low), decimals), number(abs(effect.ci_high), decimals)
    if effect.ci_high < 0:
        return f"{high} to {low} lower"
    return f"{low} to {high} higher" if effect.ci_low > 0 else f"{low} lower to {high} higher"


def reading_of_interval(voice: Voice) -> str:
    primary, better = voice.analysis.primary, voice.analysis.outcome.better
    if not isinstance(effect := primary.effect, Effect):
        return "The other methods are under “All methods”."
    no_effect = 1 if voice.is_ratio(primary) else 0
    if effect.ci_low <= no_effect <= effect.ci_high:
        text = "These data are compatible with a lower value, a higher value or no effect at all."
        if voice.analysis.first.margin is None:
            text += (
                " That does not show that the arms are alike: ask whether either end of it would matter to patients."
            )
        return text
    side = _side(effect.estimate - no_effect)
    text = f"Every effect in the interval means a {side} value {voice.preposition} {voice.treatment}"
    if better:
        text += f", which favours {voice.treatment if side == better else voice.control}"
    return f"{text}. Whether an effect of this size matters is a clinical judgement."


def margin_text(voice: Voice) -> str | None:
    test, outcome = voice.analysis.first.margin, voice.analysis.outcome
    if isinstance(test, Unavailable):
        return f"The margin could not be tested. {test.reason}"
    if not isinstance(test, MarginTest):
        return None
    if voice.ratio:
        margin = f"a ratio of {' to '.join(exact(bound, 4) for bound in test.bounds)}"
        margin += (
            f" ({' to '.join(f'{exact(abs(100 * (bound - 1)), 3)}% {_side(bound - 1)}' for bound in test.bounds)})"
        )
    else:
        margin = ("±" if len(test.bounds) == 2 else "") + voice.with_unit(exact(abs(test.bounds[0])))
    p, interval = p_phrase(test.p, voice.alpha / 2), f"the {voice.level} interval"
    if outcome.hypothesis == "equivalence":
        if test.shown:
            return (
                f"Equivalence was shown: {interval} lies wholly within the margin, {margin} (two one-sided tests, {p})."
            )
        text = f"Equivalence was not shown: {interval} {'lies wholly' if test.beyond else 'reaches'} beyond the margin"
        ending = "" if test.beyond else " That alone does not show that the arms differ by more than the margin."
        return f"{text}, {margin} (two one-sided tests, {p}).{ending}"
    worse = f"{voice.treatment} being worse than {voice.control} by the margin, {margin}, or more"
    direction = f"{outcome.better} is better; one-sided {p}"
    if test.shown:
        return f"Non-inferiority was shown: {interval} rules out {worse} ({direction})."
    if test.beyond:
        return f"Non-inferiority was not shown: all of {interval} points to {worse} ({direction})."
    return (
        f"Non-inferiority was not shown: {interval} does not rule out {worse} ({direction}). "
        "That alone does not show that it is worse by that much."
    )


def standardised_text(voice: Voice) -> str | None:
    effect = voice.analysis.first.standardised
    if isinstance(effect, Unavailable):
        return f"No standardised effect can be given. {effect.reason}"
    if not isinstance(effect, Standardised):
        return None
    sd = number(effect.sd, decimals_for(effect.sd, 3))
    of = f"logged follow-up values, {sd}" if voice.ratio else f"follow-up values, {voice.with_unit(sd)}"
    estimate, low, high = (number(value, 2) for value in (effect.estimate, effect.ci_low, effect.ci_high))
    return (
        f"The standardised effect is {estimate} ({voice.ci} {low} to {high}): "
        f"the {'log ratio' if voice.ratio else 'difference'} divided by the pooled within-arm SD of the {of}."
    )
