"""An order of treatments as people spell it, "Drug then Placebo", "P/D" or "AB", and the number of a period."""

import re
from collections import Counter
from collections.abc import Sequence

from prepost_core.reading.language.column_names import words_of

Order = tuple[int, ...]  # indices of treatments, the first given first

ORDER = re.compile(r"order\w*|ordre|orden|ordine|seq|seq[uv]en\w+|s[eé]quence|secuencia|reihenfolge|volgorde|first")
PERIOD = re.compile(r"a?p[eé]r[ií]od[eoc]?|per|p|phase|fase|leg|session|round|cycle")
_FILLER = re.compile(rf"{ORDER.pattern}|then|followed|by|before|to|and|dann|puis|luego|group|arm")
_BETWEEN = re.compile(r"\s*(?:,?\s*\b(?:then|followed by|dann|puis|luego)\b|-*>|[-–/,;_→])\s*", re.IGNORECASE)
_NUMERALS = (
    "1|i|one|first|erste[rs]?|premi[eè]re?|primer[oa]?|prim[oa]",
    "2|ii|two|second[eoa]?|zweite[rs]?|deuxième|segund[oa]",
    "3|iii|three|third|dritte[rs]?|troisième|tercer[oa]?|terz[oa]",
    "4|iv|four|fourth",
    "5|v|five|fifth",
    "6|vi|six|sixth",
)
_ORDINAL_ENDING = re.compile("st|nd|rd|th")


def period_number(label: str) -> int | None:
    """Of "2", "P2", "Period II" or "second"."""
    words = [word for word in words_of(label) if not (PERIOD.fullmatch(word) or _ORDINAL_ENDING.fullmatch(word))]
    if len(words) != 1:
        return None
    if words[0].isdecimal():
        return int(words[0])
    return next((number for number, names in enumerate(_NUMERALS, 1) if re.fullmatch(names, words[0])), None)


def spelled_order(text: str, treatments: Sequence[str]) -> Order | None:
    """As far as the text goes, which may be the first treatment alone. None unless every word is understood."""
    names = [words_of(each) for each in treatments]
    if not all(names) or len(set(names)) < len(names):
        return None
    words, order = words_of(text.replace("-", " ")), list[int]()
    while words:
        if whole := [name for name in names if words[: len(name)] == name]:
            name = max(whole, key=len)
            order.append(names.index(name))
            words = words[len(name) :]
            continue
        if not _FILLER.fullmatch(words[0]):
            if (shortened := _shortened(words[0], names)) is None:
                return None
            order += shortened
        words = words[1:]
    return tuple(order) if order and len(set(order)) == len(order) else None


def _shortened(word: str, names: list[tuple[str, ...]]) -> list[int] | None:
    """The start of one treatment's name, or else the initials of several."""

    def meant(start: str) -> int | None:
        fitting = [
            i for i, name in enumerate(names) if start in name or (start.isalpha() and name[0].startswith(start))
        ]
        return fitting[0] if len(fitting) == 1 else None

    if (one := meant(word)) is not None:
        return [one]
    several = [each for letter in word if (each := meant(letter)) is not None]
    return several if len(several) == len(word) else None


def completed(order: Order, treatments: int) -> Order:
    """The last treatment goes without saying."""
    rest = tuple(each for each in range(treatments) if each not in order)
    return (*order, *rest) if len(rest) == 1 else order


def treatments_in(labels: Sequence[str], periods: int) -> list[str]:
    """Those that labels such as "Drug-Placebo" and "Placebo-Drug" put in different orders. None, if they do not."""
    orders = [parts for label in labels if len(parts := _parts(label, periods)) == periods]
    places = Counter(
        key for key, _ in {(part.casefold(), place) for parts in orders for place, part in enumerate(parts)}
    )
    spelling = {part.casefold(): part for parts in reversed(orders) for part in parts}
    changing_places = [spelling[key] for key, number in places.items() if number > 1]
    return sorted(changing_places) if len(changing_places) >= periods else []


def _parts(label: str, periods: int) -> list[str]:
    for parts in (_BETWEEN.split(label), label.split()):
        if len(parts) == periods and all(parts):
            return parts
    return list(label) if label.isalnum() and label == label.upper() else []
