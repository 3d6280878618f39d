"""Numbers as the cells of a table, and text made fit for a page or a file."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from prepost_core.model.measures.measure import Measure
from prepost_core.model.messages.numerals import ABSENT, number, p_value
from prepost_core.model.results.result import Effect, Unavailable
from prepost_core.report.document import Cell

T = TypeVar("T")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def number_cell(value: float | None, decimals: int) -> Cell:
    return Cell(number(value, decimals), (value,))


def count_cell(value: int) -> Cell:
    return Cell(f"{value:,}", (value,))


def p_cell(p: float | None, decimals: int = 3, alpha: float = 0.05) -> Cell:
    return Cell(ABSENT if p is None else p_value(p, decimals, alpha), (p,))


def interval_cell(low: float | None, high: float | None, decimals: int) -> Cell:
    return Cell(ABSENT if low is None else f"{number(low, decimals)} to {number(high, decimals)}", (low, high))


def estimate_cell(estimate: float | None, low: float | None, high: float | None, decimals: int) -> Cell:
    interval = "" if low is None else f" ({interval_cell(low, high, decimals).text})"
    return Cell(number(estimate, decimals) + interval, (estimate, low, high))


def effect_cell(effect: Effect | Unavailable, decimals: int) -> Cell:
    if isinstance(effect, Unavailable):
        return estimate_cell(None, None, None, decimals)
    return estimate_cell(effect.estimate, effect.ci_low, effect.ci_high, decimals)


def mean_sd_cell(mean: float | None, sd: float | None, decimals: int) -> Cell:
    return Cell(number(mean, decimals) + ("" if sd is None else f" ({number(sd, decimals)})"), (mean, sd))


def median_cell(quartiles: tuple[float, float, float] | None, decimals: int) -> Cell:
    lower, median, upper = quartiles or (None, None, None)
    return estimate_cell(median, lower, upper, decimals)


def percentage(count: int, size: int) -> str:
    share = 100 * count / size
    return "<1%" if 0 < share < 1 else ">99%" if 99 < share < 100 else f"{number(share, 0)}%"


def share_cell(count: int, size: int) -> Cell:
    if not size:
        return Cell(ABSENT)
    return Cell(f"{count:,} ({percentage(count, size)})", (count, 100 * count / size))


def in_parts(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """For what is too wide or too long for a page. The parts are as even as can be."""
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def part_title(title: str, index: int, parts: int) -> str:
    return title if parts == 1 else f"{title}, part {index + 1} of {parts}"


def xml_safe(text: str) -> str:
    """Word and Excel files cannot hold control characters."""
    return _NOT_XML.sub(" ", text)


@dataclass(frozen=True)
class Figures:
    """Cells of one measure, in the units that tables show it in."""

    measure: Measure
    decimals: int  # of the measure's own values

    def _shown(self, value: float | None) -> float | None:
        return None if value is None else value * 10.0**self.measure.table_power

    @property
    def _decimals(self) -> int:
        return self.decimals - self.measure.table_power

    def number(self, value: float | None) -> Cell:
        return number_cell(self._shown(value), self._decimals)

    def interval(self, low: float | None, high: float | None) -> Cell:
        return interval_cell(self._shown(low), self._shown(high), self._decimals)

    def effect(self, effect: Effect | Unavailable) -> Cell:
        if isinstance(effect, Unavailable):
            return effect_cell(effect, 0)
        estimate, low, high = map(self._shown, (effect.estimate, effect.ci_low, effect.ci_high))
        return estimate_cell(estimate, low, high, self._decimals)
