"""Excel 97-2003 workbooks -> sheets. xlrd is used because calamine returns their error cells as blank."""

import io
from functools import partial
from typing import Any

import xlrd

from prepost_core.model.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.cells import WILD_DATE, Grid, grid_from_rows
from prepost_core.reading.sheets import PROTECTED, Sheet, with_merges_filled


def xls_sheets(data: bytes, progress: Progress) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected xlsx is wrapped in the old container
        raise UnreadableFileError(PROTECTED)
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UnreadableFileError(PROTECTED) from None
        raise

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            except OverflowError:
                return WILD_DATE
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(sheet: Any) -> Grid:
        progress("Reading", 0.5)
        merges = [(first, end - 1, column) for first, end, column, _ in sheet.merged_cells]
        return grid_from_rows(
            with_merges_filled((list(map(value, row)) for row in sheet.get_rows()), merges), typed=True
        )

    return [Sheet(sheet.name, not sheet.visibility, partial(load, sheet)) for sheet in book.sheets()]
