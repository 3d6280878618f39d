"""REDCap gives each filling of a repeating form, such as an adverse event, a row of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, quoted, verb
from prepost_core.reading.grid import Texts
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.shapes.combining import new_column
from prepost_core.reading.shapes.offers import AS_IS, may_ask, shape_question
from prepost_core.reading.table import Column, Table

# An export has either raw names or labels.
_FORM = "redcap_repeat_instrument", "repeat instrument"
_INSTANCE = "redcap_repeat_instance", "repeat instance"
_EVENT = "redcap_event_name", "event name"
_VISIT_FORM_SHARE = 0.7  # of people: most have a form that holds the outcome, and few one for adverse events


def _named(table: Table, names: tuple[str, ...]) -> list[Column]:
    return [column for column in table.columns if column.name.casefold() in names]


@dataclass(frozen=True)
class _Form:
    name: str
    rows: Bools
    homes: Ints  # for each of its rows, that person's main row, or -1
    columns: list[Column]  # filled in its rows, and in no main row

    @property
    def once_each(self) -> bool:
        return bool(self.homes.min() >= 0) and len(set(self.homes)) == len(self.homes)


def without_repeats(table: Table, expected: Sequence[str]) -> Table:
    """A form that each person has once joins their main row. Others go, unless they may hold the visits."""
    shape = table.source.reading.shape
    if not _named(table, _FORM) or AS_IS in shape:
        return table
    form_of_row = _named(table, _FORM)[0].values()
    main = form_of_row == ""
    if main.all() or not main.any():
        return table
    homes = _main_rows(table, main)
    people = len(set(homes[main]))
    wanted = {column for name in expected for column in table.matching(name)}
    may_join = not wanted & _counters(table)
    must_skip = "skip-repeats" in shape

    joined, skipped, notes = [], [], []
    for form in _forms(table, form_of_row, homes):
        if may_join and form.once_each:
            joined.append(form)
            notes.append(_joined_note(form))
        elif must_skip or wanted.isdisjoint(form.columns):
            skipped.append(form)
            notes.append(_skipped_note(form))
    result = _with_joined(table, joined).only_rows(_rows_left(table, [*joined, *skipped]))
    result = replace(result, notes=(*table.notes, *notes))

    doubtful = next((form for form in skipped if _may_hold_visits(form, people)), None)
    if must_skip or doubtful is None or not may_ask(table, expected):
        return result
    text = (
        f"REDCap's form {quoted(doubtful.name)} repeats, and has a row for each time. "
        "Does it hold the outcome at each visit?"
    )
    choices = {"skip-repeats": "No, skip those rows", AS_IS: "Yes, keep them"}
    return replace(table, obstacle=shape_question(text, choices, result))


def _counters(table: Table) -> set[Column]:
    """The columns that say which form a row is, and which filling of it."""
    return {*_named(table, _FORM), *_named(table, _INSTANCE)}


def _main_rows(table: Table, main: Bools) -> Ints:
    """For each row, the main row of the same person and event, or -1."""
    key_columns = (table.columns[0], *_named(table, _EVENT))
    keys = list(zip(*(column.values() for column in key_columns), strict=True))
    main_row = {key: index for index, key in enumerate(keys) if main[index]}
    return np.array([main_row.get(key, -1) for key in keys])


def _forms(table: Table, form_of_row: Texts, homes: Ints) -> Iterator[_Form]:
    main, counters = form_of_row == "", _counters(table)
    filled = {column: column.values() != "" for column in table.columns if column not in counters}
    for name in dict.fromkeys(form_of_row[~main]):
        rows = form_of_row == name
        own = [column for column, has in filled.items() if has[rows].any() and not has[main].any()]
        yield _Form(str(name), rows, homes[rows], own)


def _with_joined(table: Table, forms: list[_Form]) -> Table:
    """The forms' values are copied to the main rows."""
    moved: dict[Column, Texts] = {}
    places = np.arange(len(table.rows))
    for form in forms:
        places[form.rows] = form.homes
        for column in form.columns:
            values = moved.setdefault(column, column.values())
            values[form.homes] = values[form.rows]
    columns = tuple(new_column(c.name, moved[c], [(c, places)], c.aliases) if c in moved else c for c in table.columns)
    return replace(table, columns=columns)


def _rows_left(table: Table, forms: list[_Form]) -> Ints:
    """Without these forms. Someone with no other row keeps their first, so that they are still counted."""
    kept = np.ones(len(table.rows), bool)
    for form in forms:
        kept &= ~form.rows
    people = table.columns[0].values()
    present = set(people[kept])
    for index, person in enumerate(people):
        if person not in present:
            present.add(person)
            kept[index] = True
    return np.flatnonzero(kept)


def _joined_note(form: _Form) -> Note:
    rows = count(len(form.homes), "row")
    text = f"REDCap's form {quoted(form.name)} has {rows}, one for each person. Each joined their main row."
    return Note(text, "data")


def _skipped_note(form: _Form) -> Note:
    size = len(form.homes)
    text = (
        f"{count(size, 'row')} of REDCap's repeating form {quoted(form.name)} {verb(size, 'was', 'were')} skipped: "
        "they are not further people."
    )
    return Note(text, "data")


def _may_hold_visits(form: _Form, people: int) -> bool:
    return len(set(form.homes)) >= _VISIT_FORM_SHARE * people and _has_numbers(form.columns, form.rows)


def _has_numbers(columns: list[Column], rows: Bools) -> bool:
    """Beyond the code that says whether a form is complete."""
    first = np.flatnonzero(rows)[:20].tolist()
    measures = (column for column in columns if not column.name.casefold().rstrip("?").endswith("complete"))
    return any(is_number(column.text(index)) for column in measures for index in first)
