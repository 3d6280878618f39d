"""What compares the arms in a yes/no outcome."""

from dataclasses import dataclass

from prepost_core.model.measures.differences import InPoints
from prepost_core.model.measures.links import LOG, Link
from prepost_core.model.measures.measure import Measure, Topic
from prepost_core.model.measures.number_needed import number_needed
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.numerals import decimals_for
from prepost_core.model.messages.words import capitalised, with_unit


@dataclass(frozen=True, kw_only=True)
class RiskDifference(InPoints):
    id: str = "risk-difference"
    name: str = "risk difference"
    in_outcome_units: bool = False
    table_power: int = 2

    def derived(self, estimate: float, interval: tuple[float, float] | None) -> dict[str, float | None]:
        low, high = interval or (0.0, 0.0)
        return {"nnt": number_needed(estimate), "nnt_at_low": number_needed(low), "nnt_at_high": number_needed(high)}

    def unit(self, outcome_unit: str) -> str:
        return "percentage points"

    def tag(self, outcome_unit: str) -> str:
        return f"{self.name}, {self.unit(outcome_unit)}"

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        """Tenths of a point, as journals print them, or more if the interval is that narrow."""
        return max(3, decimals_for(estimate - low, 2) if low is not None else 0)

    def kind(self, quantity: str) -> str:
        return self.name

    def mean_name(self, quantity: str) -> str:
        return "percentage"

    def subject(self, topic: Topic) -> str:
        return capitalised(topic.proportion)

    def error(self, size: float, outcome_unit: str) -> str:
        return with_unit(self.figure(size, decimals_for(size, 2)), self.unit(outcome_unit))

    def check_margin(self, margin: float) -> None:
        if margin >= 1:
            raise SettingsError(
                "A yes/no outcome's margin is below 100 percentage points. Any treatment would pass a wider one. On "
                "the command line it is a proportion: 0.1 for 10 points."
            )


@dataclass(frozen=True, kw_only=True)
class RatioOfChances(Measure):
    no_effect: float = 1.0
    link: Link = LOG
    operator: str = "over"

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        return max(2, decimals_for(low or estimate, 1))


RISK_DIFFERENCE = RiskDifference()
RISK_RATIO = RatioOfChances(id="risk-ratio", name="risk ratio")
ODDS_RATIO = RatioOfChances(id="odds-ratio", name="odds ratio")
