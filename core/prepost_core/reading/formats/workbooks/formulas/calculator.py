"""Calculates the plain formulas of a sheet that a program wrote and no spreadsheet ever opened.

A formula with anything else in it stays as text, which stops an analysis at that cell.
"""

import math
import operator
import re
import statistics
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.reading.grid import Grid, grid_from_rows, number_text
from prepost_core.reading.sheets import as_percent, column_index

Place = tuple[int, int]  # row and column, from 0
_Lazy = Callable[[], Any]  # so that IF calculates only the branch that it takes

_CELL = r"\$?([A-Z]{1,3})\$?(\d{1,7})"
_TOKEN = re.compile(rf'\s*([A-Z][A-Z0-9.]*\(|{_CELL}(?::{_CELL})?|[\d.]+(?:E[-+]?\d+)?|"[^"]*"|<>|<=|>=|\S)')
_MOST_CELLS_IN_A_RANGE = 10_000
_ROUNDING_ERROR = 1e-9
# From the loosest to the tightest. All of them, powers too, are taken from left to right.
_OPERATORS: tuple[dict[str, Callable[[Any, Any], Any]], ...] = (
    {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
    {"^": math.pow},
)
_OF_MANY: dict[str, Callable[[list[float]], float]] = {
    "SUM": math.fsum,
    "AVERAGE": lambda values: math.fsum(values) / len(values),
    "MEDIAN": statistics.median,
    "MIN": lambda values: min(values, default=0),
    "MAX": lambda values: max(values, default=0),
    "COUNT": len,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": lambda x: math.log(x),
    "LOG10": math.log10,
    "ROUND": lambda x, digits: float(Decimal(number_text(x)).quantize(Decimal(1).scaleb(-int(digits)), ROUND_HALF_UP)),
}


def calculated(grid: Grid, formulas: dict[Place, str], percents: Collection[Place] = ()) -> Grid:
    """`formulas` are in Excel's notation, and the grid holds each as text, or as a 0 that may be no result."""
    sheet = _Sheet(grid, formulas)
    results = {}
    for row, column in formulas:
        result = sheet.result((row, column))
        if result is None:
            continue
        is_zero = not isinstance(result, str) and abs(result) <= _ROUNDING_ERROR
        if is_zero and grid.columns[column].text(row) in ("0", "0%"):
            continue  # the saved 0 was the true result
        results[row, column] = as_percent(result) if (row, column) in percents else result
    if not results:
        return grid
    rows = (
        [results.get((row, column), cells.value(row)) for column, cells in enumerate(grid.columns)]
        for row in range(len(grid.filled))
    )
    number = len(results)
    text = f"{count(number, 'formula')} had no saved result, and {verb(number, 'was', 'were')} calculated on opening."
    return replace(grid_from_rows(rows, typed=True), notes=(*grid.notes, Note(text, "data")), hidden=grid.hidden)


class _Sheet:
    def __init__(self, grid: Grid, formulas: dict[Place, str]) -> None:
        self._grid, self._formulas = grid, formulas
        self._results: dict[Place, float | str | None] = {}

    def result(self, place: Place) -> float | str | None:
        """None if it is beyond us."""
        if place not in self._results:
            self._results[place] = None  # which a formula that refers to itself then meets
            try:
                value = _Parser(self._formulas[place], self).whole()()
                if isinstance(value, str):
                    self._results[place] = value
                elif value is None or (type(value) is not bool and math.isfinite(value)):
                    self._results[place] = float(value or 0)
            except ZeroDivisionError:
                self._results[place] = "#DIV/0!"
            except (ArithmeticError, LookupError, ValueError, TypeError, RecursionError):
                pass
        return self._results[place]

    def value(self, row: int, column: int) -> float | str | None:
        """None for an empty cell."""
        if not (0 <= row < len(self._grid.filled) and column < len(self._grid.columns)):
            return None
        is_formula = (row, column) in self._formulas
        value = self.result((row, column)) if is_formula else self._grid.columns[column].value(row)
        if value == "#DIV/0!":
            raise ZeroDivisionError
        # An error, a percentage, a date or a truth value is held as text here, but is none to a spreadsheet.
        if value is None or (isinstance(value, str) and re.match(r"#|-?\d|TRUE$|FALSE$", value)):
            raise ValueError("no plain value")
        return None if value == "" and not is_formula else value


def _number(value: object) -> float:
    if not isinstance(value, float | int | None):
        raise TypeError("text in arithmetic")
    return value or 0.0


def _combined(sign: str, level: int, left: _Lazy, right: _Lazy) -> _Lazy:
    def calculate() -> Any:
        pair = left(), right()
        if sign in ("=", "<>") and any(isinstance(each, str) for each in pair):
            return _OPERATORS[level][sign](*("" if each is None else str(each).casefold() for each in pair))
        return _OPERATORS[level][sign](*map(_number, pair))

    return calculate


def _call(name: str, arguments: list[_Lazy]) -> Any:
    if name == "IF":
        condition, then, otherwise = arguments
        return then() if _number(condition()) else otherwise()
    values = [argument() for argument in arguments]
    if name in ("AND", "OR"):
        return (all if name == "AND" else any)(map(_number, values))
    if name == "ISBLANK":
        return values == [None]
    if name in _OF_NUMBERS:
        return _OF_NUMBERS[name](*map(_number, values))
    flat = [each for value in values for each in (value if isinstance(value, list) else [value])]
    return _OF_MANY[name]([each for each in flat if isinstance(each, float | int)])


class _Parser:
    def __init__(self, formula: str, sheet: _Sheet) -> None:
        self._tokens = [*(match[1] for match in _TOKEN.finditer(formula.removeprefix("="))), ""][::-1]
        self._sheet = sheet

    def whole(self) -> _Lazy:
        formula = self._expression()
        self._expect("")
        return formula

    def _expect(self, token: str) -> None:
        if self._tokens.pop() != token:
            raise ValueError("unknown notation")

    def _expression(self, level: int = 0) -> _Lazy:
        if level == len(_OPERATORS):
            return self._term()
        left = self._expression(level + 1)
        while self._tokens[-1] in _OPERATORS[level]:
            left = _combined(self._tokens.pop(), level, left, self._expression(level + 1))
        return left

    def _term(self) -> _Lazy:
        token = self._tokens.pop()
        if token in ("+", "-"):  # tighter than a power: -2^2 is 4
            return _combined(token, 1, lambda: 0.0, self._term())
        if token.endswith("("):
            arguments = list(self._arguments())
            if token == "(":
                (inner,) = arguments
                return inner
            return lambda: _call(token[:-1], arguments)
        if cells := re.fullmatch(rf"{_CELL}(?::{_CELL})?", token):
            return self._reference(cells)
        constant = token[1:-1] if token.startswith('"') else float(token)
        return lambda: constant

    def _arguments(self) -> Iterator[_Lazy]:
        yield self._expression()
        while self._tokens[-1] in (",", ";"):
            self._tokens.pop()
            yield self._expression()
        self._expect(")")

    def _reference(self, cells: re.Match[str]) -> _Lazy:
        row, column = int(cells[2]) - 1, column_index(cells[1])
        if not cells[3]:
            return lambda: self._sheet.value(row, column)
        rows, columns = range(row, int(cells[4])), range(column, column_index(cells[3]) + 1)
        if not 0 < len(rows) * len(columns) <= _MOST_CELLS_IN_A_RANGE:
            raise ValueError("range")
        return lambda: [self._sheet.value(each, other) for each in rows for other in columns]
