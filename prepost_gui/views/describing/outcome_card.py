"""One chosen outcome: its baseline, its follow-ups, the primary one, and what it is called."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QRadioButton, QVBoxLayout, QWidget

from prepost_core.model.description import Description
from prepost_core.model.messages.words import quoted, shortened
from prepost_core.model.settings.outcome import MAX_FOLLOWUPS, Outcome
from prepost_core.reading.table import Table
from prepost_core.recognising.pairing.followups import first_values, likely_followups
from prepost_core.recognising.visit_times import in_time_order
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.panels.outcome import NO_BASELINE
from prepost_gui.views.describing import parts
from prepost_gui.views.describing.event_choice import EventChoice
from prepost_gui.widgets.basics import button, describe, styled
from prepost_gui.widgets.controls import Check, Text, likeliest_first

_MOST_OFFERED = 40
_MOST_SUGGESTED = 4  # beside a baseline that was chosen by hand
_NONE = object()  # chosen as the baseline. None is a choice not yet made


class OutcomeCard(QFrame):
    changed = Signal()
    grown = Signal()
    promoted = Signal()
    removed = Signal()

    def __init__(
        self,
        table: Table,
        found: Description,
        outcome: Outcome,
        offered: tuple[str, ...],
        sure: bool,
        event: EventChoice,
    ) -> None:
        """`offered` are further follow-ups, to be shown without a tick."""
        super().__init__()
        self._table, self._arm = table, found.arm
        self._event, self._event_caption = event, parts.caption("Yes/no")
        self._first, self._visit_order = outcome, found.visits
        self._by_likelihood = False  # the visits are listed so, and not in time
        self._likely: dict[str, str] = {}  # columns that go with the baseline, each with a few values
        self._long = bool(found.layout.time)
        self._ticked = list(outcome.followups)  # in the order in which they were ticked
        self._visits = list(offered[-_MOST_OFFERED:] if set(self._ticked) <= set(offered[-_MOST_OFFERED:]) else ())
        if not self._visits or [each for each in self._visits if each in self._ticked] != list(outcome.followups):
            self._visits = [*outcome.followups, *(each for each in offered[:_MOST_OFFERED] if each not in self._ticked)]
        self._primary = None if outcome.average else outcome.followup
        self._radios: dict[str | None, QRadioButton] = {}

        columns = column_options(table)
        visits = [(visit, visit) for visit in found.visits]
        self._title = parts.caption("", bold=True)
        self._promote = styled(
            button("Make primary", self.promoted.emit, name="Make this the primary outcome"), "quiet"
        )
        remove = styled(button("Remove", self.removed.emit, name="Remove outcome"), "quiet")
        self._value = parts.column_choice("Measure", "The column that holds the outcome.")
        self._baseline = parts.column_choice("Baseline", "The outcome before randomization.")
        own_columns = [(name, f"Column: {text}") for name, text in columns if name not in found.visits]
        starts = [*visits, *own_columns] if self._long else columns
        self._baseline.set_options([(_NONE, NO_BASELINE), *starts])
        self._baseline.show_value(_NONE if outcome.baseline is None else outcome.baseline)
        self._check_it = styled(parts.caption("Check that this is before treatment."), "caution")
        self._baseline_values = styled(parts.caption(""), "muted")
        self._add = parts.column_choice("Add a follow-up", "The same outcome after treatment.")
        self._add.setPlaceholderText("Add a follow-up…")
        self._add.set_options(visits)
        self._label = describe(Text("name, such as Weight"), "Outcome name", "What the report calls the outcome.")
        self._unit = describe(Text("unit"), "Unit", "Such as kg or mmHg.")
        self._label.show_value(outcome.label)
        self._unit.show_value(outcome.unit)
        parts.sized(self._label, 30)
        parts.sized(self._unit, 12)
        self._grid = parts.new_grid()

        self._lay_out(remove)
        self._check_it.setVisible(bool(outcome.baseline) and not sure)
        self._value.edited.connect(self._choose_columns)
        self._baseline.edited.connect(self._choose_baseline)
        self._add.edited.connect(self._add_visit)
        self._event.edited.connect(self._update)
        self._rank_columns(outcome.value)
        self._list_visits()

    def _lay_out(self, remove: QWidget) -> None:
        form = parts.new_grid()
        followups = QVBoxLayout()
        followups.setSpacing(5)
        followups.addLayout(self._grid)
        followups.addWidget(self._add)
        if self._long:
            form.addWidget(parts.caption("Measure"), 0, 0)
            form.addWidget(self._value, 0, 1)
        form.addWidget(parts.caption("Baseline"), 1, 0)
        form.addWidget(parts.line_of(self._baseline, self._baseline_values, self._check_it), 1, 1)
        form.addWidget(parts.caption("Follow-ups"), 2, 0, Qt.AlignmentFlag.AlignTop)
        form.addLayout(followups, 2, 1)
        form.addWidget(self._event_caption, 3, 0)
        form.addWidget(self._event, 3, 1)
        form.addWidget(parts.caption("Called"), 4, 0)
        form.addWidget(parts.line_of(self._label, self._unit), 4, 1)
        styled(self, "finding")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 4, 8, 8)
        layout.setSpacing(2)
        layout.addWidget(parts.line_of(self._title, self._promote, remove))
        layout.addLayout(form)

    def number(self, index: int) -> None:
        self._title.setText("Primary outcome" if index == 0 else f"Outcome {index + 1}")
        self._promote.setVisible(index > 0)

    def _rank_columns(self, value: str | None) -> None:
        """Those that go with the baseline's column come first: as its follow-ups, or in a long file as its measure."""
        baseline = self._baseline.value()
        name = baseline if isinstance(baseline, str) and baseline not in self._visit_order else ""
        self._likely = likely_followups(self._table, name, self._arm)
        self._baseline_values.setText(first_values(self._table, name) if name else "")
        if self._long:
            self._value.set_options(likeliest_first(column_options(self._table), self._likely, value))
        else:
            self._add.set_options(likeliest_first(column_options(self._table), self._likely))
        self._value.show_value(value)
        self._add.show_value(None)

    def _choose_baseline(self) -> None:
        """Its likeliest follow-ups take the place of those that have no tick. The user does the ticking."""
        self._rank_columns(self._value.value())
        self._choose_columns()
        if self._likely and not self._long:
            ticked = self._followups()
            self._visits = [*ticked, *(each for each in list(self._likely)[:_MOST_SUGGESTED] if each not in ticked)]
            self._by_likelihood = True
            self._list_visits()
            self.grown.emit()

    def _choose_columns(self) -> None:
        """A name, unit or margin belongs to its columns, and goes when they go."""
        self._check_it.hide()
        first = self._first
        if (first.value and first.value != self._value.value()) or (
            not self._long and first.baseline and self._baseline.value() not in (_NONE, first.baseline, *self._visits)
        ):
            self._first = Outcome()
            for text, carried in ((self._label, first.label), (self._unit, first.unit)):
                if text.text() == carried:
                    text.show_value("")
        self._mark(self._baseline.value(), False)
        self._list_visits()

    def _add_visit(self, visit: str) -> None:
        self._add.show_value(None)
        if visit not in self._visits:
            self._visits.append(visit)
            known = self._long and set(self._visits) <= set(self._visit_order)
            self._visits = sorted(self._visits, key=self._visit_order.index) if known else in_time_order(self._visits)
        self._mark(visit, True)
        self._list_visits()

    def _list_visits(self) -> None:
        parts.empty(self._grid)
        self._radios = {}
        for row, visit in enumerate(each for each in self._visits if each != self._baseline.value()):
            check = describe(Check(shortened(visit, parts.LONGEST)), f"Use visit {visit}")
            check.show_value(visit in self._ticked)
            check.edited.connect(partial(self._tick, visit))
            self._radios[visit] = parts.radio("primary", f"Primary: {visit}", partial(self._lead, visit))
            self._grid.addWidget(check, row, 0)
            self._grid.addWidget(self._radios[visit], row, 2)
            if not self._long:
                self._grid.addWidget(styled(parts.caption(first_values(self._table, visit)), "muted"), row, 1)
        self._radios[None] = parts.radio("their average is primary", "Primary: the average", partial(self._lead, None))
        self._grid.addWidget(self._radios[None], len(self._radios), 2)
        self._update()

    def _tick(self, visit: str, ticked: bool) -> None:
        self._mark(visit, ticked)
        self._update()

    def _mark(self, visit: str, ticked: bool) -> None:
        self._ticked = [each for each in self._ticked if each != visit]
        if ticked:
            self._ticked.append(visit)

    def _lead(self, visit: str | None) -> None:
        self._primary = visit

    def _followups(self) -> tuple[str, ...]:
        visits = in_time_order(self._ticked) if self._by_likelihood else self._visits
        return tuple(each for each in visits if each in self._ticked and each != self._baseline.value())

    def _update(self) -> None:
        followups = self._followups()
        several = len(followups) > 1
        self._event.offer_for(self._as_chosen())
        self._event_caption.setVisible(not self._event.isHidden())
        if self._event.has_two_values and not self._baseline.value():
            self._baseline.show_value(_NONE)
        is_yes_no = self.outcome().is_yes_no
        averaged = several and self._primary is None and not is_yes_no
        if followups and self._primary not in followups and not averaged:
            self._primary = followups[-1]
        for visit, choice in self._radios.items():
            choice.setVisible(several and not (visit is None and is_yes_no))
            choice.setEnabled(visit is None or visit in followups)
        if followups:
            self._radios[self._primary].setChecked(True)
        self.changed.emit()

    def unanswered(self) -> str | None:
        name = self.outcome().name
        of = f" of {quoted(name, 30)}" if name else ""
        if self._long and not self._value.value():
            return "choose the column that holds the outcome"
        if not self._baseline.value():
            return f"choose the baseline{of}"
        if len(self._followups()) > MAX_FOLLOWUPS:
            return f"tick at most {MAX_FOLLOWUPS} follow-ups{of}"
        if self.outcome().awaits_event:
            return f"say which value{of} is the event"
        return None if self._followups() else f"choose a follow-up{of}"

    def outcome(self) -> Outcome:
        return self._event.applied(self._as_chosen())

    def _as_chosen(self) -> Outcome:
        followups, baseline = self._followups(), self._baseline.value() or ""
        return replace(
            self._first,
            value=self._value.value(),
            baseline=None if baseline is _NONE else baseline,
            followup=(self._primary or "") if followups else "",
            visits=followups if len(followups) > 1 else (),
            average=len(followups) > 1 and self._primary is None,
            visit_names=tuple(each for each in self._first.visit_names if each[0] in (baseline, *followups)),
            label=self._label.text().strip(),
            unit=self._unit.text().strip(),
        )
