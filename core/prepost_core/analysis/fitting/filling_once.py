"""The ways of handling dropouts that put in one value and count it as observed."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.advising.two_values import baseline_is_another_measure
from prepost_core.analysis.fitting.design_columns import blanks, with_gaps_filled
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.membership import members
from prepost_core.methods.declaration import Method
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.settings.catalogue import FILLING_ONCE
from prepost_core.model.trial import At, Trial, values_at
from prepost_core.preparing.values.responders import with_responders


def filled_once(trial: Trial, approach: str) -> Trial:
    """Under any other approach the trial stays as it is."""
    if approach == "no-event":
        return replace(trial, followups=np.nan_to_num(trial.followups, nan=0.0))
    if approach != "locf":
        return trial
    if trial.responder:
        return with_responders(filled_once(trial.as_numbers(), approach), trial.responder).on_scale(trial.scale)
    followups = trial.followups.copy()
    latest = np.full(trial.size, np.nan) if baseline_is_another_measure(trial) else trial.baseline
    for values in followups:
        np.copyto(values, latest, where=np.isnan(values))
        latest = values
    return replace(trial, followups=followups)


def marked_as_filled(record: FitRecord, observed: Trial, approach: str, at: At) -> FitRecord:
    """Of a fit to the filled trial. With nobody filled in, it is one of complete cases."""
    filled = observed.sizes(record.people & np.isnan(values_at(observed.followups, at)))
    if approach not in FILLING_ONCE or not any(filled):
        return record
    return replace(record, missing=approach, filled_once=filled)


def people_and_values(task: Task, method: Method, at: At) -> tuple[Trial, FitRecord]:
    """For a method that neither imputes nor weights: the values that it is fitted to, and who is in it."""
    observed, plan = task.trial, task.plan
    fills = plan.missing in FILLING_ONCE and plan.missing in method.model.approaches
    trial = filled_once(observed, plan.missing) if fills else observed
    if fills or plan.fill_baseline:
        trial = with_gaps_filled(trial)
    record = members(trial, method, ~np.isnan(values_at(trial.followups, at)))
    variables = trial.adjusters if method.takes_covariates else []
    record = replace(record, filled=blanks(observed, record.people, method.model.needs_baseline, variables))
    return trial, marked_as_filled(record, observed, plan.missing, at) if fills else record
