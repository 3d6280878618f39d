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
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected xlsx is wrapped in the old container
        raise UnreadableFileError(PROTECTED)
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UnreadableFileError(PROTECTED) from None
        raise

    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    codes = [(each and each.format_str) or "" for each in formats]
    percents = {index for index, code in enumerate(codes) if is_percent_format(code)}

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                if cell.value < 1 or not re.search("[dy]", codes[cell.xf_index] or "d", re.IGNORECASE):
                    return datetime.timedelta(days=cell.value)
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            except OverflowError:
                return WILD_DATE
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percents:
            return as_percent(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(sheet: Any) -> Grid:
        progress("Reading", 0.5)
        merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
        rows = with_merges_filled((list(map(value, row)) for row in sheet.get_rows()), merges)
        hidden = [index for index, row in sheet.rowinfo_map.items() if row.hidden]
        return replace(grid_from_rows(rows, typed=True), hidden=hidden)

    return [Sheet(sheet.name, not sheet.visibility, partial(load, sheet)) for sheet in book.sheets()]
