"""Which rows of a grid hold the column names, and what those names are."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.reading.grid import Grid
from prepost_core.reading.language.notation import is_number, is_word, means_no_number
from prepost_core.reading.language.spelling import loose, tidy
from prepost_core.reading.sheets import column_letters

_SEARCHED_ROWS = 60
_JUDGED_COLUMNS = 200
# What each cell adds to a row's likeness to column names.
_SHARED_LABEL = -2  # an arm or a sex shows that the row is a person
_WORD_OVER_NUMBERS = 2  # the surest sign of a heading
_WORD_OVER_WORDS = 1  # may as well be an ID
_NUMBER_OVER_NUMBERS = -0.25  # counts for little, because visits may be headed 0, 6 and 12
_EXPECTED_NAME = 100  # a name that the user gave outweighs the rest
_UNITS = re.compile(r"units?|einheit(?:en)?|unit[éeà]s?|unidad(?:es?)?|eenheid|text|code|none|ед\w*", re.IGNORECASE)
_QUALTRICS = re.compile(r"""\{["']ImportId""")


@dataclass(frozen=True)
class Header:
    rows: list[int]  # positions in the grid; empty if the data start at once
    headings: list[str]
    aliases: list[tuple[str, ...]]


def unique_names(headings: Sequence[str]) -> list[str]:
    """A blank or repeated heading is told apart by its column's letter."""
    repeats = Counter(headings)
    names: list[str] = []
    taken = set(headings)
    for index, heading in enumerate(headings):
        name = heading
        if not heading or repeats[heading] > 1:
            name = f"{heading} ({column_letters(index)})" if heading else f"Column {column_letters(index)}"
            while name in taken:
                name += "*"
            taken.add(name)
        names.append(name)
    return names


def _counts_on(texts: list[str]) -> bool:
    """As the numbers of a questionnaire's items do."""
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 4]
    return len(numbers) == 3 and all(b == a + 1 for a, b in pairwise(numbers))


