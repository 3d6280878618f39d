"""One logistic model -> its rows, the arms' risks and its notes."""

from collections.abc import Iterable
from dataclasses import replace

from prepost_core.analysis.fitting.cautions import FEW_EVENTS
from prepost_core.analysis.fitting.inference import attempt, required
from prepost_core.analysis.fitting.method_results import (
    INDEPENDENT,
    nobody_in,
    of_every_arm,
    require_a_contrast,
    result_of,
)
from prepost_core.analysis.fitting.yes_no.logistic_estimates import Estimate, LogisticEstimates
from prepost_core.analysis.fitting.yes_no.logistic_model import LogisticSample
from prepost_core.analysis.fitting.yes_no.people import count_events
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.measure import Measure
from prepost_core.model.measures.risks import ODDS_RATIO, RISK_DIFFERENCE
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import people, verb
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Coefficient, Effect, Result, Unavailable
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import At, Trial


class Logistic:
    """One model of the people in a record. `blocks` hold their events, or say why there are none to fit."""

    def __init__(
        self, trial: Trial, record: FitRecord, at: At, blocks: Iterable[Floats] | Unavailable, plan: Plan
    ) -> None:
        self._trial, self._record, self._at, self._plan = trial, record, at, plan
        self._counts = count_events(trial, record, at)
        self._estimates = attempt(self._fit, blocks)

    def _fit(self, blocks: Iterable[Floats] | Unavailable) -> LogisticEstimates:
        contrasts = require_a_contrast(self._trial, self._record.arms, self._at)
        sample = LogisticSample(self._trial, self._record)
        estimates = LogisticEstimates(sample, contrasts, required(blocks), self._plan)
        self._record = replace(sample.record, small_sample_df=estimates.small_sample_df)
        return estimates

    def estimate(self, measure: Measure, contrast: Contrast) -> Estimate | Unavailable:
        if absent := contrast.absent(self._record.arms):
            return nobody_in(self._trial, absent[0], self._at)
        if isinstance(self._estimates, Unavailable):
            return self._estimates
        return self._estimates.comparison(measure, contrast)

    def row(self, fit: Specification, measure: Measure, contrast: Contrast) -> Result:
        estimate = self._refusal(fit) or self.estimate(measure, contrast)
        effect = estimate if isinstance(estimate, Unavailable) else estimate.effect(self._plan.level)
        if measure == ODDS_RATIO and not self._trial.clusters:
            fit = replace(fit, variance="ols")
        row = result_of(self._trial, fit, contrast, self._at, self._record, effect)
        row = replace(row, measure=measure, leads=measure == RISK_DIFFERENCE, details=self._counts.of(contrast))
        if isinstance(estimate, Unavailable) or row.unavailable:
            return row
        has_few = any(map(self._counts.has_few, self._record.arms))
        return replace(row, pooling=estimate.pooling, caution=FEW_EVENTS if has_few else None)

    def risks(self, fit: Specification) -> tuple[Effect | Unavailable, ...]:
        estimates = self._refusal(fit) or self._estimates
        if isinstance(estimates, Unavailable):
            return (estimates,) * len(self._trial.arms)
        arms = self._record.arms
        return of_every_arm(self._trial, arms, [estimates.risk(arm) for arm in arms], self._at)

    def coefficients(self) -> tuple[Coefficient, ...]:
        return () if isinstance(self._estimates, Unavailable) else self._estimates.coefficients()

    def notes(self) -> list[Note]:
        if isinstance(self._estimates, Unavailable) or not (settled := int(self._estimates.settled.sum())):
            return []
        when = f" {self._trial.when(self._at)}" if len(self._trial.visits) > 1 else ""
        where = ", in some imputed data sets or all" if self._record.dropout_model else ""
        text = (
            f"In logistic regression{when}, {people(settled)} {verb(settled, 'is', 'are')} at a factor level where "
            f"everyone has the same outcome{where}. They count in each arm's risk with that outcome, and the model is "
            "fitted to the rest."
        )
        return [Note(text, "model")]

    def _refusal(self, fit: Specification) -> Unavailable | None:
        if self._trial.clusters and fit.variance != "cr2":
            return Unavailable(f"The {VARIANCES[fit.variance].name} standard error {INDEPENDENT} Use CR2.")
        return None
