"""OpenDocument spreadsheets -> sheets.

Read here as a stream. Calamine returns error cells as blank, and unpacks every sheet with its repeated
rows before any limit can be checked.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count
from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.formulas.references import from_open_document
from prepost_core.reading.formats.workbooks.formulas.results import Formulas, with_results
from prepost_core.reading.formats.workbooks.formulas.totals import OtherSheets, no_other_sheet, totals_of_blanks
from prepost_core.reading.formats.workbooks.ods.cells import NO_RESULTS, has_result, kind_of, runs_of, value_of
from prepost_core.reading.formats.workbooks.ods.styles import TABLE, TEXT, Style, Styles
from prepost_core.reading.formats.workbooks.rich_text import PLAIN, Run, is_struck, text_apart
from prepost_core.reading.formats.workbooks.strays import grid_without_strays
from prepost_core.reading.grid import Grid
from prepost_core.reading.limits import SHEET_COLUMNS, check_cells, check_shape
from prepost_core.reading.sheets import PROTECTED, Place, Sheet, damaged, marked

_ROW, _COLUMN, _FORMULA = f"{TABLE}table-row", f"{TABLE}table-column", f"{TABLE}formula"
_DEFAULT_STYLE = f"{TABLE}default-cell-style-name"

_Events = Iterator[tuple[str, Element]]


def ods_sheets(archive: ZipFile, progress: Progress) -> list[Sheet]:
    if "encrypted-package" in archive.namelist() or b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise UnreadableFileError(PROTECTED)
    size = archive.getinfo("content.xml").file_size
    sheets, styles, rounds_as_shown = [], Styles(archive), False
    read: dict[str, tuple[Grid, Formulas]] = {}
    other = cache(lambda name: _with_totals(*read[name], no_other_sheet) if name in read else None)
    with archive.open("content.xml") as stream:
        events = iterparse(stream, ("start", "end"))
        for event, element in events:
            if event == "end":
                styles.learn(element)
            elif element.tag == f"{TABLE}calculation-settings":
                rounds_as_shown = element.get(f"{TABLE}precision-as-shown") == "true"
            elif element.tag == f"{TABLE}table":
                reader = _SheetReader(events, element, styles, rounds_as_shown)
                grid = reader.grid(lambda: progress("Reading", stream.tell() / size))
                hidden = styles.of("table", element.get(f"{TABLE}style-name")).hides_sheet
                name = element.get(f"{TABLE}name", "")
                read[name] = grid, reader.formulas
                sheets.append(Sheet(name, not hidden, partial(_with_totals, grid, reader.formulas, other)))
    return sheets


def _with_totals(grid: Grid, formulas: Formulas, others: OtherSheets) -> Grid:
    """Only once all the sheets are read, since a total's items may be on a later one."""
    return marked(grid, (), totals_of_blanks(grid, formulas, others))


