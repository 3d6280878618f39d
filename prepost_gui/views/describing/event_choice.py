"""The line of an outcome's card that asks which of two values is the event, or shows its responder rule."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.values.yes_no_outcomes import events_of, followup_columns
from prepost_core.reading.table import Table
from prepost_gui.state.belongings import as_another_kind
from prepost_gui.state.outcome_kinds import chosen_event, event_options
from prepost_gui.views.describing import parts


class EventChoice(QWidget):
    edited = Signal()

    def __init__(self, table: Table, settings: Settings, outcome: Outcome, confirmed: bool) -> None:
        """An outcome that is `confirmed` has been analysed before, and keeps its kind while it keeps its columns."""
        super().__init__()
        self._table, self._settings = table, settings
        self._columns = followup_columns(settings, outcome) if confirmed else ()
        self._event = chosen_event(outcome) if confirmed else ""
        self._is_as_it_came = confirmed
        self.has_two_values = False
        self._choice = parts.column_choice("Yes/no", "This outcome has two values. The risk of the event is compared.")
        self._choice.setPlaceholderText("Which is the event?")
        self._choice.edited.connect(self._choose)
        self._rule = parts.caption("")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._choice)
        layout.addWidget(self._rule)
        layout.addStretch()

    def _choose(self, event: str | None) -> None:
        self._event, self._is_as_it_came = event, False
        self.edited.emit()

    def offer_for(self, outcome: Outcome) -> None:
        """An event belongs to its columns, and goes when they go."""
        columns = followup_columns(self._settings, outcome)
        if set(columns).isdisjoint(self._columns):
            self._event, self._is_as_it_came = "", False
        self._columns = columns
        values = events_of(self._table, self._settings, outcome)
        self.has_two_values = bool(values or self._event)
        self._choice.set_options(event_options(values))
        self._choice.show_value(self._event)
        self._choice.setVisible(self.has_two_values)
        self._rule.setText(f"Responder: it {outcome.responder.words(outcome.unit)}" if outcome.responder else "")
        self.setHidden(not (self.has_two_values or outcome.responder))

    def applied(self, outcome: Outcome) -> Outcome:
        if outcome.responder or (self._is_as_it_came and not outcome.is_yes_no):
            return outcome
        if self.has_two_values:
            return as_another_kind(outcome, self._event)
        return replace(as_another_kind(outcome, None), taken_as="")
