"""The analyses beyond the main models. Only those that the exported report shows are mentioned.

Of a secondary outcome it shows the tables of all outcomes, its events, the analysis beside it and group by time.
"""

from collections.abc import Sequence

from prepost_core.analysis.advising.common_effects import rows_with_common_effects
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import capitalised, label, listed, spaced, verb
from prepost_core.model.results.additions import Standardised, TippingPoint
from prepost_core.model.results.analysis import Analysis, Beside
from prepost_core.model.results.details import Events
from prepost_core.model.results.group_by_time import RepeatedAnova
from prepost_core.model.results.result import ChiSquareTest, FTest, Result
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.preparing.values.outcome_names import NAMELESS
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.dropouts import is_the_primary, sensitivities_of
from prepost_core.report.prose.finding import adjusted_for
from prepost_core.report.prose.journal.design import own_time_point
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes
from prepost_core.report.prose.named.beside import beside_name, not_an_outcome
from prepost_core.report.prose.over_time import change_over_time_test
from prepost_core.report.prose.population import has_gaps, what_was_excluded
from prepost_core.report.prose.subgroups import subgroups_of
from prepost_core.report.prose.tipping import imputation_name
from prepost_core.report.tables.characteristics import shown_balance_tests
from prepost_core.report.tables.named.balance import tests_used

_APPROACHES = {
    "complete": ("complete-case analysis", ()),
    "impute": ("multiple imputation under a missing-at-random assumption", ("rubin",)),
    "as-control": ("copy-reference imputation", ("reference",)),
    "jump": ("jump-to-reference imputation", ("reference",)),
    "locf": ("last observation carried forward", ("single-imputation",)),
    "no-event": ("non-responder imputation", ("no-event",)),
    "weight": ("inverse probability weighting", ("weighting",)),
}


def shows(options: ReportOptions, section: str) -> bool:
    return section not in options.omitted_sections


def further_sentences(outcomes: Outcomes, options: ReportOptions, cite: Cite) -> list[str]:
    if outcomes.secondary:  # those of the primary alone come last, where one sentence can introduce them
        return [*_of_all(outcomes, options, cite), *_of_the_primary(outcomes, options, cite)]
    return [*_of_the_primary(outcomes, options, cite), *_of_all(outcomes, options, cite)]


def _of_all(outcomes: Outcomes, options: ReportOptions, cite: Cite) -> list[str]:
    def beside(voice: JournalVoice) -> str:
        if voice is outcomes.primary:
            return _beside(voice, voice.analysis.beside, cite)
        return _beside(voice, not_an_outcome(voice, outcomes.all), cite) if shows(options, "secondary") else ""

    return [
        *_of_events(outcomes, shows(options, "events"), cite),
        *outcomes.said_once(beside),
        *(_group_by_time(outcomes, cite) if shows(options, "group-by-time") else ()),
        _common_effects(outcomes.primary) if shows(options, "methods") else "",
        _changes(outcomes, options, cite),
        _balance(outcomes) if shows(options, "baseline") else "",
    ]


def _of_the_primary(outcomes: Outcomes, options: ReportOptions, cite: Cite) -> list[str]:
    if not (voice := outcomes.primary).fitted:
        return []
    clauses = [
        _without_exclusions(voice),
        _sensitivity(voice, cite) if shows(options, "missing") else "",
        _tipping_point(voice, cite) if shows(options, "missing") else "",
        _overall(voice, cite),
        _standardised(voice, cite),
        _over_time(voice, cite) if shows(options, "over-time") else "",
        _subgroups(voice) if shows(options, "subgroups") else "",
    ]
    texts = [f"{clause}." for clause in clauses if clause]
    if not (outcomes.secondary and texts):
        return [*map(capitalised, texts)]
    if len(texts) == 1:
        return [f"For the primary outcome, {texts[0]}"]
    return ["The remaining analyses are reported for the primary outcome.", *map(capitalised, texts)]


