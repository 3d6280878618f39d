"""Two numbers around a slash: a score such as 8 / 20, or a decimal as Persian writes it, ۱۱/۶."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from prepost_core.reading.language.notation import is_number, read_pressures, typed_number
from prepost_core.reading.language.spelling import tidy
from prepost_core.reading.table import Column

_SIDE = r"\d{1,9}(?:[.,٫]\d\d?)?"
_OUT_OF = r"out of|of|von|aus|sur|sobre|de|su|van|av|af|ud af|z|из|από|از|من"
_PAIR = re.compile(rf"([-−]?{_SIDE})( ?[/⁄∕／] ?| (?:{_OUT_OF}) )({_SIDE})", re.IGNORECASE)
_PERSIAN_DIGIT = re.compile("[۰-۹٠-٩]")
_DAYS, _MONTHS = set(range(1, 32)), set(range(1, 13))
_JUDGED_ROWS = 500
_HIGHEST_SCORE = 1000  # so that 12/2020 is none
_FEW_MAXIMUMS = 4  # a test has no more versions than this, and decimals have more endings
_PRESSURE_SHARE = 0.7  # some decimals, such as 72/25, look like pressures by chance


class Pair(NamedTuple):
    first: float
    second: float
    decimal: float | None  # its value if the slash can be a decimal mark

    @property
    def may_be_score(self) -> bool:
        return 0 <= self.first <= self.second and 0 < self.second <= _HIGHEST_SCORE


@lru_cache(4096)
def read_pair(text: str) -> Pair | None:
    if not (match := _PAIR.fullmatch(tidy(text))):
        return None
    first, between, second = match.groups()
    left, right = typed_number(first), typed_number(second)
    if left is None or right is None:
        return None
    may_be_decimal = len(between) == 1 and not (len(second) == len("2020") and second.isascii())
    return Pair(left, right, typed_number(f"{first}.{second}") if may_be_decimal else None)


def numerator(text: str) -> float | None:
    pair = read_pair(text)
    return pair.first if pair and pair.may_be_score else None


def percent_of_maximum(text: str) -> float | None:
    pair = read_pair(text)
    return 100 * pair.first / pair.second if pair and pair.may_be_score else None


def slash_decimal(text: str) -> float | None:
    pair = read_pair(text)
    return pair.decimal if pair else None


def in_persian_digits(text: str) -> bool:
    return _PERSIAN_DIGIT.search(text) is not None


class Slashes:
    """What the first rows of one measure's columns say about their slashes."""

    def __init__(self, columns: Sequence[Column]) -> None:
        cells = [
            texts[code] for texts, codes in (each.head(_JUDGED_ROWS).distinct for each in columns) for code in codes
        ]
        self.texts = [text for text in cells if read_pair(text)]
        self._pairs = list(filter(None, map(read_pair, self.texts)))
        self._seconds = {pair.second for pair in self._pairs}
        self.are_usual = len(self.texts) > sum(map(is_number, cells))

    @property
    def maximum(self) -> float | None:
        """The one that they are all out of, if they can only be scores. A slip such as 25/20 is left to be asked."""
        if len(self._seconds) != 1 or not self.are_usual or self._may_be_months():
            return None
        (second,) = self._seconds
        fitting = sum(pair.may_be_score for pair in self._pairs)
        may_be_decimals = any(map(in_persian_digits, self.texts)) and second % 10  # ۲/۵ is 2 of 5, or 2.5
        return second if fitting > 0.9 * len(self._pairs) and not may_be_decimals else None

    @property
    def may_be_dates(self) -> bool:
        """A day and a month in either order, or a month and a year."""
        firsts = {pair.first for pair in self._pairs}
        if any(" " in text for text in self.texts):
            return False
        with_days = (firsts <= _DAYS and self._seconds <= _MONTHS) or (firsts <= _MONTHS and self._seconds <= _DAYS)
        return with_days or (firsts <= _MONTHS and min(self._seconds, default=0) > max(_MONTHS))

    def _may_be_months(self) -> bool:
        """As 8/20 is August 2020."""
        return all(pair.decimal and 1 <= pair.first <= 12 < pair.second < 100 for pair in self._pairs)

    @property
    def are_decimals(self) -> bool:
        """Beyond doubt, which takes Persian digits."""
        pairs = self._pairs
        if not pairs or not all(map(in_persian_digits, self.texts)) or any(pair.decimal is None for pair in pairs):
            return False
        if sum(not pair.may_be_score for pair in pairs) > 0.1 * len(pairs):
            return not self._may_be_pressures()
        are_titres = {pair.first for pair in pairs} == {1}
        return len(self._seconds) > _FEW_MAXIMUMS and not are_titres

    def _may_be_pressures(self) -> bool:
        """In mmHg, or in cmHg as 12/8."""
        in_centimetres = all(5 <= pair.second < pair.first <= 25 for pair in self._pairs) and len(self._seconds) > 1
        in_millimetres = sum(read_pressures(text) is not None for text in self.texts)
        return in_centimetres or in_millimetres > _PRESSURE_SHARE * len(self.texts)
