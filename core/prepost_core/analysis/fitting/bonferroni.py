"""Bonferroni's adjustment, for the methods whose comparisons have no joint t distribution."""

from collections.abc import Callable
from dataclasses import replace

from prepost_core.model.contrasts import BONFERRONI
from prepost_core.model.results.result import Effect, Result, Simultaneous, Unavailable
from prepost_core.model.trial import Trial


def with_bonferroni(
    trial: Trial, row: Result, level: float, effect_at: Callable[[float], Effect | Unavailable]
) -> Result:
    """`effect_at` gives the row's effect at another level.

    Every comparison whose arms have people counts, with a result or not, so that one failing cannot ease the others.
    """
    if trial.family.adjustment is None or row.p is None:
        return row
    family = tuple(trial.family.possible(row.record.arms))
    wider = effect_at(1 - (1 - level) / len(family))
    low, high = (None, None) if isinstance(wider, Unavailable) else (wider.ci_low, wider.ci_high)
    return replace(row, adjusted=Simultaneous(min(row.p * len(family), 1.0), low, high, BONFERRONI, family))
