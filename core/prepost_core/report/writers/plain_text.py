"""Document -> plain text for a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterable
from functools import partial

from prepost_core.report.document import Block, Paragraph, Remarks, TableBlock

_fill = partial(textwrap.fill, width=100, break_on_hyphens=False)


def render_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            parts.append("\n".join(map(_fill, block.text.split("\n"))))
        elif isinstance(block, Remarks):
            items = (" ".join(filter(None, ("-", item.opening, item.text, item.command_line))) for item in block.items)
            parts.append("\n".join([block.title, *(_fill(item, subsequent_indent="  ") for item in items)]))
        elif isinstance(block, TableBlock):
            parts.append("\n".join([block.title, *_lines(block), *(_fill(note) for note in block.footnotes)]))
    return "\n\n".join(part.strip("\n") for part in parts).replace("\u00a0", " ")


def _width(text: str) -> int:
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> int:
    if unicodedata.category(letter) in ("Mn", "Cf"):  # accents, and marks that do not print
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


def _lines(table: TableBlock) -> list[str]:
    rows = [[text.replace("\n", " ") for text in row] for row in table.texts()]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = []
    for index, row in enumerate(rows):
        cells = []
        for text, width, heading in zip(row, widths, table.headings, strict=True):
            gap = " " * (width - _width(text))
            cells.append(gap + text if heading.numeric else text + gap)
        lines.append(("* " if index - 2 in table.emphasised else "  ") + "  ".join(cells).rstrip())
    return lines
