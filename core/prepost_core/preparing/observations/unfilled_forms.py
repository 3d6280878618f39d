"""REDCap exports 0 for the checkboxes and calculated fields of a form that nobody has filled in."""

import re
from collections.abc import Iterator

import numpy as np

from prepost_core.model.arrays import Bools
from prepost_core.model.messages.words import quoted_list
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.observations.cell_tests import (
    as_in_the_file,
    blank,
    columns_named,
    items_of,
    visit_columns,
    where,
)
from prepost_core.preparing.observations.suspects import Kind, Suspects, suspect_cells
from prepost_core.reading.language.column_names import PERSONAL, mentions, words_of
from prepost_core.reading.table import Column, Table

UNFILLED = Kind(
    skip="unfilled-missing",
    skip_button="Treat these zeros as missing",
    keep="unfilled-zero",
    keep_button="These zeros are real",
    reason="never filled in",
    risk="If nothing was filled in, they are missing values and not scores of 0.",
)
ZERO = re.compile(r"-?0(?:[.,]0+)?%?|unchecked")

# Each form ends in its status. Where the events were put side by side, the event's name follows.
_STATUS = re.compile(r".+_complete(?P<event>[._].+)?|complete\?(?: \(\w+\)|\.\d+)?", re.IGNORECASE)
_INCOMPLETE = re.compile(r"0(?:[.,]0+)?|incomplete")
_UNVERIFIED = re.compile(r"1(?:[.,]0+)?|unverified")
_COMPLETE = re.compile(r"2(?:[.,]0+)?|complete")
_CHECKBOX = re.compile(r"___|\(choice=")
_NO_ANSWER = re.compile(rf"{ZERO.pattern}|\[not completed\]")


def unfilled_forms(table: Table, settings: Settings) -> Suspects | None:
    statuses = [column for column in table.columns if _STATUS.fullmatch(column.name) and _is_a_status(column)]
    if not statuses:
        return None
    cells: dict[str, Bools] = {}
    named, evidence = [], [column.name for column in statuses]  # they all show where the forms begin and end
    for status, column, fields, others in _forms_in_use(table, settings, statuses):
        rows = _zeros_if_incomplete(table, settings, status, fields)
        for other in others:
            if rows.any() and (answered := rows & ~blank(other) & ~where(other, _NO_ANSWER.fullmatch)).any():
                rows &= ~answered
                evidence.append(other.name)
        if rows.any():
            named.append(status.name)
            whole = fields == items_of(table, column)
            cells |= {column.name: rows} if whole else {each.name: rows & ~blank(each) for each in fields}
    sign = f"0 on an empty form, which {quoted_list(dict.fromkeys(named), 4)} did not mark as complete"
    return suspect_cells(UNFILLED, sign, evidence, cells)


def _is_a_status(column: Column) -> bool:
    known = [where(column, pattern.fullmatch) for pattern in (_INCOMPLETE, _UNVERIFIED, _COMPLETE)]
    return bool(np.any([blank(column), *known], axis=0).all())


def _forms_in_use(
    table: Table, settings: Settings, statuses: list[Column]
) -> Iterator[tuple[Column, Column, list[Column], list[Column]]]:
    """A form's status, an outcome's column, those of its items that are on the form, and the form's other fields."""
    roles = settings.roles
    elsewhere = columns_named(table, (roles.arm, roles.id, roles.time, roles.cluster))
    for outcome in settings.outcomes:
        visits = {column: items_of(table, column) for column in visit_columns(table, settings, outcome)}
        for status in statuses:
            before = _columns_before(table, status, statuses)
            for column, items in visits.items():
                at_other_visits = {item for other in visits.values() for item in other}.difference(items)
                form = _from_its_first_field(before, items, {*statuses, *at_other_visits}, statuses)
                if fields := [item for item in items if item in form]:
                    others = [c for c in form if c not in (*fields, *elsewhere) and not mentions(PERSONAL, c.name)]
                    yield status, column, fields, others


def _columns_before(table: Table, status: Column, statuses: list[Column]) -> list[Column]:
    """Of the same event, nearest first, as far as the status of the form before."""
    named = _STATUS.fullmatch(status.name)
    event, found = (named and named["event"]) or "", []
    for column in reversed(table.columns[: table.columns.index(status)]):
        if column.name.endswith(event) and not isinstance(column, BuiltColumn):
            found.append(column)
            if column in statuses:
                break
    return found


def _from_its_first_field(
    before: list[Column], items: list[Column], ends: set[Column], statuses: list[Column]
) -> list[Column]:
    """With no status before it, a form starts at the first field named like the items: the record's own come first."""
    end = next((index for index, column in enumerate(before) if column in ends), len(before))
    form = before[:end]
    if end < len(before) and before[end] in statuses:
        return form
    starts = {words_of(item.name)[:1] for item in items}
    alike = [index for index, column in enumerate(form) if words_of(column.name)[:1] in starts]
    return form[: alike[-1] + 1] if alike else []


def _zeros_if_incomplete(table: Table, settings: Settings, status: Column, fields: list[Column]) -> Bools:
    """Many teams never set the status. Then only a checkbox is suspect, since a field that is typed stays blank."""
    is_used = where(status, _COMPLETE.fullmatch).any()
    if not (is_used or all(_CHECKBOX.search(field.name) for field in fields)):
        return np.zeros(len(table.rows), bool)
    rows = blank(status) | where(status, _INCOMPLETE.fullmatch)
    zeros = [where(field, ZERO.fullmatch) & as_in_the_file(table, field, settings) for field in fields]
    empty = [zero | blank(field) for zero, field in zip(zeros, fields, strict=True)]
    return np.asarray(rows & np.any(zeros, axis=0) & np.all(empty, axis=0))
