"""A unit's spelling -> its kind and size, so that two units can be told from two spellings, and converted."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from prepost_core.reading.language.spelling import loose


class Linear(NamedTuple):
    """x -> factor * x + offset"""

    factor: float
    offset: float = 0.0


class Unit(NamedTuple):
    kind: str  # such as "mass/volume"
    to_base: Linear


_PREFIXES = {
    1e3: "k|kilo|к",
    1.0: "",
    1e-1: "d|d[eé][cz]i|д",
    1e-2: "c|[cz]enti|с",
    1e-3: "m|mill?i|м",
    1e-6: "μ|u|mc|mi[ck]ro|мк",
    1e-9: "n|nano|н",
    1e-12: "p|pi[ck]o|п",
    1e-15: "f|femto",
}
_METRIC = {
    "mass": "g|gms?|gr|gram(?:m?e|m|o|a|m[oi])?s?|г",
    "length": "m|m[eèé]t(?:er|re|ro|ri)s?|м",
    "volume": "l|lit(?:er|re|ro|ri)s?|л",
    "amount": "mol(?:es?)?|моль",
    "activity": "u|iu|ie|ui|units?|ед|ме",
}
_OTHERS = (
    ("mass", 1e3, "kgs|kilos?"),
    ("mass", 453.59237, "lbs?|pounds?"),
    ("mass", 28.349523125, "oz|ounces?"),
    ("length", 1e-2, "cms"),
    ("length", 0.0254, 'ins?|inch(?:es)?|zoll|"|′′'),
    ("length", 0.3048, "ft|feet|foot"),
    ("length", 0.9144, "yds?|yards?"),
    ("length", 1609.344, "mi|miles?"),
    ("area", 1.0, "m2"),
    ("area", 1e-4, "cm2"),
    ("area", 1e-6, "mm2"),
    ("volume", 1e-1, "100ml"),
    ("volume", 1e-3, "cc|cm3"),
    ("volume", 1e-6, "mm3|cumm"),
    ("time", 1e-3, "ms|msec|milliseconds?"),
    ("time", 1.0, "s|se[ck]s?|seconde?s?|sekunden?|segundos?|сек"),
    ("time", 60.0, "mins?|minut(?:e[ns]?|os?|i)|мин"),
    ("time", 3600.0, "h|hrs?|hours?|std|stunden?|heures?|horas?|ч"),
    ("time", 86_400.0, "d|days?|24h|tage?|jours?|d[ií]as?"),
    ("time", 604_800.0, "wks?|weeks?|wochen?|semaines?|semanas?"),
    ("time", 2_629_800.0, "mos?|months?|monate?|mois|mes(?:es)?"),
    ("time", 31_557_600.0, "y|yrs?|years?|jahre?|ans?|a[ñn]os?"),
    ("pressure", 133.322387415, "mmhg|torr|ммртст"),
    ("pressure", 1333.22387415, "cmhg"),
    ("pressure", 1e3, "kpa"),
    ("pressure", 98.0665, "cmh2o"),
    ("energy", 4184.0, "kcal"),
    ("energy", 1e3, "kj"),
    ("force", 1.0, "n|newtons?"),
    ("percent", 1.0, r"(?:%|percent|pct|prozent)(?:ngsp|dcct)?|(?:ngsp|dcct)%?"),
    ("count", 1.0, "cells?|copies"),
)
_ATOMS = [
    *(
        (kind, size, re.compile(f"(?:{prefix})(?:{name})"))
        for kind, name in _METRIC.items()
        for size, prefix in _PREFIXES.items()
    ),
    *((kind, size, re.compile(name)) for kind, size, name in _OTHERS),
]
_POWER_OF_TEN = re.compile(r"[x×*]?10[\^*e]{0,2}(\d\d?)(?:cells)?")
_DEGREES = "(?:°|o|deg(?:rees?)?|grad)?"
_WHOLE = (
    (re.compile(f"{_DEGREES}(?:c|celsius|centigrade)"), Unit("temperature", Linear(1.0))),
    (re.compile(f"{_DEGREES}(?:f|fahrenheit)"), Unit("temperature", Linear(5 / 9, -32 * 5 / 9))),
    # HbA1c, by the master equation between the NGSP's percent and the IFCC's unit.
    (re.compile("mmol/mol(?:hb|ifcc)?|ifcc(?:mmol/mol)?|ммоль/моль"), Unit("percent", Linear(0.09148, 2.152))),
    (re.compile("mg%"), Unit("mass/volume", Linear(1e-2))),
)


@lru_cache(1024)
def unit_of(text: str) -> Unit | None:
    """None for one that we do not know."""
    key = re.sub(r"[.()\[\]]|(?<=m)\^", "", loose(re.sub(r"(?i) per ", "/", text)))
    if whole := next((unit for pattern, unit in _WHOLE if pattern.fullmatch(key)), None):
        return whole
    above, *below = key.split("/")
    parts = [_atom(above or "cells"), *map(_atom, below)]
    known = [part for part in parts if part]
    if not key or len(known) < len(parts):
        return None
    size = known[0][1] / math.prod(size for _, size in known[1:])
    return Unit("/".join(kind for kind, _ in known), Linear(size))


def _atom(name: str) -> tuple[str, float] | None:
    if found := next(((kind, size) for kind, size, pattern in _ATOMS if pattern.fullmatch(name)), None):
        return found
    power = _POWER_OF_TEN.fullmatch(name)
    return ("count", 10.0 ** int(power[1])) if power else None


def certain_conversion(source: str, target: str) -> Linear | None:
    """None where it depends on the substance, as from mg/dL to mmol/L, or a unit is unknown."""
    if loose(source) == loose(target):
        return Linear(1.0)
    old, new = unit_of(source), unit_of(target)
    if old is None or new is None or old.kind != new.kind:
        return None
    factor, offset = new.to_base
    return Linear(old.to_base.factor / factor, (old.to_base.offset - offset) / factor)


def same_unit(first: str, second: str) -> bool:
    """As kg and kilograms are, or ng/mL and µg/L."""
    conversion = certain_conversion(first, second)
    return conversion is not None and math.isclose(conversion.factor, 1)
