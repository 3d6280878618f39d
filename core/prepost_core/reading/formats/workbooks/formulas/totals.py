"""Finds the zeros that a formula made out of nothing, as SUM does for a form that was never filled in."""

import re
from collections.abc import Callable
from contextlib import suppress

from prepost_core.reading.formats.workbooks.formulas.references import CELL, RANGE, SHEET, rows_and_columns
from prepost_core.reading.formats.workbooks.formulas.results import Formulas
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.notation import means_no_number
from prepost_core.reading.sheets import Place

# What is no item of a total: a guard such as IF(A2="", a divisor, a weight in a fixed row, and quoted text.
_NO_ITEM = re.compile(
    rf'IF\((?:{CELL} ?(?:=|<>) ?""|ISBLANK\({CELL}\))|/ ?(?:{CELL}|COUNTA?\({RANGE}\))'
    r'|\$?[A-Z]+\$\d+(?::\$?[A-Z]+\$\d+)?|"[^"]*"'
)
# These give 0 for blanks, or pass it on. A count of blanks, or a test of them, is 0 on purpose.
_TOTALLING = "SUM|SUMIF|SUMPRODUCT|PRODUCT|MAX|MIN|AVERAGE|MEDIAN|IFERROR|ROUND|ROUNDUP|ROUNDDOWN|INT|ABS|SQRT|N"
_ITEMS = re.compile(rf"(?:({SHEET})!)?({RANGE})")
_TOTAL = re.compile(rf"=(?:(?:{_TOTALLING})\(|SUBTOTAL\((?:10)?9,|(?:(?:{SHEET})!)?{RANGE}|[-+*/^%(),. 0-9])++")

OtherSheets = Callable[[str], Grid | None]  # by name


def no_other_sheet(_name: str) -> None:
    """For a sheet that is itself read for another's sake."""


def totals_of_blanks(grid: Grid, formulas: Formulas, others: OtherSheets) -> list[Place]:
    search = _Search(grid, formulas.bare | formulas.zeros, others)
    found = []
    for place in search.formulas:
        with suppress(RecursionError):  # a very long chain of totals
            if search.is_total_of_blanks(place):
                found.append(place)
    return found


class _Search:
    def __init__(self, grid: Grid, formulas: dict[Place, str], others: OtherSheets) -> None:
        self._grid, self.formulas, self._others = grid, formulas, others
        self._known: dict[Place, bool] = {}

    def is_total_of_blanks(self, place: Place) -> bool:
        if place not in self._known:
            self._known[place] = False  # which a formula that refers to itself then meets
            total = _NO_ITEM.sub(" ", self.formulas[place])
            if _TOTAL.fullmatch(total) and self._grid.value(*place) in (0, "0%"):
                items = _ITEMS.findall(total)
                self._known[place] = bool(items) and all(self._are_blank(*item) for item in items)
        return self._known[place]

    def _are_blank(self, sheet: str, cells: str) -> bool:
        grid = self._others(sheet.removeprefix("'").removesuffix("'").replace("''", "'")) if sheet else self._grid
        if grid is None:
            return False
        rows, columns = rows_and_columns(cells)
        rows, columns = (
            range(rows.start, min(rows.stop, len(grid.filled))),
            range(columns.start, min(columns.stop, len(grid.columns))),
        )
        return all(self._is_blank(grid, row, column) for row in rows for column in columns)

    def _is_blank(self, grid: Grid, row: int, column: int) -> bool:
        """SUM passes over a word such as "n/a" too."""
        value = grid.value(row, column)
        if isinstance(value, str) and means_no_number(value):
            return True
        if grid is not self._grid:
            return row in grid.columns[column].totals_of_blanks
        return (row, column) in self.formulas and self.is_total_of_blanks((row, column))
