"""What one fit did, in a manuscript's words. Every sentence rests on the fit's record, never on the plan."""

from prepost_core.model.messages.words import count, label, listed, verb
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.fit_record import DropoutModel, Filled
from prepost_core.model.settings.catalogue import COVARIANCES, IMPUTING, VARIANCES
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.crossover import fixed_effects_sentences
from prepost_core.report.prose.named.events import event_methods_sentences
from prepost_core.report.prose.population import has_gaps
from prepost_core.report.voice import Voice

_COVARIANCES = {
    "pooled": "unstructured, and the same in all arms",
    "by-arm": "unstructured, and separate for each arm",
    "shared-baseline": "unstructured and separate for each arm, with one baseline variance",
    "compound": "compound symmetry (one variance and one correlation)",
}
_DROPPED = {
    "tells the arms apart": "it determined the {arm}",
    "repeats other columns": "it was constant or repeated other terms",
    "repeats the baseline": "it repeated the baseline",
    "constant within people": "it was constant within each participant",
}


def model_name(voice: Voice, cite: Cite) -> str:
    """Completes "The primary analysis was"."""
    method, held = voice.method, voice.record.covariates
    text = method.manuscript + cite(*method.references)
    terms = []
    for noun, columns in (("covariate", voice.trial.covariates), ("factor", voice.trial.factors)):
        if names := [label(each.name) for each in columns if each.name in held]:
            terms.append(f"the {verb(len(names), noun, noun + 's')} {listed(names, 100)}")
    if terms:
        text += f", with adjustment for {' and for '.join(terms)}"
    if terms and method.covariates_enter:
        text += f", {method.covariates_enter}"
    return text


def model_sentences(voice: Voice, cite: Cite) -> list[str]:
    record, sentences = voice.record, [*fixed_effects_sentences(voice), *_visits(voice)]
    for each in record.dropped:
        why = _DROPPED[each.why].format(arm=voice.nouns.arm)
        sentences.append(f"The term {label(each.name)} was left out, because {why}.")
    if covariance := voice.primary.covariance:
        text = f"The covariance between visits was {_COVARIANCES.get(covariance, COVARIANCES[covariance].name)}"
        if record.fallback:
            text += ", because the data did not support one for each arm"
        sentences.append(f"{text}.")
    if voice.primary.variance:
        sentences.append(f"Standard errors {_errors(voice, cite)}.")
    if of_measure := voice.measure.methods_sentence(voice.method.quantity):
        sentences.append(of_measure)
    sentences += [*_rank_test(voice), *event_methods_sentences(voice, cite)]
    sentences += _missing(voice, cite)
    elsewhere = {row.record.missing for row in voice.analysis.main_rows(voice.method.id) if row.at != voice.primary.at}
    for name in elsewhere - {"complete", record.missing}:
        sentences.append(f"At the other visits, missing values were handled by {voice.approach_name(name)}.")
    return [*sentences, *_filled(record.filled)]


def _visits(voice: Voice) -> list[str]:
    if together := voice.record.visits:
        visits = zip(voice.visits, voice.trial.visits, strict=True)
        unused = [name for name, visit in visits if visit.name not in together]
        return [f"The model left out {listed(unused)}, which was empty or constant."] if unused else []
    sentences = []
    if voice.trial.primary_visit is None:
        sentences.append("The follow-up value was each participant's mean over all the follow-ups.")
    if voice.several_visits:
        sentences.append("Each visit was analysed in a model of its own.")
    return sentences


def _rank_test(voice: Voice) -> list[str]:
    kinds = {row.details.is_exact for row in voice.fitted if isinstance(row.details, RankTest)}
    if len(kinds) == 2:
        return ["The p-value allowed for ties. It was exact for small pairs of arms, and otherwise asymptotic."]
    return [f"The p-value was {'exact' if exact else 'asymptotic'}, and allowed for ties." for exact in kinds]


