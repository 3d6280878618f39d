"""Bringing covariates from another sheet of the workbook."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.words import quoted_list
from prepost_core.model.settings.recipes import Join
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.join_keys import their_column
from prepost_core.preparing.derived.joined_sheets import joined, read_sheet
from prepost_core.preparing.people.person_column import named_id
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import FormDialog, column_options
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.session import Session
from prepost_gui.widgets.controls import Choice


def joinable_sheets(session: Session) -> list[str]:
    """A study holds no other sheets."""
    if not (session.loaded and session.loaded.data):
        return []
    source = session.loaded.table.source
    taken = {source.reading.sheet, *(each.sheet for each in source.joined)}
    return [name for name in source.sheets if name not in taken] if source.reading.sheet else []


def without_joins(settings: Settings, table: Table) -> Settings:
    added = {name for done in table.source.joined for name in done.columns}

    def others(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in added)

    roles = settings.roles
    return replace(settings, reading=replace(settings.reading, joins=())).with_roles(
        covariates=others(roles.covariates),
        factors=others(roles.factors),
        stratified_by=others(roles.stratified_by),
        subgroup=None if roles.subgroup in added else roles.subgroup,
        filters=tuple(each for each in roles.filters if each.column not in added),
        corrections=tuple(each for each in roles.corrections if each.column not in added),
    )


class JoinSheetDialog(FormDialog):
    def __init__(self, session: Session, table: Table, parent: QWidget) -> None:
        super().__init__("Add columns from another sheet", "Add them", session, table, parent)
        add, sheets = self.rows.add, joinable_sheets(session)
        self._jobs = Jobs(self)
        self._other: Table | str = "Choose a sheet."  # or why there is none
        self.rows.add_hint("The sheet needs one row for each person. People are matched by their ID.")
        self._sheet = add("Sheet", Choice((name, name) for name in sheets))
        self._ours = add("ID in the data", Choice(column_options(table)))
        self._theirs = add("ID on that sheet", Choice())
        ids = named_id(table, session.settings)
        self._ours.show_value(ids.name if ids else None)
        self._sheet.show_value(sheets[0])
        self._sheet.edited.connect(self._read)
        self._ours.edited.connect(self.review)
        self._theirs.edited.connect(self.review)
        self.finished.connect(lambda _: self._jobs.shut_down())
        self._read()

    def _read(self) -> None:
        if (loaded := self.session.loaded) and loaded.data:
            self._arrived("Reading the sheet…")
            read = partial(read_sheet, loaded.data, loaded.origin.name, Join(self._sheet.value()))
            self._jobs.start(read, self._arrived, self._arrived)

    def _arrived(self, other: Table | str) -> None:
        self._other = other
        self._theirs.set_options(column_options(other) if isinstance(other, Table) else [])
        ids = (
            their_column(other, self.table.column(self._ours.value()))
            if isinstance(other, Table) and self._ours.value()
            else None
        )
        self._theirs.show_value(ids.name if ids else None)
        self.review()

    def proposal(self) -> tuple[Settings, str]:
        if isinstance(self._other, str):
            raise DataError(self._other)
        if not (self._ours.value() and self._theirs.value()):
            raise DataError("Choose the column that holds the IDs, in the data and on that sheet.")
        join = Join(self._sheet.value(), self._ours.value(), self._theirs.value())
        done = joined(self.table, self._other, join).source.joined[-1]
        settings = self.session.settings
        reading = replace(
            settings.reading, sheet=self.table.source.reading.sheet, joins=(*settings.reading.joins, join)
        )
        return replace(settings, reading=reading), f"This adds {quoted_list(done.columns, 8)}, matched {done.matching}"
