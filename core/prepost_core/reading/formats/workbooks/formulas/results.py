"""Fills in the formulas of a sheet that a program wrote and no spreadsheet ever calculated.

One with no sure result is put in its cell as text, which stops an analysis that uses the cell.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.reading.formats.workbooks.formulas.calculator import Calculator
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.sheets import Merge, Place, as_percent, with_merges_filled


@dataclass
class Formulas:
    """Those of a sheet that have no saved result, or one that may be none. They are in Excel's notation."""

    bare: dict[Place, str] = field(default_factory=dict)
    zeros: dict[Place, str] = field(default_factory=dict)  # saved as 0 or as empty text, as programs do for no result
    any_other_result: bool = False
    stale: bool = False  # the workbook asks to be calculated on opening
    calculable: bool = True  # not if, say, the workbook rounds each result as it is shown
    percents: set[Place] = field(default_factory=set)  # those shown as a percentage
    obscured: set[Place] = field(default_factory=set)  # any cell that is not to be calculated, or calculated with

    @property
    def unsaved(self) -> dict[Place, str]:
        """In a stale workbook, formulas that all give 0 were never calculated."""
        return self.bare | self.zeros if self.stale and not self.any_other_result else self.bare

    @property
    def doubtful(self) -> dict[Place, str]:
        """With only one of those two signs, a 0 may be true."""
        return self.zeros if self.stale == self.any_other_result else {}

    def leave_out(self, places: set[Place]) -> None:
        """Cells that are not in the grid, although a formula may use them."""
        self.obscured |= places
        for place in places:
            self.bare.pop(place, None)
            self.zeros.pop(place, None)


def with_results(grid: Grid, formulas: Formulas, merges: Sequence[Merge] = ()) -> Grid:
    unsaved, doubtful = formulas.unsaved, formulas.doubtful
    wanted = unsaved | doubtful
    if not wanted:
        return grid
    sure = _sure_results(grid, wanted, formulas, merges) if formulas.calculable else {}
    disproved = {place for place in doubtful if place in sure and not _is_saved(grid, place, sure[place])}
    unsure = {place: text for place, text in doubtful.items() if place not in sure}
    if not disproved:  # otherwise none of the zeros can be trusted
        unsure = _in_columns_of_zeros(grid, unsure) if formulas.stale else {}
    calculated = {
        place: as_percent(result) if place in formulas.percents else result
        for place, result in sure.items()
        if place in unsaved or place in disproved
    }
    if not (values := unsaved | unsure | calculated):
        return grid
    notes = list(grid.notes)
    if number := len(calculated):
        text = f"{count(number, 'formula')} had no saved result, and {verb(number, 'was', 'were')} calculated"
        notes.append(Note(f"{text} on opening.", "data"))
    rows = with_merges_filled(_rows_with(grid, values), merges)
    return replace(grid_from_rows(rows, typed=True), notes=tuple(notes), hidden=grid.hidden)


def _sure_results(
    grid: Grid, wanted: dict[Place, str], formulas: Formulas, merges: Sequence[Merge]
) -> dict[Place, float | str]:
    # The grid repeats a merged value in cells that are empty to a formula, and shows a result of "" as an empty cell.
    height = len(grid.filled)
    merged = {(row, column) for first, last, column in merges for row in range(first + 1, min(last + 1, height))}
    empty_texts = {place for place in formulas.zeros if place not in wanted and grid.value(*place) == ""}
    calculator = Calculator(grid, wanted, formulas.obscured | merged | empty_texts)
    return {place: result for place in wanted if (result := calculator.result(place)) is not None}


def _is_saved(grid: Grid, place: Place, result: float | str) -> bool:
    saved = grid.value(*place)
    return result == (0 if saved == "0%" else saved)


def _in_columns_of_zeros(grid: Grid, formulas: dict[Place, str]) -> dict[Place, str]:
    """A program may have saved the results of one column, and not those of another."""

    @cache
    def has_other_numbers(column: int) -> bool:
        numbers = grid.columns[column].numbers if column < len(grid.columns) else None
        return numbers is not None and bool(np.any(np.abs(numbers) > 0))

    return {place: text for place, text in formulas.items() if not has_other_numbers(place[1])}


def _rows_with(grid: Grid, values: dict[Place, object]) -> Iterator[list[object]]:
    """A formula with no result may lie past the grid's edge."""
    by_row = defaultdict(list)
    for (index, column), value in values.items():
        by_row[index].append((column, value))
    for index in range(max(len(grid.filled), 1 + max(by_row))):
        row: list[object] = [cells.value(index) for cells in grid.columns] if index < len(grid.filled) else []
        for column, value in by_row.get(index, ()):
            row.extend([""] * (column + 1 - len(row)))
            row[column] = value
        yield row
