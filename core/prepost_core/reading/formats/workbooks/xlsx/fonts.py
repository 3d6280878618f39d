"""The cells of an xlsx sheet that are struck through, or have a part raised. Calamine gives only their plain text."""

import re
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from prepost_core.reading.formats.workbooks.rich_text import PLAIN, Font, is_struck, text_apart
from prepost_core.reading.formats.workbooks.xlsx.package import attribute, place_of, styled, tag_before, unplaced
from prepost_core.reading.formats.workbooks.xlsx.styles import Styles, font_of
from prepost_core.reading.sheets import Place

Runs = list[tuple[str, Font | None]]  # a run with no font has its cell's

SHARED_TEXT = re.compile(rb"<si\b[^>]*?(?:/>|>.*?</si>)", re.DOTALL)
_INLINE_TEXT = re.compile(rb"<is>.*?</is>", re.DOTALL)
_SHARING_CELL = re.compile(rb"""(<c [^>]*?\bt=["']s["'][^>]*)>\s*<v>(\d+)""")
_STYLED_ROW = re.compile(rb"""(<row [^>]*?\bcustomFormat=["'](?:1|true)[^>]*)(?<!/)>(.*?)</row>""", re.DOTALL)
_CELL_TAG = re.compile(rb"<c [^>]*")


def shared_runs(shared_texts: Iterable[bytes], styles: Styles) -> dict[int, Runs]:
    """By their number, the shared texts in which fonts may matter."""
    found: dict[int, Runs] = {}
    first = 0
    for xml in shared_texts:
        if _may_matter(xml, styles):
            texts = enumerate(SHARED_TEXT.findall(xml), first)
            found |= {number: _runs(text) for number, text in texts if _may_matter(text, styles)}
        first += xml.count(b"<si")
    return found


def _may_matter(xml: bytes, styles: Styles) -> bool:
    return b"<r>" in xml and bool(styles.fonts or b"<strike" in xml or b"superscript" in xml)


def _runs(xml: bytes) -> Runs:
    text = ElementTree.fromstring(xml)
    runs: Runs = [(text.findtext("{*}t", ""), None)]
    for run in text.iterfind("{*}r"):
        font = run.find("{*}rPr")
        runs.append((run.findtext("{*}t", ""), None if font is None else font_of(font)))
    return runs


class FontSearch:
    def __init__(self, styles: Styles, shared: dict[int, Runs]) -> None:
        self.struck: set[Place] = set()
        self.texts: dict[Place, str] = {}  # where the plain text would mislead
        self._styles, self._shared = styles, shared
        self._striking = frozenset(style for style, font in styles.fonts.items() if font.struck)

    def search(self, xml: bytes) -> None:
        """In the next rows."""
        if self._striking:
            self.struck.update(styled(xml, self._striking), self._struck_by_row(xml))
        for tag, runs in self._rich_cells(xml):
            if (place := place_of(tag)) is None:
                raise unplaced()
            own = self._styles.fonts.get(int(attribute(tag, "s") or 0), PLAIN)
            shown = [(text, font or own) for text, font in runs]
            if is_struck(shown):
                self.struck.add(place)
            else:
                self.struck.discard(place)
            if text := text_apart(shown):
                self.texts[place] = text

    def _struck_by_row(self, xml: bytes) -> Iterator[Place]:
        """The cells that have no style of their own."""
        for row, cells in _STYLED_ROW.findall(xml):
            if int(attribute(row, "s") or 0) in self._striking:
                yield from filter(None, (place_of(tag) for tag in _CELL_TAG.findall(cells) if not attribute(tag, "s")))

    def _rich_cells(self, xml: bytes) -> Iterator[tuple[bytes, Runs]]:
        if self._shared:
            for tag, number in _SHARING_CELL.findall(xml):
                if int(number) in self._shared:
                    yield tag, self._shared[int(number)]
        if _may_matter(xml, self._styles):
            for text in _INLINE_TEXT.finditer(xml):
                if _may_matter(text[0], self._styles):
                    yield tag_before(xml, text.start()), _runs(text[0])
