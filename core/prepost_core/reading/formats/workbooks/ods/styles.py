"""The styles of an OpenDocument spreadsheet that change what a cell or a sheet means."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from prepost_core.reading.formats.workbooks.rich_text import PLAIN, Font

TABLE, OFFICE, TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("table", "office", "text", "style", "datastyle")
)
_HIDES_SHEET = f"{_STYLE}table-properties[@{TABLE}display='false']"
_FONT = f"{_STYLE}text-properties"
_LINE_THROUGH = f"{_STYLE}text-line-through-style", f"{_STYLE}text-line-through-type"  # either may stand alone
_RAISED = re.compile(r"super|\+?[0.]*[1-9]")  # or a percentage above 0
_FORMATS = {f"{_NUMBER}{kind}-style": kind for kind in ("percentage", "date", "time", "boolean")}


@dataclass(frozen=True)
class Style:
    hides_sheet: bool = False
    kind: str | None = None  # of value, if its number format shows other than a plain number
    raised: bool | None = None  # None leaves it as the text around it has it
    struck: bool | None = None

    def over(self, font: Font) -> Font:
        return Font(
            raised=font.raised if self.raised is None else self.raised,
            struck=font.struck if self.struck is None else self.struck,
        )


_NO_STYLE = Style()


class Styles:
    def __init__(self, archive: ZipFile) -> None:
        self.any_font = False  # that is not plain
        self._styles: dict[tuple[str, str | None], Style] = {}
        self._formats: dict[str | None, str] = {}
        if "styles.xml" in archive.namelist():  # the named styles, on which those in the content build
            with archive.open("styles.xml") as stream:
                for _, element in iterparse(stream):
                    self.learn(element)

    def of(self, family: str, name: str | None) -> Style:
        return self._styles.get((family, name), _NO_STYLE)

    def learn(self, element: Element) -> None:
        """From any element that has just ended."""
        name = element.get(f"{_STYLE}name")
        if element.tag in _FORMATS:
            self._formats[name] = _FORMATS[element.tag]
        elif element.tag == f"{_STYLE}style" and name:
            family = element.get(f"{_STYLE}family", "")
            parent = self.of(family, element.get(f"{_STYLE}parent-style-name"))
            number_format = element.get(f"{_STYLE}data-style-name")
            font = {key: value for each in element.iterfind(_FONT) for key, value in each.items()}
            position, line = font.get(f"{_STYLE}text-position"), [font[key] for key in _LINE_THROUGH if key in font]
            style = self._styles[family, name] = Style(
                hides_sheet=element.find(_HIDES_SHEET) is not None,
                kind=self._formats.get(number_format) if number_format else parent.kind,
                raised=parent.raised if position is None else bool(_RAISED.match(position)),
                struck="none" not in line if line else parent.struck,
            )
            self.any_font |= style.over(PLAIN) != PLAIN
