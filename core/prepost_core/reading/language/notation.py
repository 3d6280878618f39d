"""How people write numbers and gaps. Nothing here consults the PC's locale."""

import re
from functools import lru_cache
from typing import NamedTuple

from prepost_core.reading.language.spelling import tidy

LARGEST = 1e50  # past this a value is some program's code for missing, and its square would overflow

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("’ʼ٬", "'")
    | dict.fromkeys("．٫·", "·")
    | dict.fromkeys("，،", ",")
    | {"＋": "+", "٪": "%", "\u200c": None}
)
_PLAIN = re.compile(r"[-+]?(?:\d+|\d*\.\d{1,2}|\d*\.\d{4,}|(?:0|\d{4,})\.\d{3})", re.ASCII)
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_CONVENTIONS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|(?!0)\d{{1,3}}(?P<group>[{group} '])(?:\d{{2,3}}(?P=group))*\d{{3}})(?:[{mark}·]\d*)?"
        rf"|[{mark}·]\d+){_EXPONENT}"
    )
    for mark, group in (".,", ",.")
}
_SYMBOL_FIRST = re.compile(r"(?P<sign>[-+]?) ?(?P<symbol>[$€£¥₹]) ?(?P<number>.+)")
_SYMBOL_LAST = re.compile(r"(?P<number>.+?) ?(?P<symbol>[%$€£¥₹])")
_PRESSURES = re.compile(r"(\d{2,3}(?:[.,]\d\d?)?) ?[/\\] ?(\d{2,3}(?:[.,]\d\d?)?)(?: ?mm ?Hg)?", re.IGNORECASE)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_MARK = rf"(?:[{_RAISED[1:]}][{_RAISED}]?|[ᵃᵇᶜᵈᵉ])"
_FOOTNOTE = re.compile(rf"(?<=[\d%]) ?⁽?{_MARK}(?:[,˒ ]{_MARK})*[⁾)]?$")
# Titres and counts are written as powers of these, so 10³ or 2⁵ may have no footnote.
_POWER = re.compile(rf"(?:(?P<factor>[^ ×xX*·⋅]+) ?[×xX*·⋅] ?)?(?P<base>10|2)(?P<exponent>[⁻⁺]?[{_RAISED}]{{1,2}})")
_LOWERED = str.maketrans(f"{_RAISED}⁻⁺", "0123456789-+")
_AS_TEXT = re.compile(r"""'(.+)|="(.*)\"""")

SPREADSHEET_ERRORS = re.compile(
    r"#(?:DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|ERROR!|GETTING_DATA|FIELD!|BLOCKED!"
    r"|WERT!|NV|BEZUG!|ZAHL!|VALEUR!|NOMBRE!|¡VALOR!|¡DIV/0!|N/D|ДЕЛ/0!|ЗНАЧ!|Н/Д)|Err:\d+"
)
# These never name an arm or a site.
_MARKERS = r"n/a|n\.a\.?|nan|<na>|nat|null|\\n|\.{1,3}|…|\.[a-z]|-{1,3}|\?{1,3}|missing|\(blank\)|\(missing\)"
_NO_CATEGORY = re.compile(rf"na|{_MARKERS}")
# "ND" and "nil" are absent on purpose: they may mean "not detected" or zero.
_NO_NUMBER = re.compile(
    rf"na|{_MARKERS}|none|unknown|unk|blank|no data|not (?:available|applicable|done|recorded|measured|known)"
    r"|lost|lost to follow[- ]?up|ltfu|withdrew|withdrawn|drop[- ]?out|dropped out"
    r"|k\. ?a\.?|fehlt|fehlend|manquant|n\.v\.t\.?|н/д|нет данных"
)


