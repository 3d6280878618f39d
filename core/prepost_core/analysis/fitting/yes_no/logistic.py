"""Logistic regression at each visit: its risk difference, risk ratio and odds ratio."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from prepost_core.analysis.fitting.bonferroni import with_bonferroni
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, required
from prepost_core.analysis.fitting.method_results import MethodResults, joined
from prepost_core.analysis.fitting.regression.fitter import not_for_clusters
from prepost_core.analysis.fitting.yes_no.imputed import ImputedResponders
from prepost_core.analysis.fitting.yes_no.logistic_estimates import MEASURES
from prepost_core.analysis.fitting.yes_no.logistic_rows import Logistic
from prepost_core.analysis.fitting.yes_no.people import is_imputed, people_and_events
from prepost_core.analysis.fitting.yes_no.r_code import logistic_call
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import specifications
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.trial import At, values_at


class LogisticFitter(Fitter):
    ignores_scale = True
    r_fit = staticmethod(logistic_call)

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        return joined([self._fit_at(method, at) for at in times])

    def _fit_at(self, method: Method, at: At) -> MethodResults:
        plan = self.task.plan
        trial, record = people_and_events(self.task, method, at)
        blocks: Iterable[Floats] | Unavailable = [values_at(trial.followups, at)[None]]
        notes: list[Note] = []
        if is_imputed(self.task.trial, plan, at):
            try:
                imputed = required(self._imputed)
                record, trial = imputed.record(method, at), imputed.trial
                blocks, notes = imputed.blocks(at), imputed.notes
            except NotEstimableError as reason:
                blocks = Unavailable(str(reason))
        model = Logistic(trial, record, at, blocks, plan)
        listed = specifications(method, plan, trial.outline)
        rows = [
            self._adjusted(model, model.row(fit, measure, contrast))
            for fit in listed
            for measure in MEASURES
            for contrast in trial.contrasts
        ]
        if at != trial.primary_visit:
            return MethodResults(rows, notes=[*notes, *model.notes()])
        coefficients = model.coefficients()
        rows = [replace(row, coefficients=coefficients) if row.leads and not row.unavailable else row for row in rows]
        return MethodResults(rows, model.risks(listed[0]), notes=[*notes, *model.notes()])

    def _adjusted(self, model: Logistic, row: Result) -> Result:
        estimate = model.estimate(row.measure, row.contrast)
        if isinstance(estimate, Unavailable):
            return row
        return with_bonferroni(self.task.trial, row, self.task.plan.level, estimate.effect)

    @cached_property
    def _imputed(self) -> ImputedResponders | Unavailable:
        trial = self.task.trial
        if trial.responder is None:
            return Unavailable("Only a number can be imputed, and this outcome is yes/no. Analyse complete cases.")
        if trial.clusters:
            return Unavailable(not_for_clusters(self.task.plan.missing))
        return attempt(ImputedResponders, self.task, trial.responder)