def _errors(voice: Voice, cite: Cite) -> str:
    variance = voice.primary.variance
    if variance == "ols" and len(voice.groups) == 1:
        return "were model-based"
    if variance == "ols":
        return f"were model-based, assuming the same residual variance in all {voice.nouns.group}s"
    if variance == "bootstrap":
        resamples = f"{voice.analysis.plan.resamples:,} bootstrap resamples"
        return f"came from {resamples} of participants within arm{cite('bootstrap')}"
    if variance == "kr":
        return f"and degrees of freedom were by the Kenward-Roger method{cite('kr')}"
    if variance == "satterthwaite":
        return "were model-based, with Satterthwaite degrees of freedom"
    if variance == "empirical":
        return "were empirical (sandwich), clustered by participant"
    if variance == "cr2":
        df = f"Bell and McCaffrey's degrees of freedom{cite('bm', 'cr2')}"
        by = ", by participant" if voice.trial.pairing else ""
        return f"were cluster-robust and bias-reduced (CR2){by}, with {df}"
    if variance == "ahc":
        text = f"were heteroscedasticity-consistent (HC2){cite('hc')}, allowing for the estimated centre"
    else:
        text = f"were heteroscedasticity-consistent ({VARIANCES[variance].name}){cite('hc')}"
    if voice.record.small_sample_df:
        text += f", with Bell and McCaffrey's small-sample degrees of freedom{cite('bm')}"
    return text


def _predictors(model: DropoutModel) -> str:
    names = [label(name) for name in model.covariates]
    if model.uses_baseline:
        names.insert(0, "baseline")
    if len(model.visits) > 1:
        names.append("the earlier follow-ups")
    return listed(names, 100) or "a constant"


def _missing(voice: Voice, cite: Cite) -> list[str]:
    record, model = voice.record, voice.record.dropout_model
    if record.missing == "locf":
        return [
            "A missing follow-up value took the participant's latest earlier value"
            f"{', the baseline included' if voice.follows_from_baseline else ''} (last observation carried forward)."
        ]
    if record.missing == "no-event":
        return ["A missing outcome was counted as no event (non-responder imputation)."]
    if model is None:
        if voice.method.model.all_visits and has_gaps(voice):
            return [
                f"The model used the {voice.trial.observed} values, assuming that the others were missing at random."
            ]
        if record.lost:
            return ["Participants who lacked a value that the model needs were left out (complete-case analysis)."]
        return []
    if record.missing not in IMPUTING:
        return [
            "Completers were weighted by the inverse of their probability of having the follow-up value, from a "
            f"logistic regression in each arm on {_predictors(model)}; the weights were treated as known."
        ]
    return _imputation(voice, model, cite)


def _imputation(voice: Voice, model: DropoutModel, cite: Cite) -> list[str]:
    record, several = voice.record, len(model.visits) > 1
    copies_control = record.missing == "as-control" or (record.missing == "jump" and not several)
    if model.shared:
        where = "in one model with a term for arm"
    else:
        where = "fitted in the control arm" if copies_control else "in each arm separately"
    regression = "regression of each visit" if several else "regression"
    sentences = [
        f"Missing follow-up values were imputed {voice.analysis.plan.imputations:,} times by Bayesian linear "
        f"{regression} on {_predictors(model)}, {where}."
    ]
    if copies_control and not several:
        sentences.append(f"Every arm's missing values were drawn as if from {voice.control}{cite('reference')}.")
    elif record.missing == "jump":
        course = f"kept their own arm's means up to their last visit, and took those of {voice.control} after it"
        sentences.append(f"Dropouts {course} (jump to reference){cite('reference')}.")
    elif record.missing == "as-control":
        course = f"were drawn as if the participant had been in {voice.control} throughout"
        sentences.append(f"Values after the last visit {course} (copy reference){cite('reference')}.")
    if model.gaps:
        gaps = f"Gaps before a participant's last visit ({count(model.gaps, 'value')})"
        sentences.append(f"{gaps} were drawn from their own arm, by data augmentation.")
    if record.shift:
        which = "Values imputed after the last visit" if several else "Imputed values"
        sentences.append(f"{which} in {voice.listed(voice.arms[1:])} were shifted by {voice.shift(record.shift)}.")
    if voice.trial.responder:
        sentences.append("The responder rule was applied to each imputed data set.")
    return [*sentences, f"Results were pooled by Rubin's rules, with Barnard-Rubin degrees of freedom{cite('impute')}."]


def _filled(filled: tuple[Filled, ...]) -> list[str]:
    sentences = []
    for is_factor, what in ((False, "took the mean over all arms"), (True, "formed a level of their own")):
        blanks = [
            f"{'baseline' if each.name is None else label(each.name)} ({count(each.people, 'participant')})"
            for each in filled
            if each.is_factor == is_factor
        ]
        if blanks:
            sentences.append(f"Missing values of {listed(blanks, 100)} {what}.")
    return sentences