def _sensitivity(voice: JournalVoice, cite: Cite) -> str:
    by_contrast = sensitivities_of(voice)
    rows = [(name, row) for each in by_contrast for name, row in each.by_approach.items()]
    approaches = dict.fromkeys(name for name, row in rows if _is_another(voice, row))
    models = dict.fromkeys(row.method for each in by_contrast for row in each.observed if _is_another(voice, row))
    if not (approaches or models):
        return ""
    handling = []
    for approach in approaches:
        name, references = _APPROACHES.get(approach, (voice.approach_name(approach), ()))
        handling.append(name + cite(*references))
    modelled = [METHODS[id].in_full + cite(*METHODS[id].references) for id in models]
    if not handling or by_contrast[0].method == voice.method.id:
        return f"sensitivity analyses for missing data comprised {listed([*handling, *modelled])}"
    method = METHODS[by_contrast[0].method].worded_for(voice.trial.outline).in_full
    text = f"sensitivity analyses for missing data combined {method} with each of the following: {listed(handling)}"
    return f"{text}. We also fitted {listed(modelled)}, without imputation" if modelled else text


def _is_another(voice: JournalVoice, row: Result) -> bool:
    """Whether it has a result, and is not the primary analysis over again."""
    return not (row.unavailable or is_the_primary(voice, row))


def _tipping_point(voice: JournalVoice, cite: Cite) -> str:
    for each in sensitivities_of(voice):
        if isinstance(each.tipping, TippingPoint) or isinstance(each.tipping_control, TippingPoint):
            return (
                f"a tipping-point analysis{cite('tipping')}, based on {imputation_name(voice, each)}, determined how "
                "far each arm's imputed values would have to be shifted to alter the conclusion"
            )
    return ""


def _without_exclusions(voice: JournalVoice) -> str:
    if not (isinstance(everyone := voice.analysis.everyone, Analysis) and voice.of(everyone).fitted):
        return ""
    return f"a sensitivity analysis repeated the primary analysis but retained {what_was_excluded(voice)}"


def _beside(voice: JournalVoice, beside: Sequence[Beside], cite: Cite) -> str:
    others = [(voice.of(each.analysis), each) for each in beside]
    methods = [beside_name(other, each) + _adjustment(other) + cite(*other.method.references) for other, each in others]
    analyses = verb(len(methods), "a supplementary analysis", "supplementary analyses")
    # The paragraph on the models has defined only the measures of the main analyses.
    definitions = (other.measure_clause for other, _ in others)
    defined = "".join(f" In that analysis, {each}" for each in definitions if each)
    return f"{analyses} used {listed(methods)}.{defined}" if methods else ""


def _adjustment(other: JournalVoice) -> str:
    baseline = "the baseline value" if other.name.casefold() == NAMELESS.casefold() else f"baseline {other.noun}"
    terms = adjusted_for(other.primary, 12, baseline=baseline)
    return f" (adjusted for {terms})" if terms else ""


def _of_events(outcomes: Outcomes, has_table: bool, cite: Cite) -> list[str]:
    """The primary outcome's other measures are also in the Summary."""
    voices = [voice for voice in outcomes.fitted if voice.trial.event and (has_table or voice is outcomes.primary)]
    if not voices:
        return []
    rows = [row for voice in voices for row in voice.every_measure if not (row.leads or row.unavailable)]
    measures = [*dict.fromkeys(f"{row.measure.name}s" for row in rows), "numbers needed to treat"]
    text = f"we also calculated {listed(measures)} (the reciprocal of the risk difference, rounded up){cite('nnt')}."
    details = (row.details for voice in voices for row in voice.analysis.comparisons)
    if has_table and any(isinstance(each, Events) and each.p_fisher is not None for each in details):
        text += (
            f" Unadjusted proportions were compared by the Miettinen-Nurminen score method{cite('score')}, Pearson's "
            "chi-square test and Fisher's exact test."
        )
    return [outcomes.opened(text, voices, outcomes.all)]


def _overall(voice: JournalVoice, cite: Cite) -> str:
    test = voice.test_of(voice.primary, "arms")
    assessed = spaced(f"differences among the {voice.nouns.arms}", own_time_point(voice), "were assessed with")
    if test and isinstance(test.result, ChiSquareTest):
        return f"{assessed} the Kruskal-Wallis test{cite('kruskal-wallis')}"
    if test and isinstance(test.result, FTest):
        return f"{assessed} an overall F test from the primary model"
    return ""


