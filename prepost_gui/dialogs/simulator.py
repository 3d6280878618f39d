"""The methods, tried on simulated trials."""

from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import PrePostError, SettingsError
from prepost_core.model.settings.catalogue import DEFAULT, DEGREES_OF_FREEDOM
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import MAX_SEED, RESAMPLE_RANGE, Outline, Plan
from prepost_core.planning.design import FEWEST, MAX_PEOPLE, SCENARIOS, methods_for
from prepost_core.planning.simulation import MAX_TRIALS, Performance, Simulation, simulate
from prepost_core.report.planner.simulation_document import simulation_document
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.design_dialog import DesignDialog
from prepost_gui.dialogs.design_form import required
from prepost_gui.panels.errors import estimator_lists
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.origin import Origin
from prepost_gui.state.session import Session
from prepost_gui.views.cards import BusyBar
from prepost_gui.widgets.basics import button, describe
from prepost_gui.widgets.controls import Checklist, Choice, Whole

_PLAN = "plan"
_PRESETS = [*((id, each.title) for id, each in SCENARIOS.items()), (None, "Your own design")]


class SimulatorDialog(DesignDialog):
    def __init__(self, session: Session, files: FileCommands, exports: ExportCommands, parent: QWidget) -> None:
        super().__init__("Simulate the methods", session, files, exports, parent)
        self._jobs = Jobs(self)
        add = self.form.rows.add
        self._preset = Choice(_PRESETS)
        self._planned: Simulation | None = None
        describe(self._preset, "Scenario", "The three weight-loss trials of Wan's paper, your plan, or other numbers.")
        self.form.rows.insertRow(0, "Scenario", self._preset)
        QWidget.setTabOrder(self._preset, self.form.aim)
        self._sizes = [
            add(f"People on {arm}", Whole(FEWEST, MAX_PEOPLE), f"In {which} arm.")
            for arm, which in (("control", "the control"), ("treatment", "each treatment"))
        ]
        self.form.add_alpha()
        self._trials = add("Trials", Whole(2, MAX_TRIALS, 1000), "10,000 give coverage to about 0.4 percentage points.")
        self._seed = add("Seed", Whole(0, MAX_SEED), "The same seed gives the same trials.")
        self._resamples = add("Resamples", Whole(*RESAMPLE_RANGE, 100), "For the bootstrap, in each trial.")
        self._methods = add("Methods", Checklist(len(methods_for(Outline()))))
        self._offered: tuple[str, ...] = ()
        self._variances, self._covariances = estimator_lists()
        add("Standard errors", self._variances)
        help = "The degrees of freedom of HC2 and the adjusted HC."
        self._df = add("Small arms", Choice.among(DEGREES_OF_FREEDOM.values()), help)
        self._df.show_value(Plan.df)
        add("Covariance, for RM and cRM", self._covariances)
        self._variances.show_value((DEFAULT, "ols"))
        self._covariances.show_value((DEFAULT,))
        for box, value in ((self._trials, 10_000), (self._seed, Plan.seed), (self._resamples, 500)):
            box.show_value(value)

        self._number = Whole(1, 1)
        describe(self._number, "Trial to open")
        run, open_trial = (
            button("Run", self._run),
            button("Open it as data", self._open_trial, "Analyses that one trial in the main window."),
        )
        run.setDefault(True)
        for position, widget in enumerate(
            (run, QLabel("   Trial number"), self._number, open_trial, BusyBar(self._jobs, self._cancel))
        ):
            self.bottom.insertWidget(position, widget)

        self._preset.edited.connect(self._use_preset)
        for signal in (self.form.edited, *(box.edited for box in self._sizes)):
            signal.connect(self._own_design)
        lists = self._methods, self._variances, self._covariances
        for control in (self._trials, self._seed, self._resamples, self._df, *lists):
            control.edited.connect(self._outdate)
        self._use_preset("heterogeneous-unbalanced")

    def follow(self, planned: Simulation | None, again: bool = False) -> None:
        """Takes up the planner's trial if that has changed, so that opening this dialog undoes no edits."""
        if planned and (again or planned != self._planned):
            self._planned = planned
            self._preset.set_options([(_PLAN, "Your plan"), *_PRESETS])
            self._trials.show_value(planned.trials)
            self._variances.show_value(planned.plan.variance)
            self._use_preset(_PLAN)

    def _use_preset(self, id: str | None) -> None:
        self._preset.show_value(id)
        if chosen := self._planned if id == _PLAN else SCENARIOS.get(id or ""):
            self.form.show_design(chosen.design)
            for box, size in zip(self._sizes, chosen.sizes, strict=True):
                box.show_value(size)
            if isinstance(chosen, Simulation):
                self.form.alpha.show_value(1 - chosen.plan.level)
        self._offer_methods()
        self._outdate()

    def _offer_methods(self) -> None:
        if (offered := methods_for(Outline(clustered=self.form.clustered))) != self._offered:
            self._offered = offered
            self._methods.set_options((id, METHODS[id].name) for id in offered)
            self._methods.show_value(offered)
        for control in (self._variances, self._df, self._covariances, self._resamples):
            control.setEnabled(not self.form.clustered)  # each method then has one estimator

    def _own_design(self) -> None:
        self._use_preset(None)

    def _outdate(self) -> None:
        self._jobs.cancel()
        self._number.set_range(1, self._trials.value())
        self.show_message("Press Run to see how often each method gets it right in parallel trials like this one.")

    def _cancel(self) -> None:
        self._jobs.cancel()
        self.show_message("The simulation was stopped. Press Run to start it again.")

    def _simulation(self) -> Simulation | None:
        if not self.all_accepted():
            return None
        try:
            if not (methods := self._methods.value()):
                raise SettingsError("Tick at least one method.")
            plan = Plan(
                methods,
                methods[0],
                variance=(DEFAULT,) if self.form.clustered else self._variances.value(),
                level=1 - required(self.form.alpha),
                df=self._df.value(),
                covariance=self._covariances.value(),
                resamples=self._resamples.value(),
                seed=self._seed.value(),
            )
            simulation = Simulation(
                self.form.design(), (self._sizes[0].value(), self._sizes[1].value()), self._trials.value(), plan
            )
            simulation.check()
        except PrePostError as error:
            self.show_message(str(error))
            return None
        return simulation

    def _run(self) -> None:
        if simulation := self._simulation():
            self.show_message("Simulating…")
            self._jobs.start(partial(simulate, simulation), partial(self._finished, simulation), self.show_message)

    def _finished(self, simulation: Simulation, rows: list[Performance]) -> None:
        self.show_document(simulation_document(simulation, rows, self.files.default_paper()))

    def _open_trial(self) -> None:
        if simulation := self._simulation():
            number = self._number.value()
            origin = Origin(f"Simulated trial {number}", data=simulation.trial_csv(number).encode(), synthetic=True)
            self.hide()
            self.files.open_origin(origin, Outcome(label="Outcome"))

    def done(self, result: int) -> None:
        if self._jobs.running:
            self._cancel()
        super().done(result)
