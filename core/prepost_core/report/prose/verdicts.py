"""Non-inferiority and equivalence in words, with the level of the test and whatever undermines it."""

from prepost_core.model.messages.numerals import exact, p_phrase, percent
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.report.prose.finding import side
from prepost_core.report.voice import Voice, shares_a_family


def margin_name(voice: Voice) -> str:
    bounds = voice.margins
    if not voice.ratio:
        return ("±" if len(bounds) == 2 else "") + voice.with_unit(exact(abs(bounds[0])))
    changes = " to ".join(f"{exact(abs(100 * (bound - 1)), 3)}% {side(bound - 1)}" for bound in bounds)
    return f"a ratio of {' to '.join(exact(bound, 4) for bound in bounds)} ({changes})"


def margin_texts(voice: Voice) -> list[str]:
    texts = []
    for each in voice.analysis.treatments:
        whose = f" for {voice.arms[each.primary.arm]}" * voice.several_arms
        if isinstance(each.margin, Unavailable):
            texts.append(voice.lacks(f"The margin could not be tested{whose}.", each.margin))
        elif each.margin:
            texts.append(_verdict(voice, each.primary, each.margin, whose))
    return texts


def _is_clear(voice: Voice, result: Result, test: MarginTest) -> bool:
    """Of the interval alone, whatever Holm's adjustment makes of it."""
    if not isinstance(effect := result.headline, Effect):
        return False
    if len(test.bounds) == 2:
        return test.bounds[0] < effect.ci_low and effect.ci_high < test.bounds[1]
    return (
        effect.ci_high < test.bounds[0] if voice.analysis.outcome.better == "lower" else effect.ci_low > test.bounds[0]
    )


def _verdict(voice: Voice, result: Result, test: MarginTest, whose: str) -> str:
    outcome, clear, margin = voice.analysis.outcome, _is_clear(voice, result, test), margin_name(voice)
    interval = f"the {voice.level}{' Dunnett' * shares_a_family([result])} interval"
    p, level = p_phrase(test.p, test.alpha), f"at the {percent(test.alpha)} level"
    if outcome.hypothesis == "equivalence":
        lies = "lies wholly within" if clear else "lies wholly beyond" if test.beyond else "reaches beyond"
        evidence = f"{interval} {lies} the margin, {margin} (two one-sided tests, each {level}, {p})"
        not_proof = "That alone does not show that the arms differ by more than the margin."
    else:
        says = (
            f"all of {interval} points to" if test.beyond else f"{interval} {'rules' if clear else 'does not rule'} out"
        )
        evidence = f"{says} {voice.arms[result.arm]} being worse than {voice.control} by the margin, {margin}, or more"
        evidence += f" ({outcome.better} is better; one-sided test {level}, {p})"
        not_proof = "That alone does not show that it is worse by that much."
    verdict = "cannot be concluded" if test.caveat and test.shown else "was shown" if test.shown else "was not shown"
    verdict = f"{capitalised(outcome.hypothesis)} {verdict}{whose}"
    if test.holm_p is not None:
        holm = (
            f"after Holm's adjustment over all margins (one-sided {p_phrase(test.holm_p, test.alpha)}, tested {level})"
        )
        text = f"{verdict} {holm}. Without that adjustment, {evidence}."
    else:
        text = f"{verdict}, although {evidence}." if test.caveat and test.shown else f"{verdict}: {evidence}."
    return " ".join(filter(None, (text, not_proof * (not test.shown and not test.beyond), test.caveat)))
