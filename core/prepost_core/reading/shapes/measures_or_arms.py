"""Whether blocks of columns are arms, or different measures of the same people.

Randomized arms are alike at baseline, and a row of one has nothing to do with the same row of another.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.reading.finding.summary_values import rough_number
from prepost_core.reading.language.notation import LARGEST
from prepost_core.reading.shapes.combining import texts_of
from prepost_core.reading.table import Column

_JUDGED_ROWS = 300
_JUDGED_VISITS = 6
_FEWEST_PEOPLE = 5
_APART = 4  # standard errors between two means, which randomization all but never gives
_RELATED = 3  # standard errors of a correlation


def are_measures(blocks: Sequence[Sequence[Column]]) -> bool:
    """Each block has a column for each visit, in the same order."""
    values = [[_numbers(column) for column in block[:_JUDGED_VISITS]] for block in blocks]
    any_sorted = any(_is_sorted(each) for block in values for each in block)  # sorting makes rows correlate
    for ours, theirs in pairwise(values):
        pairs = [(a, b) for a, b in zip(ours, theirs, strict=True) if _has_enough(a) and _has_enough(b)]
        if pairs and all(_differ_in_scale(*pair) for pair in pairs):
            return True
        if pairs and not any_sorted and abs(np.mean([_correlation_z(*pair) for pair in pairs])) > _RELATED:
            return True
    return False


def _numbers(column: Column) -> Floats:
    values = np.array([rough_number(text) for text in texts_of(column.head(_JUDGED_ROWS))])
    return np.where(np.abs(values) < LARGEST, values, np.nan)


def _has_enough(values: Floats) -> bool:
    return bool(np.isfinite(values).sum() >= _FEWEST_PEOPLE)


def _is_sorted(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return _has_enough(values) and bool((steps >= 0).all() or (steps <= 0).all())


def _differ_in_scale(ours: Floats, theirs: Floats) -> bool:
    variance = sum(np.nanvar(each, ddof=1) / np.isfinite(each).sum() for each in (ours, theirs))
    return bool(abs(np.nanmean(ours) - np.nanmean(theirs)) > _APART * np.sqrt(variance))


def _correlation_z(ours: Floats, theirs: Floats) -> float:
    """Between independent columns, r times the root of n - 1 is about standard normal."""
    ours, theirs = ours[: len(theirs)], theirs[: len(ours)]
    both = np.isfinite(ours) & np.isfinite(theirs)
    if both.sum() < _FEWEST_PEOPLE or not (np.ptp(ours[both]) and np.ptp(theirs[both])):
        return 0.0
    return float(np.corrcoef(ours[both], theirs[both])[0, 1] * np.sqrt(both.sum() - 1))
