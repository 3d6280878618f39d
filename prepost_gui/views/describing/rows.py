"""What a row of the file is: a person, or one of a person's visits."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout

from prepost_core.model.description import Description, Layout
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.state.within_person import worded
from prepost_gui.views.describing.parts import PagePart, column_choice, empty, line_of, say, sized
from prepost_gui.widgets.controls import Check


class RowsPart(PagePart):
    layout_chosen = Signal(object)  # whether it is long
    columns_chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._found = Layout()
        self._long = column_choice("Layout", "REDCap's longitudinal export has one row for each visit.")
        self._long.edited.connect(self.layout_chosen)
        self._id = column_choice("Person", "The column that identifies each person.", 22)
        self._time = column_choice("Visit", "The column that says which visit a row is.", 22)
        self._parameter = column_choice("Measure to analyse", "Only its rows are used.")
        for box in (self._id, self._time, self._parameter):
            box.edited.connect(lambda _: self.columns_chosen.emit())
        self._columns = line_of("person", self._id, "visit", self._time)
        self.lines.addWidget(line_of(self._long, self._columns))
        self._hint = self.add_hint()
        self._picking = line_of("Analyse", self._parameter)
        self.lines.addWidget(self._picking)
        self._choices: dict[Filter, Check] = {}
        self._choice_lines = QVBoxLayout()
        self.lines.addLayout(self._choice_lines)

    def offer(self, table: Table, found: Description, settings: Settings) -> None:
        self._found = layout = found.layout
        wide = worded("One row for each person", layout.within_person)
        self._long.set_options([(False, wide), (True, "One row for each visit")])
        sized(self._long, 42 if layout.within_person and not layout.time else 30)
        self._long.show_value(bool(layout.time))
        columns = column_options(table) if layout.time else []
        no_id = [(None, "The file has no such column")] if layout.id is None else []
        self._id.set_options([*columns, *no_id])
        self._time.set_options(columns)
        self._id.show_value(layout.id)
        self._time.show_value(layout.time)
        self._columns.setVisible(bool(layout.time))
        self._parameter.set_options((level, level) for level in found.parameters)
        kept = (each.values for each in settings.roles.filters if each.column == layout.parameter and each.keep)
        self._parameter.show_value(next((values[0] for values in kept if len(values) == 1), None))
        self._picking.setVisible(bool(layout.parameter))
        empty(self._choice_lines)
        self._choices = {each.filter: Check(each.text) for each in found.row_choices}
        for each, check in zip(found.row_choices, self._choices.values(), strict=True):
            check.show_value(each.filter in settings.roles.filters or (each.usual and not settings.roles.time))
            self._choice_lines.addWidget(check)
        if layout.parameter:
            say(self._hint, f"The rows hold several measures, which {quoted(layout.parameter)} tells apart.")
        else:
            say(self._hint, "" if layout.sure else "Check these two columns.")

    @property
    def parameter(self) -> str:
        return self._parameter.value() or ""

    def unanswered(self) -> str | None:
        return "choose the measure to analyse" if self._found.parameter and not self.parameter else None

    def applied(self, settings: Settings) -> Settings:
        roles, column = settings.roles, self._found.parameter
        if not self._found.time:
            return settings.with_roles(id=None if roles.time or roles.within_person else roles.id, time=None)
        filters = tuple(f for f in roles.filters if f not in self._choices or self._choices[f].isChecked())
        filters += tuple(f for f, check in self._choices.items() if check.isChecked() and f not in filters)
        if (
            column
            and self.parameter
            and not any((f.column, f.values, f.keep) == (column, (self.parameter,), True) for f in filters)
        ):
            filters = (Filter(column, (self.parameter,), rows_only=True), *(f for f in filters if f.column != column))
        return settings.with_roles(id=self._id.value(), time=self._time.value(), filters=filters)
