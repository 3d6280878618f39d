"""The primary result in plain sentences. A p above 0.05 is never "no difference"."""

from collections.abc import Sequence

from prepost_core.analysis.fitting.inference import required
from prepost_core.methods.registry import METHODS
from prepost_core.model.contrasts import BONFERRONI, Contrast
from prepost_core.model.measures.measure import Measure, side
from prepost_core.model.messages.numerals import decimals_for, number, p_phrase, percent
from prepost_core.model.messages.words import capitalised, count, label, listed, spaced, verb, with_unit
from prepost_core.model.results.additions import Standardised
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.result import Effect, FTest, Result, Unavailable
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.names import in_sentence, spelled
from prepost_core.report.prose.named.populations import after, within_population
from prepost_core.report.prose.verdicts import which_is_better
from prepost_core.report.tables.arm_figures import GEOMETRIC, followup_figure
from prepost_core.report.voice import Voice


def adjusted_for(result: Result, most: int = 4, also: Sequence[str] = (), baseline: str = "baseline") -> str:
    """What this fit really held, such as "baseline and age". Empty if it is unadjusted."""
    terms = [in_sentence(label(name)) for name in result.record.covariates]
    if len(terms) >= most:
        terms = [count(len(terms), "covariate")]
    if result.record.adjusted_for_baseline:
        terms.insert(0, baseline)
    return listed([*terms, *also], most + 1 + len(also))


def model_terms(voice: Voice, most: int = 4) -> str:
    """The same of the primary model, with a crossover's periods."""
    has_periods = voice.trial.pairing and voice.trial.pairing.periods
    return adjusted_for(voice.primary, most, ["period"] if has_periods else [], baseline_term(voice))


def baseline_term(voice: Voice) -> str:
    """A response has no baseline, but its number has."""
    return spaced("baseline", voice.number_noun if voice.trial.responder else "")


def finding(voice: Voice, between: str = "\n", opening: str = "") -> str:
    """With several contrasts, `between` parts their figures. `opening` is a phrase that says whom it is of."""
    if not voice.fitted:
        which = f"the primary analysis of {voice.subject}, {voice.method.name},"
        sentence = f"{which} could not be done. {voice.primary.unavailable}"
        return after(voice, opening, sentence) if opening else capitalised(sentence)
    if opening:
        return after(voice, opening, _effects(voice, between))
    return voice.opening(within_population(voice, _effects(voice, between)))


def _effects(voice: Voice, between: str) -> str:
    subject, terms = voice.spoken(voice.measure).subject(voice.topic), model_terms(voice)
    if isinstance(voice.fitted[0].details, RankTest):  # the name that its reader looks for
        subject += " (Mann-Whitney test)"
    if not voice.contrasts.several:
        sentence = f"{subject} was {comparison(voice, voice.primary)}"
        return f"{sentence}, adjusted for {terms}." if terms else f"{sentence}."
    if voice.contrasts.too_many_to_list:
        where = f"{subject} has {len(voice.fitted)} comparisons, which the table of results gives"
        return f"{where}, adjusted for {terms}." if terms else f"{where}."
    figures = [comparison(voice, row) for row in voice.fitted]
    lines = [f"{subject}, adjusted for {terms}, was:" if terms else f"{subject} was:", *_as_lines(figures)]
    if lacking := [voice.contrasts.name(row.contrast) for row in voice.headlines if row.unavailable]:
        lines.append(f"There is no result for {voice.listed(lacking)}.")
    return between.join(lines)


def _as_lines(items: list[str]) -> list[str]:
    """A list that ends a sentence: "a;", "b; and", "c."."""
    *others, last = items
    lines = [f"{item};" for item in others]
    if lines:
        lines[-1] += " and"
    return [*lines, f"{last}."]


def comparison(voice: Voice, result: Result, plain: bool = False) -> str:
    """Such as "3.4 kg lower with Drug than with Placebo (95% CI 0.9 to 5.9 lower; p = 0.008)"."""
    effect = required(result.effect if plain else result.headline)
    measure, decimals = voice.spoken(result.measure), voice.decimals(result, plain)
    left, right = voice.contrasts.sides(result.contrast)
    sides = measure.sides(voice.contrasts.preposition, left, right)
    aside = measure.aside(effect.estimate, decimals, METHODS[result.method].quantity)
    figures = "; ".join(filter(None, (aside, _precision(voice, measure, effect, decimals))))
    statement = f"{measure.size(effect.estimate, decimals, voice.unit)} {sides}"
    return f"{statement} ({figures})" if figures else statement


