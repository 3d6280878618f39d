"""Finds tables that stand one under another."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import Header
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.notation import is_number, is_word
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes import combining
from prepost_core.reading.shapes.blocks.titled_table import is_title, part_in, title_in
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.table import Table

MOST_TABLES = 2000  # each takes some milliseconds to read
_MOST_PAGES = 60  # with more, untitled and under the very same names, it is one table as printed
_FIRST_LOOK = 200  # rows of each kind that may be a header
_MOST_ROWS_SEARCHED = 5000  # in every column
_JUDGED_COLUMNS = 60
_NEAR_ROWS = 8  # within which an arm is likely to come again


def later_headers(grid: Grid, header: Header) -> list[int]:
    """The first line of each. The search ends somewhere past MOST_TABLES of them."""
    headings = [cells.text(row) for row in header.rows for cells in grid.columns[:_JUDGED_COLUMNS]]
    names = list(filter(is_word, headings))
    known = set(map(loose, names))

    def found(most: int) -> list[int]:
        possible = _possible_headers(grid, header, set(map(str.casefold, names)), most)
        lines = {row for row in possible if _is_header(grid, row, known) or _has_visits_again(grid, row, header)}
        return sorted(row for row in lines if row - 1 not in lines)

    rows = found(_FIRST_LOOK) and found(3 * MOST_TABLES)  # a header may have three lines
    if len(rows) >= _MOST_PAGES and all(_is_reprint(grid, row, header) for row in rows):
        return []
    return rows


def _is_reprint(grid: Grid, row: int, header: Header) -> bool:
    return _start_of_table(grid, row) == row and grid.row(row) in map(grid.row, header.rows)


def one_under_another(grid: Grid, header: Header, source: Source, rows: list[int]) -> list[Part]:
    """`rows` are the later headers."""
    first = max(
        header.rows,
        key=lambda row: sum(loose(a) == loose(b) for a, b in zip(grid.row(row), grid.row(rows[0]), strict=True)),
    )
    starts = [0, *(_start_of_table(grid, row) for row in rows), len(grid.filled)]
    found = (
        part_in(grid.only_rows(start, end), source, row)
        for (start, end), row in zip(pairwise(starts), [first, *rows], strict=True)
    )
    return [part for part in found if part]


def _possible_headers(grid: Grid, header: Header, names: set[str], most: int) -> list[int]:
    """Rows after a gap, rows with a column's name, and early rows with no number. A large grid is not unpacked."""
    start = header.rows[-1] + 1
    gaps = np.flatnonzero((grid.filled[start:-1] <= 1) & (grid.filled[start + 1 :] > 1))[:most] + start + 1
    searched = 2 if len(grid.filled) > _MOST_ROWS_SEARCHED else _JUDGED_COLUMNS
    columns = [cells for cells in grid.columns if not cells.empty][:searched]
    again = [row for cells in columns for row in cells.rows_holding(names, most) if row >= start]
    full = np.flatnonzero(grid.filled[start : start + most] == grid.filled[header.rows].max()) + start
    worded = [row for row in full.tolist() if not any(is_number(cells.text(row)) for cells in columns)]
    return sorted({*gaps.tolist(), *again, *worded})


def _is_header(grid: Grid, row: int, known: set[str]) -> bool:
    texts = [cells.text(row) for cells in grid.columns[:_JUDGED_COLUMNS]]
    given = [loose(text) for text in texts if text]
    if sum(text in known for text in set(given)) >= max(2, len(given) / 2):
        return True
    if not all(map(is_word, filter(None, texts))) or len(set(given)) < len(given):
        return False
    # Other names: words over numbers, and no word that a neighbouring row has too, as it would an arm.
    return _stands_over_numbers(grid, row, texts) and not _shares_a_label(grid, row, texts)


def _has_visits_again(grid: Grid, row: int, header: Header) -> bool:
    """As "Control, 0, 6, 12" has under "Yoga, 0, 6, 12"."""
    first, *others = grid.columns[:_JUDGED_COLUMNS]
    visits = [cells for cells in others if cells.text(header.rows[-1])]
    same = all(cells.text(row) == cells.text(header.rows[-1]) for cells in visits)
    return same and len(visits) >= 2 and is_word(first.text(row))


def _stands_over_numbers(grid: Grid, row: int, texts: list[str]) -> bool:
    """Whether two of the row's texts each have numbers in the next two rows."""
    if row + 2 >= len(grid.filled):
        return False
    headed = [cells for cells, text in zip(grid.columns, texts, strict=False) if text]
    return sum(is_number(cells.text(row + 1)) and is_number(cells.text(row + 2)) for cells in headed) >= 2


def _shares_a_label(grid: Grid, row: int, texts: list[str]) -> bool:
    near = range(max(0, row - _NEAR_ROWS), min(row + _NEAR_ROWS, len(grid.filled)))
    others = [other for other in near if other != row and grid.filled[other] > 1]
    for cells, text in zip(grid.columns, texts, strict=False):
        if text and any(cells.text(other) == text for other in others):
            return True
    return False


def _start_of_table(grid: Grid, names_row: int) -> int:
    """Its title, if it has one, which may be followed by a blank row."""
    for row in (names_row - 1, names_row - 2):
        if grid.filled[row]:
            return row if is_title(grid, row) and is_word("".join(grid.row(row))) else names_row
    return names_row


def under_subheadings(grid: Grid, whole: Table) -> list[Part]:
    """One row of names, and then each arm's people under a row that holds only its name."""
    alone = np.flatnonzero(grid.filled[whole.rows - 1] == 1).tolist()
    if not 2 <= len(alone) <= MOST_TABLES or alone[0] or min(np.diff([*alone, len(whole.rows)])) < 3:
        return []
    titles = [title_in(grid, int(whole.rows[index]) - 1) for index in alone]
    if not all(map(is_word, titles)) or combining.named_arm(whole):
        return []
    spans = pairwise([*alone, len(whole.rows)])
    return [
        Part(title, replace(whole.only_rows(np.arange(start + 1, end)), notes=whole.notes if not start else ()))
        for title, (start, end) in zip(titles, spans, strict=True)
    ]
