"""Numbers as text, the same on every PC: a decimal point, commas between thousands, a true minus sign."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TypeVar

from prepost_core.report.document import Cell

T = TypeVar("T")
ABSENT = "–"
_MOST_DECIMALS = 10
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")


def decimals_for(size: float | None, digits: int) -> int:
    """The decimals that give `size` this many significant digits. Negative for large sizes."""
    return digits - 1 - (math.floor(math.log10(abs(size))) if size else 0)


def number(value: float | None, decimals: int) -> str:
    if value is None:
        return ABSENT
    if value and (decimals > _MOST_DECIMALS or abs(value) >= 1e13):
        digits = min(max(decimals - decimals_for(value, 1), 1), 14)
        text = f"{value:.{digits}e}"
    else:
        text = f"{value:z,.{min(max(decimals, 0), _MOST_DECIMALS)}f}"
    return text.replace("-", "−")


def exact(value: float, digits: int = 10) -> str:
    """A number that the user gave, with no more decimals than it needs."""
    rounded = Decimal(f"{value:.{digits}g}")
    return f"{rounded:z,{'f' if abs(rounded.adjusted()) <= _MOST_DECIMALS else 'g'}}".replace("-", "−")


def clear_of(values: Iterable[float], landmarks: Iterable[float], decimals: int) -> int:
    """More decimals, if rounding would put a limit on a landmark, such as zero, that it is clear of."""
    pairs = [(value, landmark) for landmark in landmarks for value in list(values) if value != landmark]
    for extra in range(3):
        if all(number(a, max(decimals, 0) + extra) != number(b, max(decimals, 0) + extra) for a, b in pairs):
            return max(decimals, 0) + extra if extra else decimals
    return decimals + 3


def p_value(p: float, decimals: int = 3, alpha: float = 0.05) -> str:
    if p < 10**-decimals:
        return f"<{10**-decimals:.{decimals}f}"
    if p > 0.995:
        return ">0.99"
    return number(p, clear_of([p], [round(alpha, 10)], decimals if p < 0.1 else decimals - 1))


def p_phrase(p: float, alpha: float = 0.05) -> str:
    text = p_value(p, alpha=alpha)
    return "\u00a0".join(("p", text[0], text[1:]) if text[0] in "<>" else ("p", "=", text))


def percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def label(text: str) -> str:
    """Users' text, made safe to stand in a sentence. Right-to-left text would reorder the numbers beside it."""
    text = _UNPRINTABLE.sub(" ", text).strip()
    right_to_left = not text.isascii() and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)
    return f"\u2068{text}\u2069" if right_to_left else text


def number_cell(value: float | None, decimals: int) -> Cell:
    return Cell(number(value, decimals), (value,))


def count_cell(value: int) -> Cell:
    return Cell(f"{value:,}", (value,))


def p_cell(p: float | None, decimals: int = 3, alpha: float = 0.05) -> Cell:
    return Cell(ABSENT if p is None else p_value(p, decimals, alpha), (p,))


def interval_cell(low: float | None, high: float | None, decimals: int) -> Cell:
    return Cell(ABSENT if low is None else f"{number(low, decimals)} to {number(high, decimals)}", (low, high))


def estimate_cell(estimate: float | None, low: float | None, high: float | None, decimals: int) -> Cell:
    interval = "" if low is None else f" ({interval_cell(low, high, decimals).text})"
    return Cell(number(estimate, decimals) + interval, (estimate, low, high))


def mean_sd_cell(mean: float | None, sd: float | None, decimals: int) -> Cell:
    return Cell(number(mean, decimals) + ("" if sd is None else f" ({number(sd, decimals)})"), (mean, sd))


def share_cell(count: int, size: int) -> Cell:
    if not size:
        return Cell(ABSENT)
    share = 100 * count / size
    text = "<1" if 0 < share < 1 else ">99" if 99 < share < 100 else f"{share:.0f}"
    return Cell(f"{count:,} ({text}%)", (count, share))


def df_text(df: float | None) -> str:
    return number(df, 0 if df is None or abs(df - round(df)) < 1e-4 or df > 1e4 else 1)


def in_parts(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """For what is too wide or too long for a page. The parts are as even as can be."""
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def part_title(title: str, index: int, parts: int) -> str:
    return title if parts == 1 else f"{title}, part {index + 1} of {parts}"


def xml_safe(text: str) -> str:
    """Word and Excel files cannot hold control characters."""
    return _NOT_XML.sub(" ", text)
