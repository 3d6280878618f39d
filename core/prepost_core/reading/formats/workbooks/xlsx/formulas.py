"""The formulas in a sheet's XML whose result is absent, 0 or empty. Calamine tells none of these from a value."""

import html
import re
from collections.abc import Iterator

from prepost_core.reading.formats.workbooks.formulas.references import moved, rows_and_columns
from prepost_core.reading.formats.workbooks.formulas.results import Formulas
from prepost_core.reading.formats.workbooks.xlsx.package import attribute, place_of, tag_before, unplaced
from prepost_core.reading.formats.workbooks.xlsx.styles import Styles
from prepost_core.reading.limits import check_shape
from prepost_core.reading.sheets import Place

_FORMULA = rb"<f\b(?P<attributes>[^>]*+)>(?>(?<=/>)|(?P<text>.*?)</f>)\s*+"
_NO_OTHER_RESULT = rb"(?!<is\b|<v\b[^>/]*+>(?!<|0(?:\.0+)?<))"
_WITHOUT_RESULT = re.compile(_FORMULA + _NO_OTHER_RESULT + rb"(?P<saved><v\b[^>]*>(?P<zero>0)?)?", re.DOTALL)
_TEST = re.compile(rb"(?:IF|COUNTIF)\([$A-Z0-9:]+(?:&[gl]t;|[=,])+(?:\d|(?:\"|&quot;)\w)")  # flags, by the thousand
_FIRST_OF_SHARED = re.compile(rb"""<f [^>]*?\bsi=["'](\d+)[^>]*+(?<!/)>([^<]+)""")


class FormulaSearch:
    def __init__(self, styles: Styles, stale: bool) -> None:
        self.found = Formulas(stale=stale)
        self._styles = styles
        self._shared: dict[bytes, tuple[Place, str]] = {}  # only the first cell of a run spells its formula out

    def search(self, xml: bytes) -> None:
        """In the next rows."""
        if not (number := xml.count(b"<f>") + xml.count(b"<f ")):
            return
        if b"si=" in xml:
            for match in _FIRST_OF_SHARED.finditer(xml):
                if place := place_of(tag_before(xml, match.start())):
                    self._shared[match[1]] = place, _decoded(match[2])
        matches = list(_WITHOUT_RESULT.finditer(xml))
        self.found.any_other_result |= len(matches) < number
        is_trusted = self.found.any_other_result and not self.found.stale  # then a 0 matters only as a total
        for match in matches:
            if not (is_trusted and match["zero"] and match["text"] and _TEST.match(match["text"])):
                self._take(tag_before(xml, match.start()), match)

    def _take(self, tag: bytes, formula: re.Match[bytes]) -> None:
        is_saved = formula["zero"] or (formula["saved"] and attribute(tag, "t") == b"str")
        if (place := place_of(tag)) is None:
            if self.found.stale or not is_saved:
                raise unplaced()
            return
        text = self._text(place, formula)
        among = self.found.zeros if is_saved else self.found.bare
        among[place] = text
        for each in _filled_by_array(formula["attributes"]):
            among[each] = text
            self.found.obscured.add(each)
        style = int(attribute(tag, "s") or 0)
        if style in self._styles.percents:
            self.found.percents.add(place)
        elif style in self._styles.times:
            self.found.obscured.add(place)

    def _text(self, place: Place, formula: re.Match[bytes]) -> str:
        if formula["text"]:
            return _decoded(formula["text"])
        (row, column), text = self._shared.get(attribute(formula["attributes"], "si"), (place, "="))
        return moved(text, down=place[0] - row, right=place[1] - column)


def _decoded(text: bytes) -> str:
    return "=" + html.unescape(text.decode(errors="replace")).removeprefix("=")


def _filled_by_array(attributes: bytes) -> Iterator[Place]:
    """An array formula stands only in the first of its cells."""
    if b"ref=" in attributes and attribute(attributes, "t") in (b"array", b"dataTable"):
        rows, columns = rows_and_columns(attribute(attributes, "ref").decode())
        check_shape(rows.stop, columns.stop)
        yield from ((row, column) for row in rows for column in columns)
