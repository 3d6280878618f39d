"""P(max |T| > t) for a multivariate t with any correlation and any df, with no random draws.

T = Z / S with S² a chi-square over its df, so the answer is the plain two-sided p times a weighted mean of
r(x) = P(max |Z| > x) / P(|Z| > x), which lies between 1 and the number of comparisons. r is smooth: it is
found at a few x by Genz's (1992) conditioning, and interpolated.
"""

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from prepost_core.model.arrays import Floats

_FURTHEST = 7.0  # of the common factor, and of x, in SDs. Beyond it p is below 1e-11, and r is held level
_NODES = chebyshev.chebpts1(22)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_PRIMES = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])
_SCALES = np.linspace(0, 1, 64)
# The more dependence the common factor leaves, the more points the integral needs: (dependence below, points).
_LATTICE_SIZES = (1e-3, 64), (0.05, 256), (0.3, 1024)
_LARGEST_LATTICE = 4096


class Dunnett:
    def __init__(self, covariance: Floats) -> None:
        sd = np.sqrt(np.diag(covariance))
        self._count = len(sd)
        x = (_NODES + 1) * _FURTHEST / 2
        self._series = _TO_SERIES @ (_normal_tail(covariance / np.outer(sd, sd), x) / (2 * special.ndtr(-x)))

    def _inflation(self, t: Floats, df: Floats) -> Floats:
        """The adjusted p over the plain one."""
        t, df = np.abs(t)[..., None], df[..., None]
        reach = 8.5 / np.sqrt(df)
        log_squares = -reach - 36 / df + _SCALES * (2 * reach + 36 / df)  # of S, tilted to where |T| > t is likely
        x = t * np.sqrt(df / (df + t**2)) * np.exp(log_squares / 2)
        weights = np.exp(df / 2 * (log_squares - np.expm1(log_squares))) * special.erfcx(x / np.sqrt(2))
        ratios = np.clip(chebyshev.chebval(2 * np.minimum(x / _FURTHEST, 1) - 1, self._series), 1, self._count)
        return np.asarray(np.vecdot(weights, ratios) / weights.sum(axis=-1))

    def p(self, t: Floats, df: Floats) -> Floats:
        return np.asarray(np.minimum(2 * special.stdtr(df, -np.abs(t)) * self._inflation(t, df), 1))

    def plain_alpha(self, df: Floats, alpha: float) -> Floats:
        """The two-sided error rate to allow each comparison, so that the family's is alpha."""

        def improved(plain: Floats) -> Floats:
            return alpha / self._inflation(special.stdtrit(df, plain / 2), df)

        plain = np.full(df.shape, alpha / self._count)
        for _ in range(2):  # Steffensen's steps
            once = improved(plain)
            twice = improved(once)
            bend = twice - 2 * once + plain
            plain = twice - (twice - once) ** 2 / np.where(np.abs(bend) > 1e-13 * alpha, bend, np.inf)
        return plain


def _common_factor(correlation: Floats) -> Floats:
    """Loadings that explain most of the correlation, as a shared control arm does, and leave a valid remainder."""
    others = correlation - np.eye(len(correlation))
    loadings = np.sqrt(np.abs(others).max(axis=1))
    for _ in range(8):
        loadings = (loadings + others @ loadings / np.maximum(loadings @ loadings - loadings**2, 1e-9)) / 2
    share = loadings @ np.linalg.solve(correlation, loadings)
    return np.asarray(loadings * np.sqrt(0.98 / max(share, 0.98)))


def _normal_tail(correlation: Floats, x: Floats) -> Floats:
    """P(max |Z| > x). Given the common factor the rest are nearly independent, so few lattice points suffice."""
    count = len(correlation)
    correlation = (correlation + 1e-9 * np.eye(count)) / (1 + 1e-9)
    loadings = _common_factor(correlation)
    root = np.linalg.cholesky(correlation - np.outer(loadings, loadings))
    dependence = np.abs(np.tril(root, -1) / np.diag(root)[:, None]).max()
    points = next((size for limit, size in _LATTICE_SIZES if dependence < limit), _LARGEST_LATTICE)
    factor = (np.arange(points) + 0.5) * _FURTHEST / points
    lattice = np.abs(2 * (np.sqrt(_PRIMES[:count, None]) * np.arange(1, points + 1) % 1) - 1)
    drawn = np.zeros((count, len(x), points))
    outside = np.zeros((len(x), points))
    for k in range(count):
        centre = loadings[k] * factor + np.tensordot(root[k, :k], drawn[:k], 1)
        below = special.ndtr((-x[:, None] - centre) / root[k, k])
        beyond = below + special.ndtr((centre - x[:, None]) / root[k, k])
        outside += (1 - outside) * beyond
        if k + 1 < count:
            drawn[k] = special.ndtri(np.clip(below + lattice[k] * (1 - beyond), 1e-15, 1 - 1e-15))
    density = np.exp(-(factor**2) / 2)
    return np.asarray(outside @ density / density.sum())
