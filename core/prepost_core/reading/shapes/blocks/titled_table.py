"""One of a sheet's several tables, with its title."""

from dataclasses import replace

import numpy as np

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import find_header
from prepost_core.reading.finding.table_finder import table_under
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.column_names import ARM
from prepost_core.reading.language.notation import is_word
from prepost_core.reading.language.spelling import tidy
from prepost_core.reading.shapes.combining import Part


def part_in(grid: Grid, source: Source, names_row: int | None) -> Part | None:
    """The table in what is left of a grid. Its title is the nearest lone text above its names."""
    try:
        header = find_header(grid, None if names_row is None else names_row + 1, ())
        top = min(header.rows, default=0)
        above = np.flatnonzero(grid.filled[:top])[-1:].tolist()
        title = title_in(grid, above[0]) if above and is_title(grid, above[0]) else ""
        if title:  # it is used, so no note should say that it was skipped
            grid = replace(grid.only_rows(top, len(grid.filled)), notes=grid.notes)
        table = table_under(grid, header, source)
    except UnreadableFileError:
        return None
    columns = tuple(c for c in table.columns if c.name in header.headings or c.aliases or any(c.values() != ""))
    return Part(title, replace(table, columns=columns))


def title_in(grid: Grid, row: int) -> str:
    """Its first text, but for a lead such as "Group:" in a cell of its own."""
    first, *others = (tidy(text).rstrip(":") for text in grid.row(row) if text)
    return others[0] if others and ARM.fullmatch(first.casefold()) else first


def is_title(grid: Grid, row: int) -> bool:
    """One cell, or two words after a gap, such as "Group:" and "Yoga"."""
    if grid.filled[row] == 2 and not (row and grid.filled[row - 1]):
        return all(map(is_word, filter(None, grid.row(row)))) and bool(grid.columns[0].text(row))
    return bool(grid.filled[row] == 1)
