"""What calamine does not tell of a sheet, found by searching its XML."""

import html
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter

from prepost_core.reading.formats.workbooks.formulas.results import Formulas
from prepost_core.reading.formats.workbooks.xlsx_fonts import FontSearch, Runs
from prepost_core.reading.formats.workbooks.xlsx_formulas import FormulaSearch
from prepost_core.reading.formats.workbooks.xlsx_package import place_of, styled, unplaced
from prepost_core.reading.formats.workbooks.xlsx_styles import Styles
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import Place, column_index

_FILLED_CELL = re.compile(rb"""<c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>\s*<[^/]""")
_USUAL_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>\s*<[^/]')  # several times faster
_ERROR_CELL = re.compile(rb"""(<c [^>]*?\bt=["']e["'][^>]*)(?<!/)>(.*?)</c>""", re.DOTALL)
_TEXT_CELL = re.compile(rb"""(<c [^>]*?\bt=["'](?:s|str|inlineStr)["'][^>]*)(?<!/)>\s*<[^/]""")
_VALUE = re.compile(rb"<v\b[^>/]*>([^<]+)")
_HIDDEN_ROW = re.compile(rb"""<row\b(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")


@dataclass
class Unseen:
    formulas: Formulas
    struck: set[Place]
    texts: dict[Place, str]  # errors, and texts with a part that is raised or struck through
    percents: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # by row, the columns
    hidden_rows: list[int] = field(default_factory=list)


def scan(rows: Iterable[bytes], styles: Styles, shared: dict[int, Runs], stale: bool) -> Unseen:
    """It also refuses a sheet whose far corner would make calamine ask for more memory than exists."""
    formulas, fonts = FormulaSearch(styles, stale), FontSearch(styles, shared)
    unseen = Unseen(formulas.found, fonts.struck, fonts.texts)
    height = width = 0
    for xml in rows:
        last_row, last_column = _far_corner(xml)
        height, width = max(height, last_row), max(width, last_column)
        check_shape(height, width)
        formulas.search(xml)
        fonts.search(xml)
        if b'"e"' in xml or b"'e'" in xml:
            unseen.texts.update(_errors(xml))
        for row, column in styled(xml, styles.percents):
            unseen.percents[row].append(column)
        if b"hidden=" in xml:
            unseen.hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)]
    return unseen


def text_places(rows: Iterable[bytes]) -> Iterator[Place]:
    """Even if the text is a space or empty, which calamine may give as a blank cell."""
    return filter(None, (place_of(tag) for xml in rows for tag in _TEXT_CELL.findall(xml)))


def _far_corner(xml: bytes) -> tuple[int, int]:
    """The last row and the last column that hold anything, counted from 1."""
    usual = xml.count(b"<c ") == xml.count(b'<c r="')
    cells = (_USUAL_FILLED_CELL if usual else _FILLED_CELL).findall(xml)
    if not cells:
        return 0, 0
    columns, rows = set(map(itemgetter(0), cells)), set(map(itemgetter(1), cells))
    return max(map(int, rows)), 1 + max(column_index(letters.decode()) for letters in columns)


def _errors(xml: bytes) -> Iterator[tuple[Place, str]]:
    for tag, content in _ERROR_CELL.findall(xml):
        if (place := place_of(tag)) is None:
            raise unplaced()
        value = _VALUE.search(content)
        yield place, html.unescape(value[1].decode(errors="replace")) if value else "#N/A"
