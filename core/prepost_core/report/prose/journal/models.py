"""The paragraph on the models. Every sentence rests on a fit's record, never on the plan.

A text that `Outcomes.said_once` may open with the outcomes' names begins in lower case.
"""

from functools import partial

from prepost_core.model.messages.numerals import percent
from prepost_core.model.messages.words import label, listed, verb
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.details import RankTest
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.crossover import uses_baseline
from prepost_core.report.prose.finding import baseline_term
from prepost_core.report.prose.journal.journal_voice import JournalVoice, Outcomes, grouped, listed_apart

_PLANNED = {
    True: "The primary analysis was specified before the data were examined.",
    False: "The primary analysis was chosen after the data had been examined.",
    None: "",
}
_COVARIANCES = {
    "pooled": "an unstructured covariance matrix, common to all arms",
    "by-arm": "a separate unstructured covariance matrix for each arm",
    "shared-baseline": "a separate unstructured covariance matrix for each arm, with a common baseline variance",
    "compound": "a compound-symmetry covariance matrix",
}
_DROPPED = {
    "tells the arms apart": "it was collinear with {arm}",
    "repeats other columns": "it was constant or collinear with other terms",
    "repeats the baseline": "it was collinear with the baseline value",
    "constant within people": "it was constant within each participant",
}


def model_sentences(outcomes: Outcomes, prespecified: bool | None, cite: Cite) -> list[str]:
    said_once = outcomes.said_once
    is_always_joint = all(voice.record.visits for voice in outcomes.fitted)  # as the model's name has said
    return [
        *_models(outcomes, cite),
        *said_once(_sparse_events),
        *said_once(_covariates),
        *said_once(_dropped),
        *said_once(_fixed_effects),
        *(() if is_always_joint else said_once(_visits, where_it_applies=True)),
        *said_once(_empty_visits),
        *said_once(_covariance, where_it_applies=True),
        *said_once(lambda voice: voice.measure_clause),
        *said_once(_risks, where_it_applies=True),
        *said_once(partial(_errors_of_each_measure, cite=cite), where_it_applies=True),
        *said_once(_weight_of_clusters),
        *said_once(_rank_test, where_it_applies=True),
        *_carry_over(outcomes, cite),
        *said_once(partial(_margin, cite=cite)),
        *_failures(outcomes),
        _PLANNED[prespecified] if outcomes.primary.fitted else "",
    ]


def _models(outcomes: Outcomes, cite: Cite) -> list[str]:
    groups = grouped(outcomes.fitted, lambda voice: _model(voice) + cite(*voice.method.references))
    sentences: list[str] = []
    for model, voices in groups.items():
        text = f"we used {model}." if sentences else f"the {voices[0].nouns.arms} were compared using {model}."
        if outcomes.secondary and voices == outcomes.all:
            sentences.append(f"For {'both' if len(voices) == 2 else 'all'} outcomes, {text}")
        elif not outcomes.secondary:  # later sentences refer to it by this name
            sentences.append(f"In the primary analysis, {text}")
        else:
            sentences.append(outcomes.opened(text, voices, outcomes.all))
    return sentences


def _failures(outcomes: Outcomes) -> list[str]:
    primary, sentences = outcomes.primary, []
    if not primary.fitted:
        sentences.append(f"The primary analysis ({primary.method.in_full}) could not be performed.")
    if failed := [voice for voice in outcomes.secondary if not voice.fitted]:
        sentences.append(f"The analysis of {outcomes.names(failed)} could not be performed.")
    return sentences


def _model(voice: JournalVoice) -> str:
    """A response has no baseline value of its own."""
    if voice.trial.responder and voice.number_noun:
        return voice.method.manuscript.replace("the baseline value", baseline_term(voice))
    return voice.method.manuscript


def _sparse_events(voice: JournalVoice) -> str:
    return "the data were too sparse for logistic regression." if voice.analysis.too_sparse else ""


def _covariates(voice: JournalVoice) -> str:
    terms = []
    for noun, columns in (("covariate", voice.trial.covariates), ("factor", voice.trial.factors)):
        if names := [in_sentence(label(each.name)) for each in columns if each.name in voice.record.covariates]:
            terms.append(f"{listed_apart(names)} as {verb(len(names), f'a {noun}', f'{noun}s')}")
    if not terms:
        return ""
    text = f"the model also included {' and '.join(terms)}"
    if not (how := voice.method.covariates_enter):
        return f"{text}."
    return f"{text}, {verb(len(voice.record.covariates), how, f'each {how}')}."


def _dropped(voice: JournalVoice) -> str:
    clauses = [
        f"the term for {in_sentence(label(each.name))} was omitted because "
        + _DROPPED[each.why].format(arm=voice.nouns.arm)
        for each in voice.record.dropped
    ]
    return f"{'; '.join(clauses)}." if clauses else ""


def _fixed_effects(voice: JournalVoice) -> str:
    if not (crossover := voice.analysis.crossover):
        return ""
    if crossover.periods:
        return "participant and period were included as fixed effects."
    return "participant was included as a fixed effect."


def _visits(voice: JournalVoice) -> str:
    if not voice.several_visits:
        return ""
    if voice.record.visits:
        return "the follow-up visits were analysed jointly."
    if voice.trial.primary_visit is None:
        return "each follow-up visit, and each participant's mean over these visits, was analysed separately."
    return "each follow-up visit was analysed separately."


