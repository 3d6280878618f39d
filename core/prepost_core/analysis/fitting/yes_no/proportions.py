"""The events and people of two arms, compared by score tests."""

from dataclasses import replace
from functools import partial

from prepost_core.analysis.fitting.bonferroni import with_bonferroni
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.method_results import INDEPENDENT, MethodResults, joined, nobody_in, result_of
from prepost_core.analysis.fitting.yes_no.people import Counts, count_events, people_and_events
from prepost_core.analysis.fitting.yes_no.r_code import proportions_call
from prepost_core.analysis.fitting.yes_no.score_cautions import score_caution
from prepost_core.engines.yes_no.score import TwoProportions, wilson_interval
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification
from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.measure import Measure
from prepost_core.model.measures.risks import RISK_DIFFERENCE, RISK_RATIO
from prepost_core.model.messages.words import quoted
from prepost_core.model.results.details import Events
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.model.trial import At, Trial

_CLUSTERED = Unavailable(f"A comparison of two proportions {INDEPENDENT} Use logistic regression.")
_POOLED = Unavailable("Two proportions are those of two single arms, and not of a pool. Use logistic regression.")


class ProportionsFitter(Fitter):
    ignores_scale = True
    r_fit = staticmethod(proportions_call)

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        return joined([self._fit_at(method, at) for at in times])

    def _fit_at(self, method: Method, at: At) -> MethodResults:
        trial, record = people_and_events(self.task, method, at)
        compared, level = Proportions(trial, method, record, at), self.task.plan.level
        rows = [
            with_bonferroni(
                trial, compared.row(measure, contrast, level), level, partial(compared.effect, measure, contrast)
            )
            for measure in (RISK_DIFFERENCE, RISK_RATIO)
            for contrast in trial.contrasts
        ]
        risks = tuple(compared.risk(arm, level) for arm in range(len(trial.arms)))
        return MethodResults(rows, risks if at == trial.primary_visit else ())


class Proportions:
    """Of the people in a record, at one visit."""

    def __init__(self, trial: Trial, method: Method, record: FitRecord, at: At) -> None:
        self._trial, self._method, self._record, self._at = trial, method, record, at
        self._counts: Counts = count_events(trial, record, at)

    def row(self, measure: Measure, contrast: Contrast, level: float) -> Result:
        effect, leads = self.effect(measure, contrast, level), measure == RISK_DIFFERENCE
        events = self._counts.of(contrast)
        row = result_of(self._trial, Specification(self._method.id, ""), contrast, self._at, self._record, effect)
        row = replace(row, measure=measure, leads=leads, details=events)
        if row.unavailable:
            return row
        table = two_proportions(events, contrast, self._record)
        if leads:
            row = replace(row, details=replace(events, p_pearson=table.p_pearson, p_fisher=table.p_fisher))
        return replace(row, caution=score_caution(table, of_ratio=not leads, level=level))

    def effect(self, measure: Measure, contrast: Contrast, level: float) -> Effect | Unavailable:
        if refusal := self._refusal(contrast):
            return refusal
        table = two_proportions(self._counts.of(contrast), contrast, self._record)
        if measure == RISK_DIFFERENCE:
            return Effect(table.difference, None, None, table.p, *table.difference_interval(level))
        if empty := [self._trial.arms[arm] for arm in contrast.arms if not self._counts.events[arm]]:
            where = f"in {quoted(empty[0])}" if len(empty) == 1 else "in either arm"
            return Unavailable(f"Nobody {where} had the event, so there is no risk ratio. Use the risk difference.")
        return Effect(table.log_ratio, None, None, table.p, *table.log_ratio_interval(level))

    def risk(self, arm: int, level: float) -> Effect | Unavailable:
        if self._trial.clusters:
            return _CLUSTERED
        events, people = self._counts.events[arm], self._record.sizes[arm]
        if not people:
            return nobody_in(self._trial, arm, self._at)
        return Effect(events / people, None, None, None, *wilson_interval(events, people, level))

    def _refusal(self, contrast: Contrast) -> Unavailable | None:
        if self._trial.clusters:
            return _CLUSTERED
        if contrast.left.is_pool or contrast.right.is_pool:
            return _POOLED
        if absent := contrast.absent(self._record.arms):
            return nobody_in(self._trial, absent[0], self._at)
        return None


def two_proportions(events: Events, contrast: Contrast, record: FitRecord) -> TwoProportions:
    return TwoProportions(
        events1=events.events_treatment,
        people1=contrast.left.total(record.sizes),
        events0=events.events_control,
        people0=contrast.right.total(record.sizes),
    )
