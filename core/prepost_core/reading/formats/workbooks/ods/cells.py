"""What one cell of an OpenDocument spreadsheet holds."""

import datetime
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from prepost_core.reading.formats.workbooks.ods.styles import OFFICE, TABLE, TEXT, Styles
from prepost_core.reading.formats.workbooks.rich_text import Font, Run
from prepost_core.reading.language.notation import is_spreadsheet_error
from prepost_core.reading.sheets import as_percent

NO_RESULTS = ("", 0, "0%", datetime.timedelta())  # what programs save for a formula that they do not calculate

_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_GAPS = f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"
_DURATION = re.compile(r"(-?)P(?:(\d{1,8})D)?T?(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")


def kind_of(cell: Element) -> str | None:
    return "error" if cell.get(_CALC_TYPE) == "error" else cell.get(f"{OFFICE}value-type")


def value_of(cell: Element) -> object:
    kind = kind_of(cell)
    if kind == "percentage":
        return as_percent(_number(cell))
    if kind in ("float", "currency"):
        return _number(cell)
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    if kind == "time":
        return _duration(cell.get(f"{OFFICE}time-value", ""))
    if kind == "date":
        return cell.get(f"{OFFICE}date-value", "")
    return cell.get(f"{OFFICE}string-value") or _shown(cell)


def has_result(cell: Element) -> bool:
    """A spreadsheet saves what a formula's cell shows, even if that is nothing."""
    return cell.find(f"{TEXT}p") is not None or cell.get(f"{OFFICE}string-value") is not None


def _number(cell: Element) -> float | str:
    """Old programs store a formula that gave an error or a blank as 0 all the same."""
    stored = cell.get(f"{OFFICE}value")
    if stored and float(stored) != 0:
        return float(stored)
    shown = _shown(cell)
    if not stored or is_spreadsheet_error(shown) or re.match("#[^#]", shown):
        return shown
    is_hidden_zero = cell.get(_CALC_TYPE) is not None  # LibreOffice gives a blank result no type
    return "" if not shown and cell.get(f"{TABLE}formula") and not is_hidden_zero else 0.0


def _duration(text: str) -> datetime.timedelta | str:
    """From ISO notation such as "PT01H30M00S". Any other text stays as it is."""
    match = _DURATION.fullmatch(text)
    if not match:
        return text
    minus, *parts = match.groups()
    seconds = sum(float(part or 0) * unit for part, unit in zip(parts, (86400, 3600, 60, 1), strict=True))
    return datetime.timedelta(seconds=-seconds if minus else seconds)


def _shown(cell: Element) -> str:
    return " ".join(map(_text, cell.findall(f"{TEXT}p"))).strip()


def _text(element: Element) -> str:
    return _own_text(element) + "".join(_text(child) + (child.tail or "") for child in element)


def _own_text(element: Element) -> str:
    return (" " if element.tag in _GAPS else "") + (element.text or "")


def runs_of(cell: Element, font: Font, styles: Styles) -> list[Run]:
    """What it shows, with the font of each part."""
    return [run for line in cell.findall(f"{TEXT}p") for run in (*_runs(line, font, styles), (" ", font))]


def _runs(element: Element, outer: Font, styles: Styles) -> Iterator[Run]:
    font = styles.of("text", element.get(f"{TEXT}style-name")).over(outer)
    if text := _own_text(element):
        yield text, font
    for child in element:
        yield from _runs(child, font, styles)
        if child.tail:
            yield child.tail, font
