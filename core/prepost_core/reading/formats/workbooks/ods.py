"""OpenDocument spreadsheets -> sheets.

Read here as a stream. Calamine returns error cells as blank, and unpacks every sheet with its repeated
rows before any limit can be checked.
"""

import datetime
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count
from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.formulas.calculator import calculated
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.language.notation import is_spreadsheet_error
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import PROTECTED, Sheet, as_percent, damaged

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_HIDES_SHEET = f"{_STYLE}table-properties[@{_TABLE}display='false']"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d{1,8})D)?T?(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")

_Events = Iterator[tuple[str, Element]]


def ods_sheets(archive: ZipFile, progress: Progress) -> list[Sheet]:
    if "encrypted-package" in archive.namelist() or b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise UnreadableFileError(PROTECTED)
    size = archive.getinfo("content.xml").file_size
    sheets, hiding = [], set()
    with archive.open("content.xml") as stream:
        events = iterparse(stream, ("start", "end"))
        for event, element in events:
            if event == "end" and element.tag == f"{_STYLE}style" and element.find(_HIDES_SHEET) is not None:
                hiding.add(element.get(f"{_STYLE}name"))
            elif event == "start" and element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                grid = _SheetReader(events, element).grid(lambda: progress("Reading", stream.tell() / size))
                sheets.append(Sheet(name, element.get(f"{_TABLE}style-name") not in hiding, partial(_as_read, grid)))
    return sheets


def _as_read(grid: Grid) -> Grid:
    return grid


class _Formula(str):
    """One that was never calculated, in Excel's notation."""


class _SheetReader:
    def __init__(self, events: _Events, table: Element) -> None:
        self._events, self._table = events, table
        self._merged: dict[int, tuple[int, object]] = {}  # by column: a merged cell's last row, and its value
        self._formulas: dict[tuple[int, int], str] = {}
        self._hidden: list[int] = []
        self._covered = 0  # cells under a merge that hold another value than it shows

    def grid(self, report: Callable[[], None]) -> Grid:
        grid = grid_from_rows(self._rows(report), typed=True)
        text = (
            f"Merging hides the value of {count(self._covered, 'cell')} in the spreadsheet. "
            "Each cell's own value was read. Unmerge them to check."
        )
        notes = (Note(text, "warning"),) if self._covered else ()
        return calculated(replace(grid, notes=notes, hidden=self._hidden), self._formulas)

    def _rows(self, report: Callable[[], None]) -> Iterator[list[object]]:
        open_elements = [self._table]
        index = given = 0
        for event, element in self._events:
            if event == "start":
                open_elements.append(element)
                continue
            open_elements.pop()
            if element is self._table:
                return
            if element.tag != f"{_TABLE}table-row":
                continue
            row, repeats = self._row(element, index), _repeats(element, "rows-repeated")
            open_elements[-1].remove(element)  # keeps memory flat
            if row:  # the blank rows that pad a sheet to a million are never unpacked
                check_shape(index + repeats, len(row))
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    self._hidden += range(index, index + repeats)
                yield from ([] for _ in range(index - given))
                yield from (row for _ in range(repeats))
                given = index + repeats
            index += repeats
            if index % 1024 == 0:
                report()

    def _row(self, element: Element, index: int) -> list[object]:
        row: list[object] = []
        position = 0
        above = {column: value for column, (last, value) in self._merged.items() if index <= last}
        for cell in element:
            repeats, value = _repeats(cell, "columns-repeated"), _value(cell)
            if value != "":
                check_shape(1, position + repeats)
                row += [""] * (position - len(row))
                row += [value] * repeats
                if cell.tag == f"{_TABLE}covered-table-cell":
                    if value != above.get(position):
                        self._covered += repeats
                elif (span := _repeats(cell, "rows-spanned")) > 1:
                    self._merged |= dict.fromkeys(range(position, position + repeats), (index + span - 1, value))
                if isinstance(value, _Formula):
                    self._formulas[index, position] = value
            position += repeats
        for column, value in above.items():
            row += [""] * (column + 1 - len(row))
            if row[column] == "":
                row[column] = value
        return row


def _repeats(element: Element, what: str) -> int:
    if (number := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise damaged()
    return number


def _value(cell: Element) -> object:
    kind = "error" if cell.get(_CALC_TYPE) == "error" else cell.get(f"{_OFFICE}value-type")
    if kind == "percentage":
        return as_percent(_number(cell))
    if kind in ("float", "currency"):
        return _number(cell)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind == "time":
        return _duration(cell.get(f"{_OFFICE}time-value", ""))
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", "")
    text = cell.get(f"{_OFFICE}string-value") or _shown(cell)
    formula = cell.get(f"{_TABLE}formula")
    has_result = kind is not None or len(cell) > 0 or text != ""
    return _formula(formula) if formula and not has_result else text


def _number(cell: Element) -> float | str:
    """A formula that gave an error or a blank, or was never calculated, is stored as 0 all the same."""
    stored = cell.get(f"{_OFFICE}value")
    if stored and float(stored) != 0:
        return float(stored)
    shown, formula = _shown(cell), cell.get(f"{_TABLE}formula")
    if is_spreadsheet_error(shown) or re.match("#[^#]", shown):
        return shown
    if not formula:
        return 0.0 if stored else shown
    if stored and shown:
        return 0.0
    gave_blank = '""' in formula or cell.find(f"{_TEXT}p") is not None
    return "" if gave_blank else _formula(formula)


def _duration(text: str) -> datetime.timedelta | str:
    """From ISO notation such as "PT01H30M00S". Any other text stays as it is."""
    match = _DURATION.fullmatch(text)
    if not match:
        return text
    minus, *parts = match.groups()
    seconds = sum(float(part or 0) * unit for part, unit in zip(parts, (86400, 3600, 60, 1), strict=True))
    return datetime.timedelta(seconds=-seconds if minus else seconds)


def _formula(text: str) -> _Formula:
    """ "of:=SUM([.B2:.D2])" is "=SUM(B2:D2)"."""
    bare = re.sub(r"\[\.([$\w]+)(?::\.([$\w]+))?]", lambda cells: ":".join(filter(None, cells.groups())), text)
    return _Formula("=" + bare.partition("=")[2])


def _shown(cell: Element) -> str:
    return " ".join(map(_text, cell.findall(f"{_TEXT}p"))).strip()


def _text(element: Element) -> str:
    gap = " " if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break") else ""
    return gap + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
