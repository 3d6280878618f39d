"""Several tables -> one, with each person's rows side by side."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import count, people, quoted, quoted_list, verb
from prepost_core.reading.grid import Texts, number_text
from prepost_core.reading.language.column_names import ARM, id_column, mentions
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import id_key, loose
from prepost_core.reading.limits import check_shape
from prepost_core.reading.shapes.combining import (
    RENUMBERED,
    Part,
    assembled,
    columns_by_name,
    named_arm,
    new_column,
    texts_of,
)
from prepost_core.reading.shapes.restarting_ids import qualifiers
from prepost_core.reading.table import Column, Placed, Table

_NEARLY_ALL = 0.9  # leaves room for a few slips in the IDs
SAME_PEOPLE = 0.5  # the share of IDs in common from which two tables hold the same people
_Key = tuple[str, ...]


def id_of(table: Table) -> Column | None:
    """By its name, or else a first column of words or rising whole numbers that tells the rows apart."""
    if named := id_column(table):
        return named
    first = table.columns[0]
    texts = [text for text in texts_of(first) if text]
    if len(set(texts)) < _NEARLY_ALL * len(table.rows):
        return None
    if all(text.isdecimal() and len(text) < 16 for text in texts):
        rises = sum(np.diff(list(map(int, texts))) > 0)
        return first if rises > _NEARLY_ALL * (len(texts) - 1) else None
    return None if any(map(is_number, texts)) else first


def _key_columns(tables: Sequence[Table]) -> list[list[Column]] | None:
    """For each table its IDs, with its arms or sites if the IDs start again in each."""
    known = next(filter(None, map(id_of, tables)), None)
    if known is None:
        return _shared_code(tables)
    ids = []
    for table in tables:
        same_name = table.matching(known.name)
        column = same_name[0] if same_name else id_of(table)
        if column is None:
            return _shared_code(tables)
        ids.append([column])
    if all(map(_tells_rows_apart, ids)):
        return ids
    for further in qualifiers(tables, [column for (column,) in ids]):
        keyed = [[*own, *more] for own, more in zip(ids, further, strict=True)]
        if all(map(_tells_rows_apart, keyed)):
            return keyed
    return None


def _shared_code(tables: Sequence[Table]) -> list[list[Column]] | None:
    """A column of whole numbers under one name, with nearly the same values in each table and none twice."""
    for column in tables[0].columns[:10]:
        found = [table.matching(column.name)[:1] for table in tables]
        if all(found) and all(map(_tells_rows_apart, found)):
            ours, *others = ({key for (key,) in _keys(each)} - {""} for each in found)
            overlap = all(len(ours & each) >= _NEARLY_ALL * min(len(ours), len(each)) for each in others)
            if overlap and all(map(str.isdecimal, ours)):
                return found
    return None


def _keys(columns: list[Column]) -> list[_Key]:
    return list(zip(*(map(id_key, texts_of(column)) for column in columns), strict=True))


def _tells_rows_apart(columns: list[Column]) -> bool:
    keys = [key for key in _keys(columns) if key[0]]
    return len(set(keys)) >= _NEARLY_ALL * len(keys) > 0


def shared_people(first: Table, second: Table) -> float | None:
    """The share of the smaller table's people who are in the other. None if they have no IDs to compare."""
    if (columns := _key_columns([first, second])) is None:
        return None
    ours, theirs = ({key for key in _keys(each) if key[0]} for each in columns)
    return len(ours & theirs) / min(len(ours), len(theirs))


def are_different_people(tables: Sequence[Table]) -> bool:
    """By IDs of which no two tables have the same, on however many rows each."""
    ids = [set(map(id_key, texts_of(column))) - {""} for table in tables if (column := id_of(table))]
    return len(ids) == len(tables) and len(set().union(*ids)) == sum(map(len, ids))


def can_join(first: Table, second: Table) -> bool:
    if (share := shared_people(first, second)) is not None:
        return share >= SAME_PEOPLE
    arms = [list(map(loose, texts_of(arm))) for table in (first, second) if (arm := named_arm(table))]
    arms_agree = len(arms) < 2 or arms[0] == arms[1]
    in_step = len(first.rows) == len(second.rows) and arms_agree
    return in_step and not (id_column(first) and id_column(second))


def joined(parts: Sequence[Part], what: str) -> Table:
    """Everyone in any part gets a row: by ID if the parts have one, and else by position."""
    key_columns = _key_columns([part.table for part in parts])
    places, size = _places(parts, key_columns)
    notes = _join_notes(what, key_columns, places, size)
    if key_columns:
        notes += _qualifier_notes(parts, key_columns)
        parts = [_with_columns(part, each[1:]) for part, each in zip(parts, key_columns, strict=True)]
    ids = {index: each[0] for index, each in enumerate(key_columns or ())}
    columns = []
    if ids:
        columns.append(new_column(ids[0].name, _first_given(_spread(ids, places, size)), _origins(ids, places)))
    without_ids = [_without(part, ids.get(index)) for index, part in enumerate(parts)]
    for found in columns_by_name(without_ids).values():
        more, note = _joined_columns(parts, found, places, size)
        columns += more
        if note:
            notes.append(note)
    check_shape(size, len(columns))
    table = assembled(parts, columns, notes)
    source = replace(table.source, ids_restart=len(key_columns[0]) > 1 if key_columns else False)
    return replace(table, source=source, obstacle=_entered_twice(parts, ids, places) or table.obstacle)


