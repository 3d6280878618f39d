"""Tests that several estimates are all zero, from their Wald statistic Q."""

import numpy as np

from prepost_core.model.arrays import Floats

_SINGULAR = 1e-12  # an eigenvalue of a correlation matrix below this is rounding error


def wald_f(estimates: Floats, covariance: Floats) -> float | None:
    """Q/q, or None if the covariance is singular."""
    sd = np.sqrt(np.maximum(np.diag(covariance), 0))
    if not (sd > 0).all():
        return None
    correlation = covariance / np.outer(sd, sd)
    if np.linalg.eigvalsh(correlation)[0] < _SINGULAR:
        return None
    return float(estimates / sd @ np.linalg.solve(correlation, estimates / sd)) / len(estimates)


def hotelling(f: float, count: int, eta: float) -> tuple[float, float] | None:
    """Pustejovsky and Tipton's approximate Hotelling test: (η − q + 1)Q/(ηq) on η − q + 1 df, if that is positive."""
    df = eta - count + 1
    return (f * df / eta, df) if df > 0 else None
