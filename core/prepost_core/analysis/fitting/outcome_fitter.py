"""One outcome's methods, each fitted once on the scale of the analysis and reported on the user's."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.cautions import caution
from prepost_core.analysis.fitting.design_columns import with_usable_covariates
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.inference import NotEstimableError, as_ratio, attempt, exponential
from prepost_core.analysis.fitting.kinds import FITTERS, fitter_of
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS
from prepost_core.model.progress import Progress
from prepost_core.model.results.analysis import AdjustedMeans
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


class OutcomeFitter:
    def __init__(self, measured: Trial, outcome: Outcome, plan: Plan, progress: Progress) -> None:
        self.measured, self.outcome, self.plan, self.progress = measured, outcome, plan, progress
        self.logged, self.primary = outcome.scale == "ratio", METHODS[plan.primary]
        self.trial, self.dropped = with_usable_covariates(measured)
        if self.logged:
            self.trial = replace(self.trial, baseline=np.log(measured.baseline), followups=np.log(measured.followups))
        task = Task(self.trial, plan, self.logged, outcome.delta, progress)
        self.regressions = RegressionFitter(task)  # the sensitivity analysis shares its imputations
        self._fitters = {kind: kind(task) for kind in FITTERS.values()} | {RegressionFitter: self.regressions}
        self._fitted: dict[str, MethodResults] = {}

    def fit(self, method: Method) -> MethodResults:
        if method.id not in self._fitted:
            self.progress(f"Fitting {method.name}", len(self._fitted) / (len(self.plan.methods) + 3))
            times = self.trial.times if method.id in self.plan.methods else [self.trial.primary_visit]
            self._fitted[method.id] = self._fitters[fitter_of(method)].fit(method, times)
        return self._fitted[method.id]

    def means(self, method: Method) -> AdjustedMeans:
        back = self.logged and not method.own_unit
        means = (attempt(as_ratio, m) if back and isinstance(m, Effect) else m for m in self.fit(method).means)
        return AdjustedMeans(method.id, tuple(means))

    def reported(self, row: Result, with_efficiency: bool = False) -> Result:
        """With its caution, in the units that the user asked for."""
        method = METHODS[row.method]
        if with_efficiency and row.se and method.own_unit == self.primary.own_unit:
            primary = self.fit(self.primary).main(row.at)[row.arm - 1].se
            row = replace(row, efficiency=(primary / row.se) ** 2 if primary else None)
        if self.logged and not method.own_unit:
            try:
                row = _as_ratios(row)
            except NotEstimableError as reason:
                lacking = Unavailable(str(reason))
                row = replace(row, effect=lacking, percentile_interval=None, efficiency=None, adjusted=None)
        return replace(row, caution=caution(row, self.plan))


def _as_ratios(row: Result) -> Result:
    if ends := row.percentile_interval:
        row = replace(row, percentile_interval=(exponential(ends[0]), exponential(ends[1])))
    if adjusted := row.adjusted:
        low, high = exponential(adjusted.ci_low), exponential(adjusted.ci_high)
        row = replace(row, adjusted=replace(adjusted, ci_low=low, ci_high=high))
    return replace(row, effect=as_ratio(row.effect)) if isinstance(row.effect, Effect) else row
