"""Calculates the few formulas on which Excel, LibreOffice and plain arithmetic agree.

Every rule here narrows: where the programs differ, or round in ways of their own, there is no result. What is left
is held against LibreOffice by tests/core/reading/test_formulas.py. Do not add to it.
"""

import math
import operator
import re
import statistics
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from prepost_core.reading.formats.workbooks.formulas.references import RANGE, places_in
from prepost_core.reading.grid import Grid, number_text
from prepost_core.reading.sheets import Place

_Value = float | bool | str | None  # None is an empty cell
_Lazy = Callable[[], _Value]  # so that IF calculates only the branch that it takes

_TOKEN = re.compile(rf' *([A-Z][A-Z0-9]*\(|{RANGE}|[0-9.]+(?:E[-+]?[0-9]+)?|"[^"]*"|<>|<=|>=|[^ ])')
_RANGE = re.compile(RANGE)
# A formula, an error, a percentage, a date or a truth value is held as text in a grid, but is none to a spreadsheet.
_NOT_REALLY_TEXT = re.compile(r"[=#(]|Err:|-?\d|TRUE$|FALSE$")
_DIVISION_BY_ZERO = "#DIV/0!"
# Spreadsheets take numbers that agree to about 15 digits as equal, each by its own rule. This keeps well clear.
_TOO_CLOSE = 1e-9
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_PRECEDENCE = (tuple(_COMPARISONS), ("+", "-"), ("*", "/"), ("^",))  # loosest first; each goes from left to right


class _UnsureError(ValueError):
    """A spreadsheet might answer otherwise."""


class Calculator:
    """`formulas` are in Excel's notation. At an `obscured` place the grid does not show what a spreadsheet has."""

    def __init__(self, grid: Grid, formulas: Mapping[Place, str], obscured: Container[Place]) -> None:
        self._grid, self._formulas, self._obscured = grid, formulas, obscured
        self._results: dict[Place, float | str | None] = {}

    def result(self, place: Place) -> float | str | None:
        """None unless it is sure."""
        if place not in self._results and place not in self._obscured:
            self._results[place] = None  # which a formula that refers to itself then meets
            try:
                value = _Parser(self._formulas[place], self._value).whole()()
                if isinstance(value, str | float):  # the programs differ on a truth value, and on a copy of nothing
                    self._results[place] = value
            except ZeroDivisionError:
                self._results[place] = _DIVISION_BY_ZERO
            except (ArithmeticError, LookupError, ValueError, TypeError, RecursionError):
                pass
        return self._results.get(place)

    def _value(self, place: Place) -> _Value:
        if place in self._obscured:
            raise _UnsureError
        value = self.result(place) if place in self._formulas else self._grid.value(*place)
        if value == _DIVISION_BY_ZERO:
            raise ZeroDivisionError
        if value is None or (isinstance(value, str) and _NOT_REALLY_TEXT.match(value)):
            raise _UnsureError
        return None if value == "" and place not in self._formulas else value


@dataclass(frozen=True)
class _Reference:
    places: list[Place]
    value_at: Callable[[Place], _Value]

    def __call__(self) -> _Value:
        (place,) = self.places  # a range where one value belongs means something else in each program
        return self.value_at(place)


def _number(value: _Value) -> float:
    if isinstance(value, str) or not math.isfinite(value or 0):
        raise _UnsureError
    return float(value or 0)


def _sum(numbers: list[float]) -> float:
    total = math.fsum(numbers)
    if total and abs(total) < _TOO_CLOSE * max(map(abs, numbers)):
        raise _UnsureError  # a spreadsheet may make it 0
    return total


def _power(base: float, exponent: float) -> float:
    result = math.pow(base, exponent)
    if base == exponent == 0 or (base and not result):  # an error in one program, and a number in the other
        raise _UnsureError
    return result


def _rounded(number: float, digits: float) -> float:
    if not digits.is_integer():
        raise _UnsureError
    shown = number_text(number)
    scaled = abs(number) * 10**digits
    is_nearly_half = math.isclose(scaled, math.floor(scaled) + 0.5, rel_tol=_TOO_CLOSE)
    if is_nearly_half and float(shown) != number:  # 2.675 rounds up everywhere, but a hair less may not
        raise _UnsureError
    return float(Decimal(shown).quantize(Decimal(1).scaleb(-int(digits)), ROUND_HALF_UP))