class _Top:
    """The first rows that are not blank, and what kind of cell each column mostly holds."""

    def __init__(self, grid: Grid, start: int) -> None:
        self.positions = (start + np.flatnonzero(grid.filled[start:])[: 2 * _SEARCHED_ROWS]).tolist()
        columns = [cells for cells in grid.columns if not cells.empty][:_JUDGED_COLUMNS]
        self.rows = [[cells.text(position) for cells in columns] for position in self.positions]
        self.numeric, self.repeats = [], []
        for cells in zip(*self.rows, strict=True):
            lower = cells[len(cells) // 3 :]
            self.numeric.append(sum(map(is_number, lower)) > sum(map(is_word, lower)))
            self.repeats.append(Counter(map(loose, cells)))

    def is_label(self, column: int, text: str) -> bool:
        """A value that many rows share, such as an arm."""
        return not self.numeric[column] and self.repeats[column][loose(text)] > max(2, len(self.rows) // 12)

    def likeness(self, index: int) -> float:
        """Above zero for a row that looks like column names."""
        score = 0.0
        for column, text in enumerate(self.rows[index]):
            if not text:
                continue
            if self.is_label(column, text):
                score += _SHARED_LABEL
            elif is_word(text):
                score += _WORD_OVER_NUMBERS if self.numeric[column] else _WORD_OVER_WORDS
            elif self.numeric[column] and not _counts_on(self.rows[index][max(column - 2, 0) : column + 1]):
                score += _NUMBER_OVER_NUMBERS
        return score

    def is_data(self, index: int) -> bool:
        for column, text in enumerate(self.rows[index]):
            if text and (self.is_label(column, text) or (self.numeric[column] and is_number(text))):
                return True
        return False

    def anchor(self, expected: set[str]) -> int | None:
        """The row most like column names, among those before the data."""
        best, best_score, run = None, 0.0, 0
        usual = float(np.median([sum(map(bool, row)) for row in self.rows]))
        for index, row in enumerate(self.rows[:_SEARCHED_ROWS]):
            likeness = self.likeness(index)
            score = likeness + _EXPECTED_NAME * len(expected & set(map(loose, row)))
            if score > best_score and sum(map(bool, row)) >= min(2, usual) and not self._starts_again(best, index):
                best, best_score = index, score
            run = run + 1 if likeness <= 0 and sum(map(bool, row)) >= usual else 0
            if run >= 3:  # the data have begun
                break
        return best

    def _starts_again(self, first: int | None, index: int) -> bool:
        """Whether this row heads a second table like the one that began at `first`."""
        if first is None or sum(map(self.is_data, range(first + 1, index))) < 2:
            return False
        names = set(filter(None, map(loose, self.rows[first])))
        return len(names & set(map(loose, self.rows[index]))) > max(1, len(names) / 2)

    def continues(self, index: int) -> bool:
        """Whether this row is a second line of headings, or units, under the one before."""
        if index >= len(self.rows) - 1:
            return False
        row = self.rows[index]
        if self.follows_directly(index):
            return self._is_second_line(self.rows[index - 1], row)
        return not row[0] and sum(map(bool, row)) > 1 and self._holds_units(row) and self.is_data(index + 1)

    def follows_directly(self, index: int) -> bool:
        """With no blank row before it."""
        return bool(self.positions[index] == self.positions[index - 1] + 1)

    def _is_second_line(self, above: list[str], row: list[str]) -> bool:
        own = [column for column, text in enumerate(row) if text and text != above[column]]
        if not own or any(self.is_label(column, row[column]) for column in own):
            return False
        if own == [0] and above[0] and not any(row[1:]):
            return False  # the heading of a first block of people
        if self._holds_units(row):
            return True
        if all(is_word(row[column]) for column in own):
            return self._heads_numbers(row, own)
        # Visits may be numbers under a merged heading, but then the first column has nothing of its own.
        return own[0] > 0 and bool(above[own[0]]) and not all(above[column] for column in own)

    def _heads_numbers(self, row: list[str], columns: list[int]) -> bool:
        """Whether its words stand over numbers. A first person with an ID and words for values does not count."""
        over_numbers = [self.numeric[column] for column in columns]
        may_start_with_id = not row[columns[0]][-1].isalpha()
        return all(over_numbers) or (any(over_numbers) and not may_start_with_id)

    def _holds_units(self, row: list[str]) -> bool:
        """No ID, no number and no arm: whatever the row holds, it is nobody's."""
        nameless = means_no_number(row[0]) or row[0][0] in "([" or self.numeric[0] or bool(_UNITS.fullmatch(row[0]))
        return nameless and not any(is_number(text) or self.is_label(c, text) for c, text in enumerate(row) if text)


def find_header(grid: Grid, chosen_row: int | None, expected: Sequence[str]) -> Header:
    if chosen_row and (not 0 < chosen_row <= len(grid.filled) or not grid.filled[chosen_row - 1]):
        raise UnreadableFileError(f"Row {chosen_row} is empty, so it cannot hold the column names. Choose another row.")
    top = _Top(grid, chosen_row - 1 if chosen_row else 0)
    if header := _qualtrics_header(grid, top):
        return header
    if chosen_row is None:
        anchor = top.anchor(set(map(loose, expected)))
    elif chosen_row == 0:  # the user says that there are no names
        anchor = None
    else:
        anchor = 0
    if anchor is None:
        return Header([], [""] * len(grid.columns), [()] * len(grid.columns))
    first, last = _extent(top, anchor)
    rows = top.positions[first : last + 1]
    lines = [[tidy(text) for text in grid.row(position)] for position in rows]
    for line in lines[anchor - first + 1 :]:  # a dash where a column has no unit
        line[:] = ["" if means_no_number(text) else text for text in line]
    return _named(lines, rows, anchor - first)


def _qualtrics_header(grid: Grid, top: _Top) -> Header | None:
    """Qualtrics writes the names, the questions, and its own ids for them."""
    for index, row in enumerate(top.rows[1:3], 1):
        if sum(bool(_QUALTRICS.match(text)) for text in row) > len(row) / 2:
            lines = [[tidy(text) for text in grid.row(position)] for position in top.positions[:index]]
            aliases = [tuple(filter(None, parts)) for parts in zip(*lines, strict=True)]
            return Header(top.positions[: index + 1], lines[0], aliases)
    return None


def _extent(top: _Top, anchor: int) -> tuple[int, int]:
    """The header's first and last row: it may have one row above the anchor, and two below."""
    last = anchor
    while last < anchor + 2 and top.continues(last + 1):
        last += 1
    if anchor > 0 and top.follows_directly(anchor) and _heads_groups(top, anchor - 1):
        return anchor - 1, last
    return anchor, last


def _heads_groups(top: _Top, index: int) -> bool:
    """A row such as "Weight" over "Before" and "After". A title stands alone at the far left."""
    row, below = top.rows[index], top.rows[index + 1]
    filled = [column for column, text in enumerate(row) if text]
    if not filled or top.is_data(index) or filled == [0]:
        return False
    names = [text for text in below if text]
    return len(set(names)) < len(names) or any(not below[column] for column in filled) or all(map(is_word, names))


def _named(lines: list[list[str]], rows: list[int], anchor: int) -> Header:
    columns = [list(parts) for parts in zip(*lines, strict=True)]
    used = [parts for parts in columns if any(parts)]

    def names_every_column(line: int) -> bool:
        return len({parts[line] for parts in used} - {""}) == len(used)

    # One line that names every column by itself is enough, and keeps the names short.
    complete = list(filter(names_every_column, (anchor, *range(len(lines)))))
    for left, parts in pairwise(columns):
        for line in range(len(lines) - 1):
            if not parts[line] and any(parts[line + 1 :]) and any(left[line + 1 :]) and left[line] != left[line + 1]:
                parts[line] = left[line]  # a merged heading is stored in its first cell only
    joined = [" ".join(dict.fromkeys(filter(None, parts))) for parts in columns]
    headings = lines[complete[0]] if complete else joined
    aliases = [
        tuple(dict.fromkeys(filter(None, (whole, *parts)))) for whole, parts in zip(joined, columns, strict=True)
    ]
    return Header(rows, headings, aliases)
