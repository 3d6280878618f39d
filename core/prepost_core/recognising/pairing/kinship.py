"""How far the names of two columns, less the words for when, say that they hold one measure."""

import re
from enum import IntEnum
from functools import lru_cache

from prepost_core.reading.language.column_names import mentions
from prepost_core.reading.table import Column
from prepost_core.recognising.ranking import share_words

Stem = tuple[str, ...]

_GENERIC = re.compile(
    r"scores?|total|tot|sum|mean|avg|values?|val|levels?|count|rate|index|result|scale|percent|pct"
    r"|kg|cm|mm|mmhg|hg|mg|dl|ml|mmol"
)
# What tells two measurements at one visit apart.
_PLACE = re.compile(
    r"left|right|l|r|lt|rt|links|rechts|gauche|droite?|izq\w*|der\w*|upper|lower|anterior|posterior|medial|lateral"
    r"|proximal|distal|arms?|legs?|trunk|hips?|spine|lumbar|neck|back|knee|hand|foot|waist|thigh|android|gynoid"
    r"|fem(?:ur|oral)|radi(?:us|al)|tibial?|shoulder|elbow|wrist|ankle|calf|chest|visceral|subcut\w*"
    r"|(?:non|un)?(?:dom(?:inant)?|affected)|flex\w*|ext\w*|sys\w*|dia\w*|min|max|rest\w*|peak|physical|mental"
    r"|pos\w*|neg\w*|state|trait|mother|father|parent|child|self|day|night|open|closed|raw|adj\w*"
)
_NOT_MEASURED = re.compile(r"\w*pred|predict\w*|expected|ideal|target|goal|norm\w*|lln|uln|soll\w*|th[eé]ori\w+")
_SHARED_START = 5  # letters


class Kinship(IntEnum):
    RIVALS = 0  # "back pain" and "leg pain"
    STRANGERS = 1
    SILENT = 2  # one names no measure, as "baseline" does not
    AKIN = 3  # "wt" and "weight"
    SAME = 4  # "abd" and "Abdominal score"


@lru_cache(1 << 12)
def kinship(first: Stem, second: Stem) -> Kinship:
    if share_words(first, second):
        apart = set(first) ^ set(second)
        return Kinship.AKIN if any(map(names_a_place, apart)) else Kinship.SAME
    words, others = telling_words(first), telling_words(second)
    if not words or not others:
        return Kinship.SILENT
    own = [word for word in words if not any(_akin(word, other) for other in others)]
    others_own = [other for other in others if not any(_akin(word, other) for word in words)]
    if not own or not others_own or _are_initials(words, second) or _are_initials(others, first):
        return Kinship.AKIN
    return Kinship.RIVALS if len(own) < len(words) else Kinship.STRANGERS


@lru_cache(1 << 12)
def telling_words(stem: Stem) -> Stem:
    """Without units, and words such as "score"."""
    return tuple(word for word in stem if not _GENERIC.fullmatch(word))


def names_a_place(word: str) -> bool:
    """A side, a region or the like."""
    return _PLACE.fullmatch(word) is not None


def is_not_measured(column: Column) -> bool:
    """A predicted or ideal value has the measure's name and scale, and correlates with it."""
    return mentions(_NOT_MEASURED, f"{column.name} {column.label}")


def _akin(word: str, other: str) -> bool:
    """One is the other with letters left out, or they start alike."""
    if not (word.isalpha() and other.isalpha()):
        return word == other
    short, long = sorted((word, other), key=len)
    letters = iter(long)
    shortened = short[0] == long[0] and all(letter in letters for letter in short)
    return shortened or (len(short) >= _SHARED_START and long.startswith(short[:_SHARED_START]))


def _are_initials(short: Stem, long: Stem) -> bool:
    return len(long) > 1 and "".join(word[0] for word in long) in short
