"""A responder rule, applied to each imputation of the outcome's numbers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import blanks, with_gaps_filled
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.membership import members
from prepost_core.analysis.fitting.regression.imputation_model import Imputer
from prepost_core.analysis.fitting.yes_no.people import can_be_judged
from prepost_core.methods.declaration import Method
from prepost_core.model.arrays import Floats
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.settings.responder import Responder
from prepost_core.model.trial import At, values_at
from prepost_core.preparing.values.responders import responses


class ImputedResponders:
    """A filled-in baseline serves as a covariate, but the rule never judges a change from it.

    Raises NotEstimableError if the numbers cannot be imputed.
    """

    def __init__(self, task: Task, responder: Responder) -> None:
        self._task, self._responder = task, responder
        self._numbers = task.trial.as_numbers()
        self._imputer = Imputer(with_gaps_filled(self._numbers.on_scale(task.number_scale)), task.plan, task.progress)
        self._shifted = self._imputer.after_last(task.trial.arm > 0)
        self.trial = with_gaps_filled(task.trial)
        self.notes = self._imputer.notes

    def record(self, method: Method, at: At) -> FitRecord:
        observed, included = self._task.trial, self._imputer.included
        model = self._imputer.model(at)
        record = members(self.trial, method, included & can_be_judged(observed))
        return replace(
            record,
            missing=self._task.plan.missing,
            dropout_model=replace(model, missing=int(np.isnan(values_at(observed.followups, at))[record.people].sum())),
            shift=self._task.delta if values_at(self._shifted, at)[record.people].any() else 0.0,
            filled=blanks(observed, np.ones(observed.size, bool), model.uses_baseline, model.covariates),
        )

    def blocks(self, at: At) -> Iterator[Floats]:
        """(imputation, everyone)"""
        observed = values_at(self._numbers.followups, at)
        for block in self._imputer.blocks():
            drawn = self._task.number_scale.link.values(values_at(block + self._task.delta * self._shifted, at))
            # Observed values skip the logarithm and its inverse, which could move one across the threshold.
            yield responses(self._responder, self._numbers.baseline, np.where(np.isnan(observed), drawn, observed))
