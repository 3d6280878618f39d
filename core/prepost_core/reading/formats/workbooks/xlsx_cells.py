"""What calamine does not tell of a sheet, found by searching its XML."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from zipfile import ZipFile

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.limits import MEGABYTE, check_shape
from prepost_core.reading.sheets import column_index, damaged

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)><[^/]""")
_USUAL_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[^/]')  # several times faster
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA_WITHOUT_RESULT = re.compile(rb"f>(?!<(?:\w+:)?v>[^<])(?=<)")
_ZERO_RESULT = re.compile(rb"f><(?:\w+:)?v>0<")
_OTHER_RESULT = re.compile(rb"f><(?:\w+:)?v>(?!0?<)")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\b(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")


@dataclass
class Unseen:
    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column: errors, and bare formulas
    percents: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # by row, the columns
    zeros: dict[tuple[int, int], str] = field(default_factory=dict)  # formulas whose saved 0 may be no result
    hidden_rows: list[int] = field(default_factory=list)


def scan(archive: ZipFile, part: str, percent_styles: list[int], stale: bool, progress: Progress) -> Unseen:
    """In a workbook that says it is `stale`, formulas that all give 0 were never calculated.

    With only one of those two signs, a 0 is merely doubtful.
    It also refuses a sheet whose far corner would make calamine ask for more memory than exists.
    """
    unseen = Unseen()
    all_zero = True
    styles = "|".join(map(str, percent_styles))
    percent = re.compile(rf"""<(?:\w+:)?c (?=[^>]*\bs=["'](?:{styles})["'])[^>]*?\br=["']([A-Z]+)(\d+)""".encode())
    height = width = 0
    for xml in _whole_rows(archive, part, progress):
        last_row, last_column = _far_corner(xml)
        height, width = max(height, last_row), max(width, last_column)
        check_shape(height, width)
        has_formulas = b"f>" in xml
        if all_zero and has_formulas and _OTHER_RESULT.search(xml):
            all_zero = False
        may_have_errors = b'"e"' in xml or b"'e'" in xml
        if may_have_errors or (has_formulas and _lacks_results(xml, doubt_zeros=stale or all_zero)):
            texts, zeros = _odd_cells(xml)
            unseen.texts |= texts
            unseen.zeros |= zeros
        if percent_styles:
            for letters, row in percent.findall(xml):
                unseen.percents[int(row) - 1].append(column_index(letters.decode()))
        if b"hidden=" in xml:
            unseen.hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)]
    if stale and all_zero:
        unseen.texts |= unseen.zeros
    if stale == all_zero:
        unseen.zeros = {}
    return unseen


def _whole_rows(archive: ZipFile, part: str, progress: Progress) -> Iterator[bytes]:
    """The sheet's XML in pieces that end with a row, so that no cell is cut in two."""
    size, rest = archive.getinfo(part).file_size, b""
    with archive.open(part) as stream:
        while chunk := stream.read(MEGABYTE):
            progress("Reading", 0.5 * stream.tell() / size)
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            if len(rest) > 64 * MEGABYTE:
                raise damaged()
            yield rows + end


def _far_corner(xml: bytes) -> tuple[int, int]:
    """The last row and the last column that hold anything, counted from 1."""
    usual = xml.count(b"c ") == xml.count(b'<c r="')
    cells = (_USUAL_FILLED_CELL if usual else _FILLED_CELL).findall(xml)
    if not cells:
        return 0, 0
    columns, rows = set(map(itemgetter(0), cells)), set(map(itemgetter(1), cells))
    return max(map(int, rows)), 1 + max(column_index(letters.decode()) for letters in columns)


def _lacks_results(xml: bytes, doubt_zeros: bool) -> bool:
    return bool(_FORMULA_WITHOUT_RESULT.search(xml) or (doubt_zeros and _ZERO_RESULT.search(xml)))


def _odd_cells(xml: bytes) -> tuple[dict[tuple[int, int], str], dict[tuple[int, int], str]]:
    """Errors and formulas with no result; and formulas whose result is 0."""
    odd: dict[tuple[int, int], str] = {}
    zeros: dict[tuple[int, int], str] = {}
    for attributes, content in _CELL.findall(xml):
        value, formula = _VALUE.search(content), _FORMULA.search(content)
        kind = re.search(rb"""\bt=["'](\w+)""", attributes)
        if kind and kind[1] == b"e":
            found, text = odd, value[1] if value else b"#N/A"
        elif formula and (not value or value[1] == b"0") and not (kind and kind[1] in (b"str", b"inlineStr")):
            found, text = zeros if value else odd, b"=" + formula[1]
        else:
            continue
        if not (reference := _REFERENCE.search(attributes)):
            raise UnreadableFileError("It has error cells that cannot be located. Open it in Excel and save it again.")
        found[int(reference[2]) - 1, column_index(reference[1].decode())] = html.unescape(text.decode(errors="replace"))
    return odd, zeros
