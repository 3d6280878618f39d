"""Who is in the analysis of a yes/no outcome, and how many of them had the event."""

from dataclasses import dataclass, replace

import numpy as np

from prepost_core.analysis.fitting.cautions import FEW
from prepost_core.analysis.fitting.filling_once import people_and_values
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.methods.declaration import Method
from prepost_core.model.arrays import Bools
from prepost_core.model.contrasts import Contrast
from prepost_core.model.results.details import Events
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import At, Trial, values_at
from prepost_core.preparing.values.responders import responses


@dataclass(frozen=True)
class Counts:
    """By arm, among the people analysed. Imputed values are in neither."""

    events: tuple[int, ...]
    non_events: tuple[int, ...]

    def of(self, contrast: Contrast) -> Events:
        return Events(contrast.right.total(self.events), contrast.left.total(self.events))

    def has_few(self, arm: int) -> bool:
        return min(self.events[arm], self.non_events[arm]) < FEW


def count_events(trial: Trial, record: FitRecord, at: At) -> Counts:
    values = values_at(trial.followups, at)
    return Counts(trial.sizes(record.people & (values == 1)), trial.sizes(record.people & (values == 0)))


def people_and_events(task: Task, method: Method, at: At) -> tuple[Trial, FitRecord]:
    """Without multiple imputation."""
    if task.plan.missing in method.model.approaches:  # which fills in baselines, even where it has nobody to impute
        task = replace(task, plan=replace(task.plan, fill_baseline=True))
    return people_and_values(task, method, at)


def is_imputed(trial: Trial, plan: Plan, at: At) -> bool:
    return plan.imputes and bool(np.isnan(values_at(trial.followups, at))[can_be_judged(trial)].any())


def has_pools(trial: Trial) -> bool:
    return any(contrast.left.is_pool or contrast.right.is_pool for contrast in trial.contrasts)


def can_be_judged(trial: Trial) -> Bools:
    """Whose baseline lets any responder rule judge a follow-up, if they have one."""
    if trial.responder is None:
        return np.ones(trial.size, bool)
    return ~np.isnan(responses(trial.responder, trial.baseline, np.zeros(trial.size)))
