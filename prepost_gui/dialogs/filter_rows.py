"""Keeping or excluding by a column's values."""

import numpy as np
from PySide6.QtWidgets import QWidget

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import count, people
from prepost_core.model.settings.filters import BLANK, Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.person_column import named_id
from prepost_core.preparing.people.row_filters import filter_labels
from prepost_core.preparing.people.selection import selection_for
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import FormDialog, column_options
from prepost_gui.state.session import Session
from prepost_gui.widgets.controls import Check, Checklist, Choice, Text

_MOST_VALUES = 2000
_MOST_ROWS_PREVIEWED = 50_000


class FilterDialog(FormDialog):
    def __init__(self, session: Session, table: Table, parent: QWidget, old: Filter | None = None) -> None:
        super().__init__("Keep or exclude by a column", "Apply", session, table, parent)
        self._old, add = old, self.rows.add
        self._column = add("Column", Choice(column_options(table)), "Such as a per-protocol flag, or the parameter.")
        self._keep = add("Action", Choice([(True, "Keep only these values"), (False, "Exclude these values")]))
        self._values = add("Values", Checklist(8))
        help = "If people are removed, the flow chart and the methods text give this reason. Name nobody."
        self._reason = add("Reason", Text("for the report, such as Protocol deviation"), help)
        help = "Tick this if everyone still has a row, as when you pick one parameter or period in a file with no IDs."
        self._rows_only = add("", Check("This only picks among each person's rows", help))
        no_ids = not (session.settings.roles.time or named_id(table, session.settings))
        self.rows.setRowVisible(self._rows_only, no_ids or bool(old and old.rows_only))
        help = "Without this, only the rows go, and the person's other visits are still analysed."
        self._whole = add("", Check("One such row excludes the whole person", help))
        self.rows.setRowVisible(self._whole, bool(session.settings.roles.time or session.settings.roles.within_person))
        shown = old or Filter("", ())
        self._column.show_value(shown.column)
        self._list_values()
        self._keep.show_value(shown.keep)
        self._values.show_value(shown.values)
        self._reason.show_value(shown.reason)
        self._rows_only.show_value(shown.rows_only)
        self._whole.show_value(shown.whole_people)
        self._column.edited.connect(self._list_values)
        for control in (self._column, self._keep, self._values, self._rows_only, self._whole):
            control.edited.connect(self.review)
        self.review()

    def _list_values(self) -> None:
        self._values.set_options([])
        if self.table.matching(name := self._column.value() or ""):
            labels = filter_labels(self.table, name, self.session.settings)
            blank, *sizes = np.bincount(labels.codes + 1, minlength=len(labels.levels) + 1).tolist()
            found = list(zip(labels.levels[:_MOST_VALUES], sizes, strict=False))
            if blank:
                found.append((BLANK, blank))
            self._values.set_options((level, f"{level}: {count(size, 'row')}") for level, size in found)

    def proposal(self) -> tuple[Settings, str]:
        if not self._values.value():
            raise SettingsError("Choose a column, and tick one or more of its values.")
        reason, whole = self._reason.text().strip(), self._whole.isChecked()
        rows_only = self._rows_only.isChecked() and not whole
        new = Filter(self._column.value(), self._values.value(), self._keep.value(), reason, rows_only, whole)
        settings = self.session.settings
        filters = [new if each == self._old else each for each in settings.roles.filters]
        settings = settings.with_roles(filters=tuple(dict.fromkeys([*filters, new])))
        if len(self.table.rows) > _MOST_ROWS_PREVIEWED or not settings.roles.arm:
            return settings, ""
        selection = selection_for(self.table, settings)
        text = f"{selection.kept.sum():,} of {count(len(selection.kept), 'row')} will be used."
        if not (removed := selection.people_removed):
            return settings, f"{text} This only picks rows, and excludes nobody."
        groups = "the treatments" if settings.roles.within_person else "the arms"
        return settings, (
            f"{text} In all, {people(removed)} will be removed. If they were randomized to {groups} compared, the "
            "analysis is no longer by intention to treat, and the result for everyone will stand beside it."
        )
