"""From an estimate and its variance to an interval and a p-value."""

from collections.abc import Callable
from dataclasses import replace
from typing import ParamSpec, TypeVar

import numpy as np
from scipy import special

from prepost_core.model.arrays import Floats
from prepost_core.model.results import Effect, Unavailable

Number = Floats | float
P = ParamSpec("P")
T = TypeVar("T")


class NotEstimableError(Exception):
    """These data cannot give this figure. The message is the reason, written for the user."""


def attempt(compute: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | Unavailable:
    """One figure failing leaves the others standing."""
    try:
        return compute(*args, **kwargs)
    except NotEstimableError as reason:
        return Unavailable(str(reason))


def critical_t(df: Number, level: float) -> Floats:
    return np.asarray(special.stdtrit(df, (1 + level) / 2))


def upper_tail(t: Number, df: Number) -> Floats:
    return np.asarray(special.stdtr(df, -np.asarray(t)))


def t_effect(estimate: Number, variance: Number, df: Number, level: float) -> Effect:
    estimate, variance, df = (np.asarray(value, float).item() for value in (estimate, variance, df))
    if not (np.isfinite([estimate, variance, df]).all() and variance > 0 and df > 0):
        raise NotEstimableError("These data hold too little variation to give a standard error.")
    se = variance**0.5
    reach = se * float(critical_t(df, level))
    p = 2 * float(upper_tail(abs(estimate) / se, df))
    return Effect(estimate, se, df, p, estimate - reach, estimate + reach)


def exponential(value: float) -> float:
    if abs(value) > 700:
        raise NotEstimableError("There are too few people to bound the ratio.")
    return float(np.exp(value))


def as_ratio(effect: Effect) -> Effect:
    """Back from the log scale. The standard error stays on it."""
    estimate, low, high = map(exponential, (effect.estimate, effect.ci_low, effect.ci_high))
    return replace(effect, estimate=estimate, ci_low=low, ci_high=high)
