"""Whether a row's numbers were calculated from other rows, whatever the row is called."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Floats, Ints
from prepost_core.reading.grid import Cells
from prepost_core.reading.language.notation import is_number, read_number

Statistics = Sequence[Callable[[Floats], Any]]
SUM_OR_MEAN: Statistics = np.sum, np.mean
OTHERS: Statistics = partial(np.std, ddof=1), np.std, np.median, np.min, np.max, len

_FEWEST_VALUES = 3
_JUDGED_COLUMNS = 6
_MOST_CHANCE = 0.005  # that a person would be as close to the mean in all of those columns
_DECIMALS = re.compile(r"[.,·٫](\d+)\D*$")


class Numbers:
    """A table's columns as numbers. Each is converted when it is first needed, and most never are."""

    def __init__(self, columns: list[Cells], positions: Ints) -> None:
        self._columns, self._positions = columns, positions
        self._converted: dict[Cells, Floats] = {}

    def are_calculated(self, index: int, others: Ints, statistics: Statistics, beyond_chance: bool = True) -> bool:
        """Whether most numbers in one row are such statistics of the `others`. Rows are indices of the positions."""
        position = int(self._positions[index])
        given = [cells for cells in self._columns if is_number(cells.text(position))][:_JUDGED_COLUMNS]
        chance, misses = 1.0, 0
        for cells in given:
            values = self._of(cells)[others]
            own = _chance_of_match(cells.text(position), values[np.isfinite(values)], statistics)
            if own is None:
                misses += 1
            else:
                chance *= own
            if misses >= len(given) / 2:
                return False
        return bool(given) and (chance < _MOST_CHANCE or not beyond_chance)

    def _of(self, cells: Cells) -> Floats:
        if cells not in self._converted:
            codes, texts = pd.factorize(cells.texts(self._positions))
            values = np.array(list(map(rough_number, texts)))[codes]
            if cells.numbers is not None:
                values = np.where(np.isnan(values), cells.numbers[self._positions], values)
            self._converted[cells] = values
        return self._converted[cells]


def rough_number(text: str) -> float:
    """With either decimal mark, or else NaN. It serves to judge a layout, never for a result."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return next(iter(_readings(text)), np.nan)


def _readings(text: str) -> list[float]:
    written = read_number(text)
    return [value for value in (written.point, written.comma) if value is not None] if written else []


def _chance_of_match(text: str, values: Floats, statistics: Statistics) -> float | None:
    """None unless the text is one of the statistics, rounded. Otherwise about how often a value would be so near."""
    if len(values) < _FEWEST_VALUES:
        return None
    decimals = _DECIMALS.search(text)
    step = 10.0 ** -len(decimals[1]) if decimals else 1.0
    with np.errstate(all="ignore"):  # a code for missing may be too large to square
        results, spread = [statistic(values) for statistic in statistics], values.std()
    for number in _readings(text):
        if any(abs(number - result) <= step / 2 + 1e-9 * abs(result) for result in results):
            if not values.min() - 3 * spread <= number <= values.max() + 3 * spread:
                return 0.0  # a sum, far beyond anyone's value
            # The height of the normal curve at its middle, times the step. Rounded values can be no nearer.
            return min(1.0, float(step / (np.sqrt(2 * np.pi) * spread))) if spread else 1.0
    return None
