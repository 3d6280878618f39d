"""The methods, tried on simulated trials."""

from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from prepost_core.methods.registry import METHODS, default_methods
from prepost_core.model.catalogue import DEFAULT
from prepost_core.model.errors import PrePostError, SettingsError
from prepost_core.model.settings import MAX_SEED, RESAMPLE_RANGE, Outcome, Plan
from prepost_core.planning.design import SCENARIOS
from prepost_core.planning.simulation import MAX_ARM, MAX_TRIALS, Performance, Simulation, simulate
from prepost_core.report.sections.planning_documents import simulation_document
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.design_form import DesignDialog
from prepost_gui.panels.errors import estimator_lists
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.origin import Origin
from prepost_gui.state.session import Session
from prepost_gui.views.cards import BusyBar
from prepost_gui.widgets.basics import button, commit_typing, describe
from prepost_gui.widgets.controls import Checklist, Choice, Whole


class SimulatorDialog(DesignDialog):
    def __init__(self, session: Session, files: FileCommands, exports: ExportCommands, parent: QWidget) -> None:
        super().__init__("Simulate the methods", session, files, exports, parent)
        self._jobs = Jobs(self)
        add = self.form.rows.add
        self._preset = Choice([*((id, each.title) for id, each in SCENARIOS.items()), (None, "Your own design")])
        describe(self._preset, "Scenario", "The three weight-loss trials of Wan's paper, or your own numbers.")
        self.form.rows.insertRow(0, "Scenario", self._preset)
        QWidget.setTabOrder(self._preset, self.form.effect)
        self._sizes = [add(f"People on {arm}", Whole(3, MAX_ARM)) for arm in ("control", "treatment")]
        self._trials = add("Trials", Whole(2, MAX_TRIALS, 1000), "10,000 give coverage to about 0.4 percentage points.")
        self._seed = add("Seed", Whole(0, MAX_SEED), "The same seed gives the same trials.")
        self._resamples = add("Resamples", Whole(*RESAMPLE_RANGE, 100), "For the bootstrap, in each trial.")
        self._methods = add("Methods", Checklist(len(default_methods())))
        self._methods.set_options((id, METHODS[id].name) for id in default_methods())
        self._variances, self._covariances = estimator_lists()
        add("Standard errors", self._variances)
        add("Covariance, for RM and cRM", self._covariances)
        self._methods.show_value(default_methods())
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
        for control in (self._trials, self._seed, self._resamples, self._methods, self._variances, self._covariances):
            control.edited.connect(self._outdate)
        self._use_preset("heterogeneous-unbalanced")

    def _use_preset(self, id: str | None) -> None:
        self._preset.show_value(id)
        if id:
            self.form.show_design(SCENARIOS[id].design)
            for box, size in zip(self._sizes, SCENARIOS[id].sizes, strict=True):
                box.show_value(size)
        self._outdate()

    def _own_design(self) -> None:
        self._use_preset(None)

    def _outdate(self) -> None:
        self._jobs.cancel()
        self._number.set_range(1, self._trials.value())
        self.show_message("Press Run to see how often each method gets it right in trials like this one.")

    def _cancel(self) -> None:
        self._jobs.cancel()
        self.show_message("The simulation was stopped. Press Run to start it again.")

    def _simulation(self) -> Simulation | None:
        commit_typing(self)
        try:
            if not (methods := self._methods.value()):
                raise SettingsError("Tick at least one method.")
            plan = Plan(
                methods,
                methods[0],
                variance=self._variances.value(),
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
