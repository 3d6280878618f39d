"""Sample size and power."""

from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.results.analysis import Analysis
from prepost_core.planning.design import FEWEST, MAX_PEOPLE, Design, Goal
from prepost_core.planning.pilot import design_from, differences_from, risks_from
from prepost_core.planning.sample_size import plan_sizes
from prepost_core.planning.simulation import Simulation, simulation_of
from prepost_core.planning.within_person import (
    WITHIN_PERSON_METHODS,
    CorrelatedValues,
    WithinPersonGoal,
    plan_within_person,
)
from prepost_core.report.document import Document
from prepost_core.report.planner.sample_size_document import plan_document
from prepost_core.report.planner.within_person_document import within_person_document
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.design_dialog import DesignDialog
from prepost_gui.dialogs.design_form import between, required
from prepost_gui.dialogs.planning.within_person_rows import WithinPersonRows
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import button, commit_typing, plain_label, styled
from prepost_gui.widgets.controls import Choice, Control, Number, Whole

# A high correlation makes a trial small, so the example must not suggest one.
_EXAMPLE = Design(5, 15, (15, 15), (0.5, 0.5))
_EXAMPLE_PAIR = CorrelatedValues((15, 15), 0.5)
_EXAMPLE_PERCENTS = 30, 50
_PAUSE_MILLISECONDS = 700
_NUMBERS_ONLY = "The simulator draws only numbers, not yes or no."
_PARALLEL_ONLY = "The simulator draws only parallel trials."


def _dropout_problem(value: float | None) -> str | None:
    if value and 0 < value < 1:
        return f"This box is in percent. For {100 * value:.6g}%, type {100 * value:.6g}."
    return between(0, 100, "The dropout is a percentage from 0 to below 100, such as 15%.", [0])(value)


