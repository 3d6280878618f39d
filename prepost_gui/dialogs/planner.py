"""Sample size and power."""

from typing import Any

from PySide6.QtWidgets import QWidget

from prepost_core.methods.registry import METHODS, default_methods
from prepost_core.model.errors import PrePostError
from prepost_core.planning.design import MAX_PEOPLE, SCENARIOS, Goal
from prepost_core.planning.power import plan_sizes
from prepost_core.report.sections.planning_documents import plan_document
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.design_form import DesignDialog, required
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import plain_label
from prepost_gui.widgets.controls import Choice, Control, Number, Whole


class PlannerDialog(DesignDialog):
    def __init__(self, session: Session, files: FileCommands, exports: ExportCommands, parent: QWidget) -> None:
        super().__init__("Plan a trial", session, files, exports, parent)
        add = self.form.rows.add
        self._seek = add("Find", Choice([("size", "The sample size"), ("power", "The power of a given size")]))
        self._power = add(
            "Power, %",
            Number(percent=True),
            "The chance of a significant result if the effect is real. 80 or 90 is usual.",
        )
        self._ratio = add("Allocation ratio", Number(), "People on treatment for each one on control.")
        self._sizes = [
            add(f"People on {arm}", Whole(3, MAX_PEOPLE), "As randomized.") for arm in ("control", "treatment")
        ]
        self._alpha = add("Significance level", Number(), "Two-sided. 0.05 is usual.")
        self._dropout = add("Dropout, %", Number("0", percent=True), "The share expected to have no follow-up value.")
        self._method = add(
            "Planned method",
            Choice((id, METHODS[id].name) for id in default_methods()),
            "The one that the protocol names.",
        )
        self.form.show_design(SCENARIOS["homogeneous"].design)
        starts: dict[Control, Any] = {
            self._seek: "size",
            self._power: 100 * Goal.power,
            self._ratio: Goal.ratio,
            self._alpha: Goal.alpha,
        }
        starts |= {self._dropout: None, self._method: Goal.method, self._sizes[0]: 80, self._sizes[1]: 80}
        for control, value in starts.items():
            control.show_value(value)
            control.edited.connect(self._plan)
        self.form.edited.connect(self._plan)
        self.form.rows.insertRow(
            0, plain_label("These numbers start as an example, a weight-loss trial. Enter your own.")
        )
        self._own_effect = False
        self.form.effect.edited.connect(self._note_own_effect)
        self.form.effect.selectAll()
        self._plan()

    def _note_own_effect(self) -> None:
        self._own_effect = True

    def filled_from_data(self, dropout: float) -> None:
        if not self._own_effect:  # the example's is in other units
            self.form.effect.show_value(None)
        self._dropout.show_value(round(100 * dropout))

    def _plan(self) -> None:
        given = self._seek.value() == "power"
        for control in (self._power, self._ratio, *self._sizes):
            self.form.rows.setRowVisible(control, isinstance(control, Whole) == given)
        try:
            design = self.form.design()
            goal = Goal(
                power=Goal.power if given else required(self._power) / 100,
                alpha=required(self._alpha),
                ratio=Goal.ratio if given else required(self._ratio),
                dropout=(self._dropout.value() or 0) / 100,
                sizes=(self._sizes[0].value(), self._sizes[1].value()) if given else None,
                method=self._method.value(),
            )
            self.show_document(plan_document(design, goal, plan_sizes(design, goal), self.files.default_paper()))
        except PrePostError as error:
            self.show_message(str(error))
