"""The scale on which an interval is worked out and drawn. A position lies on it, and a value is what is reported."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prepost_core.model.arrays import Floats

_NEAREST = 1e-15  # a chance any nearer to 1 is rounded to it


@dataclass(frozen=True)
class Link:
    """This one leaves the values as they are."""

    is_linear = True
    furthest = math.inf  # no position beyond this has a value
    prefix = ""  # of a measure's name on this scale
    se_name = "SE"
    r_position = ""  # R's functions for the two directions
    r_value = ""

    def position(self, value: float) -> float:
        return value

    def value(self, position: float) -> float:
        return position

    def positions(self, values: "Floats") -> "Floats":
        return values

    def values(self, positions: "Floats") -> "Floats":
        return positions


@dataclass(frozen=True)
class Log(Link):
    is_linear = False
    furthest = 700.0  # a float ends at e to the 709
    prefix = "log "
    se_name = "SE of log"
    r_position = "log"
    r_value = "exp"

    def position(self, value: float) -> float:
        return math.log(value)

    def value(self, position: float) -> float:
        return math.exp(max(-self.furthest, min(position, self.furthest)))

    def positions(self, values: "Floats") -> "Floats":
        import numpy as np

        return np.log(values)

    def values(self, positions: "Floats") -> "Floats":
        import numpy as np

        return np.exp(np.clip(positions, -self.furthest, self.furthest))


@dataclass(frozen=True)
class Logit(Link):
    is_linear = False
    furthest = 700.0
    prefix = "logit "
    se_name = "SE of logit"
    r_position = "qlogis"
    r_value = "plogis"

    def position(self, value: float) -> float:
        value = min(max(value, _NEAREST), 1 - _NEAREST)
        return math.log(value / (1 - value))

    def value(self, position: float) -> float:
        return 1 / (1 + LOG.value(-position))

    def positions(self, values: "Floats") -> "Floats":
        import numpy as np

        return np.asarray(np.vectorize(self.position)(values))

    def values(self, positions: "Floats") -> "Floats":
        import numpy as np

        return np.asarray(1 / (1 + LOG.values(-positions)))


IDENTITY = Link()
LOG = Log()
LOGIT = Logit()
