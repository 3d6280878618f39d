"""The columns of a trial in which each person had every treatment: the person, the period and the sequence."""

from PySide6.QtCore import Signal

from prepost_core.model.description import Layout
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.state.within_person import PERIOD_HELP, SEQUENCE_HELP
from prepost_gui.views.describing.parts import PagePart, caption, column_choice, line_of, say

_WITHOUT_PERIODS = "If the treatments came one after another, choose the period, so that their order is allowed for."


class CrossoverColumns(PagePart):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._is_long = False
        self._id = column_choice("Person", "The column that identifies each person.", 18)
        self._period = column_choice("Period", PERIOD_HELP, 18)
        self._sequence = column_choice("Sequence", SEQUENCE_HELP, 18)
        for box in (self._id, self._period, self._sequence):
            box.edited.connect(lambda _: self.chosen.emit())
        self._who = caption("person")
        self.lines.addWidget(line_of(self._who, self._id, "period", self._period, "sequence", self._sequence))
        self._hint = self.add_hint()

    def offer(self, table: Table, layout: Layout) -> None:
        self._is_long, columns = bool(layout.time), column_options(table) if layout.within_person else []
        self._id.set_options(columns)
        self._period.set_options([(None, "None"), *columns])
        self._sequence.set_options([(None, "None"), *columns])
        for box, name in ((self._id, layout.id), (self._period, layout.period), (self._sequence, layout.sequence)):
            box.show_value(name)
        for widget in (self._who, self._id):
            widget.setVisible(not self._is_long)  # the line on the rows then names the person
        say(self._hint, "" if layout.period or layout.sequence else _WITHOUT_PERIODS)

    def unanswered(self) -> str | None:
        return None if self._id.value() else "choose the column that identifies each person"

    def applied(self, settings: Settings) -> Settings:
        return settings.with_roles(
            within_person=True,
            id=settings.roles.id if self._is_long else self._id.value(),
            period=self._period.value(),
            sequence=self._sequence.value(),
        )
