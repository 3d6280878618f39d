"""A column for each person, and a row for each thing measured."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.reading.grid import Cells, Grid, grid_from_rows
from prepost_core.reading.language.column_names import ARM, mentions
from prepost_core.reading.language.notation import is_number, is_word, means_no_number
from prepost_core.reading.limits import MAX_COLUMNS, check_shape
from prepost_core.reading.shapes.combining import MOST_ARMS, RENUMBERED, could_be_arm, mentions_a_time
from prepost_core.reading.table import Column, Table

_FEWEST_PEOPLE = 6
_JUDGED_ROWS = 60
_JUDGED_COLUMNS = 60
_NUMERIC_SHARE = 0.8  # of a row of measurements, which may have a few remarks in it


def _first_column(grid: Grid) -> int:
    return next(index for index, cells in enumerate(grid.columns) if not cells.empty)


def _rows(grid: Grid) -> list[int]:
    """Without titles and footnotes."""
    return list(map(int, np.flatnonzero(grid.filled > 1)))


def looks_transposed(grid: Grid, table: Table) -> bool:
    """The first column holds names, and the kind of a cell goes with its row: one has arms, and others numbers.

    `table` is the grid as it stands, which then has no column of arms.
    """
    left = _first_column(grid)
    if len(grid.columns) - left <= _FEWEST_PEOPLE or len(grid.filled) > MAX_COLUMNS:
        return False
    rows = _rows(grid)[:_JUDGED_ROWS]
    names = [grid.columns[left].text(row) for row in rows]
    if not _could_be_names(names):
        return False
    very_wide = len(grid.columns) > 3 * len(rows)
    has_trial_words = any(mentions(ARM, name) or mentions_a_time(name) for name in names if name)
    if not (very_wide or has_trial_words) or any(map(_holds_arms, table.columns[:_JUDGED_COLUMNS])):
        return False
    for row in _rows(grid)[_JUDGED_ROWS:]:  # the arm may come after many measures
        if is_word(name := grid.columns[left].text(row)) and ARM.fullmatch(name.casefold()):
            rows, names = [*rows, row], [*names, name]
            break
    arms, numeric = _count_kinds(grid, rows, names)
    return arms >= 1 and numeric >= 1 and arms + numeric >= 3


def _could_be_names(names: list[str]) -> bool:
    """At most two are blank, none comes twice, and at least half are words."""
    given = list(filter(None, names))
    if len(given) < max(2, len(names) - 2) or len(set(given)) < len(given):
        return False
    return sum(map(is_word, given)) >= len(given) / 2


def _count_kinds(grid: Grid, rows: list[int], names: list[str]) -> tuple[int, int]:
    """How many of the rows hold arms, and how many hold measurements."""
    left = _first_column(grid)
    people = grid.columns[left + 1 :]
    # Not at even steps, which may meet only one of the arms that take turns.
    some_people = random.Random(0).sample(people, min(len(people), _JUDGED_COLUMNS))
    arms = numeric = 0
    for row, name in zip(rows, names, strict=True):
        # A row with no name may have only a few headings, which a sample would miss.
        texts = [cells.text(row) for cells in (some_people if name else people)]
        given = [text for text in texts if not means_no_number(text)]
        if _is_row_of_arms(name, given, width=len(grid.columns) - left):
            arms += 1
        elif sum(map(is_number, given)) >= max(_FEWEST_PEOPLE - 2, _NUMERIC_SHARE * len(given)):
            numeric += 1
    return arms, numeric


def _is_row_of_arms(name: str, given: list[str], width: int) -> bool:
    sizes = Counter(given)
    repeated = sum(size > 1 for size in sizes.values()) >= 2 and len(sizes) <= min(MOST_ARMS, len(given) / 2)
    if any(map(is_number, given)):
        return repeated and mentions(ARM, name)
    # Prism writes an arm's name once, over the first of its people.
    spanning = not name and 2 <= len(given) <= min(MOST_ARMS, width / 3)
    return repeated or spanning


def _holds_arms(column: Column) -> bool:
    labels = column.head(200).distinct[0]
    by_name = bool(ARM.fullmatch(column.name.casefold())) and not any(map(is_word, labels))
    return (
        len(column.positions) >= _FEWEST_PEOPLE
        and (by_name or not any(map(is_number, labels)))
        and could_be_arm(column)
    )


def transposed(grid: Grid) -> Grid:
    rows, left = _rows(grid), _first_column(grid)
    check_shape(len(grid.columns), len(rows))
    lines: list[list[str | float]] = [[cells.value(row) for row in rows] for cells in grid.columns[left:]]
    kept = [0, *(index for index, line in enumerate(lines) if index and any(value != "" for value in line))]
    people = [lines[index] for index in kept[1:]]
    notes = [Note(f"The file has a column for each person, and was transposed. {RENUMBERED}", "data")]
    for index in (index for index, name in enumerate(lines[0]) if name == ""):
        labels = [line[index] for line in people if line[index] != ""]
        if 2 <= len(set(labels)) <= len(people) / 3 and "arm" not in lines[0]:
            lines[0][index] = "arm"
            if len(labels) == len(set(labels)):  # each is written once, over the first of its people
                for above, line in pairwise(people):
                    if line[index] == "":
                        line[index] = above[index]
            notes.append(Note("The headings over its columns became the column “arm”.", "data"))
    turned = grid_from_rows([lines[0], *people], typed=True)
    _carry_marks([grid.columns[left + index] for index in kept], dict(zip(rows, turned.columns, strict=True)))
    return replace(turned, notes=(*grid.notes, *notes))


def _carry_marks(columns: list[Cells], column_of_row: dict[int, Cells]) -> None:
    """Each of the file's `columns` has become a row, and each of its rows a column."""
    for person, cells in enumerate(columns):
        for row in cells.struck & column_of_row.keys():
            column_of_row[row].struck |= {person}
        for row in cells.totals_of_blanks & column_of_row.keys():
            column_of_row[row].totals_of_blanks |= {person}
