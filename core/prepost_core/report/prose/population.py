"""Whom the primary result describes, and what it estimates, in plain words. All from the record of the fit."""

from collections.abc import Iterable

import numpy as np

from prepost_core.analysis.advising.dropouts import arms_analysed
from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import count, label, listed, people, spaced, titled, verb
from prepost_core.model.results.fit_record import Filled
from prepost_core.model.results.result import Unavailable
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.model.settings.catalogue import IMPUTING, VARIANCES
from prepost_core.model.trial import Trial
from prepost_core.report.contrast_words import COVARIANCE_WORDS
from prepost_core.report.names import in_sentence, what_a_cluster_is
from prepost_core.report.prose.crossover import unpaired, within_person_estimand
from prepost_core.report.prose.finding import adjusted_for, finding, holm_text, model_terms
from prepost_core.report.prose.named.exclusions import by_arm, clusters_removed, number_in, reasons_text
from prepost_core.report.prose.verdicts import margin_texts
from prepost_core.report.voice import Voice

LACKING = {
    "no values": "no baseline or follow-up value",
    "no follow-up value": "no follow-up value",
    "no baseline value": "no baseline value",
    "no usable baseline": "no baseline that the rule can use",
    "a covariate is missing": "a missing covariate",
}
_DROPOUTS_WOULD = {
    "impute": "have had outcomes like those of similar people in their own arm",
    "weight": "have had outcomes like those of the completers in their arm who resembled them at baseline",
    "as-control": "have had outcomes like those of similar people in {control}",
    "jump": "have lost any effect of their treatment after their last visit, and gone on like those in {control}",
    "locf": "have stayed as they were when last seen",
    "no-event": "not have had the event",
}
_LIKE_COMPLETERS = "have had outcomes like those of the completers in their arm who resembled them in any covariates"


def allocated(trial: Trial) -> list[int]:
    """By arm or by sequence, with those who were excluded."""
    kept = trial.sizes(np.ones(trial.size, bool))
    if pairing := trial.pairing:
        kept = pairing.by_sequence(np.ones(pairing.people, bool))
    return [size + sum(group.sizes[index] for group in trial.excluded) for index, size in enumerate(kept)]


def in_file(trial: Trial) -> int:
    return sum(allocated(trial)) + sum(len(group.rows) for group in trial.left_out)


def lacking(voice: Voice, reason: str) -> str:
    """With several visits, "no follow-up value" means different things to different methods."""
    if reason != "no follow-up value" or not voice.several_visits or voice.record.visits:
        return LACKING[reason]
    at = voice.trial.primary_visit
    return "a missing visit" if at is None else f"no value {voice.when(at)}"


def population(voice: Voice) -> str:
    """Such as "98 of the 130 people in the file"."""
    trial, analysed = voice.trial, voice.record.analysed
    total, arms = in_file(trial), sum(allocated(trial))
    share = f"all {people(arms)}" if analysed == arms else f"{analysed:,} of the {people(arms)}"
    which = "who had the treatments compared" if trial.pairing else f"in the {arms_analysed(trial)}"
    text = f"{share} in the file" if total == arms else f"{share} {which} (the file holds {total:,})"
    if voice.record.clusters and (summary := voice.analysis.clusters) and summary.randomized and trial.clusters:
        clusters = len(set(trial.clusters.codes[voice.record.people].tolist()))
        every = summary.clusters + sum(trial.clusters_excluded)
        some = "" if clusters == every else f"{clusters:,} of the "
        what = what_a_cluster_is(label(summary.column))
        text += titled(f", from {some}{count(every, 'cluster')}", what and f"defined by {what}")
    return text


def losses(voice: Voice) -> dict[str, int]:
    """Why the others in the arms are not in the primary analysis, with the number of each."""
    excluded = number_in(voice.trial.excluded)
    causes = {f"{verb(excluded, 'was', 'were')} excluded": excluded}
    if crossover := voice.analysis.crossover:
        causes |= {f"had {what}": sum(sizes) for what, sizes in unpaired(crossover).items()}
    else:
        causes |= {f"had {lacking(voice, each.reason)}": sum(each.sizes) for each in voice.record.lost}
    return {cause: size for cause, size in causes.items() if size}


def analysed_as(voice: Voice) -> list[str]:
    """The exclusions, which end an analysis by intention to treat."""
    sentences = []
    if groups := voice.trial.excluded:
        sentences.append(f"We excluded {count(number_in(groups), 'participant')} ({by_arm(voice, groups)}).")
        sentences += [reasons_text(groups), clusters_removed(groups)]
    if voice.trial.removed_by_choice:
        sentences.append("Because participants were excluded, the analysis was not by intention to treat.")
    return sentences


def what_was_excluded(voice: Voice) -> str:
    return "the excluded data" if voice.trial.pairing and voice.trial.pairing.cut_short else "the excluded participants"


def some_put_back(voice: Voice, whole: Voice) -> int:
    """How many of the excluded could be analysed, if that is some but not all. The sum would otherwise puzzle."""
    gained = whole.record.analysed - voice.record.analysed
    is_of_people = voice.fitted and not (voice.trial.pairing and voice.trial.pairing.cut_short)
    return gained if is_of_people and 0 < gained < voice.trial.removed_by_choice else 0


