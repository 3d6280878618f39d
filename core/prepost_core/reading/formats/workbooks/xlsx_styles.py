"""The styles of an xlsx file that change what a cell means."""

from dataclasses import dataclass

from prepost_core.reading.formats.workbooks.xlsx_package import Package
from prepost_core.reading.sheets import is_percent_format, is_time_format

# The number formats that Excel knows by their id alone. Those from 27 to 36, and from 50, are Asian dates.
_BUILT_IN_PERCENTS = {"9", "10"}
_BUILT_IN_TIMES = set(map(str, (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))))


@dataclass(frozen=True)
class Styles:
    """By the number that a cell gives."""

    percents: frozenset[int]
    times: frozenset[int]  # and dates


def read_styles(package: Package, part: str) -> Styles:
    codes = {each["numFmtId"]: each.get("formatCode", "") for each in package.elements(part, "numFmts", "numFmt")}
    percents = (_BUILT_IN_PERCENTS - codes.keys()) | {key for key, code in codes.items() if is_percent_format(code)}
    times = (_BUILT_IN_TIMES - codes.keys()) | {key for key, code in codes.items() if is_time_format(code)}
    styles = list(package.elements(part, "cellXfs", "xf"))
    return Styles(
        percents=frozenset(index for index, style in enumerate(styles) if style.get("numFmtId") in percents),
        times=frozenset(index for index, style in enumerate(styles) if style.get("numFmtId") in times),
    )
