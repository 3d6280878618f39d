"""Excel 97-2003 workbooks -> sheets. xlrd is used because calamine returns their error cells as blank."""

import datetime
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.rich_text import PLAIN, Font, Run, is_struck, text_apart
from prepost_core.reading.formats.workbooks.strays import grid_without_strays, without_blank_end
from prepost_core.reading.grid import WILD_DATE, Grid
from prepost_core.reading.sheets import PROTECTED, Place, Sheet, as_percent, is_percent_format, marked

_SUPERSCRIPT = 1  # of a font's escapement


def xls_sheets(data: bytes, progress: Progress) -> list[Sheet]:
    book = _opened(data)
    load = partial(_grid, values=_CellValues(book), fonts=_Fonts(book), progress=progress)
    return [Sheet(sheet.name, not sheet.visibility, partial(load, sheet)) for sheet in book.sheets()]


def _opened(data: bytes) -> Any:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected xlsx is wrapped in the old container
        raise UnreadableFileError(PROTECTED)
    try:
        return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UnreadableFileError(PROTECTED) from None
        raise


class _CellValues:
    """What a workbook's cells hold, in the light of their number formats."""

    def __init__(self, book: Any) -> None:
        self._date_mode = book.datemode
        formats = [book.format_map.get(style.format_key) for style in book.xf_list]
        self._codes = [each.format_str if each and each.format_str else "" for each in formats]
        self._percents = {index for index, code in enumerate(self._codes) if is_percent_format(code)}

    def of(self, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return self._date_or_duration(cell)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in self._percents:
            return as_percent(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def _date_or_duration(self, cell: Any) -> object:
        code = self._codes[cell.xf_index]
        shows_only_time = code and not re.search("[dy]", code, re.IGNORECASE)
        try:
            if cell.value < 1 or shows_only_time:
                return datetime.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, self._date_mode)
        except OverflowError:
            return WILD_DATE


class _Fonts:
    def __init__(self, book: Any) -> None:
        self._fonts = {
            font.font_index: Font(font.escapement == _SUPERSCRIPT, bool(font.struck_out)) for font in book.font_list
        }
        self._of_style = [self._fonts.get(style.font_index, PLAIN) for style in book.xf_list]

    def struck_by_style(self, sheet: Any) -> set[Place]:
        if not (styles := {index for index, font in enumerate(self._of_style) if font.struck}):
            return set()
        places = ((row, column) for row in range(sheet.nrows) for column in range(sheet.row_len(row)))
        return {place for place in places if sheet.cell_xf_index(*place) in styles}

    def runs(self, sheet: Any) -> Iterator[tuple[Place, list[Run]]]:
        """For the cells that change their font part of the way."""
        for place, changes in sheet.rich_text_runlist_map.items():
            cell = sheet.cell(*place)
            starts = [0, *(start for start, _ in changes), None]
            fonts = [self._of_style[cell.xf_index], *(self._fonts.get(font, PLAIN) for _, font in changes)]
            yield (
                place,
                [(cell.value[start:end], font) for (start, end), font in zip(pairwise(starts), fonts, strict=True)],
            )


def _grid(sheet: Any, values: _CellValues, fonts: _Fonts, progress: Progress) -> Grid:
    progress("Reading", 0.5)
    rows = {index: list(map(values.of, sheet.row(index))) for index in range(sheet.nrows) if sheet.row_len(index)}
    struck = fonts.struck_by_style(sheet)
    for (row, column), runs in fonts.runs(sheet):
        rows[row][column] = text_apart(runs) or rows[row][column]
        if is_struck(runs):
            struck.add((row, column))
        else:
            struck.discard((row, column))
    merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
    hidden = [index for index, row in sheet.rowinfo_map.items() if row.hidden]
    grid, _ = grid_without_strays({index: row for index, row in rows.items() if without_blank_end(row)}, merges)
    return marked(replace(grid, hidden=hidden), struck)