def _precision(voice: Voice, measure: Measure, effect: Effect, decimals: int) -> str:
    """The interval and p, as far as the method gives them."""
    figures = []
    if effect.interval:
        figures.append(f"{voice.ci} {measure.interval(*effect.interval, decimals)}")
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
    sentences = [voice.with_sides(voice.spoken(voice.measure).explanation), *by_test]
    sentences += [_clear_sentence(voice, direction, contrasts) for direction, contrasts in clear.items()]
    if clear:
        effects = verb(sum(map(len, clear.values())), "an effect of this size matters", "effects of these sizes matter")
        sentences.append(f"Whether {effects} is a clinical judgement.")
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
    left, right = words.sides(contrasts[0] if len(contrasts) == 1 else None)
    if len(contrasts) > 1 and words.by_arm:
        left = "the treatment"
    interval = "the whole confidence interval"
    if voice.trial.event:  # its ratios have intervals too
        interval += f" for the {voice.measure.name}"
    if better:
        claim = f"{interval} favours {left if direction == better else right} ({which_is_better(voice)})."
    else:
        claim = f"{interval} points to {voice.meaning(direction)} {words.preposition} {left}."
    return f"{_for_which(voice, contrasts)}, {claim}" if words.several else capitalised(claim)


def _for_which(voice: Voice, contrasts: list[Contrast]) -> str:
    if len(contrasts) == len(voice.headlines) > 1:
        return f"In {'both comparisons' if len(contrasts) == 2 else 'every comparison'}"
    return f"For {voice.listed([voice.contrasts.name(each) for each in contrasts])}"


def _unclear_sentence(voice: Voice, directions: tuple[str, ...], contrasts: list[Contrast]) -> str:
    if voice.margins:  # the verdict has said what the interval rules out
        claim = "the confidence interval includes the possibility of no effect."
    else:
        effects = listed([*map(voice.meaning, directions), "no effect at all"], last="or")
        claim = f"the data are compatible with {effects}."
    return f"{_for_which(voice, contrasts)}, {claim}" if voice.contrasts.several else capitalised(claim)


def comparisons_allowed_for(voice: Voice) -> int:
    return max(row.adjusted.comparisons for row in voice.fitted if row.adjusted)


def multiplicity_text(voice: Voice) -> str:
    """Why the intervals are wider, with the plain figures."""
    if not (adjustment := adjustment_of(voice.fitted)):
        return ""
    words, chances = voice.contrasts, comparisons_allowed_for(voice)
    if words.too_many_to_list:
        intervals, plain = "The intervals", "The table also gives each comparison without that allowance."
    else:
        figures = voice.listed([comparison(voice, row, plain=True) for row in voice.fitted])
        intervals, plain = "The intervals above", f"Without that allowance, the results would read: {figures}."
    occasion = adjustment.occasion.format(count=spelled(chances), arms=voice.nouns.arms)
    allowance = "have therefore been widened, and the p-values raised, so that the chance of any false finding stays at"
    if adjustment == BONFERRONI:  # it errs on the safe side, and ties can leave an interval as it was
        allowance = "and the p-values allow for that, so that the chance of any false finding stays within"
    return (
        f"{occasion} gives {spelled(chances)} chances of a false finding. {intervals} {allowance} "
        f"{percent(voice.alpha)} ({adjustment.name}'s method). {plain}"
    )


def overall_text(voice: Voice) -> str:
    if not (voice.fitted and (test := voice.test_of(voice.primary, "arms"))):
        return ""
    if isinstance(test.result, Unavailable):
        return voice.lacks(f"There is no overall test that the {voice.nouns.arms} are alike.", test.result)
    tested = test.result.df1 + 1
    which = (
        f"all {spelled(tested)} {voice.nouns.arms}"
        if tested == len(voice.arms)
        else f"the {spelled(tested)} {voice.nouns.arms} with data"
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
