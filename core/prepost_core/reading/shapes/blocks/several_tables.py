"""A sheet that holds two or more tables: how they belong together."""

from dataclasses import replace

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import count, quoted_list
from prepost_core.reading.finding.header_row import Header
from prepost_core.reading.grid import Cells, Grid
from prepost_core.reading.language.column_names import CONTROL, mentions
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.language.time_words import readings
from prepost_core.reading.shapes import combining, joining
from prepost_core.reading.shapes.blocks.block_headings import likely_arms, titled_by_headings
from prepost_core.reading.shapes.blocks.tables_below import (
    MOST_TABLES,
    later_headers,
    one_under_another,
    under_subheadings,
)
from prepost_core.reading.shapes.blocks.tables_beside import between_blank_columns, side_by_side
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.shapes.offers import AS_IS, shape_question
from prepost_core.reading.table import Table

_TOO_MANY = (
    f"The sheet holds more than the limit of {MOST_TABLES:,} tables. They were read as one, under the first one's "
    "column names, and their titles were not used. Check that all have their columns in the same order."
)


def combined(grid: Grid, header: Header, whole: Table) -> Table:
    """`whole` is the sheet read as one table, which is returned if it is one."""
    shape = whole.source.reading.shape
    if not header.rows or shape == (AS_IS,):
        return whole
    parts = between_blank_columns(grid, whole) or side_by_side(grid, header, whole)
    beside = bool(parts)
    if not beside:
        headers = later_headers(grid, header)
        if len(headers) >= MOST_TABLES:
            return replace(whole, notes=(Note(_TOO_MANY, "warning"), *whole.notes))
        parts = _blocks(grid, header, whole, headers)
    if len(parts) < 2:
        return whole
    what = f"{len(parts)} tables side by side" if beside else f"the sheet's {len(parts)} tables"
    role = combining.title_role(parts)
    if "join-tables" in shape:
        return joining.joined(parts, what)
    if "arm-columns" in shape and (arms := titled_by_headings(parts)):
        return combining.stacked(_named_alike(arms), what, "arm")
    if "stack-tables" in shape or "arm-columns" in shape:
        return combining.stacked(_named_alike(parts), what, role)
    if "first-table" in shape or "last-table" in shape:
        return _only(parts, "first" if "first-table" in shape else "last", chosen=True)
    return _settled_or_asked(parts, whole, what, beside)


def _blocks(grid: Grid, header: Header, whole: Table, headers: list[int]) -> list[Part]:
    parts = one_under_another(grid, header, whole.source, headers) if headers else []
    return parts or under_subheadings(grid, whole)


def has_block_for_each_arm(grid: Grid, header: Header, whole: Table) -> bool:
    """One under another. Then its columns are not arms too, unless one of them is named as a control."""
    if not header.rows:
        return False
    headers = later_headers(grid, header)
    if len(headers) >= combining.MOST_ARMS or len(parts := _blocks(grid, header, whole, headers)) < 2:
        return False
    parts = likely_arms(parts) or parts
    return combining.title_role(parts) == "arm" and not any(mentions(CONTROL, name) for name in parts[0].table.names)


def _settled_or_asked(parts: list[Part], whole: Table, what: str, beside: bool) -> Table:
    tables = [part.table for part in parts]
    first, *others = tables
    role = combining.title_role(parts)
    if likely_arms(parts) and not all(_is_aside(other, first) for other in others):
        return replace(whole, obstacle=_how_they_belong(parts, what, beside))
    if not beside and not role and _is_reprinted(parts):
        return whole
    may_stack = combining.same_names(parts) and role != "arm"
    if may_stack and (combining.told_apart(parts) or joining.are_different_people(tables)):
        return combining.stacked(parts, what, role)
    if all(_is_aside(other, first) for other in others):
        return _only(parts, "first", chosen=False)  # such as a few means
    return replace(whole, obstacle=_how_they_belong(parts, what, beside))


def _shares(parts: list[Part]) -> list[float | None]:
    """For each later table, the share of its people that the first has too. None if there are no IDs to compare."""
    return [joining.shared_people(parts[0].table, part.table) for part in parts[1:]]


