"""Finds the zeros that a formula made out of nothing, as SUM does for a form that was never filled in."""

import re
from contextlib import suppress

from prepost_core.reading.formats.workbooks.formulas.references import CELL, RANGE, rows_and_columns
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
_TOTAL = re.compile(rf"=(?:(?:{_TOTALLING})\(|SUBTOTAL\((?:10)?9,|{RANGE}|[-+*/^%(),. 0-9])++")
_ITEMS = re.compile(RANGE)


def totals_of_blanks(grid: Grid, formulas: Formulas) -> list[Place]:
    search = _Search(grid, formulas.bare | formulas.zeros)
    found = []
    for place in search.formulas:
        with suppress(RecursionError):  # a very long chain of totals
            if search.is_total_of_blanks(place):
                found.append(place)
    return found


class _Search:
    def __init__(self, grid: Grid, formulas: dict[Place, str]) -> None:
        self._grid, self.formulas = grid, formulas
        self._known: dict[Place, bool] = {}

    def is_total_of_blanks(self, place: Place) -> bool:
        if place not in self._known:
            self._known[place] = False  # which a formula that refers to itself then meets
            total = _NO_ITEM.sub(" ", self.formulas[place])
            if _TOTAL.fullmatch(total) and self._grid.value(*place) in (0, "0%"):
                items = _ITEMS.findall(total)
                self._known[place] = bool(items) and all(map(self._are_blank, items))
        return self._known[place]

    def _are_blank(self, cells: str) -> bool:
        rows, columns = rows_and_columns(cells)
        rows, columns = (
            range(rows.start, min(rows.stop, len(self._grid.filled))),
            range(columns.start, min(columns.stop, len(self._grid.columns))),
        )
        return all(self._is_blank((row, column)) for row in rows for column in columns)

    def _is_blank(self, place: Place) -> bool:
        """SUM passes over a word such as "n/a" too."""
        value = self._grid.value(*place)
        if isinstance(value, str) and means_no_number(value):
            return True
        return place in self.formulas and self.is_total_of_blanks(place)
