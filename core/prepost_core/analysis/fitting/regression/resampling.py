"""The bootstrap of a regression method."""

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.engines.bootstrap import resampled_effects
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RegressionModel
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import verb
from prepost_core.model.progress import Progress
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import At


class Resampled:
    """Methods that differ only in their slopes have the same people and columns, so one set of resamples serves."""

    def __init__(self, plan: Plan, progress: Progress) -> None:
        self._plan, self._progress = plan, progress
        self._effects: dict[tuple[str, At], Floats] = {}

    def effects(self, sample: RegressionSample) -> tuple[Floats, list[Note]]:
        """(resample, treatment arm)"""
        plan, method = self._plan, sample.method
        if (method.id, sample.at) not in self._effects:
            others = (METHODS[id] for id in plan.methods if id != method.id and (id, sample.at) not in self._effects)
            sharing = [method, *(other for other in others if _alike(sample, other))]
            values, strata = _absorbing(sample)
            arm = np.searchsorted(sample.arms, sample.trial.arm[sample.record.people])
            slopes = [each.model.separate_slopes for each in sharing]
            found = resampled_effects(values, arm, slopes, plan.resamples, plan.seed, self._progress, strata)
            self._effects |= zip(((each.id, sample.at) for each in sharing), found, strict=True)
        kept = self._effects[method.id, sample.at]
        discarded = plan.resamples - len(kept)
        if discarded > len(kept):
            raise NotEstimableError(
                f"The effect could not be estimated in {discarded:,} of {plan.resamples:,} resamples. "
                "Merge rare factor levels, or use a robust standard error."
            )
        if not discarded:
            return kept, []
        text = (
            f"Bootstrap of {method.name}{sample.when}: {discarded:,} of {plan.resamples:,} resamples could not "
            f"give an effect and {verb(discarded, 'was', 'were')} discarded."
        )
        return kept, [Note(text, "warning" if discarded > 0.05 * plan.resamples else "model")]


def _alike(sample: RegressionSample, other: Method) -> bool:
    same_response = isinstance(other.model, RegressionModel) and other.model.response is sample.declared.response
    return same_response and other.model.is_least_squares and other.takes_covariates and sample.method.takes_covariates


def _absorbing(sample: RegressionSample) -> tuple[Floats, Ints | None]:
    """The columns and response, with the factor that has most columns given as its levels instead."""
    columns, strata = sample.columns, None
    largest = max(sample.trial.factors, key=lambda factor: columns.of(factor.name).sum(), default=None)
    if largest and columns.of(largest.name).any():
        strata = np.unique(largest.codes[sample.record.people], return_inverse=True)[1]
        columns = columns.without(largest.name)
    return np.vstack([columns.values, sample.response()[0]]), strata
