"""Finds the tables in a sheet that holds several, one under another or side by side."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import Header, find_header, unique_names
from prepost_core.reading.finding.table_finder import table_under
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.column_names import ARM, CONTROL, id_column, mentions, named_as_id
from prepost_core.reading.language.notation import is_number, is_word
from prepost_core.reading.language.spelling import loose, tidy
from prepost_core.reading.shapes import combining
from prepost_core.reading.shapes.block_headings import likely_arms
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.table import Column, Table

MOST_TABLES = 2000  # each takes some milliseconds to read
_MOST_PAGES = 60  # with more, untitled and under the very same names, it is one table as printed
_FIRST_LOOK = 200  # rows of each kind that may be a header
_MOST_ROWS_SEARCHED = 5000  # in every column
_MOST_CELLS_SEARCHED = 500_000
_JUDGED_COLUMNS = 60
_NEAR_ROWS = 8  # within which an arm is likely to come again
_RENAMED = re.compile(r"\.\.\.\d+$")  # how R tells a repeated name apart
_NUMBERED = re.compile(r"[ _.]?\(?\d\)?$")  # as in "id2, arm2", or pandas' "id.1, arm.1"


def _part(grid: Grid, source: Source, names_row: int | None) -> Part | None:
    """The table in what is left of a grid. Its title is the nearest lone text above its names."""
    try:
        header = find_header(grid, None if names_row is None else names_row + 1, ())
        top = min(header.rows, default=0)
        above = np.flatnonzero(grid.filled[:top])[-1:].tolist()
        title = _title_in(grid, above[0]) if above and _is_title(grid, above[0]) else ""
        if title:  # it is used, so no note should say that it was skipped
            grid = replace(grid.only_rows(top, len(grid.filled)), notes=grid.notes)
        table = table_under(grid, header, source)
    except UnreadableFileError:
        return None
    columns = tuple(c for c in table.columns if c.name in header.headings or c.aliases or any(c.values() != ""))
    return Part(title, replace(table, columns=columns))


def _title_in(grid: Grid, row: int) -> str:
    """Its first text, but for a lead such as "Group:" in a cell of its own."""
    first, *others = (tidy(text).rstrip(":") for text in grid.row(row) if text)
    return others[0] if others and ARM.fullmatch(first.casefold()) else first


def _is_title(grid: Grid, row: int) -> bool:
    """One cell, or two words after a gap, such as "Group:" and "Yoga"."""
    if grid.filled[row] == 2 and not (row and grid.filled[row - 1]):
        return all(map(is_word, filter(None, grid.row(row)))) and bool(grid.columns[0].text(row))
    return bool(grid.filled[row] == 1)


def side_by_side(grid: Grid, header: Header, whole: Table) -> list[Part]:
    """Each table starts where the first name comes again."""
    for row in reversed(header.rows):
        if starts := _starts_of_tables(grid, row, whole):
            break
    else:
        return _touching_arms(grid, header.rows[-1], whole)
    parts = _in_columns(grid, whole, list(pairwise([*starts, len(grid.columns)])), row)
    if len(parts) < 2:
        return []
    if _are_alike(parts):
        return parts
    leads = [part.table.columns[0].values().tolist() for part in parts]
    in_step = all(each == leads[0] for each in leads)  # then a row is one person, and the sheet one table
    if _same_heading(grid, row, starts) and id_column(parts[0].table) and not in_step:
        return parts
    return []


def _touching_arms(grid: Grid, row: int, whole: Table) -> list[Part]:
    """As in "Yoga ID, pre, post, Control ID, pre, post", where only the first name of each is its own."""
    names = grid.row(row)
    starts = [index - 1 for index, name in enumerate(names) if index and name and name == names[1]]
    if not 2 <= len(starts) <= combining.MOST_ARMS or not any(mentions(CONTROL, names[start]) for start in starts):
        return []
    parts = _in_columns(grid, whole, list(pairwise([*starts, len(names)])), row)
    return parts if len(parts) > 1 and likely_arms(parts) else []


def _starts_of_tables(grid: Grid, row: int, whole: Table) -> list[int]:
    """The columns that have this row's first name, if it comes again as the start of a table would."""
    names = [_NUMBERED.sub("", loose(_RENAMED.sub("", text))) for text in grid.row(row)]
    first = next((name for name in names if name), "")
    starts = [index for index, name in enumerate(names) if name == first]
    if len(starts) < 2 or not is_word(first) or min(np.diff(starts)) < 2:
        return []
    # "pre1, post1, pre2, post2" are one person's, unless an ID or the arm comes again too.
    is_id_or_arm = named_as_id(replace(whole.columns[0], name=first)) or ARM.fullmatch(first)
    return starts if is_id_or_arm or _same_heading(grid, row, starts) else []