class WrittenNumber(NamedTuple):
    """What a text is worth with a decimal point, and with a decimal comma. None where it is no number."""

    point: float | None
    comma: float | None
    symbol: str = ""  # a percent or currency sign that it carried
    footnoted: bool = False  # a raised mark followed it

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that this text proves."""
        if (self.point is None) == (self.comma is None):
            return None
        return "." if self.comma is None else ","

    @property
    def written_mark(self) -> str:
        """The one mark in an ambiguous text: as the decimal mark, it gives the smaller value."""
        return "." if abs(self.point or 0) < abs(self.comma or 0) else ","

    def under(self, mark: str) -> float | None:
        return self.point if mark == "." else self.comma


def _plain_form(text: str) -> str:
    text = tidy(text).translate(_TYPOGRAPHY)
    kept = _AS_TEXT.fullmatch(text)
    return (kept[1] or kept[2]) if kept else text


def read_number(text: str) -> WrittenNumber | None:
    if _PLAIN.fullmatch(text):
        number = float(text)
        return WrittenNumber(number, None if "." in text else number)
    marked = _plain_form(text)
    bare = marked if marked.isascii() or _POWER.fullmatch(marked) else without_footnote(marked)
    text, symbol = _without_symbol(bare)
    if text[:2] in ("- ", "+ "):
        text = text[0] + text[2:]
    point, comma = _under(text, "."), _under(text, ",")
    return None if point is None and comma is None else WrittenNumber(point, comma, symbol, bare != marked)


def without_footnote(text: str) -> str:
    """ "45¹" is "45". Any other text is as it was."""
    return text if text.isascii() else _FOOTNOTE.sub("", text)


def read_power(text: str) -> float | None:
    """From "10³" or "5×10³"."""
    power = _POWER.fullmatch(_plain_form(text))
    if not power or (factor := typed_number(power["factor"] or "1")) is None:
        return None
    return factor * float(power["base"]) ** int(power["exponent"].translate(_LOWERED))


def _without_symbol(text: str) -> tuple[str, str]:
    """The number with its sign, and the percent or currency symbol: "-$5" is "-5" and "$"."""
    if match := _SYMBOL_FIRST.fullmatch(text):
        return match["sign"] + match["number"], match["symbol"]
    if match := _SYMBOL_LAST.fullmatch(text):
        return match["number"], match["symbol"]
    return text, ""


def _under(text: str, mark: str) -> float | None:
    match = _CONVENTIONS[mark].fullmatch(text)
    if not match:
        return None
    if group := match["group"]:
        # Pairs of digits are the Indian way, with commas. Otherwise 12.03.202 would be a number.
        if group != "," and re.search(rf"[{group}]\d\d[{group}]", text):
            return None
        text = text.replace(group, "")
    return float(text.replace(mark, ".").replace("·", "."))


def typed_number(text: str) -> float | None:
    """A number that the user typed, with either decimal mark. 1,234 is refused as unclear."""
    reading = read_number(text.strip())
    if reading is None or reading.symbol or reading.footnoted or (reading.ambiguous and reading.written_mark == ","):
        return None
    value = reading.comma if reading.point is None else reading.point
    return value if value is not None and abs(value) < LARGEST else None


def read_pressures(text: str) -> tuple[float, float] | None:
    """Systolic and diastolic, from "148/88". A date such as 12/05 and a score such as 45/100 are neither."""
    pair = _PRESSURES.fullmatch(text)
    if not pair:
        return None
    first, second = (float(part.replace(",", ".")) for part in pair.groups())
    return (first, second) if 40 <= first <= 350 and 15 <= second < first else None


@lru_cache(4096)  # finding the table asks about the same few cells many times
def is_number(text: str) -> bool:
    return bool(text) and read_number(text) is not None


def is_spreadsheet_error(text: str) -> bool:
    return SPREADSHEET_ERRORS.fullmatch(text) is not None


def means_no_number(text: str) -> bool:
    """Blank, or a usual word for a missing measurement."""
    plain = _plain_form(text).casefold()
    return not plain or _NO_NUMBER.fullmatch(plain) is not None


def means_no_category(text: str) -> bool:
    """Narrower than for numbers: "None" and "Unknown" can be real labels."""
    return is_spreadsheet_error(text) or _NO_CATEGORY.fullmatch(_plain_form(text).casefold()) is not None


@lru_cache(4096)
def is_word(text: str) -> bool:
    """Text that is neither a number nor a stand-in for one."""
    return not (means_no_number(text) or is_spreadsheet_error(text) or is_number(text))
