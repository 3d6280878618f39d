"""Order statistics of the n0·n1 differences between two arms' values, in memory that is linear in the people.

With the treated values in rising order down the side and the controls' in falling order along the top, every row of the
table of differences rises. Floating point keeps that order. So the differences that may still be the one sought are a
run of columns in each row, and counting those below a pivot shortens every run at once (Monahan 1984).
"""

import numpy as np

from prepost_core.model.arrays import Floats, Ints

_FEW = 1 << 16  # so many differences are quicker to write out than to narrow further
_SAMPLE = 1 << 14  # a pivot chosen from so many misses its mark by under 1% of the candidates


class Differences:
    """Treated minus control, each exactly as floating point subtracts them."""

    def __init__(self, control: Floats, treated: Floats) -> None:
        self._rows, self._columns = np.sort(treated), np.sort(-control)
        self.count = len(control) * len(treated)

    def median(self) -> float:
        lower = self.smallest((self.count + 1) // 2)
        if self.count % 2:
            return lower
        return (lower + self.smallest(self.count // 2 + 1)) / 2

    def largest(self, k: int) -> float:
        return self.smallest(self.count + 1 - k)

    def smallest(self, k: int) -> float:
        """The k-th, counting from 1."""
        start = np.zeros(len(self._rows), np.int64)
        stop = np.full(len(self._rows), len(self._columns), np.int64)
        random = np.random.default_rng(0)  # it affects the time taken, and never the answer
        while True:
            candidates, place = int((stop - start).sum()), k - 1 - int(start.sum())
            if candidates <= _FEW:
                return _at_place(self._candidates(start, stop, np.arange(candidates)), place)
            sample = self._candidates(start, stop, np.sort(random.integers(candidates, size=_SAMPLE)))
            pivot = _at_place(sample, place * _SAMPLE // candidates)
            if k <= (below := self._below(pivot)).sum():
                stop = below
            elif k > (up_to := self._below(np.nextafter(pivot, np.inf))).sum():
                start = up_to
            else:
                return pivot

    def _candidates(self, start: Ints, stop: Ints, places: Ints) -> Floats:
        """The differences at these places, with the rows' runs laid end to end."""
        ends = np.cumsum(stop - start)
        rows = np.searchsorted(ends, places, side="right")
        columns = np.asarray(stop[rows] - (ends[rows] - places), np.int64)
        return np.asarray(self._rows[rows] + self._columns[columns])

    def _below(self, limit: float) -> Ints:
        """How many of each row's differences are less than this."""
        rows, columns = self._rows, self._columns
        counts = np.searchsorted(columns, limit - rows)
        # Subtracting from the limit rounds in its own way, so each count is held against the differences beside it.
        padded = np.concatenate([[-np.inf], columns, [np.inf]])
        wrong = (rows + padded[counts] >= limit) | (rows + padded[counts + 1] < limit)
        tied_rows, which = np.unique(rows[wrong], return_inverse=True)
        counts[wrong] = self._below_by_bisection(tied_rows, limit)[which]
        return counts

    def _below_by_bisection(self, rows: Floats, limit: float) -> Ints:
        counts, most = np.zeros(len(rows), np.int64), len(self._columns)
        for power in reversed(range(most.bit_length())):
            more = np.minimum(counts + 2**power, most)
            counts = np.where(rows + self._columns[more - 1] < limit, more, counts)
        return counts


def _at_place(values: Floats, place: int) -> float:
    return float(np.partition(values, place)[place])
