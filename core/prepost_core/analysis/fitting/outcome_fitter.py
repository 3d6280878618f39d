"""One outcome's methods, each fitted once on the scale of the analysis and reported on the user's."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.analysis.fitting.cautions import caution
from prepost_core.analysis.fitting.design_columns import with_usable_covariates
from prepost_core.analysis.fitting.fitter import Fitter, Task
from prepost_core.analysis.fitting.inference import (
    NotEstimableError,
    as_value,
    as_values,
    attempt,
)
from prepost_core.analysis.fitting.kinds import fitter_of
from prepost_core.analysis.fitting.memory import NO_MEMORY, Memory
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.declaration import Method
from prepost_core.methods.logistic import LOGISTIC
from prepost_core.methods.registry import METHODS
from prepost_core.model.measures.scales import Scale
from prepost_core.model.progress import Progress
from prepost_core.model.results.analysis import AdjustedMeans, Fitted
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.model.settings.catalogue import FILLING_ONCE
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


class OutcomeFitter:
    def __init__(
        self,
        measured: Trial,
        outcome: Outcome,
        scale: Scale,
        plan: Plan,
        progress: Progress,
        memory: Memory = NO_MEMORY,
    ) -> None:
        self.measured, self.outcome, self.plan, self.progress = measured, outcome, plan, progress
        self.primary = METHODS[plan.primary]
        usable, self.dropped = with_usable_covariates(measured)
        self.trial = usable.on_scale(scale)
        self.task = task = Task(self.trial, plan, outcome.delta, progress, outcome.chosen_scale, memory)
        self.regressions = RegressionFitter(task)  # the sensitivity analysis shares its imputations
        self._as_measured = replace(task, trial=usable)
        self._fitters: dict[type[Fitter], Fitter] = {RegressionFitter: self.regressions}
        self._fitted: dict[str, MethodResults] = {}
        self._rows: dict[str, list[Result]] = {}

    def fit(self, method: Method) -> MethodResults:
        if method.id not in self._fitted:
            self.progress(f"Fitting {method.name}", len(self._fitted) / (len(self.plan.methods) + 3))
            times = self.trial.times if method.id in self.plan.methods else [self.trial.primary_visit]
            self._fitted[method.id] = self._fitter(method).fit(method, times)
        return self._fitted[method.id]

    def gathered(self, methods: Sequence[str]) -> Fitted:
        """As they are reported. A row is the same object each time."""
        fitted = {id: self.fit(METHODS[id]) for id in methods}
        for id, each in fitted.items():
            if id not in self._rows:
                self._rows[id] = [self.reported(row, with_efficiency=True) for row in each.results]
        return Fitted(
            rows=tuple(row for id in methods for row in self._rows[id]),
            overall=tuple(test for each in fitted.values() for test in each.overall),
            notes=tuple(note for each in fitted.values() for note in each.notes),
        )

    def headlines(self) -> list[Result]:
        """The primary method's row for each contrast, at the primary visit."""
        rows = [row for row in self.gathered([self.plan.primary]).rows if row.at == self.trial.primary_visit]
        return rows[: len(self.trial.contrasts)]

    def _fitter(self, method: Method) -> Fitter:
        kind = fitter_of(method, self.trial.outline)
        if kind not in self._fitters:
            self._fitters[kind] = kind(self._as_measured if kind.ignores_scale else self.task)
        return self._fitters[kind]

    @property
    def adjusting(self) -> Method:
        """The method that gives the arms' adjusted means, or their adjusted risks."""
        if self.trial.event:
            return LOGISTIC
        return self.primary if self.primary.takes_covariates and not self.primary.measure else ANCOVA1

    @property
    def plan_without_imputation(self) -> Plan:
        """For subgroups. A value that was filled in once counts as observed, so they have those."""
        return self.plan if self.plan.missing in FILLING_ONCE else replace(self.plan, missing="complete")

    def means(self, method: Method) -> AdjustedMeans:
        measure = method.measure_on(self.trial.scale)
        means = [
            attempt(as_values, mean, measure) if isinstance(mean, Effect) else mean for mean in self.fit(method).means
        ]
        return AdjustedMeans(method.id, tuple(means))

    def reported(self, row: Result, with_efficiency: bool = False) -> Result:
        """With its caution, in values of its measure."""
        if with_efficiency:
            row = replace(row, efficiency=self._efficiency(row))
        try:
            row = _in_values(row)
        except NotEstimableError as reason:
            lacking = Unavailable(str(reason))
            row = replace(row, effect=lacking, percentile_interval=None, efficiency=None, adjusted=None)
        return replace(row, caution=caution(row, self.measured, self.plan))

    def _efficiency(self, row: Result) -> float | None:
        primary = self.fit(self.primary).main(row.at, row.contrast)
        if row.se and primary.se and row.measure == primary.measure:
            return (primary.se / row.se) ** 2
        return None


def _in_values(row: Result) -> Result:
    measure = row.measure
    if measure.link.is_linear or isinstance(row.effect, Unavailable):
        return row
    row = replace(row, effect=as_values(row.effect, measure))
    if row.percentile_interval:
        low, high = row.percentile_interval
        row = replace(row, percentile_interval=(as_value(low, measure), as_value(high, measure)))
    if row.adjusted and row.adjusted.ci_low is not None and row.adjusted.ci_high is not None:
        low, high = as_value(row.adjusted.ci_low, measure), as_value(row.adjusted.ci_high, measure)
        row = replace(row, adjusted=replace(row.adjusted, ci_low=low, ci_high=high))
    return row
