"""Calamine makes room for every cell up to the farthest, so it is given a copy of the workbook without the strays."""

import html
import io
import re
from collections.abc import Collection, Iterable
from itertools import chain
from zipfile import ZIP_DEFLATED, ZipFile

from prepost_core.model.progress import Progress
from prepost_core.reading.formats.workbooks.xlsx.fonts import SHARED_TEXT
from prepost_core.reading.formats.workbooks.xlsx.package import Package, attribute, pieces, shared_texts
from prepost_core.reading.sheets import Place, column_letters


def without_strays(
    package: Package, part: str, other_sheets: Collection[str], strays: Collection[Place], progress: Progress
) -> tuple[bytes, int]:
    """A workbook that can give this one sheet, and how many of the strays held more than a space."""
    addresses = "|".join(f"{column_letters(column)}{row + 1}" for row, column in strays)
    stray = re.compile(rf"""(<c [^>]*?\br=["'](?:{addresses})["'][^>]*)>(.*?)</c>""".encode(), re.DOTALL)
    removed, output = [], io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for path, name in package.names.items():
            if name == part:
                with copy.open(name, "w") as sheet:
                    for xml in pieces(package.archive, part, b"row", progress):
                        removed += stray.findall(xml)
                        sheet.write(stray.sub(b"", xml))
            elif path.endswith((".xml", ".rels")) and name not in other_sheets:
                copy.writestr(name, package.archive.read(name))
    return output.getvalue(), _count_filled(removed, shared_texts(package, progress))


def _count_filled(cells: list[tuple[bytes, bytes]], shared: Iterable[bytes]) -> int:
    """Each cell is its tag and what that encloses."""
    contents = [_text(content) for tag, content in cells if attribute(tag, "t") != b"s"]
    if numbers := [int(_text(content)) for tag, content in cells if attribute(tag, "t") == b"s"]:
        texts = enumerate(chain.from_iterable(map(SHARED_TEXT.findall, shared)))
        contents += [_text(text) for number, text in texts for _ in range(numbers.count(number))]
    return sum(map(bool, contents))


def _text(xml: bytes) -> str:
    return html.unescape(re.sub(rb"<[^>]*>", b"", xml).decode(errors="replace")).strip()
