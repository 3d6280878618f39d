"""How an outcome's values are analysed: as measured, as logarithms, or as yes and no.

A scale has the measure that a difference on it gives. It also words what stays on it: residuals, SDs and the shifts of
imputed values.
"""

import math
from dataclasses import dataclass

from prepost_core.model.measures.differences import DIFFERENCE, DifferenceInProportions
from prepost_core.model.measures.links import Link
from prepost_core.model.measures.measure import Gap
from prepost_core.model.measures.ratio import RATIO
from prepost_core.model.measures.risks import RISK_DIFFERENCE
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.numerals import decimals_for, exact, number, signed
from prepost_core.model.messages.words import titled, with_unit

_LIKELY_A_RATIO = 0.5  # as a logarithm, this is already 65% higher


@dataclass(frozen=True, kw_only=True)
class Scale:
    measure: Gap = DIFFERENCE
    event: float | None = None  # if the outcome has two values, one apart: the higher
    needs_positive: bool = False
    own_mean: str = ""  # the name of the average that is compared, if that is not the mean
    aside: str = ""  # such as "on the log scale"
    section_remark: str = ""  # opens a section of coefficients
    axes_remark: str = ""  # for a plot of follow-up against baseline
    change_name: str = "mean change"  # within an arm
    change_remark: str = ""
    shift_verb: str = "is added to"
    shift_hint: str = "none"  # in an empty field

    @property
    def link(self) -> Link:
        return self.measure.link

    @property
    def is_continuous(self) -> bool:
        return self.event is None

    def unit(self, outcome_unit: str) -> str:
        """Of a residual or an SD."""
        return outcome_unit

    def residual_title(self, outcome_unit: str) -> str:
        return titled("Residual", outcome_unit)

    @property
    def values_name(self) -> str:
        return "follow-up values"

    def shift(self, delta: float, outcome_unit: str) -> str:
        """One that the user gave."""
        return with_unit(signed(exact(delta), delta), outcome_unit)

    def shift_size(self, shift: float, outcome_unit: str) -> str:
        return with_unit(number(abs(shift), decimals_for(shift, 2)), outcome_unit)

    def shift_figure(self, shift: float) -> str:
        return signed(number(shift, decimals_for(shift, 2)), shift)

    def tipping_title(self, outcome_unit: str) -> str:
        return titled("Tipping point", outcome_unit)

    def shift_title(self, outcome_unit: str) -> str:
        return titled("Shift in the imputed values", outcome_unit)

    def shift_meaning(self, values: str, outcome_unit: str) -> str:
        return f"Added to {values}, in {outcome_unit}." if outcome_unit else f"Added to {values}."

    def shift_refusal(self, typed: float) -> str | None:
        return None

    def shift_notes(self, delta: float) -> list[Note]:
        return []


@dataclass(frozen=True, kw_only=True)
class Logged(Scale):
    measure: Gap = RATIO
    needs_positive: bool = True
    own_mean: str = "geometric mean"
    aside: str = "on the log scale"
    section_remark: str = "This section is on the scale of natural logarithms, methods in other units aside."
    axes_remark: str = "Both axes are logarithmic."
    change_name: str = "ratio to baseline"
    change_remark: str = (
        "A ratio to baseline is the geometric mean of follow-up over baseline. Its t-test is of the logarithms."
    )
    shift_verb: str = "multiplies"
    shift_hint: str = "none; a ratio such as 1.1"

    def unit(self, outcome_unit: str) -> str:
        return ""

    def residual_title(self, outcome_unit: str) -> str:
        return "Residual (log scale)"

    @property
    def values_name(self) -> str:
        return "logged follow-up values"

    def shift(self, delta: float, outcome_unit: str) -> str:
        return f"a ratio of {exact(self.link.value(delta), 3)}"

    def shift_size(self, shift: float, outcome_unit: str) -> str:
        change = abs(100 * (self.link.value(shift) - 1))
        return f"{number(change, decimals_for(change, 2))}%"

    def shift_figure(self, shift: float) -> str:
        ratio = self.link.value(shift)
        return number(ratio, max(decimals_for(min(ratio, abs(ratio - 1)), 2), 2))

    def tipping_title(self, outcome_unit: str) -> str:
        return "Tipping point (ratio)"

    def shift_title(self, outcome_unit: str) -> str:
        return "Ratio that multiplies the imputed values"

    def shift_meaning(self, values: str, outcome_unit: str) -> str:
        return f"Multiplies {values}."

    def shift_refusal(self, typed: float) -> str | None:
        if typed <= 0:
            return "On the ratio scale the shift is a ratio above zero, such as 1.1 for 10% higher."
        return None

    def shift_notes(self, delta: float) -> list[Note]:
        """The window takes a ratio, but the command line takes its logarithm."""
        text = f"The shift (delta) multiplies each value that it is applied to by {exact(self.link.value(delta), 3)}."
        flags = "On the ratio scale --delta is a natural logarithm."
        if delta < _LIKELY_A_RATIO:
            return [FlaggedNote(text, "model", flags)]
        flags += f" To multiply by {delta:g}, give --delta {math.log(delta):.4g}."
        return [FlaggedNote(text, "warning", flags)]


AS_MEASURED = Scale()
LOGGED = Logged()
EVENTS = Scale(measure=RISK_DIFFERENCE, event=1.0)  # of an outcome with a named event or a responder rule
CHOSEN_SCALES = {"difference": AS_MEASURED, "ratio": LOGGED}  # by the ids of catalogue.SCALES


def yes_no(event: float) -> Scale:
    return Scale(measure=DifferenceInProportions(event=event), event=event)
