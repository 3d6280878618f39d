"""Codes that are too small to lie far out: a 9 among items that are scored 0 to 3.

Answers on a short scale stop at a wall: its top is common, and nothing comes just after it. A count thins out instead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prepost_core.cells.codes.missing_codes import is_usual_code
from prepost_core.model.arrays import Floats

_LONGEST = 10  # the top of a short scale
_LONGEST_LIKERT = 7
_MOST_CODES = 5
_MOST_CODED = 0.3  # of the answers
_RARE_TOP = 0.03  # a top that is rarer is more like a count's tail than a wall
_HIGH = 0.85  # the quantile above which an answer is high
_RARE_MINUS_ONE = 0.1  # if it is commoner beside 0 and 1, it means "worse"
_FEWEST_FELLOWS = 3  # columns of other items, to vouch for the scale
_SMALL_CODES = (7, 8, 9)
# Surprise is minus the log of the chance that a real count would look so. Set by simulating skewed counts.
_SURPRISE_AT_A_USUAL_CODE, _SURPRISE_AT_ANY_VALUE = 6.5, 11.0
_SURPRISE_AT_A_TIE = 1.5  # far out in a count's tail, a value repeats another about one time in five


@dataclass(frozen=True)
class ShortScale:
    lowest: int
    highest: int
    codes: tuple[float, ...]

    def codes_among(self, values: Floats) -> list[float]:
        return [code for code in self.codes if (values == code).any()]


def may_hide_a_code(values: Floats, found: Sequence[float]) -> bool:
    """A quick test of one column: whole numbers, with a gap that the codes found do not explain, or a small minus."""
    if not len(values) or (values[:100] % 1).any():
        return False
    distinct = np.unique(values)
    if len(distinct) > 1 + _LONGEST + _MOST_CODES:
        return False
    left = [value for value in distinct.tolist() if value not in found or abs(value) <= _LONGEST]
    return bool(left) and (left[0] < 0 or bool((np.diff(left) > 1).any()))


def short_scale(
    in_use: Sequence[Floats], fellows: Sequence[Floats], is_total: bool
) -> tuple[ShortScale | None, list[bool]]:
    """The scale, if codes lie off it; and which of the fellows had a say. Those of another kind have none."""
    columns = [values[~np.isnan(values)] for values in (*in_use, *fellows)]
    tops = [_top(values) for values in columns if len(values)]
    usual_top = int(np.median(tops)) if tops else 0
    alike = [_is_like(values, usual_top) for values in columns]
    if not is_total:  # its other visits are the same measure, whatever they look like
        alike[: len(in_use)] = [True for _ in in_use]
    pooled = [values for values, is_like in zip(columns, alike, strict=True) if is_like]
    used = alike[len(in_use) :]
    vouched = is_total or sum(used) >= _FEWEST_FELLOWS
    return (_judged(np.concatenate(pooled), np.array(in_use), vouched) if pooled else None), used


def _top(values: Floats) -> int:
    """Where the unbroken run of whole numbers ends."""
    present = set(np.unique(values[values <= 2 * _LONGEST]).tolist())
    top = next((start for start in (1, 2, 3) if start in present), 0)  # nobody may have chosen the lowest answers
    while top + 1 in present:
        top += 1
    return top


def _is_like(values: Floats, top: int) -> bool:
    """Not so a total, an age or a line from 0 to 100 that stands among the items."""
    beyond = values[values > top + 1]
    is_wider = len(np.unique(beyond)) > len(_SMALL_CODES) and len(beyond) > _MOST_CODED * len(values)
    return len(values) > 0 and not is_wider and not (values % 1).any()


def _judged(values: Floats, in_use: Floats, vouched: bool) -> ShortScale | None:
    top = _top(values)
    on_scale = values[(values >= 0) & (values <= top)]
    if (values % 1).any() or top > _LONGEST or len(np.unique(on_scale)) < 2:
        return None
    if len(on_scale) < (1 - _MOST_CODED) * len(values):
        return None
    like_a_tail = (on_scale == top).mean() < _RARE_TOP or _high_throughout(in_use, on_scale)
    codes = [*_below(values, top, vouched), *_above(values[values > top], on_scale, vouched, like_a_tail)]
    return ShortScale(int(on_scale.min()), top, tuple(codes)) if 0 < len(codes) <= _MOST_CODES else None


def _high_throughout(in_use: Floats, on_scale: Floats) -> bool:
    """From (column, row). Somebody with a real high count is high at their other visits too."""
    theirs = in_use[:, (in_use > on_scale.max()).any(axis=0)]
    others = theirs[theirs < np.nanmax(theirs, axis=0)] if theirs.size else theirs
    return bool(others.size) and bool(np.median(others) > np.quantile(on_scale, _HIGH))


def _below(values: Floats, top: int, vouched: bool) -> list[float]:
    """A scale of change runs as far below zero as above it, and steps there one by one."""
    codes: list[float] = np.unique(values[values < 0]).tolist()
    if not vouched:
        return codes if all(code <= -min(_SMALL_CODES) for code in codes) else []
    may_be_change = -1 in codes and (-2 in codes or (top == 1 and (values == -1).mean() > _RARE_MINUS_ONE))
    return [] if may_be_change else codes


def _above(strays: Floats, on_scale: Floats, vouched: bool, like_a_tail: bool) -> list[float]:
    codes: list[float] = np.unique(strays).tolist()
    if not codes:
        return []
    top = int(on_scale.max())
    surprise = _surprise(on_scale, top, int(codes[0])) + _SURPRISE_AT_A_TIE * (len(strays) - len(codes))
    are_usual = all(code in _SMALL_CODES or is_usual_code(code) for code in codes)
    may_be_days = codes == [7] and top == 5  # in a week, few people do a thing on just six
    if are_usual and not may_be_days:
        return codes if surprise >= (_SURPRISE_AT_ANY_VALUE if like_a_tail else _SURPRISE_AT_A_USUAL_CODE) else []
    may_be_heaped = top > _LONGEST_LIKERT or len(codes) > 2  # as years of schooling are, at 10, 12 and 16
    return codes if vouched and not may_be_heaped and surprise >= _SURPRISE_AT_ANY_VALUE else []


def _surprise(on_scale: Floats, top: int, first_stray: int) -> float:
    """That all the answers from the top to the first stray are at the top, and that a long tail reaches so far."""
    at_top, below = int((on_scale == top).sum()), int((on_scale == top - 1).sum())
    thinning = at_top / max(at_top + 1, below + 1)
    share_at_top = 1 / sum(thinning**step for step in range(min(first_stray - top, _LONGEST)))
    return -at_top * math.log(share_at_top) + 2 * math.log(first_stray / top)
