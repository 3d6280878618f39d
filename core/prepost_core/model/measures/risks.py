"""What compares the arms in a yes/no outcome."""

from dataclasses import dataclass

from prepost_core.model.measures.differences import Difference
from prepost_core.model.measures.links import LOG
from prepost_core.model.measures.measure import Measure


@dataclass(frozen=True, kw_only=True)
class RiskDifference(Difference):
    id: str = "risk-difference"
    name: str = "risk difference"
    in_outcome_units: bool = False


RISK_DIFFERENCE = RiskDifference()
RISK_RATIO = Measure(id="risk-ratio", name="risk ratio", no_effect=1.0, link=LOG, operator="over")
ODDS_RATIO = Measure(id="odds-ratio", name="odds ratio", no_effect=1.0, link=LOG, operator="over")
