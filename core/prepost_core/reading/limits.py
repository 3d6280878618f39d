"""How large a file may be. Past these, a refusal is kinder than running out of memory."""

import csv

from prepost_core.model.messages.errors import UnreadableFileError

MAX_FILE_MB = 250
MAX_UNPACKED_MB = 2000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 10_000
SHEET_COLUMNS = 16_384  # where a spreadsheet ends
MAX_TEXT_CELLS = 250_000_000
MAX_TYPED_CELLS = 50_000_000  # workbooks and statistics files, which are unpacked in memory
MEGABYTE = 1 << 20
LONGEST_LINE = 4 * MEGABYTE

csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))

OUT_OF_MEMORY = "This PC has too little free memory for it. Close other programs, or save a copy with fewer columns."
_REMEDY = "Save a copy that holds only the rows and columns that you need."


def check_shape(rows: int, columns: int, most_cells: int = MAX_TYPED_CELLS) -> None:
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns, most_cells)


def check_cells(cells: int, most: int = MAX_TYPED_CELLS) -> None:
    _check(cells, most, "cells")


def _check(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise UnreadableFileError(f"It has more than the limit of {limit:,} {what}. {_REMEDY}")


def check_bytes(size: int, limit_mb: int, what: str) -> None:
    if size > limit_mb * MEGABYTE:
        raise UnreadableFileError(f"It {what} more than the limit of {limit_mb:,} MB. {_REMEDY}")
