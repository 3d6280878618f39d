"""What the rank methods share: at each visit, every comparison is made from its own two arms."""

from abc import abstractmethod
from dataclasses import dataclass, replace

from prepost_core.analysis.advising.record_notes import quoted_contrast
from prepost_core.analysis.fitting.filling_once import people_and_values
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt
from prepost_core.analysis.fitting.method_results import (
    NOT_FOR_CLUSTERS,
    MethodResults,
    failed,
    joined,
    nobody_in,
    result_of,
)
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification, specifications
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.model.trial import At, Trial

_NO_AVERAGE = Unavailable("The rank methods have no average over the visits. Choose one visit, or a method of means.")
_NO_POOLS = "The rank methods compare one arm with another, and take no pools. Name single arms, or use ANCOVA I."
_NO_MEANS = Unavailable("The rank methods give no means. Medians and quartiles describe the arms.")


@dataclass(frozen=True)
class RankSample:
    """One method's people at one follow-up, in all the arms."""

    trial: Trial
    method: Method
    fit: Specification
    at: int
    record: FitRecord

    def name_for(self, contrast: Contrast) -> str:
        """The method's, in a note about one of its rows."""
        when = f" {self.trial.when(self.at)}" if len(self.trial.visits) > 1 else ""
        which = f" for {quoted_contrast(self.trial, contrast)}" if len(self.trial.contrasts) > 1 else ""
        return f"{self.method.name}{when}{which}"

    def people_in(self, *arms: int) -> Bools:
        return self.record.people & self.trial.in_arm[list(arms)].any(axis=0)

    def row(self, contrast: Contrast, effect: Effect | Unavailable) -> Result:
        return result_of(self.trial, self.fit, contrast, self.at, self.record, effect)


class PairwiseFitter(Fitter):
    ignores_scale = True

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        results = joined([self._at_time(method, at) for at in times])
        return replace(results, means=(_NO_MEANS,) * len(self.task.trial.arms))

    @abstractmethod
    def compare(self, sample: RankSample, contrast: Contrast) -> MethodResults:
        """The row of two single arms that both have people, and its notes. It may raise NotEstimableError."""

    def all_arms(self, sample: RankSample) -> MethodResults:
        """Any test that three or more arms are alike, and its notes."""
        return MethodResults([])

    def _at_time(self, method: Method, at: At) -> MethodResults:
        trial, record = people_and_values(self.task, method, at)
        [fit] = specifications(method, self.task.plan, trial.outline)
        if trial.clusters:
            return failed(trial, [fit], at, record, Unavailable(NOT_FOR_CLUSTERS))
        if at is None:
            return failed(trial, [fit], at, record, _NO_AVERAGE)
        sample = RankSample(trial, method, fit, at, record)
        parts = [self._row_or_reason(sample, contrast) for contrast in trial.contrasts]
        if len(trial.arms) > 2:
            parts.append(self.all_arms(sample))
        return joined(parts)

    def _row_or_reason(self, sample: RankSample, contrast: Contrast) -> MethodResults:
        found: MethodResults | Unavailable
        if contrast.left.is_pool or contrast.right.is_pool:
            found = Unavailable(_NO_POOLS)
        elif absent := contrast.absent(sample.record.arms):
            found = nobody_in(sample.trial, absent[0], sample.at)
        else:
            found = attempt(self.compare, sample, contrast)
        return MethodResults([sample.row(contrast, found)]) if isinstance(found, Unavailable) else found


def require_an_order(values: Floats, what: str) -> None:
    """`what` names one person's value."""
    if values.min() == values.max():
        raise NotEstimableError(
            f"Everyone compared has the same {what}, so all the values tie and there is nothing to rank. "
            "Check that the columns are the right ones. If they are, report that value without a test."
        )
