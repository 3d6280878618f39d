"""Texts that hold a measurement without being a plain number: percentages, durations, 148/88, 8/20 and words."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from prepost_core.cells.column_answers import chosen_for
from prepost_core.cells.same_measure import same_measure
from prepost_core.cells.texts import slashes
from prepost_core.cells.texts.ordered_words import usual_scores
from prepost_core.model.messages.words import listed, quoted
from prepost_core.model.settings.roles import Conversion
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import number_text
from prepost_core.reading.language.notation import (
    is_word,
    read_number,
    read_power,
    read_pressures,
    typed_number,
    without_footnote,
)
from prepost_core.reading.language.spelling import loose, tidy
from prepost_core.reading.table import Column, Table

MOST_WORDS = 12
_SCALE_SHARE = 0.7  # of the answers must be on one known scale. The rest may be slips, or "don't know"
_PART = r"\d+(?:[.,]\d+)?"
_CLOCK = re.compile(r"(-?)(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
_SPELLED = re.compile(
    rf"(?:({_PART}) ?h(?:ours?|rs?)? ?)?(?:({_PART}) ?(?:min(?:ute)?s?|m(?= ?\d)|(?<=h\d\d)m?|['′]) ?)?"
    rf"(?:({_PART}) ?(?:s|secs?|seconds?|\"|″|''))?"
)
_REMARKS = {
    "percent": "Percentages in {} were read as they show: 50% is 50.",
    "fraction": "Percentages in {} were read as fractions: 50% is 0.5.",
    "seconds": "The durations in {} were read as seconds.",
    "minutes": "The durations in {} were read as minutes.",
    "systolic": "Of each pair in {}, the first number, the systolic pressure, was read.",
    "diastolic": "Of each pair in {}, the second number, the diastolic pressure, was read.",
    "numerator": "Of each score in {}, the first number was read: 8/20 is 8.",
    "percent-of": "Each score in {} was read as a percentage of its maximum: 8/20 is 40.",
    "slash-decimal": "In {}, the slash was read as a decimal mark: 11/6 is 11.6.",
    "power": "Raised digits after a 10 or a 2 in {} were read as powers: 10³ is 1000.",
    "footnote": "Raised footnote marks after a 10 or a 2 in {} were ignored: 10³ is 10.",
}
_BESIDE_PLAIN_NUMBERS = ("percent", "fraction", "slash-decimal", "power", "footnote")
OF_TEXTS = (*_REMARKS, "scores")  # the conversions that make numbers of texts


def percentage(text: str) -> float | None:
    """The number before the sign. A mark there is a decimal one, for nobody has thousands of per cent."""
    reading = read_number(text) if text.endswith("%") else None
    return None if reading is None else min((v for v in (reading.point, reading.comma) if v is not None), key=abs)


def seconds(text: str) -> float | None:
    """6:57 is taken as minutes and seconds."""
    if clock := _CLOCK.fullmatch(text):
        sign, *parts = clock.groups()
    elif text and (spelled := _SPELLED.fullmatch(text.casefold())):
        sign, parts = "", list(spelled.groups())
    else:
        return None
    total = sum(float((part or "0").replace(",", ".")) * unit for part, unit in zip(parts, (3600, 60, 1), strict=True))
    return -total if sign else total


def has_two_parts(texts: Sequence[str]) -> bool:
    """Then nothing tells minutes and seconds from hours and minutes."""
    return all(text.count(":") == 1 for text in texts if seconds(text) is not None)


def _scaled(read: Callable[[str], float | None], divisor: float) -> Callable[[str], float | None]:
    return lambda text: None if (value := read(text)) is None else float(number_text(value / divisor))


def _pressure(index: int) -> Callable[[str], float | None]:
    return lambda text: (read_pressures(text) or (None, None))[index]


def _base_of_power(text: str) -> float | None:
    return None if read_power(text) is None else typed_number(without_footnote(text))


def reader_of(how: str, texts: Sequence[str]) -> Callable[[str], float | None]:
    if how == "minutes":
        return _scaled(seconds, 1 if has_two_parts(texts) else 60)
    readers = {
        "percent": percentage,
        "fraction": _scaled(percentage, 100),
        "seconds": seconds,
        "systolic": _pressure(0),
        "diastolic": _pressure(1),
        "numerator": slashes.numerator,
        "percent-of": slashes.percent_of_maximum,
        "slash-decimal": slashes.slash_decimal,
        "power": _scaled(read_power, 1),
        "footnote": _base_of_power,
    }
    return readers[how]


@dataclass(frozen=True)
class Converted:
    values: dict[str, float] = field(default_factory=dict)  # by text; NaN for a word that the user left unscored
    remark: str = ""
    plain_up_to: float = math.inf  # a plain number above this, among these texts, is on no known scale


def converted(table: Table, column: Column, texts: Sequence[str], settings: Settings) -> Converted:
    """By the user's choice that covers most of the column, the one made for it by name first."""
    options = [_apply(each, column.name, texts) for each in chosen_for(column, settings, OF_TEXTS)]
    best = max(options, key=lambda each: len(each.values), default=Converted())
    if best.values:
        return best
    # With no hours in it, 00:06:57 is no time of day, and has only one reading.
    given = [text for text in texts[:200] if ":" in text]
    if given and all(re.fullmatch(r"0?0:\d\d:[\d.,]+", text) for text in texts if ":" in text):
        return _apply(Conversion("seconds"), column.name, texts)
    if any(map(slashes.read_pair, texts[:200])):
        return _only_reading(slashes.Slashes(same_measure(table, column, settings)), column.name, texts)
    return Converted()


