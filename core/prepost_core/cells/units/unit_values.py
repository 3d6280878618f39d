"""Whether values bear out their units. Some files keep the unit as it was entered beside a converted value."""

import math

import numpy as np

from prepost_core.cells.units.unit_names import certain_conversion
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.questions import NO_UNIT

ByUnit = dict[str, Floats]  # the commonest unit first

_ALIKE = math.log(1.25)  # groups of people differ by this much, and units mostly by more
_FEW, _FAR = 4, 1.5  # so few values count only if they lie this many times beyond all the others
_TINY = 1e-12


def _distance(first: Floats, second: Floats) -> float:
    """Between their usual sizes, on a log scale. Zeros are the same in most units, so they do not count."""
    sizes = [float(np.median(np.abs(each[each != 0]))) if each.any() else _TINY for each in (first, second)]
    return abs(math.log(sizes[0] / sizes[1]))


def look_converted(values: ByUnit) -> bool:
    """Whether they seem to be in one unit already. For units as close as yards and metres, they cannot."""
    units = [unit for unit in values if unit != NO_UNIT]
    for unit in units[1:]:
        usual, other = values[units[0]], values[unit]
        if conversion := certain_conversion(unit, units[0]):
            converted = conversion.factor * other + conversion.offset
            if _distance(converted, other) < _ALIKE or _distance(converted, usual) < _distance(other, usual):
                return False
        elif _distance(other, usual) > _ALIKE:
            return False
    return len(units) > 1


def lie_apart(values: ByUnit) -> bool:
    """Whether some unit's values are of another size than the commonest unit's, beyond what chance would give."""
    usual, *others = (each for unit, each in values.items() if unit != NO_UNIT)
    return any(_distance(other, usual) > _ALIKE and _is_beyond(other, usual) for other in others)


def _is_beyond(other: Floats, usual: Floats) -> bool:
    if len(other) < _FEW:
        return bool(other.min() > _FAR * usual.max() or other.max() < usual.min() / _FAR)
    (low, high), (lower, upper) = np.quantile(usual, [0.1, 0.9]), np.quantile(other, [0.25, 0.75])
    return bool(lower > high or upper < low)
