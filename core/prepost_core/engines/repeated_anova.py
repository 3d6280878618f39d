"""The repeated-measures ANOVA of complete data, with arm between people and time within them.

Each person's t values become their sum over √t, and t − 1 orthonormal contrasts of time. Of either part z, with m_j
its mean in arm j of k and m its mean over all people, the type III sums of squares are

    arms:   Σ_j n_j |m_j − m|²             "arm" from the sum, and "arm by time" from the contrasts
    time:   |Σ_j m_j|² / Σ_j (1 / n_j)     from the contrasts: each arm counts alike, whatever its size
    error:  tr E, with E = Σ_i (z_i − m_j)(z_i − m_j)′ on n − k df
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from prepost_core.engines.least_squares import COLLINEAR
from prepost_core.model.arrays import Floats, Ints


@dataclass(frozen=True)
class SumsOfSquares:
    arm: float
    between_error: float
    time: float
    arm_by_time: float
    scatter: Floats  # E of the contrasts of time
    within_error_by_arm: Floats

    @property
    def within_error(self) -> float:
        return float(self.within_error_by_arm.sum())


def sums_of_squares(values: Floats, arm: Ints) -> SumsOfSquares:
    """`values` is (time, person). `arm` counts from 0, and every arm has someone."""
    from scipy.linalg import helmert

    parts = helmert(len(values), full=True) @ (values - values.mean())  # the sum, then the contrasts
    sizes = np.bincount(arm)
    means = np.array([np.bincount(arm, part) for part in parts]) / sizes
    residuals = parts - means[:, arm]
    between_arms = (means - parts.mean(axis=1, keepdims=True)) ** 2 @ sizes
    return SumsOfSquares(
        arm=float(between_arms[0]),
        between_error=float(residuals[0] @ residuals[0]),
        time=float((means[1:].sum(axis=1) ** 2).sum() / (1 / sizes).sum()),
        arm_by_time=float(between_arms[1:].sum()),
        scatter=residuals[1:] @ residuals[1:].T,
        within_error_by_arm=np.bincount(arm, (residuals[1:] ** 2).sum(axis=0)).astype(float),
    )


def greenhouse_geisser(scatter: Floats) -> float:
    """ε = (tr E)² / (q tr E²), for q contrasts."""
    scaled = scatter / np.trace(scatter)
    return min(float(1 / (len(scaled) * (scaled**2).sum())), 1.0)


def mauchly(scatter: Floats, error_df: int) -> tuple[float, float, int, float] | None:
    """W = det E / (tr E / q)^q, its chi-square, df and p. None if E is singular.

    The p has Box's second-order term as R's mauchly.test writes it, with 3(q + 1) where Anderson has 3q.
    """
    q = len(scatter)
    roots = np.linalg.eigvalsh(scatter / np.trace(scatter) * q)
    if roots[0] < COLLINEAR:
        return None
    log_w = min(float(np.log(roots).sum()), 0.0)
    scaled_df = error_df - (2 * q**2 + q + 2) / (6 * q)
    chi_square, df = abs(scaled_df * log_w), q * (q + 1) // 2 - 1
    weight = (q + 2) * (q - 1) * (q - 2) * (2 * q**3 + 6 * q**2 + 3 * (q + 1) + 2) / (288 * (q * scaled_df) ** 2)
    first, second = special.chdtrc([df, df + 4], chi_square)
    return float(np.exp(log_w)), chi_square, df, min(float(first + weight * (second - first)), 1.0)
