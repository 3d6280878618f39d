"""What the rank methods estimate."""

from prepost_core.model.measures.links import LOGIT
from prepost_core.model.measures.measure import Measure

SHIFT = Measure(id="shift", name="shift", operator="minus", in_outcome_units=True)
WIN_PROBABILITY = Measure(id="win-probability", name="win probability", no_effect=0.5, link=LOGIT)