def _only_reading(found: slashes.Slashes, name: str, texts: Sequence[str]) -> Converted:
    if maximum := found.maximum:
        pairs = zip(texts, map(slashes.read_pair, texts), strict=True)
        values = {text: pair.first for text, pair in pairs if pair and pair.may_be_score and pair.second == maximum}
        remark = f"The scores in {quoted(name)} are all out of {number_text(maximum)}. The first number was read."
        return Converted(values, remark, maximum)
    if found.are_decimals:
        return _apply(Conversion("slash-decimal"), name, list(filter(slashes.in_persian_digits, texts)))
    return Converted()


def _apply(conversion: Conversion, name: str, texts: Sequence[str]) -> Converted:
    if conversion.how == "scores":
        scores = {loose(word): math.nan if score is None else score for word, score in conversion.scores}
        pairs = (f"{quoted(w, 40)} {'as missing' if s is None else number_text(s)}" for w, s in conversion.scores)
        values = {text: scores[key] for text in texts if (key := loose(text)) in scores}
        return Converted(values, f"The words in {quoted(name)} were scored: {listed(pairs, MOST_WORDS)}.")
    read = reader_of(conversion.how, texts)
    values = {text: value for text in texts if (value := read(text)) is not None}
    remark = _REMARKS[conversion.how].format(quoted(name))
    if conversion.how == "numerator":
        maximums = (pair.second for pair in map(slashes.read_pair, values) if pair)
        return Converted(values, remark, min(maximums, default=0))
    return Converted(values, remark, math.inf if conversion.how in _BESIDE_PLAIN_NUMBERS else -math.inf)


def words_in(column: Column) -> Counter[str]:
    """With how often each occurs. "None" is among them, though it may also mean that there is no value."""
    texts, codes = column.distinct
    sizes = Counter(codes.tolist())
    found: Counter[str] = Counter()
    spelling: dict[str, str] = {}
    for code, size in sizes.items():
        text = tidy(texts[code])
        if (is_word(text) or text.casefold() == "none") and any(map(str.isalpha, text)):
            found[spelling.setdefault(loose(text), text)] += size
    return found


def kind_of(column: Column) -> str | None:
    """What most of its cells are, if not numbers: "duration", "pressure", "slash", "scale" or repeated "words"."""
    texts, codes = column.head(500).distinct
    cells = [text for code in codes.tolist() if is_word(text := texts[code]) or read_number(text)]
    for kind, read in (("duration", seconds), ("pressure", read_pressures), ("slash", slashes.read_pair)):
        if sum(read(text) is not None for text in cells) > len(cells) / 2:
            return kind
    words = words_in(column.head(500))
    if not 2 <= len(words) <= min(MOST_WORDS, words.total() - 1) or words.total() <= len(cells) / 2:
        return None
    on_scale = sum(words[word] for word in usual_scores(list(words)))
    return "scale" if on_scale >= _SCALE_SHARE * words.total() else "words"


def convertible(column: Column) -> bool:
    """Whether it could be an outcome although its cells are no plain numbers."""
    kind = kind_of(column)
    if kind == "slash":
        found = slashes.Slashes([column])
        return bool(found.maximum) or found.are_decimals or not found.may_be_dates
    return kind in ("duration", "pressure", "scale")