_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": lambda left, right: _sum([left, right]),
    "-": lambda left, right: _sum([left, -right]),
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
}
_OF_MANY: dict[str, Callable[[list[float]], float]] = {
    "SUM": _sum,
    "AVERAGE": lambda numbers: _sum(numbers) / len(numbers),
    "MEDIAN": lambda numbers: _sum([statistics.median_low(numbers), statistics.median_high(numbers)]) / 2,
    "MIN": lambda numbers: min(numbers, default=0),
    "MAX": lambda numbers: max(numbers, default=0),
    "COUNT": len,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": lambda number: math.log(number),
    "LOG10": math.log10,
    "ROUND": _rounded,
}
_FUNCTIONS = {"IF", "AND", "OR", "ISBLANK", *_OF_MANY, *_OF_NUMBERS}


def _operation(sign: str, left: _Lazy, right: _Lazy) -> _Value:
    if sign in _COMPARISONS:
        return _compared(sign, left(), right())
    return _number(_ARITHMETIC[sign](_number(left()), _number(right())))


def _compared(sign: str, left: _Value, right: _Value) -> bool:
    """Text is only asked whether it is empty: the grid has lost its spaces, and the programs differ on case."""
    if isinstance(left, bool) or isinstance(right, bool):
        raise _UnsureError
    if sign in ("=", "<>") and "" in (left, right):
        return bool(_COMPARISONS[sign](left in ("", None), right in ("", None)))
    first, second = _number(left), _number(right)
    if first != second and math.isclose(first, second, rel_tol=_TOO_CLOSE):
        raise _UnsureError
    return bool(_COMPARISONS[sign](first, second))


def _signed(sign: str, operand: _Lazy) -> float:
    if not isinstance(value := operand(), float):
        raise _UnsureError
    return -value if sign == "-" else value


def _call(name: str, arguments: list[_Lazy]) -> _Value:
    if name == "IF":
        condition, then, otherwise = arguments
        return then() if _number(condition()) else otherwise()
    if name in ("AND", "OR"):
        truths = [argument() for argument in arguments]
        if not all(isinstance(truth, bool) for truth in truths):
            raise _UnsureError
        return all(truths) if name == "AND" else any(truths)
    if name in _OF_NUMBERS:
        return _number(_OF_NUMBERS[name](*(_number(argument()) for argument in arguments)))
    try:
        if name == "ISBLANK":
            (cell,) = arguments
            return _is_blank(cell)
        return float(_OF_MANY[name](list(_numbers_among(arguments))))
    except ZeroDivisionError:
        if name in ("ISBLANK", "COUNT"):  # these do not pass an error on
            raise _UnsureError from None
        raise


def _is_blank(cell: _Lazy) -> bool:
    if not isinstance(cell, _Reference):
        raise _UnsureError
    return cell() is None


def _numbers_among(arguments: list[_Lazy]) -> Iterator[float]:
    """Text and blanks are passed over only in the cells that are named."""
    for argument in arguments:
        if isinstance(argument, _Reference):
            yield from (value for value in map(argument.value_at, argument.places) if isinstance(value, float))
        elif isinstance(value := argument(), float):
            yield value
        else:
            raise _UnsureError


class _Parser:
    def __init__(self, formula: str, value_at: Callable[[Place], _Value]) -> None:
        self._tokens = [*(match[1] for match in _TOKEN.finditer(formula.removeprefix("="))), ""][::-1]
        self._value_at = value_at

    def whole(self) -> _Lazy:
        formula = self._expression()
        self._expect("")
        return formula

    def _expect(self, token: str) -> None:
        if self._tokens.pop() != token:
            raise _UnsureError

    def _expression(self, level: int = 0) -> _Lazy:
        if level == len(_PRECEDENCE):
            return self._term()
        left = self._expression(level + 1)
        while self._tokens[-1] in _PRECEDENCE[level]:
            left = partial(_operation, self._tokens.pop(), left, self._expression(level + 1))
        return left

    def _term(self) -> _Lazy:
        token = self._tokens.pop()
        if token in ("+", "-"):  # tighter than a power: -2^2 is 4
            return partial(_signed, token, self._term())
        if token == "(":
            (inner,) = self._arguments()
            return inner
        if token.endswith("(") and token[:-1] in _FUNCTIONS:
            return partial(_call, token[:-1], list(self._arguments()))
        if _RANGE.fullmatch(token):
            if not (places := places_in(token)):
                raise _UnsureError
            return _Reference(places, self._value_at)
        constant = token[1:-1] if re.fullmatch('".*"', token) else _number(float(token))
        return lambda: constant

    def _arguments(self) -> Iterator[_Lazy]:
        yield self._expression()
        while self._tokens[-1] == ",":
            self._tokens.pop()
            yield self._expression()
        self._expect(")")
