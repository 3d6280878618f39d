"""Excel 97-2003 workbooks -> sheets. xlrd is used because calamine returns their error cells as blank."""

import datetime
import io
import re
from dataclasses import replace
from functools import partial
from typing import Any

import xlrd

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.grid import WILD_DATE, Grid, grid_from_rows
from prepost_core.reading.sheets import PROTECTED, Sheet, as_percent, is_percent_format, with_merges_filled


def xls_sheets(data: bytes, progress: Progress) -> list[Sheet]:
    book = _opened(data)
    values = _CellValues(book)
    return [Sheet(sheet.name, not sheet.visibility, partial(_grid, sheet, values, progress)) for sheet in book.sheets()]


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


def _grid(sheet: Any, values: _CellValues, progress: Progress) -> Grid:
    progress("Reading", 0.5)
    merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
    rows = with_merges_filled((list(map(values.of, row)) for row in sheet.get_rows()), merges)
    hidden = [index for index, row in sheet.rowinfo_map.items() if row.hidden]
    return replace(grid_from_rows(rows, typed=True), hidden=hidden)
