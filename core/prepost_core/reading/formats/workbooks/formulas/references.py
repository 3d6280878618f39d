"""How a formula names cells."""

import re

from prepost_core.reading.limits import SHEET_COLUMNS
from prepost_core.reading.sheets import Place, column_index, column_letters

CELL = r"\$?[A-Z]{1,3}\$?[1-9][0-9]{0,6}"
RANGE = rf"{CELL}(?::{CELL})?"  # or a single cell
SHEET = r"'(?:[^']|'')+'|\w+"

_PARTS = re.compile(r"([A-Z]+)\$?([0-9]+)")
_TEXT_OR_CELL = re.compile(r""""[^"]*"|'[^']*'|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)([0-9]{1,7})(?![\w(!])""")
_OPEN_DOCUMENT = re.compile(rf'"[^"]*"|\[\$?({SHEET})?\.([$\w]+)(?::\.([$\w]+))?]|[;,]')
_MOST_CELLS_IN_A_RANGE = 10_000


def rows_and_columns(cells: str) -> tuple[range, range]:
    """Of a cell or a range, such as "B2:$D$9"."""
    corners = _PARTS.findall(cells)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return range(int(top) - 1, int(bottom)), range(column_index(left), column_index(right) + 1)


def places_in(cells: str) -> list[Place]:
    """None if the range is back to front, very large, or past the edge of a sheet and so really a name."""
    rows, columns = rows_and_columns(cells)
    if len(rows) * len(columns) > _MOST_CELLS_IN_A_RANGE or columns.stop > SHEET_COLUMNS:
        return []
    return [(row, column) for row in rows for column in columns]


def moved(formula: str, down: int, right: int) -> str:
    """As it reads when copied to another cell."""

    def moved_cell(match: re.Match[str]) -> str:
        fixed_column, letters, fixed_row, digits = match.groups()
        if letters is None:
            return match[0]
        column = column_index(letters) + (0 if fixed_column else right)
        row = int(digits) + (0 if fixed_row else down)
        return "#REF!" if column < 0 or row < 1 else f"{fixed_column}{column_letters(column)}{fixed_row}{row}"

    return _TEXT_OR_CELL.sub(moved_cell, formula)


def from_open_document(formula: str) -> str:
    """ "of:=SUM([.B2:.D2];1)" is "=SUM(B2:D2,1)". A comma parts no arguments there, and so must not here."""

    def in_excel(match: re.Match[str]) -> str:
        sheet, first, last = match.groups()
        if not first:
            return {";": ",", ",": ";"}.get(match[0], match[0])
        cells = f"{first}:{last}" if last else first
        return f"{sheet}!{cells}" if sheet else cells

    notation, _, body = formula.partition("=")
    return "=" + (body if notation == "msoxl:" else _OPEN_DOCUMENT.sub(in_excel, body))
