"""The ratio of geometric means. Sentences give it as a percentage."""

from dataclasses import dataclass

from prepost_core.model.measures.links import LOG, Link
from prepost_core.model.measures.measure import Gap, Topic, side
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.numerals import decimals_for, exact, number

_WIDEST_MARGIN = 3  # a larger number is far more likely a percentage


@dataclass(frozen=True, kw_only=True)
class Ratio(Gap):
    id: str = "ratio"
    name: str = "ratio"
    no_effect: float = 1.0
    link: Link = LOG
    operator: str = "over"
    estimate_name: str = "ratio"

    @property
    def no_effect_name(self) -> str:
        return "a ratio of 1"

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        return max(2, super().decimals(estimate, low, se))

    def kind(self, quantity: str) -> str:
        return f"ratio of {_compared(quantity)}"

    def mean_name(self, quantity: str) -> str:
        return "geometric mean" if quantity == "follow-up" else f"relative {quantity}"

    def footnote(self, quantity: str) -> str:
        if quantity != "change":
            return ""
        return "This compares the relative changes (follow-up over baseline), not the follow-up values."

    def methods_clause(self, quantity: str) -> str:
        return f"values were log-transformed, and effects are reported as ratios of {_compared(quantity)}."

    def subject(self, topic: Topic) -> str:
        if topic.quantity == "follow-up":
            return topic.subject
        return f"The relative {topic.quantity} from baseline in {topic.short_subject}"

    def size(self, value: float, decimals: int, outcome_unit: str) -> str:
        change = 100 * (value - 1)
        return f"{number(abs(change), decimals - 2)}% {side(change)}"

    def aside(self, value: float, decimals: int, quantity: str) -> str:
        return f"{self.kind(quantity)} {number(value, decimals)}"

    def error(self, size: float, outcome_unit: str) -> str:
        return f"{number(100 * size, decimals_for(100 * size, 2))}% of the ratio"

    def margin_name(self, bounds: tuple[float, ...], outcome_unit: str) -> str:
        ratios = " to ".join(exact(bound, 4) for bound in bounds)
        changes = " to ".join(f"{exact(abs(100 * (bound - 1)), 3)}% {side(bound - 1)}" for bound in bounds)
        return f"{ratios} for the ratio ({changes})"

    def margin_hint(self, outcome_unit: str) -> str:
        return "a ratio such as 1.25"

    def check_margin(self, margin: float) -> None:
        if margin == 1 or not 1 / _WIDEST_MARGIN <= margin <= _WIDEST_MARGIN:
            raise SettingsError(
                "On the ratio scale the margin is a ratio from 0.34 to 3, other than 1. "
                "Enter 1.1 for 10% higher, or 0.9 for 10% lower."
            )


def _compared(quantity: str) -> str:
    return "relative changes" if quantity == "change" else "geometric means"


RATIO = Ratio()
