"""The primary result in plain sentences. A p above 0.05 is never "no difference"."""

from prepost_core.analysis.fitting.inference import required
from prepost_core.methods.registry import METHODS
from prepost_core.model.contrasts import BONFERRONI, Contrast
from prepost_core.model.measures.measure import side
from prepost_core.model.messages.numerals import decimals_for, number, p_phrase, percent
from prepost_core.model.messages.words import count, label, listed, spaced, verb, with_unit
from prepost_core.model.results.additions import Standardised
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.result import Effect, FTest, Result, Unavailable
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.named.populations import within_population
from prepost_core.report.tables.arm_figures import GEOMETRIC, followup_figure
from prepost_core.report.voice import Voice


def adjusted_for(result: Result, most: int = 4) -> str:
    """What this fit really held, such as "baseline and age". Empty if it is unadjusted."""
    terms = [in_sentence(label(name)) for name in result.record.covariates]
    if len(terms) >= most:
        terms = [count(len(terms), "covariate")]
    if result.record.adjusted_for_baseline:
        terms.insert(0, "baseline")
    return listed(terms, most + 1)


def finding(voice: Voice, between: str = "\n") -> str:
    """With several contrasts, `between` parts their figures."""
    if not voice.fitted:
        which = f"The primary analysis of {voice.subject}, {voice.method.name},"
        return f"{which} could not be done. {voice.primary.unavailable}"
    return voice.opening(within_population(voice, _effects(voice, between)))


def _effects(voice: Voice, between: str) -> str:
    subject, terms = voice.spoken(voice.measure).subject(voice.topic), adjusted_for(voice.primary)
    if isinstance(voice.fitted[0].details, RankTest):  # the name that its reader looks for
        subject += " (Mann-Whitney test)"
    if not voice.contrasts.several:
        sentence = f"{subject} was {comparison(voice, voice.primary)}"
        return f"{sentence}, adjusted for {terms}." if terms else f"{sentence}."
    if voice.contrasts.too_many_to_list:
        where = f"{subject} has {len(voice.fitted)} comparisons, which the table of results gives"
        return f"{where}, adjusted for {terms}." if terms else f"{where}."
    figures = [comparison(voice, row, with_right=not voice.contrasts.by_arm) for row in voice.fitted]
    lines = [_opening(voice, subject, terms), *_as_lines(figures)]
    if lacking := [voice.contrasts.name(row.contrast) for row in voice.headlines if row.unavailable]:
        lines.append(f"There is no result for {voice.listed(lacking)}.")
    return between.join(lines)


def _opening(voice: Voice, subject: str, terms: str) -> str:
    qualifiers = []
    if voice.contrasts.by_arm:
        qualifiers.append(f"compared with {voice.control}")
    if terms:
        qualifiers.append(f"adjusted for {terms}")
    return f"{subject}, {' and '.join(qualifiers)}, was" if qualifiers else f"{subject} was"


def _as_lines(items: list[str]) -> list[str]:
    """A list that ends a sentence: "a;", "b; and", "c."."""
    *others, last = items
    lines = [f"{item};" for item in others]
    if lines:
        lines[-1] += " and"
    return [*lines, f"{last}."]


def comparison(voice: Voice, result: Result, with_right: bool = True) -> str:
    """Such as "3.4 kg lower with Drug than with Placebo (95% CI 0.9 to 5.9 lower; p = 0.008)"."""
    effect, measure, decimals = required(result.headline), voice.spoken(result.measure), voice.decimals(result)
    left, right = voice.contrasts.sides(result.contrast)
    sides = measure.sides(voice.contrasts.preposition, left, right if with_right else None)
    aside = measure.aside(effect.estimate, decimals, METHODS[result.method].quantity)
    figures = "; ".join(filter(None, (aside, _precision(voice, result))))
    statement = f"{measure.size(effect.estimate, decimals, voice.unit)} {sides}"
    return f"{statement} ({figures})" if figures else statement


