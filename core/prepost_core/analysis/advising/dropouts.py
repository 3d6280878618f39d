"""Notes on the people who lack a value, and what could be done about them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from prepost_core.methods.crm import CRM
from prepost_core.methods.mmrm import MMRM
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Bools
from prepost_core.model.messages.notes import Cause, Note, Weight
from prepost_core.model.messages.questions import Answer, Offer
from prepost_core.model.messages.words import capitalised, listed, people, verb
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial

# Shares of the people. Appraisal tools take a loss above a fifth for a serious threat to a trial's validity.
_FEW_LACKING = 0.1
_MANY_LACKING = 0.2
_MANY_OF_ONE_ARM = 1 / 3
_LEFT_OUT = "The analysis leaves out people who lack a value."
_RISK = "With so many missing, the result may be biased, and the data cannot show by how much."


def arms_analysed(trial: Trial) -> str:
    """An arm that no contrast names is still in the model."""
    named = {arm for contrast in trial.contrasts for arm in contrast.arms}
    return "arms compared" if len(named) == len(trial.arms) else f"{len(trial.arms)} arms of the model"


def weight_of_loss(share: float) -> Weight:
    if share >= _MANY_LACKING:
        return Weight.GRAVE
    return Weight.USUAL if share > _FEW_LACKING else Weight.MINOR


def left_out_note(text: str, lost: int, everyone: int, weight: Weight) -> Note:
    figure = f"{lost:,} of {people(everyone)}"
    if weight == Weight.GRAVE:
        return Note(f"{text} {_RISK}", "warning", weight=weight, cause=Cause(f"{_LEFT_OUT} {_RISK}", figure))
    return Note(text, "warning", weight=weight, cause=Cause(_LEFT_OUT, figure))


def dropout_notes(trial: Trial, outcome: Outcome, plan: Plan, record: FitRecord) -> list[Note]:
    notes = [*_kept_notes(trial, plan, record), *_covariate_offers(trial, record)]
    if not record.lost:
        return notes
    lost = _lost_note(trial, record)
    if lost.weight == Weight.GRAVE:
        lost = _offering_sensitivity(lost, trial, plan)
    in_one_line = lost.weight == Weight.MINOR  # so small a matter gets no more
    opening = "Of these" if in_one_line else "Of those left out of the analysis"
    all_visits = _all_visits_offer(trial, outcome, plan, record, opening)
    if all_visits is None:
        return [lost, *notes]
    if in_one_line:
        text = f"{lost.text} {all_visits.text}"
        return [replace(all_visits, text=text, weight=lost.weight, cause=lost.cause), *notes]
    return [lost, all_visits, *notes]


def _whom(trial: Trial) -> str:
    if trial.excluded:
        return f"Of the {people(trial.size)} who remained after the exclusions,"
    return f"Of the {people(trial.size)} in the {'two arms' if len(trial.arms) == 2 else arms_analysed(trial)},"


def _no_followup(trial: Trial) -> str:
    """In words that are the same for every outcome."""
    if len(trial.visits) == 1:
        return "no follow-up value"
    return f"no value at {'one of the visits' if trial.primary_visit is None else 'the primary visit'}"


def _weight(trial: Trial, lacking: Bools) -> Weight:
    if any(lacking[arm].mean() >= _MANY_OF_ONE_ARM for arm in trial.in_arm if arm.any()):
        return Weight.GRAVE
    return weight_of_loss(float(lacking.mean()))


def _lost_note(trial: Trial, record: FitRecord) -> Note:
    words = {"a covariate is missing": "", "no usable baseline": "no baseline that the rule can use"}
    if len(trial.visits) > 1 and not record.visits:
        words["no follow-up value"] = _no_followup(trial)
    causes = [(sum(each.sizes), words.get(each.reason, each.reason)) for each in record.lost]
    phrases = [
        (n, f"{verb(n, 'has', 'have')} {reason}" if reason else f"{verb(n, 'lacks', 'lack')} a covariate")
        for n, reason in causes
    ]
    text = f"{_whom(trial)} the analysis leaves out {listed(f'{n:,} who {why}' for n, why in phrases)}."
    return left_out_note(text, trial.size - record.analysed, trial.size, _weight(trial, ~record.people))


def _kept_notes(trial: Trial, plan: Plan, record: FitRecord) -> list[Note]:
    """A model of all visits, or imputation, keeps the dropouts, so that nothing else would say how much rests on it."""
    notes = []
    if not record.lost and (incomplete := int(trial.incomplete.sum())):
        what = "a baseline or follow-up value" if trial.has_baseline else "a follow-up value"
        text = f"{_whom(trial)} {incomplete:,} {verb(incomplete, 'lacks', 'lack')} {what}."
        notes.append(Note(f"{text} The analysis keeps them all.", "model"))
    method, lacking = METHODS[plan.primary], np.isnan(trial.followup)
    if method.model.all_visits:
        assumption = (
            "The analysis assumes that their outcomes would have been like those of others in their arm with the same "
            "values at the other visits. The data cannot confirm that."
        )
    else:
        assumption = "The result rests partly on the values imputed for them, which the data cannot confirm."
    is_modelled = method.model.all_visits or record.missing in IMPUTING
    is_said = _weight(trial, ~record.people) == Weight.GRAVE  # by the note on those left out
    if is_modelled and not is_said and _weight(trial, lacking) == Weight.GRAVE:
        share = f"{lacking.sum():,} of {people(trial.size)} ({lacking.mean():.0%})"
        cause = Cause(f"Many people have {_no_followup(trial)}. {assumption}", share)
        text = f"In all, {share} have {_no_followup(trial)}. {assumption}"
        notes.append(_offering_sensitivity(Note(text, "warning", weight=Weight.GRAVE, cause=cause), trial, plan))
    return notes


def _offering_sensitivity(note: Note, trial: Trial, plan: Plan) -> Note:
    was_run = plan.sensitivity or plan.missing != "complete"
    if was_run or not np.isnan(trial.followup).any():
        return note
    run = Answer("Add the sensitivity analysis", partial(Settings.with_plan, sensitivity=True))
    flags = "To see how much it could matter, add --sensitivity."
    return Offer(note.text, note.kind, flags, run, weight=note.weight, cause=note.cause)


def _covariate_offers(trial: Trial, record: FitRecord) -> list[Note]:
    if not (lost := sum(record.lost_for("a covariate is missing"))):
        return []
    what = "covariate or baseline" if trial.has_baseline else "covariate"
    remedy = f"In a randomized trial it is sound to fill in a missing {what}, which keeps them."
    text = f"{capitalised(people(lost))} {verb(lost, 'is', 'are')} left out only because a covariate is missing."
    cause = Cause(f"Some people are left out only because a covariate is missing. {remedy}", people(lost))
    fill = Answer("Fill in the covariates", partial(Settings.with_plan, fill_baseline=True))
    return [Offer(f"{text} {remedy}", "advice", "Add --fill-baseline.", fill, cause=cause)]


def _is_of_completers(plan: Plan, record: FitRecord) -> bool:
    """And of a kind that a mixed model could replace."""
    primary = METHODS[plan.primary]
    return primary.of_means and not primary.model.all_visits and record.missing == "complete" and not record.clusters


def _seen_at_other_visits(trial: Trial) -> int:
    return int((np.isnan(trial.followup) & ~np.isnan(trial.followups).all(axis=0)).sum())


def _all_visits_offer(trial: Trial, outcome: Outcome, plan: Plan, record: FitRecord, opening: str) -> Offer | None:
    elsewhere = _seen_at_other_visits(trial)
    if not (elsewhere and _is_of_completers(plan, record)):
        return None
    what = f"a value at another follow-up visit, which a mixed model ({MMRM.name}) can use."
    text = f"{opening}, {elsewhere:,} {verb(elsewhere, 'has', 'have')} {what}"
    cause = Cause(f"Some of those left out of the analysis have {what}", people(elsewhere))
    use = Answer(f"Use all visits ({MMRM.name})", partial(_with_mmrm, outcome=outcome))
    return Offer(text, "warning", f"For a mixed model of all visits, add --primary {MMRM.id}.", use, cause=cause)


def _with_mmrm(settings: Settings, outcome: Outcome) -> Settings:
    """For this outcome alone. A lone outcome's method is the trial's."""
    if outcome.method or len(settings.outcomes) > 1:
        return settings.with_analysed(outcome, method=MMRM.id)
    return settings.with_plan(primary=MMRM.id)


def all_values_notes(trial: Trial, plan: Plan, record: FitRecord, fitted: Sequence[Result]) -> list[Note]:
    if _seen_at_other_visits(trial):  # MMRM is offered instead
        return []
    lack_one = any(record.lost_for("no follow-up value") + record.lost_for("no baseline value"))
    if not (lack_one and _is_of_completers(plan, record) and any(row.method == CRM.id for row in fitted)):
        return []
    model = f"{capitalised(CRM.in_full)} ({CRM.name})"
    text = f"{model} uses everyone who has at least one value. Compare it with the primary result."
    return [Note(text, "model" if _weight(trial, ~record.people) == Weight.MINOR else "advice")]