class _SheetReader:
    def __init__(self, events: _Events, table: Element, styles: Styles, rounds_as_shown: bool) -> None:
        self._events, self._table, self._styles = events, table, styles
        self._column_ends = [0]  # of each run of columns that have one style
        self._column_styles: list[str | None] = []
        self._merged: dict[int, tuple[int, object]] = {}  # by column: a merged cell's last row, and its value
        self.formulas = Formulas(calculable=not rounds_as_shown)
        self._struck: list[Place] = []
        self._hidden: list[int] = []
        self._covered = 0  # cells under a merge that hold another value than it shows

    def grid(self, report: Callable[[], None]) -> Grid:
        grid, strays = grid_without_strays(dict(self._rows(report)))
        self.formulas.leave_out(strays)
        text = (
            f"Merging hides the value of {count(self._covered, 'cell')} in the spreadsheet. "
            "Each cell's own value was read. Unmerge them to check."
        )
        notes = (*grid.notes, Note(text, "warning")) if self._covered else grid.notes
        grid = with_results(replace(grid, notes=notes, hidden=self._hidden), self.formulas)
        return marked(grid, self._struck)

    def _rows(self, report: Callable[[], None]) -> Iterator[tuple[int, list[object]]]:
        """Those that are not blank, each with its position."""
        open_elements = [self._table]
        index = cells = 0
        for event, element in self._events:
            if event == "start":
                open_elements.append(element)
                continue
            open_elements.pop()
            if element is self._table:
                return
            if element.tag == _COLUMN:
                self._column_ends.append(self._column_ends[-1] + _repeats(element, "columns-repeated"))
                self._column_styles.append(element.get(_DEFAULT_STYLE))
            if element.tag != _ROW:
                continue
            repeats = _repeats(element, "rows-repeated")
            row = self._row(element, range(index, index + repeats))
            open_elements[-1].remove(element)  # keeps memory flat
            if row:  # the blank rows that pad a sheet to a million are never unpacked
                cells += repeats * len(row)
                check_shape(index + repeats, 1)
                check_cells(cells)
                if element.get(f"{TABLE}visibility", "visible") != "visible":
                    self._hidden += range(index, index + repeats)
                yield from ((each, row) for each in range(index, index + repeats))
            index += repeats
            if index % 1024 == 0:
                report()

    def _row(self, element: Element, rows: range) -> list[object]:
        """`rows` are those that the element stands for."""
        row: list[object] = []
        position = 0
        above = {column: value for column, (last, value) in self._merged.items() if rows.start <= last}
        for cell in element:
            repeats, value = _repeats(cell, "columns-repeated"), value_of(cell)
            if cell.get(_FORMULA):
                style = self._style(cell, element, position)
                value = self._noted_formula(cell, value, style, (rows.start, position), len(rows) * repeats > 1)
            elif value == "" and kind_of(cell) == "string":  # such as a space
                self._obscure(rows, range(position, position + repeats))
            if value != "":
                if position + repeats > SHEET_COLUMNS:  # short of that it may be a stray
                    check_shape(1, position + repeats)
                row += [""] * (position - len(row))
                if self._styles.any_font:
                    value = self._noted_fonts(cell, value, element, rows, range(position, position + repeats))
                row += [value] * repeats
                if cell.tag == f"{TABLE}covered-table-cell":
                    if value != above.get(position):
                        self._covered += repeats
                elif (span := _repeats(cell, "rows-spanned")) > 1:
                    self._merged |= dict.fromkeys(range(position, position + repeats), (rows.start + span - 1, value))
            position += repeats
        for column, value in above.items():
            row += [""] * (column + 1 - len(row))
            if row[column] == "":
                row[column] = value
                self._obscure(rows, range(column, column + 1))
        return row

    def _obscure(self, rows: range, columns: range) -> None:
        if len(rows) * len(columns) > SHEET_COLUMNS:  # padding, too much to list
            self.formulas.calculable = False
        else:
            self.formulas.obscured.update(product(rows, columns))

    def _style(self, cell: Element, row: Element, column: int) -> Style:
        """Its own, or else its row's or its column's."""
        name = cell.get(f"{TABLE}style-name") or row.get(_DEFAULT_STYLE)
        if name is None and column < self._column_ends[-1]:
            name = self._column_styles[bisect_right(self._column_ends, column) - 1]
        return self._styles.of("table-cell", name)

    def _noted_fonts(self, cell: Element, value: object, row: Element, rows: range, columns: range) -> object:
        """Its value, with any footnote mark kept apart."""
        runs: list[Run] = []
        for column in columns:
            font = self._style(cell, row, column).over(PLAIN)
            if cell.find(f"{TEXT}p/*") is not None:
                runs = runs_of(cell, font, self._styles)
            if is_struck(runs) if runs else font.struck:
                check_shape(len(rows), len(columns))
                self._struck += [(each, column) for each in rows]
        return (text_apart(runs) or value) if runs and isinstance(value, str) else value

    def _noted_formula(self, cell: Element, value: object, style: Style, place: Place, repeated: bool) -> object:
        """Its value, or its text if it has none."""
        formulas = self.formulas
        if value not in NO_RESULTS:
            formulas.any_other_result = True
            return value
        text = from_open_document(cell.get(_FORMULA, ""))
        is_saved = has_result(cell)
        (formulas.zeros if is_saved else formulas.bare)[place] = text
        kinds = {kind_of(cell), style.kind}
        if "percentage" in kinds:
            formulas.percents.add(place)
        is_array = cell.get(f"{TABLE}number-matrix-rows-spanned") is not None
        if repeated or is_array or kinds & {"date", "time", "boolean"}:
            formulas.obscured.add(place)
        if is_array and not is_saved:  # it stands only in the first of its cells
            rows = range(place[0], place[0] + _repeats(cell, "matrix-rows-spanned"))
            filled = _places(rows, range(place[1], place[1] + _repeats(cell, "matrix-columns-spanned")))
            formulas.bare |= dict.fromkeys(filled, text)
            formulas.obscured.update(filled)
        return value if is_saved else text


def _places(rows: range, columns: range) -> list[Place]:
    check_shape(rows.stop, len(columns))
    return list(product(rows, columns))


def _repeats(element: Element, what: str) -> int:
    if (number := int(element.get(f"{TABLE}number-{what}", 1))) < 1:
        raise damaged()
    return number
