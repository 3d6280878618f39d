"""Whether two columns behave like one measure: they share a scale, and people keep their place between them.

Everything is judged within the arms, so that the size of the treatment's effect has no say in what is offered.
"""

import math
from typing import NamedTuple

import numpy as np

from prepost_core.model.arrays import Floats, Ints
from prepost_core.recognising.samples import COMPARABLE_SIZE, ColumnSample, cosine

MOST_GRADES = 7  # of an item's answers
_MOST_ARMS = 16
_FEWEST_IN_ARM = 3
_FEWEST_PAIRS = 5
# A ratio of sizes counts only by the step that it reaches, since a treatment moves it.
SAME_SIZE, NEAR_SIZE, FAR_SIZE = 1.0, 0.7, 0.3
_STEPS = (0.75, SAME_SIZE), (0.5, NEAR_SIZE), (COMPARABLE_SIZE, FAR_SIZE)
_NEAR_SPREAD = 0.4
_LOW_CORRELATION = 0.2  # the visits of one measure seldom have less
_STANDARD_ERRORS = 2.5  # of a correlation, which chance seldom exceeds
_FEWEST_STEPS, _IN_STEP = 5, 0.95  # of a copy on another scale


class _Profile(NamedTuple):
    places: Floats  # each row's rank in its arm, from -0.5 to 0.5, or NaN
    sizes: list[float]  # in each arm, the quartile that is furthest from zero
    spread: float  # the range of the middle four fifths, averaged over the arms


class Likeness:
    """For samples of the same rows."""

    def __init__(self, arm: ColumnSample | None = None) -> None:
        groups = arm.rows_by_label if arm and arm.different <= 3 * _MOST_ARMS else []
        self._arms = [rows for rows in groups if len(rows) >= _FEWEST_IN_ARM]
        self._profiles: dict[ColumnSample, _Profile] = {}

    def overall(self, first: ColumnSample, second: ColumnSample) -> float:
        """Up to 2."""
        return self.size(first, second) + self.correlation(first, second)

    def size(self, first: ColumnSample, second: ColumnSample) -> float:
        """From 0 to 1, in the arm where they are nearest: the treatment may have moved the others."""
        pairs = zip(self._profile(first).sizes, self._profile(second).sizes, strict=True)
        nearest = max((_ratio(*pair) for pair in pairs if not math.isnan(sum(pair))), default=1.0)
        return next((step for least, step in _STEPS if nearest > least), 0.0)

    def spread(self, first: ColumnSample, second: ColumnSample) -> float:
        """From 0 to 1."""
        return _ratio(self._profile(first).spread, self._profile(second).spread)

    def correlation(self, first: ColumnSample, second: ColumnSample) -> float:
        """Of ranks, so that an undeclared missing code does little harm. Zero if there are too few pairs."""
        return self._correlation_and_error(first, second)[0]

    def share_scale(self, first: ColumnSample, second: ColumnSample) -> bool:
        return self.size(first, second) >= NEAR_SIZE and self.spread(first, second) > _NEAR_SPREAD

    def correlate(self, first: ColumnSample, second: ColumnSample, least: float = _LOW_CORRELATION) -> bool:
        """By at least this much, and beyond chance."""
        found, error = self._correlation_and_error(first, second)
        return found > max(least, _STANDARD_ERRORS * error)

    def disagree(self, first: ColumnSample, second: ColumnSample) -> bool:
        """Whether the values speak against names that say one measure. A few people cannot do so by chance."""
        if not (first.numeric and second.numeric):
            return False
        found, error = self._correlation_and_error(first, second)
        other_scale = self.size(first, second) == 0 and self.spread(first, second) < _NEAR_SPREAD
        enough = error < 1
        return enough and (other_scale or found + _STANDARD_ERRORS * error < _LOW_CORRELATION)

    def _correlation_and_error(self, first: ColumnSample, second: ColumnSample) -> tuple[float, float]:
        places, others = self._profile(first).places, self._profile(second).places
        both = ~np.isnan(places + others)
        pairs = int(np.count_nonzero(both))
        return (cosine(places[both], others[both]), 1 / math.sqrt(pairs)) if pairs >= _FEWEST_PAIRS else (0.0, 1.0)

    def _profile(self, sample: ColumnSample) -> _Profile:
        if sample not in self._profiles:
            self._profiles[sample] = _profile(sample.numbers, self._arms or [np.arange(len(sample.numbers))])
        return self._profiles[sample]


def _profile(numbers: Floats, arms: list[Ints]) -> _Profile:
    places, sizes, spreads = np.full(len(numbers), np.nan), [], []
    for rows in arms:
        present = rows[~np.isnan(numbers[rows])]
        if not (count := len(present)):
            sizes.append(math.nan)
            continue
        values = numbers[present]
        ordered = np.sort(values)
        places[present] = (ordered.searchsorted(values) + ordered.searchsorted(values, "right") - count) / (2 * count)
        sizes.append(float(max(-ordered[count // 4], ordered[3 * count // 4])))
        spreads.append(float(ordered[-1 - count // 10] - ordered[count // 10]))
    return _Profile(places, sizes, sum(spreads) / max(len(spreads), 1))


def _ratio(first: float, second: float) -> float:
    return min(first, second) / max(first, second) if first or second else 1.0


def is_copy(first: ColumnSample, second: ColumnSample) -> bool:
    """On any scale: a higher value of one never goes with a lower value of the other."""
    both = ~np.isnan(first.numbers + second.numbers)
    order = np.lexsort((second.numbers[both], first.numbers[both]))
    rises = np.diff(first.numbers[both][order]) > 0
    in_step = np.diff(second.numbers[both][order])[rises] >= 0
    return len(in_step) >= _FEWEST_STEPS and second.different > _FEWEST_STEPS and bool(in_step.mean() >= _IN_STEP)


def is_flag_beside(sample: ColumnSample, measure: ColumnSample) -> bool:
    """A yes or no, where the measure is a number: "sbp140" beside "sbp_pre"."""
    return sample.different <= 2 and measure.different > _FEWEST_STEPS