def _is_reprinted(parts: list[Part]) -> bool:
    """Whether it is one table whose names are printed again, as on each page."""
    if any(_places(part.table) != _places(parts[0].table) for part in parts[1:]):
        return False
    same_people = any(share is not None and share >= joining.SAME_PEOPLE for share in _shares(parts))
    return not same_people or combining.told_apart(parts)


def _how_they_belong(parts: list[Part], what: str, beside: bool) -> Question:
    """The likeliest answer comes first, and is the one that is previewed."""
    role, alike = combining.title_role(parts), combining.same_names(parts)
    arms = parts if alike and role == "arm" else likely_arms(parts)
    if arms:
        text = f"There seems to be a block for each arm: {quoted_list(part.title for part in arms)}. Is that right?"
        stack = {"arm-columns": "Yes, put the arms together"}
        likely_stacked = True
    else:
        where = f"{len(parts)} tables side by side" if beside else _below(len(parts))
        text = f"This sheet has {where}. How do they belong together?"
        stack = {"stack-tables": "Different people: put the rows together"}
        likely_stacked = alike and role != "visit" and None in _shares(parts)
    joinable = all(joining.can_join(parts[0].table, part.table) for part in parts[1:])
    join = {"join-tables": "The same people: join them"} if joinable else {}
    only_one = {"first-table": "Use only the first", "last-table": "Use only the last"}
    if joinable and not likely_stacked:
        return shape_question(text, join | stack | only_one, joining.joined(parts, what))
    result = combining.stacked(_named_alike(arms or parts), what, "arm" if arms else role)
    return shape_question(text, stack | join | only_one, result)


def _below(tables: int) -> str:
    return "a second table under the first" if tables == 2 else f"{tables:,} tables, one under another"


def _is_aside(table: Table, main: Table) -> bool:
    """Whether it is much shorter than the main table, and about something else."""
    like_people = len(table.columns) == len(main.columns) and any(combining.could_be_arm(c, 1) for c in table.columns)
    return len(table.rows) < len(main.rows) / 3 and len(set(table.names) & set(main.names)) < 2 and not like_people


def _places(table: Table) -> list[tuple[str, Cells]]:
    return [(column.name, column.cells) for column in table.columns]


def _named_alike(parts: list[Part]) -> list[Part]:
    """A table that shares hardly a name with the first, but is as wide, is taken to have its order of columns.

    Only the baseline may stand elsewhere, if both tables' names say which it is.
    """
    first = parts[0].table

    def renamed(table: Table) -> Table:
        known = set(map(loose, first.names))
        moved = [a for a, b in zip(table.names, first.names, strict=False) if loose(a) != loose(b)]
        if len(table.columns) != len(first.columns) or not moved or known & set(map(loose, moved)):
            return table
        names, ours, theirs = list(first.names), _baselines(first), _baselines(table)
        if len(ours) == len(theirs) == 1:
            names[ours[0]], names[theirs[0]] = names[theirs[0]], names[ours[0]]
        columns = tuple(replace(column, name=name) for column, name in zip(table.columns, names, strict=True))
        taken_as = [name for name, own in zip(names, table.names, strict=True) if own in moved]
        note = Note(f"{quoted_list(moved)} were taken as the first table's {quoted_list(taken_as)}.", "warning")
        return replace(table, columns=columns, notes=(*table.notes, note))

    return [replace(part, table=renamed(part.table)) for part in parts]


def _baselines(table: Table) -> list[int]:
    return [i for i, name in enumerate(table.names) if any(each.moment.is_baseline for each in readings(name)[:1])]


def _only(parts: list[Part], which: str, chosen: bool) -> Table:
    table = parts[0 if which == "first" else -1].table
    left = sum(len(part.table.rows) for part in parts) - len(table.rows)
    text = f"Of the sheet's {len(parts)} tables, only the {which} was read. That leaves out {count(left, 'row')}."
    return replace(table, notes=(Note(text, "data" if chosen else "warning"), *table.notes))
