"""OpenDocument spreadsheets -> sheets.

Read here as a stream. Calamine returns error cells as blank, and unpacks every sheet with its repeated
rows before any limit can be checked.
"""

from collections.abc import Callable, Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from prepost_core.model.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.cells import Grid, grid_from_rows
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import PROTECTED, Sheet

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_HIDES_SHEET = f"{_STYLE}table-properties[@{_TABLE}display='false']"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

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
                rows = _rows(events, element, lambda: progress("Reading", stream.tell() / size))
                sheets.append(
                    Sheet(
                        name,
                        element.get(f"{_TABLE}style-name") not in hiding,
                        partial(_already_read, grid_from_rows(rows, typed=True)),
                    )
                )
    return sheets


def _already_read(grid: Grid) -> Grid:
    return grid


def _rows(events: _Events, table: Element, report: Callable[[], None]) -> Iterator[list[object]]:
    open_elements = [table]
    merged: dict[int, tuple[int, object]] = {}  # by column: the last row that a merged cell covers, and its value
    index = given = 0
    for event, element in events:
        if event == "start":
            open_elements.append(element)
            continue
        open_elements.pop()
        if element is table:
            return
        if element.tag != f"{_TABLE}table-row":
            continue
        row, repeats = _row(element, index, merged), int(element.get(f"{_TABLE}number-rows-repeated", 1))
        open_elements[-1].remove(element)  # keeps memory flat
        if row:  # the blank rows that pad a sheet to a million are never unpacked
            check_shape(index + repeats, len(row))
            yield from ([] for _ in range(index - given))
            yield from (row for _ in range(repeats))
            given = index + repeats
        index += repeats
        if index % 1024 == 0:
            report()


def _row(element: Element, index: int, merged: dict[int, tuple[int, object]]) -> list[object]:
    row: list[object] = []
    position = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        value = "" if cell.tag == f"{_TABLE}covered-table-cell" else _value(cell)
        if value != "":
            check_shape(1, position + repeats)
            row += [""] * (position - len(row)) + [value] * repeats
            if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merged[position] = index + span - 1, value
        position += repeats
    for column, (last, value) in merged.items():
        if index <= last:
            row += [""] * (column + 1 - len(row))
            row[column] = value
    return row


def _value(cell: Element) -> object:
    kind = "error" if cell.get(_CALC_TYPE) == "error" else cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind in ("date", "time"):
        return cell.get(f"{_OFFICE}{kind}-value", "")
    text = " ".join(map(_text, cell.findall(f"{_TEXT}p")))
    return text or (cell.get(f"{_TABLE}formula", "").removeprefix("of:") if kind is None and not len(cell) else "")


def _text(element: Element) -> str:
    gap = " " if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break") else ""
    return gap + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
