"""P(max |T| > t) for a family of t statistics on any df, with no random draws.

T = Z / S with S² a chi-square over its df, so the answer is the plain two-sided p times a weighted mean of
r(x) = P(max |Z| > x) / P(|Z| > x), which lies between 1 and the number of comparisons. r is smooth: it is
found at a few x, and interpolated.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from prepost_core.model.arrays import Floats

FURTHEST = 7.0  # of x, in SDs. Beyond it p is below 1e-11, and r is held level
_SCALES = np.linspace(0, 1, 64)


class LargestT:
    def __init__(self, comparisons: int, normal_tail: Callable[[Floats], Floats], degree: int) -> None:
        """`normal_tail` gives P(max |Z| > x), and `degree` is that of the polynomial for r."""
        self._count = comparisons
        nodes = chebyshev.chebpts1(degree + 1)
        x = (nodes + 1) * FURTHEST / 2
        self._series = np.linalg.solve(chebyshev.chebvander(nodes, degree), normal_tail(x) / (2 * special.ndtr(-x)))

    def _inflation(self, t: Floats, df: Floats) -> Floats:
        """The adjusted p over the plain one."""
        t, df = np.abs(t)[..., None], df[..., None]
        reach = 8.5 / np.sqrt(df)
        log_squares = -reach - 36 / df + _SCALES * (2 * reach + 36 / df)  # of S, tilted to where |T| > t is likely
        x = t * np.sqrt(df / (df + t**2)) * np.exp(log_squares / 2)
        weights = np.exp(df / 2 * (log_squares - np.expm1(log_squares))) * special.erfcx(x / np.sqrt(2))
        ratios = np.clip(chebyshev.chebval(2 * np.minimum(x / FURTHEST, 1) - 1, self._series), 1, self._count)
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
