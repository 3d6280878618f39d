"""The numbers of a future trial, for the planner and the simulator."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.catalogue import HYPOTHESES
from prepost_core.model.settings.roles import MAX_ARMS
from prepost_core.planning.design import MAX_CLUSTER_SIZE, AnyDesign, Design, RiskDesign
from prepost_gui.panels.form import Rows
from prepost_gui.widgets.controls import Check, Choice, Control, Number, NumberCheck, Whole

_DIFFERENCE = "difference"
_AIMS = [(_DIFFERENCE, "A difference"), *((id, each.name.capitalize()) for id, each in HYPOTHESES.items())]


def required(box: Number) -> float:
    if (value := box.value()) is None:
        raise SettingsError(f"Enter a number for “{box.accessibleName()}”.")
    return value


def between(low: float, high: float, reason: str, also: Iterable[float] = ()) -> NumberCheck:
    """The ends are refused, unless they are in `also`."""
    return lambda value: None if value is None or low < value < high or value in also else reason


class Share(Number):
    """Takes 5% as 0.05."""

    def __init__(self, check: NumberCheck) -> None:
        super().__init__(percent=True, check=check)

    def _read(self, text: str) -> float | None:
        value = super()._read(text)
        return value / 100 if value and text.endswith("%") else value


def sd_box() -> Number:
    return Number(check=between(1e-30, 1e30, "A standard deviation is a number above zero."))


def correlation_box() -> Number:
    return Share(between(-1, 1, "A correlation lies between −1 and 1, such as 0.6."))


def _percentage(placeholder: str = "") -> Number:
    """0.3 could be meant as 30%, so a value below 1 needs its sign."""

    def problem(value: float | None) -> str | None:
        if value and 0 < value < 1 and "%" not in box.text():
            return f"This box is in percent. Type {100 * value:.6g}, or {value:.6g}% if you mean under 1 in 100."
        return between(0, 100, "Type a percentage above 0 and below 100, such as 30.")(value)

    box = Number(placeholder, percent=True, check=problem)
    return box


class DesignForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows = Rows(self)
        add = self.rows.add
        self._means = 0.0, 0.0
        self._has_arms = True
        help = "Yes or no: each person has an event, such as healing or a response, or does not."
        self.kind = add("Outcome", Choice([(False, "A number"), (True, "Yes or no")]), help)
        self.kind.show_value(False)
        self.rows.setRowVisible(self.kind, False)
        self.aim = add("To show", Choice(_AIMS), "That the treatment differs, is not worse, or is much the same.")
        self._margin = add(
            "Margin",
            Number(check=between(0, 1e30, "Give the margin's size, above zero and without a sign.")),
            "The largest difference that would not matter, in the outcome's units.",
        )
        help = "The largest difference that would not matter, in percentage points."
        self._risk_margin = add("Margin, points", _percentage(), help)
        help = "Which values are good. For yes or no, lower means fewer people with the event."
        self._better = add("Better is", Choice([("lower", "Lower"), ("higher", "Higher")]), help)
        self._control_risk = add("Event on control, %", _percentage(), "The share of that arm who will have the event.")
        help = "Plan on the smallest change from the control's share that would matter."
        self.treatment_risk = add("Event on treatment, %", _percentage(), help)
        help = "The share of that arm who will really have the event. With a margin it is often the control's."
        self._expected_risk = add("Expected on treatment, %", _percentage("As on control"), help)
        self.effect = add(
            "Effect",
            Number(),
            "Treatment minus control, in the outcome's units. To show a difference, plan on the smallest that would "
            "matter. With a margin, enter the one that you expect, which is often 0.",
        )
        self._sd_baseline = add("SD at baseline", sd_box(), "The standard deviation between people.")
        self._sd = add("SD at follow-up", sd_box(), "Within an arm. If the arms differ, in the control arm.")
        help = "Between baseline and follow-up. Without data, 0.5 is a cautious choice."
        self._correlation = add("Correlation", correlation_box(), help)
        self._differ = add("", Check("Treatment has its own SD and correlation"))
        self._treatment_sd = add("Treatment SD", sd_box(), "At follow-up.")
        self._treatment_correlation = add("Treatment correlation", correlation_box(), "Between baseline and follow-up.")
        self._arms = add("Arms", Whole(2, MAX_ARMS), "Counting the control. Each other arm is compared with it.")
        self._clustered = add("", Check("Clinics or other groups are randomized"))
        self._cluster_size = add("People in a cluster", Whole(2, MAX_CLUSTER_SIZE), "As recruited.")
        self._icc = add(
            "Intracluster correlation",
            Share(between(0, 1, "An intracluster correlation is at least 0 and below 1, such as 0.05.", [0])),
            "How alike people in one cluster are. Values from 0.01 to 0.1 are common.",
        )
        self._better.show_value("lower")
        self._cluster_size.show_value(20)
        self._icc.show_value(0.05)
        self._aimed, self._other_effect = _DIFFERENCE, self.effect.value()
        self.aim.edited.connect(self._change_aim)
        controls: list[Control] = [*self.findChildren(Choice), *self.findChildren(Check), *self.findChildren(Number)]
        for control in controls:
            control.edited.connect(self._show_rows)
            control.edited.connect(self.edited)
        self.alpha = Share(between(1e-6, 0.5, "The significance level is a small share, such as 0.05 or 5%.", [0.5]))

    def add_alpha(self) -> None:
        self.rows.add("Significance level", self.alpha, "Two-sided. 0.05 is usual, and tests a margin at 0.025.")
        self.alpha.show_value(0.05)
        self.alpha.edited.connect(self.edited)

    def offer_yes_no(self, example: tuple[float, float]) -> None:
        """`example` is the two arms' percentages."""
        self.rows.setRowVisible(self.kind, True)
        self._control_risk.show_value(example[0])
        self.treatment_risk.show_value(example[1])

    @property
    def yes_no(self) -> bool:
        return bool(self.kind.value())

    @property
    def clustered(self) -> bool:
        return self._clustered.isChecked()

    def _change_aim(self, aim: str) -> None:
        """An effect worth detecting is not the effect to expect, and would make a margin look easy."""
        if _DIFFERENCE in (aim, self._aimed):
            before = self.effect.value()
            self.effect.show_value(self._other_effect if aim == _DIFFERENCE else 0)
            self._other_effect = before
        self._aimed = aim

    def _show_rows(self) -> None:
        yes_no, has_margin = self.yes_no, self.aim.value() != _DIFFERENCE
        shown: dict[tuple[Control, ...], bool] = {
            (self.effect,): not yes_no,
            (self._sd_baseline, self._sd, self._correlation, self._differ): not yes_no,
            (self._treatment_sd, self._treatment_correlation): not yes_no and self._differ.isChecked(),
            (self._margin,): not yes_no and has_margin,
            (self._control_risk,): yes_no,
            (self.treatment_risk,): yes_no and not has_margin,
            (self._risk_margin, self._expected_risk): yes_no and has_margin,
            (self._better,): self.aim.value() == "non-inferiority",
            (self._arms, self._clustered): True,
            (self._cluster_size, self._icc): self.clustered,
        }
        of_any_design = self.effect, self._margin, self._better
        for controls, visible in shown.items():
            for control in controls:
                self.rows.setRowVisible(control, visible and (self._has_arms or control in of_any_design))

    def show_arms(self, shown: bool) -> None:
        """All that only a parallel trial has."""
        self._has_arms = shown
        self._show_rows()

    def show_measures(self, design: AnyDesign) -> None:
        """What data can tell: the control's risk, or the spreads and correlations, and any clusters."""
        self.kind.show_value(design.outline.yes_no)
        if isinstance(design, RiskDesign):
            self._control_risk.show_value(float(f"{100 * design.risks[0]:.4g}"))
        else:
            boxes = self._sd_baseline, self._sd, self._treatment_sd, self._correlation, self._treatment_correlation
            for box, value in zip(boxes, (design.sd_baseline, *design.sd_followup, *design.correlation), strict=True):
                box.show_value(float(f"{value:.4g}"))
            self._differ.show_value(len(set(design.sd_followup)) + len(set(design.correlation)) > 2)
        if design.outline.clustered:
            self._clustered.show_value(True)
            self._cluster_size.show_value(design.cluster_size)
            self._icc.show_value(float(f"{design.icc:.3g}"))
        self._show_rows()

    def show_design(self, design: Design) -> None:
        self._means = design.baseline_mean, design.control_mean
        self._aimed = _DIFFERENCE if design.margin is None else design.hypothesis
        self.aim.show_value(self._aimed)
        self._margin.show_value(design.margin)
        self._better.show_value(design.better or "lower")
        self.effect.show_value(design.effect)
        self._arms.show_value(design.arms)
        self._clustered.show_value(False)
        self.show_measures(design)

    def design(self) -> Design:
        differ = self._differ.isChecked()
        return Design(
            required(self.effect),
            required(self._sd_baseline),
            (required(self._sd), required(self._treatment_sd if differ else self._sd)),
            (required(self._correlation), required(self._treatment_correlation if differ else self._correlation)),
            *self._means,
            margin=self.margin(),
            **self._common(),
        )

    def risk_design(self) -> RiskDesign:
        control = required(self._control_risk)
        if self.aim.value() == _DIFFERENCE:
            treatment, margin = required(self.treatment_risk), None
        else:
            treatment, margin = self._expected_risk.value() or control, required(self._risk_margin) / 100
        return RiskDesign((control / 100, treatment / 100), margin=margin, **self._common())

    def margin(self) -> float | None:
        return None if self.aim.value() == _DIFFERENCE else required(self._margin)

    def _common(self) -> dict[str, Any]:
        return {
            "arms": self._arms.value(),
            "cluster_size": self._cluster_size.value() if self.clustered else 1,
            "icc": required(self._icc) if self.clustered else 0.0,
            **self.hypothesis(),
        }

    def hypothesis(self) -> dict[str, Any]:
        aim = self.aim.value()
        return {
            "hypothesis": Design.hypothesis if aim == _DIFFERENCE else aim,
            "better": self._better.value() if aim == "non-inferiority" else None,
        }

    def forget_effect(self) -> None:
        self._other_effect = None
        if self._aimed == _DIFFERENCE:
            self.effect.show_value(None)

    def refused(self) -> Number | None:
        return next((box for box in self.findChildren(Number) if box.problem), None)
