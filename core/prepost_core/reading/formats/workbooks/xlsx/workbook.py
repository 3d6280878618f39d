"""Excel workbooks (xlsx, xlsm) -> sheets."""

import io
import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.formulas.results import with_results
from prepost_core.reading.formats.workbooks.formulas.totals import OtherSheets, no_other_sheet, totals_of_blanks
from prepost_core.reading.formats.workbooks.strays import stray_notes
from prepost_core.reading.formats.workbooks.xlsx.cells import Unseen, filled_places, scan, text_places
from prepost_core.reading.formats.workbooks.xlsx.fonts import shared_runs
from prepost_core.reading.formats.workbooks.xlsx.package import MAX_OTHER_PART_MB, Package, rows_of, shared_texts
from prepost_core.reading.formats.workbooks.xlsx.strays import without_strays
from prepost_core.reading.formats.workbooks.xlsx.styles import read_styles
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.limits import MEGABYTE, check_bytes, check_shape
from prepost_core.reading.sheets import Sheet, as_percent, marked, with_merges_filled

_MAX_SHARED_TEXT_MB = 500


def xlsx_sheets(data: bytes, package: Package, progress: Progress) -> list[Sheet]:
    links = list(package.links(package.main))
    paths = {link: package.names[path] for link, _, path in links if path in package.names}
    parts = {sheet["name"]: paths.get(sheet.get("id", ""), "") for sheet in package.elements(package.main, "sheet")}
    for path, name in package.names.items():
        if path.endswith((".xml", ".rels")) and name not in parts.values():
            _verify(package.archive, name, progress)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    styles = read_styles(package.root(next((path for _, kind, path in links if kind == "styles"), "xl/styles.xml")))
    shared = shared_runs(shared_texts(package, progress), styles)
    calculation = next(package.elements(package.main, "calcPr"), {})
    stale = calculation.get("fullCalcOnLoad") in ("1", "true")
    rounds_as_shown = calculation.get("fullPrecision") in ("0", "false")

    def load(name: str, others: OtherSheets) -> Grid:
        xml = partial(rows_of, package.archive, parts[name], progress)
        book, unseen, notes = workbook, scan(xml(), styles, shared, stale), stray_notes(0)
        if strays := unseen.extent.strays(filled_places(xml())):
            copy, filled = without_strays(package, parts[name], set(parts.values()), strays, progress)
            xml = partial(rows_of, ZipFile(io.BytesIO(copy)), parts[name], progress)
            book, notes = CalamineWorkbook.from_filelike(io.BytesIO(copy)), stray_notes(filled)
            unseen = scan(xml(), styles, shared, stale)
        check_shape(*unseen.extent.whole)  # or calamine might ask for more memory than exists
        unseen.formulas.calculable = not rounds_as_shown
        unseen.formulas.leave_out(strays)
        grid = _grid(book.get_sheet_by_name(name), unseen, xml, progress)
        grid = marked(grid, unseen.struck, totals_of_blanks(grid, unseen.formulas, others))
        return replace(grid, notes=(*notes, *grid.notes))

    @cache
    def other(name: str) -> Grid | None:
        try:
            return load(name, no_other_sheet) if parts.get(name) else None
        except UnreadableFileError:  # a sheet that is too large must not stop the reading of this one
            return None

    return [
        Sheet(each.name, each.visible == SheetVisibleEnum.Visible, partial(load, each.name, other))
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _grid(sheet: CalamineSheet, unseen: Unseen, xml: Callable[[], Iterator[bytes]], progress: Progress) -> Grid:
    merges = [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()]
    rows = with_merges_filled(_rows(sheet, unseen, progress), merges)
    grid = replace(grid_from_rows(rows, typed=True), hidden=unseen.hidden_rows)
    formulas = unseen.formulas
    if wanted := formulas.unsaved | formulas.doubtful:
        texts = (place for place in text_places(xml()) if place not in wanted)
        formulas.obscured.update(place for place in texts if grid.value(*place) == "")
    return with_results(grid, formulas, merges)


def _rows(sheet: CalamineSheet, unseen: Unseen, progress: Progress) -> Iterator[list[object]]:
    """Calamine's rows, with the percentages, errors and footnote marks that it does not tell."""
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


def _verify(archive: ZipFile, part: str, progress: Progress) -> None:
    """Calamine unpacks these whole and trusts their sizes. zipfile raises if a size is false."""
    shared = "sharedstrings" in part.lower()
    if shared or posixpath.basename(part).startswith(("styles", "workbook")):
        check_bytes(archive.getinfo(part).file_size, _MAX_SHARED_TEXT_MB if shared else MAX_OTHER_PART_MB, "unpacks to")
        with archive.open(part) as stream:
            while stream.read(MEGABYTE):
                progress("Reading", 0)
