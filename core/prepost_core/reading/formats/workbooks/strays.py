"""A few cells far from the table, such as a key pressed after Ctrl+Down.

A grid has a place for every cell up to the farthest, so that one of them can cost gigabytes. They are left out.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import Merge, Place, with_merges_filled

_FAR_ROWS, _FAR_COLUMNS = 1000, 25  # blank ones, far more than anyone leaves inside a table
_MOST_FAR_LINES = 20  # more such rows or columns are a table of their own
_MOST_IN_A_LINE = 2  # three cells in a row may be a person, and in a column a measure
_FEWEST_CELLS_SAVED = 10_000  # fewer cost nothing, and so are read like any others


@dataclass(frozen=True)
class Extent:
    """The rows and the columns that hold anything, ascending."""

    rows: Ints
    columns: Ints

    @property
    def whole(self) -> tuple[int, int]:
        """Height and width."""
        return (int(self.rows[-1]) + 1, int(self.columns[-1]) + 1) if len(self.rows) else (0, 0)

    @property
    def near(self) -> tuple[int, int]:
        """The same, without a few last rows and columns that come after a wide gap."""
        if not len(self.rows):
            return 0, 0
        most_rows = min(_MOST_FAR_LINES, (len(self.rows) - 1) // 2)  # or a title would pass for the table
        return _end(self.rows, _FAR_ROWS, most_rows), _end(self.columns, _FAR_COLUMNS, _MOST_FAR_LINES)

    def strays(self, filled: Iterable[Place]) -> set[Place]:
        """`filled` is gone through only if something lies far out."""
        if self.near == self.whole:
            return set()
        height, width = self.near
        far = {(row, column) for row, column in filled if row >= height or column >= width}
        below = Counter(row for row, column in far if column < width)
        beside = Counter(column for row, column in far if row < height)

        def may_be_data(row: int, column: int) -> bool:
            if column < width:
                return below[row] > _MOST_IN_A_LINE
            return row < height and beside[column] > _MOST_IN_A_LINE

        kept = {place for place in far if may_be_data(*place)}
        cells_kept = max([height, *(row + 1 for row, _ in kept)]) * max([width, *(column + 1 for _, column in kept)])
        return far - kept if math.prod(self.whole) - cells_kept >= _FEWEST_CELLS_SAVED else set()


def _end(lines: Ints, gap: int, most_beyond: int) -> int:
    last = lines[-most_beyond - 1 :]
    before_gap = last[:-1][np.diff(last) > gap]
    return int(before_gap[0] if len(before_gap) else last[-1]) + 1


def stray_notes(number: int) -> tuple[Note, ...]:
    """For those that hold more than a space."""
    text = (
        f"{count(number, 'stray cell')} far from the table {verb(number, 'was', 'were')} left out. In the spreadsheet, "
        "Ctrl+End leads to the farthest row and column."
    )
    return (Note(text, "warning"),) if number else ()


def grid_without_strays(rows: dict[int, list[object]], merges: Collection[Merge] = ()) -> tuple[Grid, set[Place]]:
    """From the rows that are not blank, ascending and without blanks at their ends. It empties `rows`."""
    columns = {column for row in rows.values() for column, value in enumerate(row) if value != ""}
    filled = ((index, column) for index, row in rows.items() for column, value in enumerate(row) if value != "")
    strays = Extent(np.array(list(rows)), np.array(sorted(columns))).strays(filled)
    for index in {row for row, _ in strays}:
        rows[index] = without_blank_end(
            ["" if (index, column) in strays else value for column, value in enumerate(rows[index])]
        )
        if not rows[index]:
            del rows[index]
    height = max(rows, default=-1) + 1
    check_shape(height, max(map(len, rows.values()), default=0))
    every_row = (rows.pop(index, []) for index in range(height))
    grid = grid_from_rows(with_merges_filled(every_row, merges), typed=True)
    return replace(grid, notes=stray_notes(len(strays))), strays


def without_blank_end(row: list[object]) -> list[object]:
    while row and isinstance(row[-1], str) and not row[-1].strip():
        row.pop()
    return row
