"""Non-inferiority and equivalence. Effects and limits here are on the scale of the analysis."""

import math

from prepost_core.analysis.fitting.inference import upper_tail
from prepost_core.model.results import Effect, MarginTest
from prepost_core.model.settings import Outcome


def acceptable_range(outcome: Outcome) -> tuple[float, float] | None:
    """The effects that the margin accepts, or None if there is no margin."""
    if outcome.margin is None:
        return None
    size = abs(math.log(outcome.margin)) if outcome.scale == "ratio" else outcome.margin
    if outcome.hypothesis == "equivalence":
        return -size, size
    return (-math.inf, size) if outcome.better == "lower" else (-size, math.inf)


def judge_margin(effect: Effect, low: float, high: float, logged: bool) -> MarginTest:
    nearest = min(effect.estimate - low, high - effect.estimate)
    return MarginTest(
        bounds=tuple(math.exp(bound) if logged else bound for bound in (low, high) if math.isfinite(bound)),
        shown=low < effect.ci_low and effect.ci_high < high,
        beyond=effect.ci_high < low or high < effect.ci_low,
        p=float(upper_tail(nearest / effect.se, effect.df)),
    )