def _places(parts: Sequence[Part], key_columns: list[list[Column]] | None) -> tuple[list[Ints], int]:
    """For each part, where its rows go in the joined table; and the number of rows there."""
    person_of: dict[object, int] = {}
    places = []
    for index, part in enumerate(parts):
        keys = _keys(key_columns[index]) if key_columns else [(str(row),) for row in range(len(part.table.rows))]
        # A row with a blank ID matches no other.
        known = [key if key[0] else (index, row) for row, key in enumerate(keys)]
        places.append(np.array([person_of.setdefault(key, len(person_of)) for key in known]))
    return places, len(person_of)


def _entered_twice(parts: Sequence[Part], ids: dict[int, Column], places: list[Ints]) -> Question | None:
    """Names someone with two rows, in the last part that has such a person."""
    for index, column in reversed(ids.items()):
        place = places[index]
        twice = np.flatnonzero(np.bincount(place)[place] > 1)
        if twice.size:
            person = column.text(int(twice[0]))
            rows = parts[index].table.rows[place == place[twice[0]]]
            return Question(
                f"Person {quoted(person)} is in rows {rows[0]:,} and {rows[1]:,} of {quoted(_title(parts, index))}, "
                "so nobody can tell which to join. Mend that in the file."
            )
    return None


def _join_notes(what: str, key_columns: list[list[Column]] | None, places: list[Ints], size: int) -> list[Note]:
    how = f"by {quoted_list(column.name for column in key_columns[0])}" if key_columns else "row by row, with no ID"
    text = f"The columns of {what} were joined {how}, giving {people(size)}. {RENUMBERED}"
    notes = [Note(text, "data" if key_columns else "warning")]
    parts_per_person = np.bincount(np.concatenate(places))
    if absent := int((parts_per_person < len(places)).sum()):
        text = (
            f"{people(absent)} {verb(absent, 'is', 'are')} not in all of them, and {verb(absent, 'has', 'have')} "
            "blanks there. Check that their IDs are written alike."
        )
        notes.append(Note(text, "warning"))
    return notes


def _qualifier_notes(parts: Sequence[Part], key_columns: list[list[Column]]) -> list[Note]:
    """Of the arms or sites that had to be filled in to tell people apart."""
    notes = []
    for index, (part, (_, *further)) in enumerate(zip(parts, key_columns, strict=True)):
        for column in further:
            name = quoted(column.name)
            if column.name not in part.table.names:
                text = (
                    f"{quoted(_title(parts, index))} has no {name}, and its IDs start again. Its blocks of people were "
                    "taken to be in the same order as where the arms are named. Check that they are."
                )
                notes.append(Note(text, "warning"))
            elif column not in part.table.columns:
                notes.append(
                    Note(f"The IDs start again at each label in {name}, so a blank took the one above.", "data")
                )
    return list(dict.fromkeys(notes))


def _with_columns(part: Part, columns: list[Column]) -> Part:
    return replace(part, table=reduce(Table.with_column, columns, part.table))


def _title(parts: Sequence[Part], index: int) -> str:
    return parts[index].title or f"table {index + 1}"


def _without(part: Part, column: Column | None) -> Part:
    columns = tuple(each for each in part.table.columns if each is not column)
    return replace(part, table=replace(part.table, columns=columns))


def _spread(columns: dict[int, Column], places: list[Ints], size: int) -> list[Texts]:
    spread = [np.full(size, "", object) for _ in columns]
    for values, (index, column) in zip(spread, columns.items(), strict=True):
        values[places[index]] = column.values()
    return spread


def _origins(columns: dict[int, Column], places: list[Ints]) -> list[Placed]:
    return [(column, places[index]) for index, column in columns.items()]


def _first_given(spread: list[Texts]) -> list[object]:
    return [next((value for value in values if value != ""), "") for values in zip(*spread, strict=True)]


def _joined_columns(
    parts: Sequence[Part], found: dict[int, Column], places: list[Ints], size: int
) -> tuple[list[Column], Note | None]:
    """A name that several parts have is one column if they agree, as the arm does, and else one for each."""
    name = next(iter(found.values())).name
    spread, origins = _spread(found, places, size), _origins(found, places)
    distinct = (
        {loose(value) if isinstance(value, str) else number_text(value) for value in values} - {""}
        for values in zip(*spread, strict=True)
    )
    differing = sum(len(values) > 1 for values in distinct) if len(found) > 1 else 0
    if not differing:
        return [new_column(name, _first_given(spread), origins)], None
    columns = [
        new_column(f"{name} {_title(parts, i)}", values, [origin], (name,))
        for i, values, origin in zip(found, spread, origins, strict=True)
    ]
    text = f"{quoted(name)} differs between them in {count(differing, 'row')}, so each one's column was kept."
    # A measurement differs for most people. What differs for few, or is the arm, was meant to agree.
    should_agree = differing < size / 5 or mentions(ARM, name)
    return columns, Note(text, "warning") if should_agree else None
