"""The words for a trial in which each person had every treatment: its design, its periods and carry-over."""

from collections.abc import Sequence

from prepost_core.analysis.fitting.within_person.entries import pairing_in, varies_within
from prepost_core.methods.anova_post import ANOVA_POST
from prepost_core.model.messages.numerals import clear_of, p_phrase
from prepost_core.model.messages.words import label, listed, spaced
from prepost_core.model.results.crossover import Crossover
from prepost_core.model.results.result import WaldEffect
from prepost_core.reading.language.notation import is_number
from prepost_core.report.prose.finding import adjusted_for, comparison
from prepost_core.report.voice import Voice

_MOST_LISTED = 6  # sequences. The flow chart has them all
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth"


def unpaired(crossover: Crossover) -> dict[str, list[int]]:
    """Those whom the primary analysis leaves out, by what they had and by sequence."""
    left = [each.left_after_one_period for each in crossover.sequences]
    others = [each.people - each.analysed - each.left_after_one_period for each in crossover.sequences]
    return {"data for the first period only": left, "usable data for fewer than two treatments": others}


def by_sequence(voice: Voice, sizes: Sequence[int]) -> str:
    """Follows a total."""
    if not 1 < len(sizes) <= _MOST_LISTED:
        return ""
    parts = [f"{size:,} in {sequence}" for size, sequence in zip(sizes, voice.groups, strict=True)]
    return f" ({listed(parts)})"


def _periods(voice: Voice) -> tuple[str, ...]:
    return voice.analysis.crossover.periods if voice.analysis.crossover else ()


def period_name(period: str) -> str:
    """Within a sentence. The file's own name may say that it is a period."""
    if period.casefold() in _ORDINALS:
        return f"the {period.casefold()} period"
    return f"period {label(period)}" if is_number(period) or len(period) <= 2 else label(period)


def within_person_estimand(voice: Voice) -> str:
    between = f"each treatment and {voice.control}" if voice.contrasts.by_arm else "the two sides of each comparison"
    if not voice.contrasts.several:
        between = voice.contrasts.between(operator="and")
    sentences = [f"The estimate for {voice.subject} is the {voice.kind} between {between}, within people."]
    if voice.trial.removed_by_choice:
        sentences.append("It rests on the people and values that were not excluded.")
    if voice.record.lost:
        sentences.append(
            "The analysis assumes that the treatment effect is the same in people with a missing value as in the rest."
        )
    return spaced(*sentences)


def uses_baseline(voice: Voice) -> bool:
    """A baseline that is the same under all of a person's treatments cancels out of their changes."""
    if voice.method.quantity == "change":
        return varies_within(voice.trial.baseline, pairing_in(voice.trial))
    return voice.record.adjusted_for_baseline


def _carry_over_sentences(voice: Voice) -> list[str]:
    if not voice.trial.pairing:
        return []
    if not _periods(voice):
        return ["The analysis assumes that no treatment affects the value measured under another (no carry-over)."]
    sentences = [
        "Carry-over of a treatment's effect into a later period was assumed to be absent. It was not tested for, "
        "because the test is unreliable."
    ]
    if uses_baseline(voice):
        sentences.append(
            "Using each period's baseline also assumes that the earlier treatment had worn off before that baseline "
            "was measured; if it had not, the estimate is biased."
        )
    return sentences


def carry_over_text(voice: Voice) -> str:
    """With the result that needs no baseline, which is always beside one that does."""
    if not voice.fitted:
        return ""
    sentences = _carry_over_sentences(voice)
    if not sentences or not uses_baseline(voice):
        return spaced(*sentences)
    rows = voice.analysis.main_rows(ANOVA_POST.id)
    rows = [row for row in rows if row.at == voice.primary.at and row.contrast.is_effect and not row.unavailable]
    if rows and not voice.contrasts.too_many_to_list:
        figures = voice.listed([comparison(voice, row) for row in rows])
        sentences.append(f"Without adjustment for baseline, {voice.topic.short_subject} was {figures}.")
    return spaced(*sentences)


def period_effects(voice: Voice) -> list[tuple[str, str, WaldEffect, int]]:
    """Each later period against the first: their names, the effect and its decimals."""
    if not (crossover := voice.analysis.crossover) or not voice.fitted:
        return []
    found, usual = [], voice.base_decimals(voice.primary)
    for period, effect in zip(crossover.periods[1:], crossover.period_effects, strict=False):
        if isinstance(effect, WaldEffect):
            decimals = clear_of((effect.ci_low, effect.ci_high), [voice.measure.no_effect], usual)
            found.append((period_name(crossover.periods[0]), period_name(period), effect, decimals))
    return found


def period_text(voice: Voice) -> str:
    if not (effects := period_effects(voice)):
        return ""
    measure = voice.measure
    figures = [
        f"{measure.size(effect.estimate, decimals, voice.unit)} in {period} "
        f"({voice.ci} {measure.interval(effect.ci_low, effect.ci_high, decimals)}; {p_phrase(effect.p, voice.alpha)})"
        for _, period, effect, decimals in effects
    ]
    when = voice.when(voice.trial.primary_visit) if voice.several_visits else ""
    subject = spaced(measure.short_subject(voice.topic), when)
    first, terms = period_name(_periods(voice)[0]), adjusted_for(voice.primary, also=["treatment"])
    return f"Compared with {first}, {subject} was {listed(figures)}, adjusted for {terms}."
