"""What calamine does not tell of a sheet, found by searching its XML."""

import html
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from prepost_core.reading.formats.workbooks.formulas.results import Formulas
from prepost_core.reading.formats.workbooks.strays import Extent
from prepost_core.reading.formats.workbooks.xlsx.fonts import FontSearch, Runs
from prepost_core.reading.formats.workbooks.xlsx.formulas import FormulaSearch
from prepost_core.reading.formats.workbooks.xlsx.package import place_of, styled, unplaced
from prepost_core.reading.formats.workbooks.xlsx.styles import Styles
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import Place, column_index

_FILLED_CELL = re.compile(rb"""<c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>\s*<[^/]""")
_USUAL_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>\s*<[^/]')  # several times faster
_ERROR_CELL = re.compile(rb"""(<c [^>]*?\bt=["']e["'][^>]*)(?<!/)>(.*?)</c>""", re.DOTALL)
_TEXT_CELL = re.compile(rb"""(<c [^>]*?\bt=["'](?:s|str|inlineStr)["'][^>]*)(?<!/)>\s*<[^/]""")
_VALUE = re.compile(rb"<v\b[^>/]*>([^<]+)")
_HIDDEN_ROW = re.compile(rb"""<row\b(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")


@dataclass(frozen=True)
class Unseen:
    extent: Extent
    formulas: Formulas
    struck: set[Place]
    texts: dict[Place, str]  # errors, and texts with a part that is raised or struck through
    percents: dict[int, list[int]]  # by row, the columns
    hidden_rows: list[int]


def scan(pieces: Iterable[bytes], styles: Styles, shared: dict[int, Runs], stale: bool) -> Unseen:
    formulas, fonts = FormulaSearch(styles, stale), FontSearch(styles, shared)
    rows: list[int] = []
    columns: set[bytes] = set()
    errors: dict[Place, str] = {}
    percents, hidden_rows = defaultdict(list), []
    for xml in pieces:
        cells = _filled_cells(xml)
        rows += map(int, set(map(itemgetter(1), cells)))
        columns.update(map(itemgetter(0), cells))
        check_shape(len(rows), len(columns))
        formulas.search(xml)
        fonts.search(xml)
        if b'"e"' in xml or b"'e'" in xml:
            errors.update(_errors(xml))
        for row, column in styled(xml, styles.percents):
            percents[row].append(column)
        if b"hidden=" in xml:
            hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)]
    extent = Extent(np.sort(rows) - 1, np.sort([column_index(letters.decode()) for letters in columns]))
    return Unseen(extent, formulas.found, fonts.struck, fonts.texts | errors, percents, hidden_rows)


def filled_places(pieces: Iterable[bytes]) -> Iterator[Place]:
    for xml in pieces:
        yield from ((int(row) - 1, column_index(letters.decode())) for letters, row in _filled_cells(xml))


def text_places(pieces: Iterable[bytes]) -> Iterator[Place]:
    """Even if the text is a space or empty, which calamine may give as a blank cell."""
    return filter(None, (place_of(tag) for xml in pieces for tag in _TEXT_CELL.findall(xml)))


def _filled_cells(xml: bytes) -> list[tuple[bytes, bytes]]:
    """The letters and the digits of each address."""
    usual = xml.count(b"<c ") == xml.count(b'<c r="')
    return (_USUAL_FILLED_CELL if usual else _FILLED_CELL).findall(xml)


def _errors(xml: bytes) -> Iterator[tuple[Place, str]]:
    for tag, content in _ERROR_CELL.findall(xml):
        if (place := place_of(tag)) is None:
            raise unplaced()
        value = _VALUE.search(content)
        yield place, html.unescape(value[1].decode(errors="replace")) if value else "#N/A"
