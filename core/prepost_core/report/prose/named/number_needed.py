"""The number needed to treat. Where the risk difference's interval includes zero, its own runs through infinity."""

from collections.abc import Sequence

from prepost_core.analysis.fitting.inference import required
from prepost_core.model.measures.measure import side
from prepost_core.model.measures.number_needed import number_needed
from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import spaced, titled
from prepost_core.model.results.result import Effect
from prepost_core.report.voice import Voice


def number_needed_text(voice: Voice) -> str:
    differences = [required(row.headline) for row in voice.fitted]
    if not differences:
        return ""
    direction, figures = _one_direction(differences), []
    for row, difference in zip(voice.fitted, differences, strict=True):
        estimate, interval = number_needed_words(voice, difference, with_direction=not direction)
        figures.append(titled(estimate, interval and f"{voice.ci} {interval}") + voice.contrasts.whose(row.contrast))
    if direction:
        return f"The number needed to treat for {_purpose(voice, direction)} was {voice.listed(figures)}."
    return spaced(f"The number needed to treat was {voice.listed(figures)}.", number_needed_key(voice, differences))


def _estimates_and_limits(differences: Sequence[Effect]) -> list[float]:
    return [value for each in differences for value in (each.estimate, *(each.interval or ()))]


def _one_direction(differences: Sequence[Effect]) -> str:
    """Empty unless every estimate and interval lies on one side of zero."""
    values = _estimates_and_limits(differences)
    return side(values[0]) if min(values) > 0 or max(values) < 0 else ""


def _purpose(voice: Voice, direction: str) -> str:
    if better := voice.analysis.outcome.better_effect:
        return "benefit" if direction == better else "harm"
    return f"one {'more' if direction == 'higher' else 'fewer'} {'responder' if voice.trial.responder else 'event'}"


def number_needed_key(voice: Voice, differences: Sequence[Effect]) -> str:
    """For figures that are written with their direction."""
    if voice.analysis.outcome.better_effect:
        key = "NNTB is the number needed to treat for benefit, and NNTH the number needed to treat for harm."
    else:
        does = "respond" if voice.trial.responder else "have the event"
        key = f"The number needed to treat is the number of participants who must be treated for one more to {does}."
        if min(_estimates_and_limits(differences), default=0) < 0:
            key += f" A negative value is the number who must be treated for one fewer to {does}."
    if any(each.interval and each.interval[0] <= 0 <= each.interval[1] for each in differences):
        key += (
            " When the interval for the risk difference includes zero, that for the number needed to treat passes "
            "through infinity (∞)."
        )
    return key


def number_needed_words(voice: Voice, difference: Effect, with_direction: bool = True) -> tuple[str, str]:
    """The number and its interval, in the notation of Altman (1998)."""
    better = voice.analysis.outcome.better_effect

    def written(needed: int | None) -> str:
        if needed is None:
            return "∞"
        if not with_direction:
            return f"{abs(needed):,}"
        if better:
            return f"{'NNTB' if side(needed) == better else 'NNTH'}\u00a0{abs(needed):,}"
        return number(needed, 0)

    estimate = written(number_needed(difference.estimate))
    if difference.interval is None:
        return estimate, ""
    low, high = map(number_needed, difference.interval)
    if low is None or high is None:
        return estimate, f"{written(low or high)} to ∞"
    if low * high > 0:
        return estimate, " to ".join(map(written, sorted((low, high), key=abs)))
    benefit, harm = (low, high) if better == "lower" else (high, low)
    return estimate, f"{written(benefit)} to ∞ to {written(harm)}"