def _precision(voice: Voice, result: Result, plain: bool = False) -> str:
    """The interval and p, as far as the method gives them."""
    effect, figures = required(result.effect if plain else result.headline), []
    if effect.interval:
        ends = voice.spoken(result.measure).interval(*effect.interval, voice.decimals(result, plain))
        figures.append(f"{voice.ci} {ends}")
    if effect.p is not None:
        figures.append(p_phrase(effect.p, voice.alpha))
    return "; ".join(figures)


def geometric_means_text(voice: Voice) -> str:
    """The model's, whose ratio is the finding. That of the observed ones may be far from it."""
    if not (voice.fitted and followup_figure(voice) == GEOMETRIC and voice.method.quantity == "follow-up"):
        return ""
    figures = [
        f"{voice.with_unit(number(mean.estimate, voice.value_decimals))} {voice.contrasts.preposition} {arm}"
        for arm, mean in zip(voice.arms, voice.analysis.primary_means.means, strict=True)
        if isinstance(mean, Effect)
    ]
    if len(figures) < len(voice.arms):
        return ""
    which = "adjusted" if adjusted_for(voice.primary) else "modelled"
    return f"The {which} geometric mean was {voice.listed([*figures[1:], figures[0]])}."


def reading_of_intervals(voice: Voice) -> str:
    if not voice.fitted:
        return "The other methods are under “All methods”."
    clear: dict[str, list[Contrast]] = {}  # by the side of no effect that they lie on
    unclear: dict[tuple[str, ...], list[Contrast]] = {}  # by the sides that they reach. With ties it may be one
    by_test = []
    for row in voice.fitted:
        effect, none = required(row.headline), row.measure.no_effect
        if effect.interval is None:
            continue
        low, high = effect.interval
        holds_none = low <= none <= high
        passes = effect.p is not None and effect.p < voice.alpha
        if isinstance(row.details, RankTest) and holds_none == passes:
            by_test.append(_sentence_by_test(voice, row, row.details, passes))
        elif holds_none:
            reached = tuple(side(end - none) for end in effect.interval if end != none)
            unclear.setdefault(reached, []).append(row.contrast)
        else:
            clear.setdefault(side(effect.estimate - none), []).append(row.contrast)
    sentences = [voice.spoken(voice.measure).explanation, *by_test]
    sentences += [_clear_sentence(voice, direction, contrasts) for direction, contrasts in clear.items()]
    if clear:
        sentences.append("Whether an effect of this size matters is a clinical judgement.")
    sentences += [_unclear_sentence(voice, directions, contrasts) for directions, contrasts in unclear.items()]
    if unclear and not voice.margins:
        sentences.append(
            f"That does not show that the {voice.nouns.arms} are alike: ask whether either end of the interval would "
            "matter to patients."
        )
    return spaced(*sentences)


def _sentence_by_test(voice: Voice, row: Result, test: RankTest, passes: bool) -> str:
    """When the test and the interval disagree, the test decides. A note says why they can."""
    if not passes:
        return f"The test{voice.contrasts.whose(row.contrast)} does not rule out no effect, although the interval does."
    (left, right), preposition = voice.contrasts.sides(row.contrast), voice.contrasts.preposition
    direction = side(test.u - row.n_control * row.n_treatment / 2)
    return (
        f"The test points to {direction} values {preposition} {left} than {preposition} {right}, although the interval "
        "touches zero."
    )


def _clear_sentence(voice: Voice, direction: str, contrasts: list[Contrast]) -> str:
    words, better = voice.contrasts, voice.analysis.outcome.better_effect
    left, right = words.sides(contrasts[0])
    effect = voice.measure.name if voice.trial.event else "effect"  # its ratios have intervals too
    meaning = f"{effect} in the {verb(len(contrasts), 'interval', 'intervals')} means {voice.meaning(direction)}"
    if words.by_arm:
        arms = voice.listed([words.side(contrast.left) for contrast in contrasts])
        sentence = f"Every {meaning} {words.preposition} {arms}"
    elif len(contrasts) == 1:
        sentence = f"Every {meaning} {words.preposition} {left} than {words.preposition} {right}"
    else:
        names = voice.listed([words.name(contrast) for contrast in contrasts])
        sentence = f"For {names}, every {meaning} {words.preposition} the first named"
    return f"{sentence}, which is {'better' if direction == better else 'worse'}." if better else f"{sentence}."


