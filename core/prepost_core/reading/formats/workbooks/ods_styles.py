"""The styles of an OpenDocument spreadsheet that change what a cell or a sheet means."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

TABLE, OFFICE, TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("table", "office", "text", "style", "datastyle")
)
_HIDES_SHEET = f"{_STYLE}table-properties[@{TABLE}display='false']"
_FORMATS = {f"{_NUMBER}{kind}-style": kind for kind in ("percentage", "date", "time", "boolean")}


@dataclass(frozen=True)
class Style:
    hides_sheet: bool = False
    kind: str | None = None  # of value, if its number format shows other than a plain number


class Styles:
    def __init__(self, archive: ZipFile) -> None:
        self._styles: dict[tuple[str, str | None], Style] = {}
        self._formats: dict[str | None, str] = {}
        if "styles.xml" in archive.namelist():  # the named styles, on which those in the content build
            with archive.open("styles.xml") as stream:
                for _, element in iterparse(stream):
                    self.learn(element)

    def of(self, family: str, name: str | None) -> Style:
        return self._styles.get((family, name)) or _PLAIN

    def learn(self, element: Element) -> None:
        """From any element that has just ended."""
        name = element.get(f"{_STYLE}name")
        if element.tag in _FORMATS:
            self._formats[name] = _FORMATS[element.tag]
        elif element.tag == f"{_STYLE}style" and name:
            family = element.get(f"{_STYLE}family", "")
            parent = self.of(family, element.get(f"{_STYLE}parent-style-name"))
            number_format = element.get(f"{_STYLE}data-style-name")
            self._styles[family, name] = Style(
                hides_sheet=element.find(_HIDES_SHEET) is not None,
                kind=self._formats.get(number_format) if number_format else parent.kind,
            )


_PLAIN = Style()