def _same_heading(grid: Grid, row: int, columns: list[int]) -> bool:
    return len({loose(grid.columns[column].text(row)) for column in columns}) == 1


def _are_alike(parts: list[Part]) -> bool:
    """They have the same columns, and not because each is a visit."""
    return combining.same_names(parts) and combining.title_role(parts) != "visit"


def between_blank_columns(grid: Grid, whole: Table) -> list[Part]:
    """With other names, or on other rows. They must have the same arms or IDs, but not in the same rows."""
    spans = _filled_spans(grid)
    if not 2 <= len(spans) <= combining.MOST_ARMS or len(grid.filled) * len(grid.columns) > _MOST_CELLS_SEARCHED:
        return []
    parts = _in_columns(grid, whole, spans, None)
    if len(parts) < 2:
        return []
    if ids := _cells_in_each(parts, id_column):
        if all(other == ids[0] for other in ids[1:]):
            return []  # a row is one person
        if all(_shuffled(ids[0], other) for other in ids[1:]):
            return parts
    if arms := _cells_in_each(parts, combining.named_arm):
        equally_wide = len({len(part.table.columns) for part in parts}) == 1
        if equally_wide and all(_shuffled(arms[0], other) for other in arms[1:]):
            return parts
    return parts if _are_alike(parts) or likely_arms(parts) else []


def _filled_spans(grid: Grid) -> list[tuple[int, int]]:
    """The start and end of each run of two or more columns that are not blank."""
    filled = [not cells.empty for cells in grid.columns]
    edges = np.flatnonzero(np.diff([False, *filled, False])).tolist()
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start > 1]


def _cells_in_each(parts: list[Part], find: Callable[[Table], Column | None]) -> list[list[str]]:
    """The texts of the column that `find` picks in each part. Empty if a part has none."""
    found = []
    for part in parts:
        column = find(part.table)
        if column is None:
            return []
        found.append([loose(text) for text in combining.texts_of(column)])
    return found


def _shuffled(ours: list[str], theirs: list[str]) -> bool:
    """Whether `theirs` are mostly our values, but often on other rows."""
    long_enough = len(theirs) > len(ours) / 3
    mostly_ours = len(set(ours) & set(theirs)) > len(set(theirs)) / 2
    differing = sum(a != b for a, b in zip(ours, theirs, strict=False) if a and b)
    return long_enough and mostly_ours and differing > len(theirs) / 4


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
    """Without a number that they all end in, as "id2" and "arm2" do."""
    endings = {match[0] if (match := _NUMBERED.search(name)) else "" for name in names}
    if len(endings) != 1:
        return names
    (ending,) = endings
    return [name.removesuffix(ending) or name for name in names]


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
        _part(grid.only_rows(start, end), source, row)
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
            return row if _is_title(grid, row) and is_word("".join(grid.row(row))) else names_row
    return names_row


def under_subheadings(grid: Grid, whole: Table) -> list[Part]:
    """One row of names, and then each arm's people under a row that holds only its name."""
    alone = np.flatnonzero(grid.filled[whole.rows - 1] == 1).tolist()
    if not 2 <= len(alone) <= MOST_TABLES or alone[0] or min(np.diff([*alone, len(whole.rows)])) < 3:
        return []
    titles = [_title_in(grid, int(whole.rows[index]) - 1) for index in alone]
    if not all(map(is_word, titles)) or combining.named_arm(whole):
        return []
    spans = pairwise([*alone, len(whole.rows)])
    return [
        Part(title, replace(whole.only_rows(np.arange(start + 1, end)), notes=whole.notes if not start else ()))
        for title, (start, end) in zip(titles, spans, strict=True)
    ]
