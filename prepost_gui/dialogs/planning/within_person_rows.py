"""What the planner's form adds for a crossover or paired trial."""

from PySide6.QtWidgets import QWidget

from prepost_core.model.messages.errors import SettingsError
from prepost_core.planning.within_person import NUMBERS_ONLY, CorrelatedValues, WithinPersonDesign
from prepost_gui.dialogs.design_form import DesignForm, correlation_box, required, sd_box
from prepost_gui.widgets.basics import describe
from prepost_gui.widgets.controls import Choice, Control

_PARALLEL, _CROSSOVER, _PAIRED = "parallel", "crossover", "paired"
_DESIGNS = [
    (_PARALLEL, "Parallel: one treatment each"),
    (_CROSSOVER, "Crossover: two periods"),
    (_PAIRED, "Paired: as on two limbs"),
]
_DIFFERENCES, _CORRELATED = "differences", "correlated"
_SPREADS = [(_DIFFERENCES, "The SD of the differences"), (_CORRELATED, "An SD and a correlation")]


class WithinPersonRows:
    def __init__(self, form: DesignForm, example: CorrelatedValues) -> None:
        self._form, add = form, form.rows.add
        self._design = Choice(_DESIGNS)
        describe(self._design, "Design", "Whether each person has one treatment, or both of two.")
        form.rows.insertRow(0, "Design", self._design)
        QWidget.setTabOrder(self._design, form.kind)
        self._known = add("You know", Choice(_SPREADS), "From a pilot, or from a paper on similar people.")
        help = "Of each person's follow-up value on one treatment minus that on the other. Not of their changes."
        self._sd_difference = add("SD of the differences", sd_box(), help)
        self._sd = add("SD between people", sd_box(), "At follow-up, on one treatment.")
        help = "Between a person's follow-up values on the two treatments. Not between baseline and follow-up."
        self._correlation = add("Correlation within a person", correlation_box(), help)
        starts: dict[Control, str | float] = {
            self._design: _PARALLEL,
            self._known: _DIFFERENCES,
            self._sd_difference: example.sd_difference,
            self._sd: example.sds[0],
            self._correlation: example.correlation,
        }
        for control, value in starts.items():
            control.show_value(value)  # type: ignore[arg-type]
            control.edited.connect(self._show_rows)
            control.edited.connect(form.edited)
        form.kind.edited.connect(self._show_rows)
        self._show_rows()

    @property
    def chosen(self) -> bool:
        return bool(self._design.value() != _PARALLEL)

    def _show_rows(self) -> None:
        self._form.show_arms(not self.chosen)
        shown, correlated = self.chosen and not self._form.yes_no, self._known.value() == _CORRELATED
        self._form.rows.setRowVisible(self._known, shown)
        self._form.rows.setRowVisible(self._sd_difference, shown and not correlated)
        for control in (self._sd, self._correlation):
            self._form.rows.setRowVisible(control, shown and correlated)

    def show_measures(self, design: WithinPersonDesign) -> None:
        """The example's SD and correlation go, lest they be taken for the data's."""
        self._form.kind.show_value(False)
        if not self.chosen:
            self._design.show_value(_CROSSOVER if design.periods else _PAIRED)
        self._known.show_value(_DIFFERENCES)
        self._sd_difference.show_value(float(f"{design.sd_difference:.4g}"))
        self._sd.show_value(None)
        self._correlation.show_value(None)
        self._show_rows()

    def design(self) -> WithinPersonDesign:
        if self._form.yes_no:
            raise SettingsError(NUMBERS_ONLY)
        effect, periods = required(self._form.effect), self._design.value() == _CROSSOVER
        spread: float | CorrelatedValues
        if self._known.value() == _CORRELATED:
            spread = CorrelatedValues((required(self._sd), required(self._sd)), required(self._correlation))
        else:
            spread = required(self._sd_difference)
        return WithinPersonDesign(effect, spread, periods, margin=self._form.margin(), **self._form.hypothesis())
