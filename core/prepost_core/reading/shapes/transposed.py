"""A column for each person, and a row for each thing measured."""

from collections import Counter
from dataclasses import replace

import numpy as np

from prepost_core.model.notes import Note
from prepost_core.reading.cells import Grid, grid_from_rows
from prepost_core.reading.column_names import ARM, mentions
from prepost_core.reading.limits import MAX_COLUMNS, check_shape
from prepost_core.reading.notation import is_number, is_word
from prepost_core.reading.shapes.combining import RENUMBERED

_FEWEST_PEOPLE = 6
_JUDGED_ROWS = 60
_JUDGED_COLUMNS = 60


def _first_column(grid: Grid) -> int:
    return next(index for index, cells in enumerate(grid.columns) if not cells.empty)


def _rows(grid: Grid) -> list[int]:
    """Without titles and footnotes."""
    return list(map(int, np.flatnonzero(grid.filled > 1)))


def looks_transposed(grid: Grid) -> bool:
    """The first column holds names, and the kind of a cell goes with its row: one has arms, and others numbers."""
    left = _first_column(grid)
    if len(grid.columns) - left <= _FEWEST_PEOPLE or len(grid.filled) > MAX_COLUMNS:
        return False
    rows = _rows(grid)[:_JUDGED_ROWS]
    names = [grid.columns[left].text(row) for row in rows]
    given = list(filter(None, names))
    if len(given) < max(2, len(names) - 2) or len(set(given)) < len(given) or sum(map(is_word, given)) < len(given) / 2:
        return False
    numeric = arms = 0
    for row, name in zip(rows, names, strict=True):
        cells = [text for cells in grid.columns[left + 1 :] if (text := cells.text(row))]
        sample = cells[:: max(1, len(cells) // _JUDGED_COLUMNS)]
        numbers, sizes = sum(map(is_number, sample)), Counter(cells)
        repeated = 2 <= len(sizes) <= min(12, len(cells) / 3)
        # Prism writes an arm's name once, over the first of its people.
        spanning = not name and 2 <= len(cells) <= min(12, (len(grid.columns) - left) / 3)
        if (not numbers and (repeated or spanning)) or (repeated and mentions(ARM, name)):
            arms += 1
        else:
            numeric += numbers >= _FEWEST_PEOPLE and not any(map(is_word, sample[:3])) and numbers >= 0.8 * len(sample)
    return arms >= 1 and numeric >= 2


def transposed(grid: Grid) -> Grid:
    rows, left = _rows(grid), _first_column(grid)
    check_shape(len(grid.columns), len(rows))
    lines: list[list[str | float]] = [[cells.value(row) for row in rows] for cells in grid.columns[left:]]
    people = [line for line in lines[1:] if any(value != "" for value in line)]
    notes = [Note(f"The file has a column for each person, and was transposed. {RENUMBERED}", "data")]
    for index in (index for index, name in enumerate(lines[0]) if name == ""):
        labels = [line[index] for line in people if line[index] != ""]
        if 2 <= len(set(labels)) <= len(people) / 3 and "arm" not in lines[0]:
            lines[0][index] = "arm"
            spans = len(labels) == len(set(labels))
            for above, line in zip(people, people[1:] if spans else [], strict=False):
                line[index] = above[index] if line[index] == "" else line[index]
            notes.append(Note("The headings over its columns became the column “arm”.", "data"))
    return replace(grid_from_rows([lines[0], *people], typed=True), notes=(*grid.notes, *notes))
