"""Finds tables that stand side by side."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.reading.finding.header_row import Header, unique_names
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.column_names import ARM, CONTROL, id_column, mentions, named_as_id
from prepost_core.reading.language.notation import is_word
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes import combining
from prepost_core.reading.shapes.blocks.block_headings import likely_arms
from prepost_core.reading.shapes.blocks.titled_table import part_in
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.table import Column, Table

_MOST_CELLS_SEARCHED = 500_000
_RENAMED = re.compile(r"\.\.\.\d+$")  # how R tells a repeated name apart
_NUMBERED = re.compile(r"[ _.]?\(?\d\)?$")  # as in "id2, arm2", or pandas' "id.1, arm.1"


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
        if part := part_in(grid.only_columns(start, end), source, names_row):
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
