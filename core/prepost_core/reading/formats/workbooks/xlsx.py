"""Excel workbooks (xlsx, xlsm) -> sheets."""

import io
import posixpath
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.formulas.calculator import calculated
from prepost_core.reading.formats.workbooks.xlsx_cells import Unseen, scan
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.limits import MEGABYTE, check_bytes
from prepost_core.reading.sheets import Sheet, as_percent, is_percent_format, with_merges_filled

_MAX_SHARED_TEXT_MB = 500
_MAX_OTHER_PART_MB = 100
_BUILT_IN_PERCENTS = "9", "10"


class Package:
    """The parts of an Office file, which name each other through relationships. Paths are in lower case."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next((path for _, kind, path in self.links("") if kind == "officeDocument"), "")
        self.main = main if main in self.names else "xl/workbook.xml"

    def elements(self, part: str, *tags: str) -> Iterator[dict[str, str]]:
        if part in self.names:
            check_bytes(self.archive.getinfo(self.names[part]).file_size, _MAX_OTHER_PART_MB, "unpacks to")
            root = ElementTree.fromstring(self.archive.read(self.names[part]))
            for element in root.iterfind("./" + "".join(f"/{{*}}{tag}" for tag in tags)):
                yield {key.rpartition("}")[2]: value for key, value in element.attrib.items()}

    def links(self, part: str) -> Iterator[tuple[str, str, str]]:
        """The id, kind and path of each."""
        folder, name = posixpath.split(part)
        for link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            path = posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/"))).lstrip("/").lower()
            yield link["Id"], link.get("Type", "").rpartition("/")[2], path

    @property
    def is_workbook(self) -> bool:
        return self.main.endswith(".xml") and any(self.elements(self.main, "sheets", "sheet"))


def xlsx_sheets(data: bytes, package: Package, progress: Progress) -> list[Sheet]:
    links = list(package.links(package.main))
    paths = {link: package.names[path] for link, _, path in links if path in package.names}
    parts = {sheet["name"]: paths.get(sheet.get("id", ""), "") for sheet in package.elements(package.main, "sheet")}
    for path, name in package.names.items():
        if path.endswith((".xml", ".rels")) and name not in parts.values():
            _verify(package.archive, name, progress)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    percent_styles = _percent_styles(package, next((p for _, kind, p in links if kind == "styles"), "xl/styles.xml"))
    stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in package.elements(package.main, "calcPr"))

    def load(name: str) -> Grid:
        unseen = scan(package.archive, parts[name], percent_styles, stale, progress)
        return _grid(workbook.get_sheet_by_name(name), unseen, progress)

    return [
        Sheet(each.name, each.visible == SheetVisibleEnum.Visible, partial(load, each.name))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _grid(sheet: CalamineSheet, unseen: Unseen, progress: Progress) -> Grid:
    merges = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
    rows = with_merges_filled(_rows(sheet, unseen, progress), merges)
    grid = replace(grid_from_rows(rows, typed=True), hidden=unseen.hidden_rows)
    formulas = {place: text for place, text in unseen.texts.items() if text.startswith("=")} | unseen.zeros
    percents = {(row, column) for row, column in formulas if column in unseen.percents.get(row, ())}
    return calculated(grid, formulas, percents)


def _rows(sheet: CalamineSheet, unseen: Unseen, progress: Progress) -> Iterator[list[object]]:
    """Calamine's rows, with the percentages, errors and formulas that it does not tell."""
    if not sheet.start or not sheet.end:
        return
    height = sheet.end[0] + 1
    margin = [""] * sheet.start[1]  # calamine leaves out blank columns at the left
    texts = defaultdict(list)
    for (index, column), text in unseen.texts.items():
        texts[index].append((column, text))
    for index, values in enumerate(sheet.iter_rows()):
        if index % 4096 == 0:
            progress("Reading", 0.5 + 0.5 * index / height)
        row: list[object] = [*margin, *values]
        for column in unseen.percents.get(index, ()):
            if column < len(row):
                row[column] = as_percent(row[column])
        for column, text in texts.get(index, ()):
            row.extend([""] * (column + 1 - len(row)))
            row[column] = text
        yield row


def _percent_styles(package: Package, part: str) -> list[int]:
    codes = {each["numFmtId"]: each.get("formatCode", "") for each in package.elements(part, "numFmts", "numFmt")}
    formats = [style.get("numFmtId", "") for style in package.elements(part, "cellXfs", "xf")]
    return [
        index
        for index, key in enumerate(formats)
        if (is_percent_format(codes[key]) if key in codes else key in _BUILT_IN_PERCENTS)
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
