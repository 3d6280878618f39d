"""Which columns hold the arm and the outcome."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout

from prepost_core.model.words import count
from prepost_gui.panels.form import Form
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import describe, plain_label
from prepost_gui.widgets.controls import Choice, Option, Text

_MOST_LEVELS = 500
_ARMS = "control", "treatment"
_LONGEST_CODE = 3


class DataSummary(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._about = plain_label()
        self._about.setMinimumWidth(1)  # a long file name must not widen the panel
        self.rows.addRow(self._about)
        layouts = Choice([(False, "One row for each person"), (True, "One row for each visit")])
        self.rows.add("Layout", layouts, "Wide or long. REDCap's longitudinal export has one row for each visit.")
        self.bind(layouts, lambda: bool(session.settings.roles.time), session.guess_layout)

    def prepare(self) -> None:
        if table := self.session.table:
            synthetic = ", synthetic" if table.source.synthetic else ""
            self._about.setText(f"{table.source.name}, {count(len(table.rows), 'row')}{synthetic}")


class ColumnsPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        self._arm = add("Arm", Choice(), "The column that says which arm each person was randomized to.")
        self.bind(self._arm, lambda: session.settings.roles.arm, self._choose_arm)
        self._control = add("Control", Choice(), "The arm to compare against. Every effect is treatment minus control.")
        self.bind(self._control, lambda: session.settings.roles.control, self._choose_control)
        self._treatment = self.bind(
            add("Treatment", Choice(), "People in the other arms are left out."),
            lambda: next(iter(session.settings.roles.treatments), None),
            lambda level: session.edit(session.settings.with_roles(treatments=(level,))),
        )
        self._names = [describe(Text(), f"Name of the {arm} arm", "What the report calls it.") for arm in _ARMS]
        self._naming = QHBoxLayout()
        for index, text in enumerate(self._names):
            self._naming.addWidget(self.bind(text, partial(self._name, index), partial(self._rename, index)))
        self.rows.addRow("Arms called", self._naming)
        self._id = field(add("Person", Choice(), "The column that identifies each person."), "roles", "id")
        self._time = field(add("Visit", Choice(), "The column that says which visit a row is."), "roles", "time")
        self._outcome = add("Outcome", Choice(), "The outcome that the options and results on show belong to.")
        self.bind(self._outcome, lambda: session.outcome_index, session.select_outcome)
        self._value = field(add("Measure", Choice(), "The column that holds the outcome."), "outcome", "value")
        self._baseline = field(add("Baseline", Choice(), "The outcome before randomization."), "outcome", "baseline")
        self._followup = field(add("Follow-up", Choice(), "The same outcome after treatment."), "outcome", "followup")
        name, unit = field(Text("name, such as Weight"), "outcome", "label"), field(Text("unit"), "outcome", "unit")
        describe(name, "Outcome name", "What the report calls the outcome.")
        describe(unit, "Unit", "Such as kg or mmHg.")
        naming = QHBoxLayout()
        naming.addWidget(name, 3)
        naming.addWidget(unit, 1)
        self.rows.addRow("Called", naming)

    def _choose_arm(self, name: str) -> None:
        self.session.edit(
            self.session.settings.with_roles(arm=name, control="", treatments=(), arm_merges=(), arm_names=())
        )

    def _choose_control(self, level: str) -> None:
        roles = self.session.settings.roles
        treatments = tuple(roles.control if each == level else each for each in roles.treatments)
        self.session.edit(self.session.settings.with_roles(control=level, treatments=treatments))

    def _compared(self) -> tuple[str, str]:
        roles = self.session.settings.roles
        others = [level for level, _ in self._levels("arm") if level != roles.control]
        return roles.control, next(iter(roles.treatments), others[0] if len(others) == 1 else "")

    def _name(self, arm: int) -> str:
        return dict(self.session.settings.roles.arm_names).get(self._compared()[arm], "")

    def _rename(self, arm: int, name: str) -> None:
        names = dict(self.session.settings.roles.arm_names) | {self._compared()[arm]: name}
        self.session.edit(self.session.settings.with_roles(arm_names=tuple(each for each in names.items() if each[1])))

    def _levels(self, role: str) -> list[Option]:
        computed = self.session.computed
        return [(level, level) for level in computed.review.choices.get(role, [])[:_MOST_LEVELS]] if computed else []

    def prepare(self) -> None:
        settings, columns, arms = self.session.settings, self.column_options(), self._levels("arm")
        long = bool(settings.roles.time)
        for box in (self._arm, self._id, self._time, self._value):
            box.set_options(columns if long or box is self._arm else [])
        self._control.set_options(arms)
        self._treatment.set_options(arm for arm in arms if arm[0] != settings.roles.control)
        visits = self._levels("time")
        own_columns = [(name, f"Column: {text}") for name, text in columns if (name, name) not in visits]
        self._baseline.set_options([*visits, *own_columns] if long else columns)
        self._followup.set_options(visits if long else columns)
        self._outcome.set_options(
            (index, f"{index + 1}. {outcome.name or 'New outcome'}{'' if index else ' (primary)'}")
            for index, outcome in enumerate(settings.outcomes)
        )
        for box in (self._id, self._time, self._value):
            self.rows.setRowVisible(box, long)
        self.rows.setRowVisible(self._treatment, len(arms) > 2 or bool(settings.roles.treatments))
        compared = self._compared()
        coded = all(0 < len(level) <= _LONGEST_CODE for level in compared)
        self.rows.setRowVisible(self._naming, coded or bool(settings.roles.arm_names))
        for text, level in zip(self._names, compared, strict=True):
            text.setPlaceholderText(f"name for {level}")
        self.rows.setRowVisible(self._outcome, len(settings.outcomes) > 1)
