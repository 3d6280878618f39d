"""What every kind of workbook offers."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.reading.grid import Grid, number_text

Place = tuple[int, int]  # row and column, from 0
Merge = tuple[int, int, int]  # first row, last row and column

DAMAGED = "It is damaged or incomplete. Get a fresh copy, or open it in the program that made it and save it again."
PROTECTED = "It is protected by a password. Open it in the program that made it and save a copy without one."


@dataclass(frozen=True)
class Sheet:
    name: str
    visible: bool
    load: Callable[[], Grid]


def damaged() -> UnreadableFileError:
    return UnreadableFileError(DAMAGED)


def with_merges_filled(rows: Iterable[list[object]], merges: Iterable[Merge]) -> Iterator[list[object]]:
    """A cell merged down over rows belongs to each of them."""
    starting = defaultdict(list)
    for first, last, column in merges:
        if last > first:
            starting[first].append((last, column))
    running: list[tuple[int, int, object]] = []
    for index, row in enumerate(rows):
        if not running and index not in starting:
            yield row
            continue
        running = [merge for merge in running if merge[0] >= index]
        for _, column, value in running:
            row.extend([""] * (column + 1 - len(row)))
            row[column] = value
        running += [(last, column, row[column]) for last, column in starting.get(index, ()) if column < len(row)]
        yield row


def marked(grid: Grid, struck: Iterable[Place], totals_of_blanks: Iterable[Place] = ()) -> Grid:
    columns = list(grid.columns)
    for column, rows in _rows_by_column(place for place in struck if grid.value(*place) != "").items():
        columns[column] = replace(columns[column], struck=frozenset(rows))
    for column, rows in _rows_by_column(totals_of_blanks).items():
        columns[column] = replace(columns[column], totals_of_blanks=frozenset(rows))
    return replace(grid, columns=columns)


def _rows_by_column(places: Iterable[Place]) -> dict[int, list[int]]:
    rows = defaultdict(list)
    for row, column in places:
        rows[column].append(row)
    return rows


def is_percent_format(code: str) -> bool:
    return "%" in _undecorated(code)


def is_time_format(code: str) -> bool:
    """A date, a time or a duration."""
    return re.search("[dhmsy]", _undecorated(code), re.IGNORECASE) is not None


def _undecorated(code: str) -> str:
    """A sign or letter that is quoted or escaped is only decoration, and changes no value."""
    return re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", code)


def as_percent(value: object) -> object:
    """As the cell shows it. A fourth decimal keeps 8.125% from looking like eight thousand."""
    if type(value) is bool or not isinstance(value, int | float):
        return value
    return re.sub(r"(\.\d{3})$", r"\g<1>0", number_text(100 * value)) + "%"


@cache
def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * int(26**power) for power, letter in enumerate(reversed(letters))) - 1


def column_letters(index: int) -> str:
    """0 is A, 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