def _unclear_sentence(voice: Voice, directions: tuple[str, ...], contrasts: list[Contrast]) -> str:
    data = "These data"
    if not voice.contrasts.by_arm and len(contrasts) == len(voice.headlines) > 1:
        data = "For every comparison, the data"
    elif voice.contrasts.several:
        data = f"For {voice.listed([voice.contrasts.name(each) for each in contrasts])}, the data"
    effects = listed([*map(voice.meaning, directions), "no effect at all"], last="or")
    return f"{data} are compatible with {effects}."


def comparisons_allowed_for(voice: Voice) -> int:
    return max(row.adjusted.comparisons for row in voice.fitted if row.adjusted)


def multiplicity_text(voice: Voice) -> str:
    """Why the intervals are wider, with the plain figures."""
    if not (adjustment := adjustment_of(voice.fitted)):
        return ""
    words, chances = voice.contrasts, comparisons_allowed_for(voice)
    if words.too_many_to_list:
        intervals, plain = "The intervals", "The table also gives each taken alone, without that allowance."
    else:
        figures = listed(f"{words.name(row.contrast)} ({_precision(voice, row, plain=True)})" for row in voice.fitted)
        intervals, plain = "The intervals above", f"Each taken alone, without that allowance: {figures}."
    occasion = adjustment.occasion.format(count=chances, arms=voice.nouns.arms)
    allowance = "are therefore wider, and the p-values larger, so that the chance of any false finding stays at"
    if adjustment == BONFERRONI:  # it errs on the safe side, and ties can leave an interval as it was
        allowance = "and the p-values allow for that, so that the chance of any false finding stays within"
    return (
        f"{occasion} gives {chances} chances of a false finding. {intervals} {allowance} "
        f"{percent(voice.alpha)} ({adjustment.name}'s method). {plain}"
    )


def overall_text(voice: Voice) -> str:
    if not (voice.fitted and (test := voice.test_of(voice.primary, "arms"))):
        return ""
    if isinstance(test.result, Unavailable):
        return voice.lacks(f"There is no overall test that the {voice.nouns.arms} are alike.", test.result)
    tested = test.result.df1 + 1
    which = (
        f"all {tested} {voice.nouns.arms}"
        if tested == len(voice.arms)
        else f"the {tested} {voice.nouns.arms} with data"
    )
    name = "overall" if isinstance(test.result, FTest) else "Kruskal-Wallis"
    return f"The {name} test that {which} are alike gave {voice.f_phrase(test.result)}."


def holm_scope(voice: Voice) -> str:
    if voice.analysis.outcomes_in_holm == 1:
        return f"the {len(voice.headlines)} comparisons"
    return f"every {voice.contrasts.noun} and outcome" if voice.contrasts.several else "all outcomes"


def holm_text(voice: Voice) -> str:
    figures = [
        p_phrase(each.holm_p, voice.alpha) + voice.contrasts.whose(each.primary.contrast)
        for each in voice.analysis.treatments
        if each.holm_p is not None
    ]
    return f"After Holm's adjustment for testing {holm_scope(voice)}, {listed(figures)}." if figures else ""


def standardised_text(voice: Voice) -> str:
    effects = {each.primary.contrast: each.standardised for each in voice.analysis.treatments}
    found = {contrast: effect for contrast, effect in effects.items() if isinstance(effect, Standardised)}
    if not found:
        lacking = (effect for effect in effects.values() if isinstance(effect, Unavailable))
        return next((voice.lacks("No standardized effect can be given.", effect) for effect in lacking), "")
    figures = listed(
        f"{number(each.estimate, 2)} ({voice.ci} {number(each.ci_low, 2)} to {number(each.ci_high, 2)})"
        + voice.contrasts.whose(contrast)
        for contrast, each in found.items()
    )
    spread, scale = next(iter(found.values())).sd, voice.scale
    sd = with_unit(number(spread, decimals_for(spread, 3)), scale.unit(voice.unit))
    return (
        f"The standardized effect is {figures}: the {scale.link.prefix}{scale.measure.name} divided by the pooled "
        f"within-arm SD of the {scale.values_name}, {sd}."
    )