def _empty_visits(voice: JournalVoice) -> str:
    if not (together := voice.record.visits):
        return ""
    visits = zip(voice.visits, voice.trial.visits, strict=True)
    unused = [name for name, visit in visits if visit.name not in together]
    return f"values at {listed(unused)} were omitted because they were all missing or constant." if unused else ""


def _covariance(voice: JournalVoice) -> str:
    if not (covariance := voice.primary.covariance):
        return ""
    text = f"repeated measurements were modelled with {_COVARIANCES[covariance]}"
    return f"{text}, because the data did not support one for each arm." if voice.record.fallback else f"{text}."


def _risks(voice: JournalVoice) -> str:
    if not voice.trial.event or voice.method.model.pairwise:
        return ""
    return (
        "risk differences were obtained from the logistic model by marginal standardization, which predicts each "
        "participant's risk as if they had been allocated to each arm in turn and averages these predictions."
    )


def _errors(voice: JournalVoice, cite: Cite) -> str:
    variance = voice.primary.variance
    if not variance:
        return ""
    if variance == "ols" and len(voice.groups) == 1:
        return "standard errors were model-based."
    if variance == "ols":
        return f"standard errors were model-based, assuming equal residual variance across {voice.nouns.group}s."
    if variance == "bootstrap":
        resamples = f"{voice.analysis.plan.resamples:,} bootstrap resamples of participants"
        return f"standard errors were estimated from {resamples}, stratified by arm{cite('bootstrap')}."
    if variance == "kr":
        return f"standard errors and degrees of freedom were calculated by the Kenward-Roger method{cite('kr')}."
    if variance == "satterthwaite":
        return f"standard errors were model-based, with Satterthwaite degrees of freedom{cite('satterthwaite')}."
    if variance == "empirical":
        return f"we used empirical (sandwich) standard errors, clustered by participant{cite('sandwich')}."
    if variance == "cr2":
        by = ", clustered by participant" if voice.trial.pairing else ""
        df = f"Bell-McCaffrey degrees of freedom{cite('bm', 'cr2')}"
        return f"we used cluster-robust (CR2) standard errors{by}, with {df}."
    name = "HC2" if variance == "ahc" else VARIANCES[variance].name
    text = f"we used heteroscedasticity-robust ({name}) standard errors{cite('hc')}"
    if variance == "ahc":
        text += ", corrected for centring on estimated means"
    if voice.record.small_sample_df:
        text += f", with Bell-McCaffrey degrees of freedom{cite('bm')}"
    return f"{text}."


def _errors_of_each_measure(voice: JournalVoice, cite: Cite) -> str:
    errors = _errors(voice, cite)
    if not (errors and _risks(voice)) or voice.record.clusters:
        return errors
    return f"in the logistic model, {errors.removesuffix('.')}; for odds ratios, standard errors were model-based."


def _weight_of_clusters(voice: JournalVoice) -> str:
    if not voice.record.clusters or voice.method.model.models_clusters:
        return ""
    return "each participant was given equal weight, regardless of cluster size."


def _rank_test(voice: JournalVoice) -> str:
    kinds = {row.details.is_exact for row in voice.fitted if isinstance(row.details, RankTest)}
    if not kinds:
        return ""
    if len(kinds) == 2:
        return "Mann-Whitney p-values allowed for ties; they were exact for small samples and otherwise asymptotic."
    return f"Mann-Whitney p-values were {'exact' if kinds.pop() else 'asymptotic'} and allowed for ties."


def _carry_over(outcomes: Outcomes, cite: Cite) -> list[str]:
    if not (outcomes.fitted and (crossover := outcomes.primary.analysis.crossover)):
        return []
    if not crossover.periods:
        return ["We assumed that no treatment affected the outcome under another (no carry-over)."]
    return [
        f"Carry-over was assumed to be absent and was not tested for{cite('carry-over')}.",
        *outcomes.said_once(_washout, where_it_applies=True),
    ]


def _washout(voice: JournalVoice) -> str:
    if not uses_baseline(voice):
        return ""
    return (
        "the use of period-specific baseline values assumes that the previous treatment had worn off before the next "
        "baseline measurement."
    )


def _margin(voice: JournalVoice, cite: Cite) -> str:
    tests = [each.margin for each in voice.analysis.treatments if isinstance(each.margin, MarginTest)]
    if not tests:
        return ""
    hypothesis, level = voice.analysis.outcome.hypothesis, f"at the {percent(tests[0].alpha)} level"
    if len(voice.margins) == 2:
        how = f"two one-sided tests, each {level}{cite('equivalence')}"
    else:
        how = f"a one-sided test {level}{cite('non-inferiority')}"
    if any(test.holm_p is not None for test in tests):
        how += ", with Holm's adjustment across all margins"
    margin = f"a margin of {voice.scale.measure.margin_name(voice.margins, voice.unit)}"
    if hypothesis != "equivalence" and (better := voice.analysis.outcome.better_effect):
        which = voice.meaning(better) if voice.trial.event else f"{better} values of the outcome"
        margin += f", {which} being better"
    return f"{hypothesis} was assessed against {margin}, using {how}."
