"""The styles of an xlsx file that change what a cell means."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from prepost_core.reading.formats.workbooks.rich_text import PLAIN, Font
from prepost_core.reading.sheets import is_percent_format, is_time_format

# The number formats that Excel knows by their id alone. Those from 27 to 36, and from 50, are Asian dates.
_BUILT_IN_PERCENTS = {"9", "10"}
_BUILT_IN_TIMES = set(map(str, (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))))


@dataclass(frozen=True)
class Styles:
    """By the number that a cell gives."""

    percents: frozenset[int]
    times: frozenset[int]  # and dates
    fonts: dict[int, Font]  # those that are not plain


def read_styles(root: Element) -> Styles:
    codes = {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    percents = (_BUILT_IN_PERCENTS - codes.keys()) | {key for key, code in codes.items() if is_percent_format(code)}
    times = (_BUILT_IN_TIMES - codes.keys()) | {key for key, code in codes.items() if is_time_format(code)}
    styles = root.findall("{*}cellXfs/{*}xf")
    by_id = {str(index): font_of(font) for index, font in enumerate(root.iterfind("{*}fonts/{*}font"))}
    fonts = [by_id.get(style.get("fontId", ""), PLAIN) for style in styles]
    return Styles(
        percents=frozenset(index for index, style in enumerate(styles) if style.get("numFmtId") in percents),
        times=frozenset(index for index, style in enumerate(styles) if style.get("numFmtId") in times),
        fonts={index: font for index, font in enumerate(fonts) if font != PLAIN},
    )


def font_of(element: Element) -> Font:
    """Of a style, or of a run of text."""
    strike = element.find("{*}strike")
    return Font(
        raised=element.find("{*}vertAlign[@val='superscript']") is not None,
        struck=strike is not None and strike.get("val") not in ("0", "false"),
    )