class PlannerDialog(DesignDialog):
    to_simulate = Signal()

    def __init__(self, session: Session, files: FileCommands, exports: ExportCommands, parent: QWidget) -> None:
        super().__init__("Plan a trial", session, files, exports, parent)
        self.planned: Simulation | None = None  # the trial on show, as the simulator would draw it
        add = self.form.rows.add
        self._within = WithinPersonRows(self.form, _EXAMPLE_PAIR)
        self._seek = add("Find", Choice([("size", "The sample size"), ("power", "The power of a given size")]))
        self._power = add(
            "Power, %",
            Number(percent=True, check=between(1, 100, "The power is a percentage below 100, such as 90%.")),
            "The chance that the trial shows what it aims to, if the effect is as entered. 80 or 90 is usual.",
        )
        self._ratio = add(
            "Allocation ratio",
            Number(check=between(0.01, 100, "The ratio lies from 0.01 to 100: 2 for two to one.", [0.01, 100])),
            "People in each treatment arm for each one on control.",
        )
        self._sizes = [
            add(f"People on {arm}", Whole(FEWEST, MAX_PEOPLE), f"As randomized, in {which} arm.")
            for arm, which in (("control", "the control"), ("treatment", "each treatment"))
        ]
        self._people = add("People in all", Whole(FEWEST, MAX_PEOPLE, 2), "As randomized. Each has both treatments.")
        self.form.add_alpha()
        self._dropout = add(
            "Dropout, %",
            Number("0", percent=True, check=_dropout_problem),
            "The share expected to have no follow-up value.",
        )
        self._method = add("Planned method", Choice(), "The one that the protocol names.")
        self._simulate = button("Try it in the simulator", self._hand_over, "Draws trials of this design and size.")
        self.bottom.insertWidget(0, self._simulate)
        self._not_drawn = styled(plain_label(), "muted")
        self._not_drawn.setWordWrap(False)
        self.bottom.insertWidget(1, self._not_drawn)
        self.form.offer_yes_no(_EXAMPLE_PERCENTS)
        self.form.show_design(_EXAMPLE)
        starts: dict[Control, Any] = {self._seek: "size", self._power: 100 * Goal.power, self._ratio: Goal.ratio}
        starts |= {self._dropout: None, self._method: None, self._sizes[0]: 80, self._sizes[1]: 80}
        starts |= {self._people: 40}
        for control, value in starts.items():
            control.show_value(value)
            control.edited.connect(self._plan)
        self.form.edited.connect(self._plan)
        self._follow_typing()
        self.form.rows.insertRow(0, plain_label("These numbers start as an example. Enter your own."))
        self._typed_in: set[Number] = set()
        for box in (self.form.effect, self.form.treatment_risk):
            box.edited.connect(lambda _, box=box: self._typed_in.add(box))
        self.form.effect.setFocus()
        self.form.effect.selectAll()
        self._plan()

    def _follow_typing(self) -> None:
        """Nobody leaves the last box, and the size beside it would be read as allowing for what it shows."""
        pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        pause.timeout.connect(partial(commit_typing, self))
        for box in self.form.findChildren(Number):
            box.textEdited.connect(lambda _: pause.start())

    def _hand_over(self) -> None:
        if self.all_accepted() and self.planned:
            self.to_simulate.emit()

    def show_pilot(self, analysis: Analysis) -> float:
        if analysis.trial.pairing or self._within.chosen:
            of_differences, dropout = differences_from(analysis)
            self._within.show_measures(of_differences)
        else:
            design, dropout = risks_from(analysis) if analysis.trial.event else design_from(analysis)
            self.form.show_measures(design)
        return dropout

    def filled_from_data(self, dropout: float) -> None:
        """The example's effect has nothing to do with these data."""
        if self.form.yes_no and self.form.treatment_risk not in self._typed_in:
            self.form.treatment_risk.show_value(None)
        if not self.form.yes_no and self.form.effect not in self._typed_in:
            self.form.forget_effect()
        self._dropout.show_value(round(100 * dropout))

    def _offer_methods(self, methods: tuple[str, ...]) -> None:
        chosen = self._method.value()
        self._method.set_options((id, METHODS[id].name) for id in methods)
        self._method.show_value(chosen if chosen in methods else methods[0])

    def _plan(self) -> None:
        given, within, self.planned = self._seek.value() == "power", self._within.chosen, None
        shown = {self._power: not given, self._ratio: not given and not within, self._people: given and within}
        for control, visible in (shown | dict.fromkeys(self._sizes, given and not within)).items():
            self.form.rows.setRowVisible(control, visible)
        self._not_drawn.setText(_PARALLEL_ONLY if within else _NUMBERS_ONLY)
        self._not_drawn.setVisible(within or self.form.yes_no)
        try:
            self.show_document(self._plan_within_person(given) if within else self._plan_parallel(given))
        except PrePostError as error:
            self.show_message(str(error))
        self._simulate.setEnabled(self.planned is not None)

    def _common_goal(self, given: bool) -> dict[str, Any]:
        return {
            "power": Goal.power if given else required(self._power) / 100,
            "alpha": required(self.form.alpha),
            "dropout": (self._dropout.value() or 0) / 100,
            "method": self._method.value(),
        }

    def _plan_parallel(self, given: bool) -> Document:
        design = self.form.risk_design() if self.form.yes_no else self.form.design()
        self._offer_methods(design.methods)
        goal = Goal(
            **self._common_goal(given),
            ratio=Goal.ratio if given else required(self._ratio),
            sizes=(self._sizes[0].value(), self._sizes[1].value()) if given else None,
        )
        sizes = plan_sizes(design, goal)
        document = plan_document(design, goal, sizes, self.files.default_paper())
        if isinstance(design, Design):
            self.planned = simulation_of(design, goal, next(size for size in sizes if size.method == goal.method))
        return document

    def _plan_within_person(self, given: bool) -> Document:
        self._offer_methods(WITHIN_PERSON_METHODS)
        design = self._within.design()
        goal = WithinPersonGoal(**self._common_goal(given), people=self._people.value() if given else None)
        return within_person_document(design, goal, plan_within_person(design, goal), self.files.default_paper())