def _standardised(voice: JournalVoice, cite: Cite) -> str:
    if not any(isinstance(each.standardised, Standardised) for each in voice.analysis.treatments):
        return ""
    return (
        "the standardized effect size was the estimate divided by the pooled within-arm standard deviation, with "
        f"Fieller's confidence interval{cite('fieller')}"
    )


def _over_time(voice: JournalVoice, cite: Cite) -> str:
    if not ((test := change_over_time_test(voice)) and isinstance(test.result, FTest)):
        return ""
    method = METHODS[test.method]
    model = "the primary model"
    if method.id != voice.method.id:
        model = method.in_full + cite(*method.references)
        if has_gaps(voice):
            model += ", which can include participants with missing values at some visits,"
    return f"we used {model} to test whether {varying_over_time(voice)} varied across follow-up visits"


def varying_over_time(voice: JournalVoice) -> str:
    """The test is of all the arms, and of means. After a result by ranks it would be taken for a test of ranks."""
    if voice.method.of_ranks:
        return "the differences in means" if len(voice.arms) > 2 else "the difference in means"
    return "the differences between arms" if len(voice.arms) > 2 else "the treatment effect"


def _subgroups(voice: JournalVoice) -> str:
    if not (tested := [each for each in subgroups_of(voice) if isinstance(each.interaction_p, float)]):
        return ""
    factor = in_sentence(label(tested[0].factor))
    interaction = spaced(f"the interaction between arm and {factor}", own_time_point(voice))
    model = METHODS[next(iter(tested[0].by_level.values())).method].in_full
    return f"an exploratory subgroup analysis tested {interaction} by {model}"


def _group_by_time(outcomes: Outcomes, cite: Cite) -> list[str]:
    asked = [(voice, found) for voice in outcomes.all if (found := voice.analysis.group_by_time)]
    tested = [voice for voice, found in asked if isinstance(found.anova, RepeatedAnova)]
    carried = [voice for voice, found in asked if voice in tested and found.record and any(found.record.filled_once)]
    mixed = [voice for voice, found in asked if found.mixed and isinstance(found.mixed[0].result, FTest)]
    sentences = []
    if tested:
        text = (
            "the group-by-time interaction (arm by visit, including baseline) was tested by repeated-measures analysis "
            "of variance (type III sums of squares, no covariates) in participants with a value at every visit"
        )
        if any(voice.several_visits for voice in tested):
            text += f", with the Greenhouse-Geisser correction{cite('sphericity')}"
        sentences.append(outcomes.opened(f"{text}.", tested, outcomes.all))
    if carried:
        sentences.append(outcomes.opened("values carried forward were treated as observed in it.", carried, tested))
    if mixed:
        which = "this interaction was also tested" if tested else "the group-by-time interaction was tested"
        model = "a separate linear mixed model that treated baseline as a visit and used all available values"
        text = f"{which} by the Kenward-Roger F test{cite('kr')} in {model}."
        sentences.append(outcomes.opened(text, mixed, tested or outcomes.all))
    return sentences


def _common_effects(voice: JournalVoice) -> str:
    """The primary method's own sentence says so already."""
    rows = [row for row in rows_with_common_effects(voice.analysis) if row.method != voice.method.id]
    return "In repeated-measures models, each variable adjusted for had a common effect across visits." if rows else ""


def _changes(outcomes: Outcomes, options: ReportOptions, cite: Cite) -> str:
    has_table, voices = shows(options, "changes"), [voice for voice in outcomes.all if voice.analysis.changes]
    if not (voices and (has_table or options.change_columns)):
        return ""
    if outcomes.primary.trial.clusters:
        how = f"{'examined with t-tests and' if has_table else 'described with'} confidence intervals"
        how += " based on cluster-robust (CR2) standard errors"
    elif has_table:
        how = f"examined with paired t-tests and Wilcoxon signed-rank tests{cite('signed-rank')}"
    else:
        how = "described with confidence intervals from the t distribution"
    text = f"changes from baseline {outcomes.primary.nouns.within_each} were {how}."
    return outcomes.opened(text, voices, outcomes.all)


def _balance(outcomes: Outcomes) -> str:
    tests = tests_used(shown_balance_tests([*outcomes.all]))
    return f"Baseline characteristics were compared between the arms by {tests}." if tests else ""
