"""Wilcoxon's signed-rank test. W is the sum of the midranks r of |change| over the positive changes.

With no shift each sign is a coin's toss, so W has mean Σr / 2 and variance Σr² / 4, which allows for ties.
SciPy's exact test takes no account of ties.
"""

import numpy as np
from scipy import special

from prepost_core.model.arrays import Floats

MOST_EXACT = 40


def signed_rank_p(changes: Floats) -> float | None:
    """Two-sided. Zeros are dropped, and there is no test if nothing else is left."""
    sizes, ties = np.unique(np.abs(changes[changes != 0]), return_counts=True)
    if not len(sizes):
        return None
    midranks = np.cumsum(ties) - (ties - 1) / 2
    observed = midranks[np.searchsorted(sizes, np.sort(changes[changes > 0]))].sum()
    distance = abs(observed - midranks @ ties / 2)
    if ties.sum() <= MOST_EXACT:
        return _exact_p(np.repeat(midranks, ties), distance)
    return float(2 * special.ndtr(-distance / np.sqrt(midranks**2 @ ties / 4)))


def _exact_p(ranks: Floats, distance: float) -> float:
    """The share of all the choices of signs that put W at least this far from its mean."""
    doubled = (2 * ranks).astype(int)  # whole numbers
    ways = np.zeros(doubled.sum() + 1)  # of reaching each value of 2W
    ways[0] = 1
    for rank in doubled:
        ways[rank:] += ways[:-rank].copy()
    as_far = np.abs(np.arange(len(ways)) / 2 - ranks.sum() / 2) >= distance
    return float(ways[as_far].sum() / ways.sum())
