"""The arm column, the control, the arms to compare and their names."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QRadioButton

from prepost_core.model.description import ArmSize, Description
from prepost_core.model.messages.words import people, quoted, shortened
from prepost_core.model.settings.roles import MAX_ARMS, Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.state.within_person import worded
from prepost_gui.views.describing import parts
from prepost_gui.widgets.basics import button, describe, styled, tip
from prepost_gui.widgets.controls import Check, Choice, Text

_MOST_LABELS = 3 * MAX_ARMS


@dataclass
class _Line:
    arm: ArmSize
    control: QRadioButton
    compared: Check
    name: Text
    same_as: Choice


class ArmsPart(parts.PagePart):
    column_chosen = Signal()
    file_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[_Line] = []
        self._within_person = False
        self._column = parts.column_choice("Arm")
        self._column.edited.connect(lambda _: self.column_chosen.emit())
        self._check_it = styled(parts.caption(""), "caution")
        self._elsewhere = button("The arm is in another file…", self.file_asked.emit, "Add it by person or by site.")
        self.lines.addWidget(parts.line_of(self._column, self._check_it, self._elsewhere))
        self._hint = self.add_hint()
        self._grid = parts.new_grid()
        self.lines.addLayout(self._grid)
        self._merges: tuple[tuple[str, str], ...] = ()
        self._merged = self.add_hint()
        self._separate = parts.line_of(button("Count them apart again", self.column_chosen.emit))
        self.lines.addWidget(self._separate)

    @property
    def column(self) -> str:
        return self._column.value() or ""

    def offer(self, table: Table, found: Description, roles: Roles) -> None:
        self._within_person = found.layout.within_person
        help = "The column that says which arm each person was randomized to."
        describe(self._column, self._worded("Arm"), self._worded(help))
        self._check_it.setText(self._worded("Check that this column holds the arms."))
        self._column.set_options(column_options(table))
        self._column.show_value(found.arm)
        self._check_it.setVisible(bool(found.arm) and not found.arm_is_sure)
        parts.empty(self._grid)
        arms = found.arms if 2 <= len(found.arms) <= _MOST_LABELS else ()
        same = roles.arm == found.arm
        control = (same and roles.control) or found.control
        usual = [arm.label for arm in arms if not arm.stray]
        compared = (control, *roles.treatments) if same and roles.treatments else usual
        names = dict(roles.arm_names) if same else {}
        self._merges = roles.arm_merges if same else ()
        parts.say(self._merged, " ".join(f"{quoted(label)} counts as {quoted(arm)}." for label, arm in self._merges))
        self._separate.setVisible(bool(self._merges))
        self._lines = [self._line(arm, usual, arm.label == control, arm.label in compared) for arm in arms]
        self._lay_out(names)
        parts.say(self._hint, _hint(found, arms))
        self._update()

    def _worded(self, text: str) -> str:
        return worded(text, self._within_person)

    def offer_another_file(self, offered: bool) -> None:
        self._elsewhere.setVisible(offered and not self._within_person)

    def _lay_out(self, names: dict[str, str]) -> None:
        if not self._lines:
            return
        several = len(self._lines) > 2
        headings = "Which is the control?", "Compare" if several else "", "Name in the report"
        for place, heading in enumerate(headings):
            self._grid.addWidget(styled(parts.caption(heading), "muted"), 0, place)
        for row, line in enumerate(self._lines, 1):
            line.name.show_value(names.get(line.arm.label, ""))
            for place, widget in enumerate((line.control, line.compared, line.name)):
                self._grid.addWidget(widget, row, place)
            self._grid.addWidget(line.same_as, row, 2)
            line.compared.setVisible(several)

    def _line(self, arm: ArmSize, usual: list[str], is_control: bool, compared: bool) -> _Line:
        text = f"{shortened(arm.label, parts.LONGEST)} ({people(arm.people)})"
        others = ((label, f"Count as {label}") for label in usual if label != arm.label)
        noun = self._worded("arm")
        line = _Line(
            arm,
            parts.radio(text, f"Control: {arm.label}", self._update),
            describe(Check(""), f"Compare {noun} {arm.label}"),
            describe(Text(arm.label), f"Name of {noun} {arm.label}", "What the report calls it."),
            describe(Choice([(None, "Leave out"), *others]), f"Label {arm.label}"),
        )
        line.control.setToolTip(tip(arm.label))
        line.control.blockSignals(True)
        line.control.setChecked(is_control)
        line.control.blockSignals(False)
        line.compared.show_value(compared)
        line.same_as.show_value(None)
        for control in (line.compared, line.name, line.same_as):
            control.edited.connect(lambda _: self._update())
        parts.sized(line.name, 30)
        parts.sized(line.same_as, 30)
        return line

    def _update(self) -> None:
        for line in self._lines:
            if line.control.isChecked() or len(self._lines) == 2:
                line.compared.show_value(True)
            line.compared.setEnabled(not line.control.isChecked())
            line.same_as.setVisible(not line.compared.isChecked())
            line.name.setVisible(line.compared.isChecked())
        self.changed.emit()

    def _compared(self) -> list[_Line]:
        return [line for line in self._lines if line.compared.isChecked()]

    def unanswered(self) -> str | None:
        return self._worded(self._to_do() or "") or None

    def _to_do(self) -> str | None:
        if not self._lines:
            return "choose the column that holds the arms"
        if not any(line.control.isChecked() for line in self._lines):
            return "say which arm is the control"
        if not 2 <= len(self._compared()) <= MAX_ARMS:
            return f"tick from 2 to {MAX_ARMS} arms"
        compared = {None, *(line.arm.label for line in self._compared())}
        if any(line.same_as.value() not in compared for line in self._lines if line.arm.label not in compared):
            return "count a label only as an arm that is ticked"
        return None

    def applied(self, settings: Settings) -> Settings:
        roles, compared = settings.roles, self._compared()
        same = roles.arm == self.column
        merged = {
            line.arm.label: line.same_as.value()
            for line in self._lines
            if line not in compared and line.same_as.value()
        }
        earlier = {label: merged.get(arm, arm) for label, arm in self._merges}
        control = next((line.arm.label for line in compared if line.control.isChecked()), "")
        others = [line.arm.label for line in compared if line.arm.label != control]
        everyone = len(compared) + len(merged) == len(self._lines)
        if same and set(roles.treatments) == set(others):
            treatments = roles.treatments  # in the user's order
        elif everyone:
            treatments = ()
        else:
            treatments = tuple(others)
        if not same:
            settings = settings.with_roles(pools=(), contrasts=())
        return settings.with_roles(
            arm=self.column,
            control=control,
            treatments=treatments,
            all_arms=len(others) > 1 or (same and roles.all_arms and everyone),
            arm_names=tuple((line.arm.label, name) for line in compared if (name := line.name.text().strip())),
            arm_merges=tuple((earlier | merged).items()),
        )


def _hint(found: Description, offered: tuple[ArmSize, ...]) -> str:
    noun = worded("arm", found.layout.within_person)
    if found.arm and not offered:
        many = "too many different values" if len(found.arms) > 1 else "fewer than two different values"
        return f"{quoted(found.arm)} has {many} to hold the {noun}s. Choose another column."
    if any(arm.stray for arm in offered):
        return f"A label that few people have may be a typing error: count it as its {noun}, or leave it out."
    return ""
