"""Non-inferiority and equivalence in words, with the level of the test and whatever undermines it."""

from prepost_core.model.messages.numerals import p_phrase, percent
from prepost_core.model.messages.words import capitalised, spaced
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.voice import Voice


def the_margin(voice: Voice) -> str:
    return f"the margin of {voice.scale.measure.margin_name(voice.margins, voice.unit)}"


def margin_texts(voice: Voice) -> list[str]:
    texts = []
    for each in voice.analysis.treatments:
        whose = voice.contrasts.whose(each.primary.contrast)
        if isinstance(each.margin, Unavailable):
            texts.append(voice.lacks(f"The margin could not be tested{whose}.", each.margin))
        elif each.margin:
            texts.append(_verdict(voice, each.primary, each.margin, whose))
    return texts


def is_clear(voice: Voice, result: Result, test: MarginTest) -> bool:
    """Of the interval alone, whatever Holm's adjustment makes of it."""
    if isinstance(effect := result.headline, Unavailable) or effect.interval is None:
        return False
    low, high = effect.interval
    if len(test.bounds) == 2:
        return test.bounds[0] < low and high < test.bounds[1]
    if voice.analysis.outcome.better_effect == "lower":
        return high < test.bounds[0]
    return low > test.bounds[0]


def _verdict(voice: Voice, result: Result, test: MarginTest, whose: str) -> str:
    hypothesis = voice.analysis.outcome.hypothesis
    if hypothesis == "equivalence":
        evidence = _evidence_of_equivalence(voice, result, test)
        not_proof = f"That alone does not show that the {voice.nouns.arms} differ by more than the margin."
    else:
        evidence = _evidence_of_non_inferiority(voice, result, test)
        not_proof = "That alone does not show that it is worse by that much."
    undermined = test.caveat and test.shown
    if undermined:
        verdict = f"{capitalised(hypothesis)} cannot be concluded{whose}"
    else:
        verdict = f"{capitalised(hypothesis)} {'was shown' if test.shown else 'was not shown'}{whose}"
    if test.holm_p is not None:
        holm = f"one-sided {p_phrase(test.holm_p, test.alpha)}, tested at the {percent(test.alpha)} level"
        although = ", although its test is passed" if undermined else ""  # or the adjustment would seem to be the cause
        text = (
            f"{verdict}{although} after Holm's adjustment over all margins ({holm}). "
            f"Without that adjustment, {evidence}."
        )
    elif undermined:
        text = f"{verdict}, although {evidence}."
    else:
        text = f"{verdict}: {evidence}."
    undecided = not test.shown and not test.beyond
    return spaced(text, not_proof if undecided else "", test.caveat)


def which_is_better(voice: Voice) -> str:
    better = voice.analysis.outcome.better_effect or ""
    return f"{voice.meaning(better)} are better" if voice.trial.event else f"{better} is better"


def _interval_name(voice: Voice, result: Result) -> str:
    adjustment = adjustment_of([result])
    return f"the {voice.level} {adjustment.name} interval" if adjustment else f"the {voice.level} interval"


def _level_and_p(test: MarginTest) -> str:
    return f"at the {percent(test.alpha)} level, {p_phrase(test.p, test.alpha)}"


def _evidence_of_equivalence(voice: Voice, result: Result, test: MarginTest) -> str:
    if is_clear(voice, result, test):
        lies = "lies wholly within"
    else:
        lies = "lies wholly beyond" if test.beyond else "reaches beyond"
    tests = f"two one-sided tests, each {_level_and_p(test)}"
    return f"{_interval_name(voice, result)} {lies} {the_margin(voice)} ({tests})"


def _evidence_of_non_inferiority(voice: Voice, result: Result, test: MarginTest) -> str:
    interval = _interval_name(voice, result)
    if test.beyond:
        says = f"all of {interval} indicates"
    else:
        says = f"{interval} {'rules' if is_clear(voice, result, test) else 'does not rule'} out the possibility"
    left, right = voice.contrasts.sides(result.contrast)
    return (
        f"{says} that {left} is worse than {right} by {the_margin(voice)} or more "
        f"({which_is_better(voice)}; one-sided test {_level_and_p(test)})"
    )
