"""REDCap gives each filling of a repeating form, such as an adverse event, a row of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.model.arrays import Bools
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


def _named(table: Table, names: tuple[str, ...]) -> list[Column]:
    return [column for column in table.columns if column.name.casefold() in names]


def without_repeats(table: Table, expected: Sequence[str]) -> Table:
    """A form that each person has once joins their main row. Others go, unless they may hold the visits."""
    shape = table.source.reading.shape
    if not _named(table, _FORM) or AS_IS in shape:
        return table
    forms = _named(table, _FORM)[0].values()
    main = forms == ""
    keys = list(zip(*(column.values() for column in (table.columns[0], *_named(table, _EVENT))), strict=True))
    main_row = {key: index for index, key in enumerate(keys) if main[index]}
    if main.all() or not main_row:
        return table
    home = np.array([main_row.get(key, -1) for key in keys])
    filled = {column: column.values() != "" for column in table.columns}
    wanted = {column for name in expected for column in table.matching(name)}
    counters = {*_named(table, _FORM), *_named(table, _INSTANCE)}
    moved: dict[Column, Texts] = {}
    kept, notes, doubtful = np.ones(len(keys), bool), [], None
    for form in dict.fromkeys(forms[~main]):
        rows = forms == form
        own = [c for c, has in filled.items() if has[rows].any() and not has[main].any() and c not in counters]
        homes, name, number = home[rows], quoted(str(form)), count(int(rows.sum()), "row")
        if homes.min() >= 0 and len(set(homes)) == len(homes) and not wanted & counters:
            for column in own:
                values = moved.setdefault(column, column.values())
                values[homes] = values[rows]
            notes.append(
                Note(f"REDCap's form {name} has {number}, one for each person. Each joined their main row.", "data")
            )
        elif wanted.intersection(own) and "skip-repeats" not in shape:
            continue
        else:
            if "skip-repeats" not in shape and len(set(homes)) >= 0.7 * len(main_row) and _has_numbers(own, rows):
                doubtful = doubtful or name
            were = verb(int(rows.sum()), "was", "were")
            notes.append(
                Note(f"{number} of REDCap's repeating form {name} {were} skipped: they are not further people.", "data")
            )
        kept &= ~rows
    present = {key[0] for key, stays in zip(keys, kept, strict=True) if stays}
    for index, key in enumerate(keys):  # someone with no other row is still counted
        if key[0] not in present:
            present.add(key[0])
            kept[index] = True
    columns = tuple(new_column(c.name, moved[c], c.aliases) if c in moved else c for c in table.columns)
    result = replace(table, columns=columns, notes=(*table.notes, *notes)).only_rows(np.flatnonzero(kept))
    if not doubtful or not may_ask(table, expected):
        return result
    text = f"REDCap's form {doubtful} repeats, and has a row for each time. Does it hold the outcome at each visit?"
    choices = {"skip-repeats": "No, skip those rows", AS_IS: "Yes, keep them"}
    return replace(table, obstacle=shape_question(text, choices, result))


def _has_numbers(columns: list[Column], rows: Bools) -> bool:
    """Beyond the code that says whether a form is complete."""
    first = np.flatnonzero(rows)[:20].tolist()
    measures = (column for column in columns if not column.name.casefold().rstrip("?").endswith("complete"))
    return any(is_number(column.text(index)) for column in measures for index in first)
