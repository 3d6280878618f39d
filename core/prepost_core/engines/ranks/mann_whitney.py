"""Mann and Whitney's test. U counts the m = n0·n1 pairs in which the treated person is higher, ties counting half.

With no shift, U has mean m/2 and variance m/12 · (n + 1 − Σ(t³ − t) / (n(n − 1))), where t is the size of each tie.
SciPy's exact test takes no account of ties.
"""

import math
from functools import cache

import numpy as np
from scipy import special

from prepost_core.model.arrays import Floats, Ints

MOST_EXACT = 40  # people in the two arms
_SAME_CHANCE = 1e-12  # 1 in 20 is half of 1 − 0.9, whatever floating point says


class MannWhitney:
    """Each arm has someone, and not all the values tie."""

    def __init__(self, control: Floats, treated: Floats) -> None:
        self._smaller_arm, self._people = min(len(control), len(treated)), len(control) + len(treated)
        self._pairs = len(control) * len(treated)
        distinct, self._ties = np.unique(np.concatenate([control, treated]), return_counts=True)
        self._doubled_midranks = 2 * np.cumsum(self._ties) - self._ties + 1  # whole numbers
        doubled_sum = int(self._doubled_midranks[np.searchsorted(distinct, np.sort(treated))].sum())
        self.u = (doubled_sum - len(treated) * (len(treated) + 1)) / 2
        self.is_exact = self._people <= MOST_EXACT
        self.has_ties = len(distinct) < self._people

    @property
    def sd(self) -> float:
        """Of U. As Σt = n, the bracket above is Σ t(n − t)(n + t) / (n(n − 1)), in which nothing cancels."""
        n, ties = self._people, self._ties.astype(float)
        return math.sqrt(self._pairs / 12 * (ties * (n - ties) * (n + ties)).sum() / (n * (n - 1)))

    @property
    def p_asymptotic(self) -> float:
        """Two-sided, with no correction for continuity."""
        return float(2 * special.ndtr(-abs(self.u - self._pairs / 2) / self.sd))

    @property
    def p(self) -> float:
        """Two-sided. The exact one is the share of all allocations that put U at least this far from its mean."""
        if not self.is_exact:
            return self.p_asymptotic
        size = self._smaller_arm
        ways = _ways_to_sum(np.repeat(self._doubled_midranks, self._ties), size)
        u = (np.arange(len(ways)) - size * (size + 1)) / 2
        as_far = np.abs(u - self._pairs / 2) >= abs(self.u - self._pairs / 2)
        return float(ways[as_far].sum() / ways.sum())

    def depth(self, level: float) -> int:
        """The shift's interval runs from the k-th smallest difference to the k-th largest. Below 1 there is none."""
        tail = (1 - level) / 2
        if self.is_exact:
            return int(np.count_nonzero(_untied_distribution(self._smaller_arm, self._people) <= tail + _SAME_CHANCE))
        return math.floor(self._pairs / 2 + special.ndtri(tail) * self.sd)


def _ways_to_sum(scores: Ints, size: int) -> Ints:
    """For each total from 0, the number of ways to choose `size` of these positive scores that add up to it."""
    ways = np.zeros((size + 1, np.sort(scores)[-size:].sum() + 1), np.int64)  # (number chosen, total)
    ways[0, 0] = 1
    for score in scores:
        ways[1:, score:] += ways[:-1, :-score].copy()
    return np.asarray(ways[size])


@cache
def _untied_distribution(size: int, people: int) -> Floats:
    """P(U ≤ u) for u = 0, 1, …"""
    ways = _ways_to_sum(np.arange(1, people + 1), size)[size * (size + 1) // 2 :]
    return np.asarray(np.cumsum(ways) / ways.sum())
