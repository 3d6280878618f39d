"""The regression methods for one trial: at each visit, under one way of handling dropouts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from prepost_core.analysis.fitting.design_columns import blanks, with_gaps_filled
from prepost_core.analysis.fitting.filling_once import filled_once, marked_as_filled
from prepost_core.analysis.fitting.fitter import Fitter, Task
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, required
from prepost_core.analysis.fitting.membership import members
from prepost_core.analysis.fitting.method_results import INDEPENDENT, MethodResults, failed, joined
from prepost_core.analysis.fitting.regression.imputation_model import Imputer
from prepost_core.analysis.fitting.regression.r_code import regression_call
from prepost_core.analysis.fitting.regression.resampling import Resampled
from prepost_core.analysis.fitting.regression.rows import FittedRegression
from prepost_core.analysis.fitting.regression.sample import RegressionSample, complete_cases, select_sample
from prepost_core.analysis.fitting.regression.weighting_model import Weights, completer_weights
from prepost_core.engines.regression import Regression
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification, specifications
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.catalogue import FILLING_ONCE, IMPUTING, MISSING
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import At, Trial, values_at


def not_for_clusters(approach: str) -> str:
    return (
        f"{capitalised(MISSING[approach].name)} {INDEPENDENT} "
        "Analyse complete cases instead: the people who have the values."
    )


class RegressionFitter(Fitter):
    """Fits methods on request, sharing imputations, weights and resamples between them."""

    r_fit = staticmethod(regression_call)

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._trial, self.plan = task.trial, task.plan
        self._weights: dict[At, Weights | Unavailable] = {}
        self._resampled = Resampled(task.plan, task.progress)

    @cached_property
    def _filled(self) -> Trial:
        return with_gaps_filled(self._trial)

    @cached_property
    def _carried(self) -> Trial:
        return with_gaps_filled(filled_once(self._trial, self.plan.missing))

    @cached_property
    def imputer(self) -> Imputer | Unavailable:
        return attempt(Imputer, self._filled, self.plan, self.task.progress)

    def under(self, plan: Plan) -> "RegressionFitter":
        """With another plan and no shift. Imputations that are the same are not drawn again."""
        other = RegressionFitter(replace(self.task, plan=plan, delta=0.0))
        if plan.imputes and plan.missing == self.plan.missing and not self._trial.clusters:
            other.imputer = self.imputer
        return other

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        return joined([self._fit_at(method, at) for at in times])

    def _fit_at(self, method: Method, at: At) -> MethodResults:
        listed = specifications(method, self.plan, self._trial.outline)
        try:
            sample, notes = self.sample(method, at)
            fitted = self._fitted(sample, listed).rows(self.plan.level, self._resampled)
        except NotEstimableError as reason:
            return failed(self._trial, listed, at, self._members(method, at), Unavailable(str(reason)))
        return replace(fitted, notes=[*notes, *fitted.notes])

    def _approach(self, method: Method, at: At) -> str:
        incomplete = np.isnan(values_at(self._trial.followups, at)).any()
        return self.plan.missing if incomplete and self.plan.missing in method.model.approaches else "complete"

    def _values_for(self, method: Method) -> Trial:
        if self.plan.missing in method.model.approaches:
            return self._carried if self.plan.missing in FILLING_ONCE else self._filled
        return self._filled if self.plan.fill_baseline else self._trial

    def _members(self, method: Method, at: At) -> FitRecord:
        trial = self._values_for(method)
        followed = ~np.isnan(values_at(trial.followups, at))
        if self._approach(method, at) in IMPUTING and not self._trial.clusters:
            followed = self.imputer.included if isinstance(self.imputer, Imputer) else np.ones_like(followed)
        return members(trial, method, followed)

    def sample(self, method: Method, at: At) -> tuple[RegressionSample, list[Note]]:
        """With the notes of its imputation or weighting."""
        approach = self._approach(method, at)
        self._require_possible(method, approach)
        trial = self._values_for(method)
        if approach == "complete" and trial is self._trial:
            needed = trial if method.takes_covariates else trial.unadjusted
            return self.task.memory.of(complete_cases, method, at, needed), []
        record, weights, notes = replace(self._members(method, at), missing=approach), None, []
        if approach in IMPUTING:
            imputer = required(self.imputer)
            anyone_shifted = values_at(imputer.after_last(trial.arm > 0), at).any()
            record = replace(record, dropout_model=imputer.model(at), shift=self.task.delta if anyone_shifted else 0.0)
            notes = imputer.notes
        elif approach == "weight":
            if at not in self._weights:
                self._weights[at] = attempt(completer_weights, trial, ~np.isnan(values_at(trial.followups, at)))
            weighted = required(self._weights[at])
            record, weights, notes = replace(record, dropout_model=weighted.model), weighted.values, weighted.notes
        elif approach in FILLING_ONCE:
            record = marked_as_filled(replace(record, missing="complete"), self._trial, approach, at)
        sample = select_sample(trial, method, at, record, weights)
        if trial is self._trial:
            return sample, notes
        if model := record.dropout_model:
            filled = blanks(self._trial, np.ones(trial.size, bool), model.uses_baseline, model.covariates)
        else:
            filled = blanks(self._trial, record.people, method.model.needs_baseline, sample.record.covariates)
        return replace(sample, record=replace(sample.record, filled=filled)), notes

    def _require_possible(self, method: Method, approach: str) -> None:
        if method.model.needs_baseline and self._trial.lacks_baseline.all():
            raise NotEstimableError("Nobody has a baseline value. Check the baseline, or choose none.")
        if need := method.unmet_need(self._trial.outline):
            raise NotEstimableError(f"{method.name} needs {need}. Name it, or choose another method.")
        if self._trial.clusters and approach not in ("complete", *FILLING_ONCE):
            raise NotEstimableError(not_for_clusters(approach))

    def _fitted(self, sample: RegressionSample, listed: list[Specification]) -> FittedRegression:
        if sample.record.missing in IMPUTING:
            return FittedRegression(sample, self._imputed_models(sample), listed, self.plan.df)
        return self.task.memory.of(_fitted_as_observed, sample.at, listed, self.plan.df, sample)

    def _imputed_models(self, sample: RegressionSample) -> Iterator[Regression]:
        imputer = required(self.imputer)
        shift = self.task.delta * imputer.after_last(self._trial.arm > 0)
        for block in imputer.blocks():
            yield sample.fit(block + shift)


def _fitted_as_observed(
    at: At, listed: list[Specification], df_rule: str, sample: RegressionSample
) -> FittedRegression:
    """`at` is the sample's, and tells it from the others at little cost."""
    models = (each.observed_fit for each in [sample])  # not fitted if every estimator is refused
    return FittedRegression(sample, models, listed, df_rule)
