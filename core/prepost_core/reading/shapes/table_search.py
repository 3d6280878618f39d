"""Finds the tables in a sheet that holds several, one under another or side by side."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import Header, find_header, unique_names
from prepost_core.reading.finding.table_finder import table_under
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.column_names import ARM, id_column, named_as_id
from prepost_core.reading.language.notation import is_number, is_word
from prepost_core.reading.language.spelling import loose, tidy
from prepost_core.reading.shapes import combining
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.table import Table

_MOST_TABLES = 60
_MOST_GAPS = 200
_MOST_NAMES = 1000
_MOST_ROWS_SEARCHED = 5000  # in every column
_MOST_CELLS_SEARCHED = 500_000
_JUDGED_COLUMNS = 60
_RENAMED = re.compile(r"\.\.\.\d+$")  # how R tells a repeated name apart
_NUMBERED = re.compile(r"[ _.]?\(?\d\)?$")  # as in "id2, arm2", or pandas' "id.1, arm.1"


def _part(grid: Grid, source: Source, names_row: int | None) -> Part | None:
    """The table in what is left of a grid. Its title is the nearest lone text above its names."""
    try:
        header = find_header(grid, None if names_row is None else names_row + 1, ())
        table = table_under(grid, header, source)
    except UnreadableFileError:
        return None
    names_row = min(header.rows, default=0) if names_row is None else names_row
    above = np.flatnonzero(grid.filled[:names_row])[-1:].tolist()
    title = tidy(" ".join(grid.row(above[0]))).rstrip(":") if above and grid.filled[above[0]] == 1 else ""
    columns = tuple(c for c in table.columns if c.name in header.headings or c.aliases or any(c.values() != ""))
    notes = tuple(note for note in table.notes if "above the column names" not in note.text or not title)
    return Part(title, replace(table, columns=columns, notes=notes))


def side_by_side(grid: Grid, header: Header, whole: Table) -> list[Part]:
    """Each table starts where the first name comes again."""
    for row in reversed(header.rows):
        names = [_NUMBERED.sub("", loose(_RENAMED.sub("", text))) for text in grid.row(row)[:_MOST_NAMES]]
        first = next((name for name in names if name), "")
        starts = [index for index, name in enumerate(names) if name == first]
        repeated = 2 <= len(starts) <= _MOST_TABLES and is_word(first) and min(np.diff(starts)) >= 2
        # "pre1, post1, pre2, post2" are one person's, unless an ID or the arm comes again too.
        exact = len({loose(grid.columns[start].text(row)) for start in starts}) == 1
        if repeated and (exact or named_as_id(replace(whole.columns[0], name=first)) or ARM.fullmatch(first)):
            break
    else:
        return []
    parts = _in_columns(grid, whole, list(pairwise([*starts, len(grid.columns)])), row)
    if len(parts) < 2:
        return []
    alike = combining.same_names(parts) and combining.title_role(parts) != "visit"
    leads = [part.table.columns[0].values().tolist() for part in parts]
    in_step = all(each == leads[0] for each in leads)  # then a row is one person, and the sheet one table
    return parts if alike or (exact and id_column(parts[0].table) and not in_step) else []


def between_blank_columns(grid: Grid, whole: Table) -> list[Part]:
    """With other names, or on other rows. They must have the same arms or IDs, but not in the same rows."""
    edges = np.flatnonzero(np.diff([False, *(not cells.empty for cells in grid.columns), False])).tolist()
    spans = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start > 1]
    if not 2 <= len(spans) <= 12 or len(grid.filled) * len(grid.columns) > _MOST_CELLS_SEARCHED:
        return []
    parts = _in_columns(grid, whole, spans, None)
    first, *others = [part.table for part in parts] or [whole]
    for find in (id_column, combining.named_arm):
        ours, *theirs = (find(table) for table in (first, *others))
        cells = [list(map(loose, map(each.text, range(len(each.positions))))) for each in (ours, *theirs) if each]
        if len(cells) < max(2, len(parts)):
            continue
        if find is id_column and all(other == cells[0] for other in cells[1:]):
            return []  # a row is one person
        wide_alike = find is id_column or len({len(table.columns) for table in (first, *others)}) == 1
        if wide_alike and all(_shuffled(cells[0], other) for other in cells[1:]):
            return parts
    return parts if len(parts) > 1 and combining.same_names(parts) and combining.title_role(parts) != "visit" else []


def _shuffled(ours: list[str], theirs: list[str]) -> bool:
    shared, differing = set(ours) & set(theirs), sum(a != b for a, b in zip(ours, theirs, strict=False) if a and b)
    return len(theirs) > len(ours) / 3 and len(shared) > len(set(theirs)) / 2 and differing > len(theirs) / 4


def _in_columns(grid: Grid, whole: Table, spans: list[tuple[int, int]], names_row: int | None) -> list[Part]:
    source = replace(whole.source, reading=replace(whole.source.reading, separator=None))  # lengths were checked
    parts: list[Part] = []
    for start, end in spans:
        if part := _part(grid.only_columns(start, end), source, names_row):
            names = unique_names(_unnumbered([_RENAMED.sub("", name) for name in part.table.names]))
            columns = tuple(replace(each, name=name) for each, name in zip(part.table.columns, names, strict=True))
            parts.append(
                Part(part.title, replace(part.table, source=whole.source, columns=columns, obstacle=whole.obstacle))
            )
    return parts


def _unnumbered(names: list[str]) -> list[str]:
    endings = {match[0] if (match := _NUMBERED.search(name)) else "" for name in names}
    return [name.removesuffix(*endings) or name for name in names] if len(endings) == 1 else names


def one_under_another(grid: Grid, header: Header, source: Source) -> list[Part]:
    names = [
        text for row in header.rows for cells in grid.columns[:_JUDGED_COLUMNS] if is_word(text := cells.text(row))
    ]
    known = set(map(loose, names))
    rows = [
        row for row in _possible_headers(grid, header, set(map(str.casefold, names))) if _is_header(grid, row, known)
    ]
    rows = [row for before, row in pairwise([-2, *rows]) if row > before + 1]
    if not rows or len(rows) >= _MOST_TABLES:
        return []
    first = max(
        header.rows,
        key=lambda row: sum(loose(a) == loose(b) for a, b in zip(grid.row(row), grid.row(rows[0]), strict=True)),
    )
    starts = [0, *(_start_of_table(grid, row) for row in rows), len(grid.filled)]
    found = (
        _part(grid.only_rows(start, end), source, row)
        for (start, end), row in zip(pairwise(starts), [first, *rows], strict=True)
    )
    return [part for part in found if part]


def _possible_headers(grid: Grid, header: Header, names: set[str]) -> list[int]:
    """Rows after a gap, rows with a column's name, and early rows with no number. A large grid is not unpacked."""
    start = header.rows[-1] + 1
    gaps = np.flatnonzero((grid.filled[start:-1] <= 1) & (grid.filled[start + 1 :] > 1))[:_MOST_GAPS] + start + 1
    columns = [cells for cells in grid.columns if not cells.empty][
        : 2 if len(grid.filled) > _MOST_ROWS_SEARCHED else _JUDGED_COLUMNS
    ]
    again = [row for cells in columns for row in cells.rows_holding(names, _MOST_GAPS) if row >= start]
    full = np.flatnonzero(grid.filled[start : start + _MOST_GAPS] == grid.filled[header.rows].max()) + start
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
    near = [
        [cells.text(each) for cells in grid.columns[:_JUDGED_COLUMNS]]
        for each in range(row + 1, min(row + 3, len(grid.filled)))
    ]
    over_numbers = sum(bool(text) and all(is_number(line[c]) for line in near) for c, text in enumerate(texts))
    others = [*range(max(0, row - 8), row), *range(row + 1, min(row + 8, len(grid.filled)))]
    labels = any(
        text and text == grid.columns[c].text(each)
        for c, text in enumerate(texts)
        for each in others
        if grid.filled[each] > 1
    )
    return len(near) == 2 and over_numbers >= 2 and not labels


def _start_of_table(grid: Grid, names_row: int) -> int:
    """Its title, if it has one, which may be followed by a blank row."""
    for row in (names_row - 1, names_row - 2):
        if grid.filled[row]:
            return row if grid.filled[row] == 1 and is_word("".join(grid.row(row))) else names_row
    return names_row


def under_subheadings(grid: Grid, whole: Table) -> list[Part]:
    """One row of names, and then each arm's people under a row that holds only its name."""
    alone = np.flatnonzero(grid.filled[whole.rows - 1] == 1).tolist()
    if not 2 <= len(alone) <= 12 or alone[0] or min(np.diff([*alone, len(whole.rows)])) < 3:
        return []
    titles = [tidy(" ".join(grid.row(int(whole.rows[index]) - 1))).rstrip(":") for index in alone]
    if not all(map(is_word, titles)) or combining.named_arm(whole):
        return []
    spans = pairwise([*alone, len(whole.rows)])
    return [
        Part(title, replace(whole.only_rows(np.arange(start + 1, end)), notes=whole.notes if not start else ()))
        for title, (start, end) in zip(titles, spans, strict=True)
    ]
