"""Whose the rows are where no ID says so: by their order, and by what two rows have in common."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Ints
from prepost_core.reading.table import Column
from prepost_core.recognising.samples import ColumnSample, as_runs, correlation

_IN_TURN = 0.75  # of the rows are followed by the next visit's, which leaves room for dropout
_MOST_BLOCKS = 12  # of each visit: one for each arm
_MOST_COMPARED = 40
_AGREEING = 0.95
_CHANCE = 1e-4
_FEWEST_PAIRS, _MOST_PAIRS = 5, 120  # of rows
_STANDARD_ERRORS = 3.5  # of a correlation, which chance seldom exceeds though every column is tried


def neighbouring_visits(visits: Ints) -> tuple[Ints, Ints] | None:
    """A row at the first visit and the same person's at the second. None if the rows are in no such order.

    Each person's visits may follow in turn, or the same people may be listed at each visit.
    """
    first, second = pd.unique(visits[visits >= 0])[:2] if visits.max() > 0 else (0, 0)
    starts, seconds = np.flatnonzero(visits == first), np.flatnonzero(visits == second)
    followed = starts[np.isin(starts + 1, seconds)]
    if len(followed) >= max(2, _IN_TURN * len(starts)):
        return followed, followed + 1
    blocks = np.count_nonzero(np.diff(starts) > 1) + 1
    listed_again = first != second and len(starts) == len(seconds) and blocks <= min(_MOST_BLOCKS, len(starts) / 3)
    return (starts, seconds) if listed_again else None


def are_same_people(columns: Sequence[Column], rows: Ints, others: Ints) -> bool:
    """Whether some column agrees or correlates between these rows and those, far beyond chance."""
    if len(rows) < _FEWEST_PAIRS:
        return False
    rows, others = rows[:_MOST_PAIRS], others[:_MOST_PAIRS]
    both = np.union1d(rows, others)
    pairs = both.searchsorted(rows), both.searchsorted(others)
    samples = (ColumnSample(column, as_runs(both)) for column in columns[:_MOST_COMPARED])
    return any(_agrees(each, *pairs) or _correlates(each, *pairs) for each in samples)


def _agrees(sample: ColumnSample, rows: Ints, others: Ints) -> bool:
    labels = np.array(sample.labels)
    first, second = labels[rows], labels[others]
    known = (first != "") & (second != "")
    if not known.any() or (first == second)[known].mean() < _AGREEING:
        return False
    # A sorted column, such as the arm or the site, agrees with its neighbour whoever that is.
    changes = np.count_nonzero(first[known][1:] != first[known][:-1])
    shares = np.unique(first[known], return_counts=True)[1] / known.sum()
    return bool((shares @ shares) ** changes < _CHANCE)


def _correlates(sample: ColumnSample, rows: Ints, others: Ints) -> bool:
    """More than with the next person's row, which a trend down the file would give too."""
    first, second = sample.numbers[rows], sample.numbers[others]
    pairs = np.count_nonzero(~np.isnan(first + second))
    beyond_trend = correlation(first, second) - max(0, correlation(first[1:], second[:-1]))
    return bool(pairs and beyond_trend > _STANDARD_ERRORS / np.sqrt(pairs))
