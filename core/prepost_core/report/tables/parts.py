"""What the tables share: headings, footnotes, and splitting one that is too wide."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase

from prepost_core.model.messages.words import spaced
from prepost_core.model.results.result import Result
from prepost_core.report.document import Cell, TableBlock
from prepost_core.report.formatting import count_cell, in_parts, part_title

BLANK = Cell("")
ESTIMATE_PARTS = ("estimate", "lower limit", "upper limit")
LIMITS = ("lower limit", "upper limit")


def subheading(text: str, columns: int) -> list[Cell]:
    """A row that heads those beneath it."""
    return [Cell(text), *[BLANK] * (columns - 1)]


def sizes_cell(result: Result) -> Cell:
    if not result.contrast.is_effect:
        return count_cell(result.n_control + result.n_treatment)
    return Cell(f"{result.n_control:,}\u00a0/\u00a0{result.n_treatment:,}", (result.n_control, result.n_treatment))


def fitted_across(table: TableBlock, fixed: int, most: int) -> list[TableBlock]:
    """A table with too many columns for a page, as several that each repeat the first `fixed`."""
    parts = in_parts(range(fixed, len(table.headings)), most)
    return [
        replace(
            table,
            title=part_title(table.title, index, len(parts)),
            headings=[table.headings[column] for column in (*range(fixed), *part)],
            rows=[[row[column] for column in (*range(fixed), *part)] for row in table.rows],
            footnotes=table.footnotes if index == len(parts) - 1 else (),
            continues=index > 0,
        )
        for index, part in enumerate(parts)
    ]


class Footnotes:
    """Gives each distinct text a letter, since numbers in brackets are citations. A failed cell becomes a footnote."""

    def __init__(self) -> None:
        self._texts: list[str] = []

    def mark(self, *texts: str | None) -> str:
        self._texts += [text for text in dict.fromkeys(texts) if text and text not in self._texts]
        return "".join(f" {_letter(self._texts.index(text))}" for text in texts if text)

    @property
    def lines(self) -> list[str]:
        return [f"{_letter(index)} {text}" for index, text in enumerate(self._texts)]


def _letter(index: int) -> str:
    """After z come aa and bb."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return f"[{ascii_lowercase[place] * (rounds + 1)}]"


def legend_and_notes(legend: Sequence[str], notes: Footnotes) -> list[str]:
    """What stands beneath a table. `legend` is sentences, of which any may be empty."""
    text = spaced(*legend)
    return [text, *notes.lines] if text else notes.lines