def everyone_text(voice: Voice) -> str:
    """The result with those who were excluded put back."""
    everyone = voice.analysis.everyone
    if everyone is None:
        return ""
    if isinstance(everyone, Unavailable):
        return voice.lacks("There is no result with the excluded people put back.", everyone)
    whole = voice.of(everyone)
    removed = f"the {count(voice.trial.removed_by_choice, 'excluded person', 'excluded people')}"
    analysed = f"{whole.record.analysed:,} analysed in all"
    if voice.trial.pairing and voice.trial.pairing.cut_short:
        removed = "the excluded data"
    elif gained := some_put_back(voice, whole):
        analysed = f"{gained:,} of them could be analysed, making {whole.record.analysed:,} in all"
    text = finding(whole, " ", opening=titled(f"With {removed} put back", analysed if whole.fitted else ""))
    further = filter(None, [*margin_texts(whole), holm_text(whole)])
    return " ".join([text, *(f"In that analysis, {each[0].lower()}{each[1:]}" for each in further)])


def has_gaps(voice: Voice) -> bool:
    """Whether anyone in the arms lacks the primary follow-up."""
    return any(arm.followup.n < arm.in_file for arm in voice.analysis.arms)


def estimand(voice: Voice) -> str:
    if voice.trial.pairing:
        return within_person_estimand(voice)
    who = (
        "among those who were not excluded"
        if voice.trial.removed_by_choice
        else "with everyone analysed in their recorded arm"
    )
    arms = f"{voice.kind} between {_arms_compared(voice)}"
    if voice.method.of_ranks:  # a chance, or a shift in the change, is not "between" arms
        arms = f"{voice.kind}, {voice.contrasts.between()}"
    sentences = [f"The estimate for {voice.subject} is the {arms}, {who}."]
    if voice.record.clusters and not voice.method.model.models_clusters:
        sentences.append("Each person counts equally, whatever their cluster's size.")
    return spaced(*sentences, _assumption(voice))


def _arms_compared(voice: Voice) -> str:
    if voice.contrasts.several:
        return (
            f"each treatment arm and {voice.control}" if voice.contrasts.by_arm else "the two sides of each comparison"
        )
    return voice.contrasts.between(operator="and")


def _assumption(voice: Voice) -> str:
    """About those who lack a value."""
    record = voice.record
    if record.missing != "complete":
        would = _DROPOUTS_WOULD[record.missing].replace("{control}", voice.groups[0])
        if record.missing == "weight" and not voice.trial.has_baseline:
            would = _LIKE_COMPLETERS
        if record.shift:
            would += f", but for a shift of {voice.shift(record.shift)} in the treated"
        return f"The analysis assumes that people with no follow-up value would {would}."
    if voice.method.model.all_visits and has_gaps(voice):
        terms = "their other values" if voice.several_visits or not voice.trial.has_baseline else "baseline"
    elif record.lost:
        terms = adjusted_for(voice.primary)
    else:
        return ""
    allowing = f", after allowing for {terms}" if terms else ""
    return (
        "The analysis assumes that people with a missing value would have had outcomes like those of others in their "
        f"arm{allowing} (missing at random)."
    )


def method_line(voice: Voice) -> str:
    """Such as "ANCOVA I (analysis of covariance); robust standard error (HC2)"."""
    method, record = voice.method, voice.record
    text = method.name
    dropped_baseline = method.takes_covariates and voice.trial.has_baseline and not record.adjusted_for_baseline
    if method.of_means and not dropped_baseline:  # otherwise a gloss would be needless, or untrue
        text += f" ({method.spelled_out or method.plain.lower()})"
    if record.covariates:
        text += f", adjusted for {model_terms(voice, 12)}"
    if estimator := VARIANCES.get(voice.primary.variance):
        text += titled(f"; {estimator.plain.lower()} standard error", "" if estimator.id == "ols" else estimator.name)
    if covariance := voice.primary.covariance:
        text += f", with {COVARIANCE_WORDS[covariance]}"
    if record.small_sample_df:
        text += ", with small-sample degrees of freedom"
    if record.missing != "complete":
        text += f"; {voice.approach_name(record.missing)} for missing follow-up values"
    if record.missing in IMPUTING and record.shift:
        text += f", shifted by {voice.shift(record.shift)} in {voice.listed(voice.groups[1:])}"
    if record.filled:
        text += f"; missing {filled_kinds(record.filled)} filled in"
    return text


def filled_kinds(filled: Iterable[Filled]) -> str:
    return listed(dict.fromkeys("covariates" if each.name else "baseline values" for each in filled))


def correlation_text(voice: Voice, clusters: ClusterSummary) -> str:
    plain, adjusted, trial = clusters.plain_icc, clusters.adjusted_icc, voice.trial
    if isinstance(plain, Unavailable):
        return voice.lacks("The intracluster correlation coefficient could not be estimated.", plain)
    text = f"The intracluster correlation coefficient was {number(plain, 3)}"
    terms = ["the baseline value"] if trial.has_baseline else []
    terms += [in_sentence(label(name)) for name in trial.adjusters]
    if isinstance(adjusted, Unavailable) or not terms:
        return f"{text}."
    return f"{text} ({number(adjusted, 3)} after adjustment for {listed(terms)})."
