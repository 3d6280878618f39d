"""The people of this method. Its fit is still to be written."""

from prepost_core.analysis.fitting.filling_once import people_and_values
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.method_results import MethodResults, failed, joined
from prepost_core.analysis.fitting.r_source.calls import RCalls
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import specifications
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.trial import At


class ProportionsFitter(Fitter):
    ignores_scale = True

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        fits, parts = specifications(method, self.task.plan, self.task.trial.outline), []
        for at in times:
            trial, record = people_and_values(self.task, method, at)
            parts.append(failed(trial, fits, at, record, Unavailable("This method has no fit yet.")))
        return joined(parts)

    @staticmethod
    def r_fit(calls: RCalls, row: Result) -> str:
        raise NotImplementedError
