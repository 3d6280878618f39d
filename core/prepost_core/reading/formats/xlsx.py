"""Excel workbooks (xlsx, xlsm) -> sheets."""

import html
import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from operator import itemgetter
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from prepost_core.model.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.cells import Grid, grid_from_rows
from prepost_core.reading.limits import MEGABYTE, check_bytes, check_shape
from prepost_core.reading.sheets import Sheet, damaged, with_merges_filled

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)><[^/]""")
_USUAL_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[^/]')  # several times faster
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA_WITHOUT_RESULT = re.compile(rb"f>(?!<(?:\w+:)?v>[^<])(?=<)")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_MAX_SHARED_TEXT_MB = 500
_MAX_OTHER_PART_MB = 100


def xlsx_sheets(data: bytes, archive: ZipFile, progress: Progress) -> list[Sheet]:
    parts = _sheet_parts(archive)
    for member in archive.infolist():
        if member.filename.endswith((".xml", ".rels")) and member.filename not in parts.values():
            _verify(archive, member.filename, progress)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(name: str) -> Grid:
        unseen = _scan(archive, parts[name], progress)
        sheet = workbook.get_sheet_by_name(name)
        merges = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
        height, left = (sheet.end[0] + 1, sheet.start[1]) if sheet.start and sheet.end else (0, 0)

        def rows() -> Iterator[list[object]]:
            for index, values in enumerate(sheet.iter_rows() if height else ()):
                if index % 4096 == 0:
                    progress("Reading", 0.5 + 0.5 * index / height)
                row: list[object] = [*[""] * left, *values]
                for column, text in unseen.get(index, ()):
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = text
                yield row

        return grid_from_rows(with_merges_filled(rows(), merges), typed=True)

    return [
        Sheet(each.name, each.visible == SheetVisibleEnum.Visible, partial(load, each.name))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _verify(archive: ZipFile, part: str, progress: Progress) -> None:
    """Calamine unpacks these whole and trusts their sizes. zipfile raises if a size is false."""
    shared = "sharedstrings" in part.lower()
    if shared or posixpath.basename(part).startswith(("styles", "workbook")):
        check_bytes(
            archive.getinfo(part).file_size, _MAX_SHARED_TEXT_MB if shared else _MAX_OTHER_PART_MB, "unpacks to"
        )
        with archive.open(part) as stream:
            while stream.read(MEGABYTE):
                progress("Reading", 0)


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def elements(part: str, tag: str) -> Iterator[dict[str, str]]:
        check_bytes(archive.getinfo(names[part]).file_size, _MAX_OTHER_PART_MB, "unpacks to")
        for element in ElementTree.fromstring(archive.read(names[part])).iterfind(f".//{{*}}{tag}"):
            yield {key.rpartition("}")[2]: value for key, value in element.attrib.items()}

    targets = {link["Id"]: link["Target"] for link in elements("xl/_rels/workbook.xml.rels", "Relationship")}
    paths = {
        sheet["name"]: posixpath.normpath(posixpath.join("xl", targets[sheet["id"]])).lstrip("/").lower()
        for sheet in elements("xl/workbook.xml", "sheet")
        if sheet.get("id")
    }
    return {name: names[path] for name, path in paths.items() if path in names}


@cache
def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _scan(archive: ZipFile, part: str, progress: Progress) -> dict[int, list[tuple[int, str]]]:
    """By row, the cells that calamine returns as blank: errors, and formulas that were never calculated.

    It also refuses a sheet whose far corner would make calamine ask for more memory than exists.
    """
    unseen = defaultdict(list)
    height = width = 0
    size, rest = archive.getinfo(part).file_size, b""
    with archive.open(part) as stream:
        while chunk := stream.read(MEGABYTE):
            progress("Reading", 0.5 * stream.tell() / size)
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            if len(rest) > 64 * MEGABYTE:
                raise damaged()
            usual = whole.count(b"c ") == whole.count(b'<c r="')
            if cells := (_USUAL_FILLED_CELL if usual else _FILLED_CELL).findall(whole + end):
                letters, rows = (set(map(itemgetter(part), cells)) for part in (0, 1))
                height, width = max(height, *map(int, rows)), max(width, 1 + max(map(_column_index, letters)))
                check_shape(height, width)
            if b'"e"' in whole or b"'e'" in whole or _FORMULA_WITHOUT_RESULT.search(whole):
                for row, column, text in _hidden_cells(whole):
                    unseen[row].append((column, text))
    return unseen


def _hidden_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    for attributes, content in _CELL.findall(xml):
        value, formula = _VALUE.search(content), _FORMULA.search(content)
        kind = re.search(rb"""\bt=["'](\w+)""", attributes)
        if kind and kind[1] == b"e":
            text = value[1] if value else b"#N/A"
        elif formula and not value and not (kind and kind[1] in (b"str", b"inlineStr")):
            text = b"=" + formula[1]
        else:
            continue
        if not (reference := _REFERENCE.search(attributes)):
            raise UnreadableFileError("It has error cells that cannot be located. Open it in Excel and save it again.")
        yield int(reference[2]) - 1, _column_index(reference[1]), html.unescape(text.decode(errors="replace"))
