"""A few rows of each column: enough to tell what it holds, however long the file is."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prepost_core.model.arrays import Floats, Ints
from prepost_core.reading.grid import number_text
from prepost_core.reading.language.notation import LARGEST, is_word, means_no_category, read_number
from prepost_core.reading.table import Column

COMPARABLE_SIZE = 0.1  # a treatment seldom changes a measure tenfold

_RUNS = 4
_DIGIT = re.compile(r"\d\W{0,2}$")  # a number ends in one, or in a sign such as % or €
_LETTERED = re.compile(r"(?:(?P<heading>.+) \([A-Z]{1,3}\)|Column [A-Z]{1,3})\**", re.DOTALL)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d{1,2}([./-])(?:\d{1,2}|[A-Za-z]{3})\1\d{2,4}(?: .*)?|\d{4}/\d\d?/\d\d?")


def sampled_rows(rows: int, most: int) -> list[Ints]:
    """Runs of neighbouring rows from all over the file, which may be sorted by arm or by visit."""
    if rows <= most:
        return [np.arange(rows)]
    length = most // _RUNS
    starts = np.linspace(0, rows - length, _RUNS).astype(np.intp)
    return as_runs((starts[:, None] + np.arange(length)).ravel())


def as_runs(rows: Ints) -> list[Ints]:
    """Reading a run unpacks all the text between its ends, so far gaps part them."""
    return np.split(rows, np.flatnonzero(np.diff(rows) > 1000) + 1)


def rows_of_some_people(person_of_row: Ints, most: int) -> list[Ints]:
    """Every row of each person chosen, so that their visits can be compared."""
    people = int(person_of_row.max()) + 1
    chosen = np.concatenate(sampled_rows(people, max(2 * _RUNS, most * people // len(person_of_row))))
    return as_runs(np.flatnonzero(np.isin(person_of_row, chosen))[: 4 * most])


@dataclass(frozen=True, eq=False)
class ColumnSample:
    """Its numbers only guide a guess: no result is computed from them."""

    column: Column
    runs: list[Ints]

    @cached_property
    def heading(self) -> str:
        """Without the letter that tells a blank or repeated heading apart: column BL is no baseline."""
        name, aliases = self.column.name, self.column.aliases
        lettered = None if name in aliases else _LETTERED.fullmatch(name)
        if lettered and (lettered["heading"] is None or lettered["heading"] in aliases):
            return lettered["heading"] or ""
        return name

    @cached_property
    def cells(self) -> list[str | float]:
        """A stored number, or else the text. Missing values that the file declares are blank."""
        cells, positions = self.column.cells, self.column.positions
        found: list[str | float] = []
        for run in self.runs:
            found += cells.texts(positions[run]).tolist() if cells.blocks else [""] * len(run)
        if cells.numbers is not None:
            numbers = cells.numbers[positions[np.concatenate(self.runs)]].tolist()
            found = [text if math.isnan(number) else number for text, number in zip(found, numbers, strict=True)]
        if missing := self.column.declared_missing:
            codes = {*missing, *map(_number, missing)}
            return ["" if cell in codes else cell for cell in found]
        return found

    @cached_property
    def _numbers_by_cell(self) -> dict[str | float, float]:
        return {cell: _number(cell) for cell in set(self.cells)}

    @cached_property
    def numbers(self) -> Floats:
        return np.array(list(map(self._numbers_by_cell.__getitem__, self.cells)), float)

    @cached_property
    def present(self) -> Floats:
        return self.numbers[~np.isnan(self.numbers)]

    @cached_property
    def words(self) -> list[str]:
        """The different texts that are neither numbers nor stand-ins for one."""
        return sorted(str(cell) for cell, n in self._numbers_by_cell.items() if math.isnan(n) and is_word(str(cell)))

    @cached_property
    def different(self) -> int:
        return len(set(self.present.tolist())) + len(self.words)

    @cached_property
    def numeric(self) -> bool:
        words = set(self.words)
        return len(self.present) > 2 * (sum(cell in words for cell in self.cells) if words else 0)

    @cached_property
    def whole(self) -> bool:
        return bool((self.present == np.round(self.present)).all())

    @cached_property
    def labels(self) -> list[str]:
        """Each row as a category, in which case and spacing do not count. Blank where it is missing."""
        shown = {cell: self.label_of(cell if isinstance(cell, str) else number_text(cell)) for cell in set(self.cells)}
        return list(map(shown.__getitem__, self.cells))

    def label_of(self, text: str) -> str:
        shown = self.column.value_labels.get(text, text)
        return (
            "" if means_no_category(shown) or text in self.column.declared_missing else " ".join(shown.lower().split())
        )

    @cached_property
    def rows_by_label(self) -> list[Ints]:
        """Positions in the sample."""
        rows: dict[str, list[int]] = {}
        for row, label in enumerate(self.labels):
            if label:
                rows.setdefault(label, []).append(row)
        return [np.array(each, np.intp) for each in rows.values()]

    @cached_property
    def counts_rows(self) -> bool:
        steps = np.diff(self.numbers)
        return len(steps) > 3 and bool((steps == 1).mean() > 0.8 and (steps > 0).all())

    @cached_property
    def dates(self) -> bool:
        return not self.numeric and 2 * sum(bool(_DATE.fullmatch(word)) for word in self.words) > len(self.words)

    @cached_property
    def quartiles(self) -> tuple[float, float, float]:
        ordered = np.sort(self.present) if len(self.present) else np.zeros(1)
        return (
            float(ordered[len(ordered) // 4]),
            float(ordered[len(ordered) // 2]),
            float(ordered[3 * len(ordered) // 4]),
        )


def _number(cell: str | float) -> float:
    if not isinstance(cell, str):
        return cell if abs(cell) < LARGEST else math.nan
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        reading = read_number(cell) if _DIGIT.search(cell) else None
        if reading is None:
            return math.nan
        return reading.point or reading.comma or 0.0
    return number if abs(number) < LARGEST else math.nan


def share_varying(values: Sequence[object], groups: Sequence[int]) -> float:
    """Of the groups that have two or more values, the share in which they differ. "" and NaN are no values."""
    first: dict[int, object] = {}
    varying: dict[int, bool] = {}
    for value, group in zip(values, groups, strict=True):
        if value == "" or value != value:
            continue
        if group not in first:
            first[group] = value
        elif not varying.get(group):
            varying[group] = value != first[group]
    return sum(varying.values()) / len(varying) if varying else 0.0


def correlation(first: Floats, second: Floats) -> float:
    """Of ranks, so that an undeclared missing code does little harm. Zero if there are too few pairs."""
    both = ~np.isnan(first + second)
    if both.sum() < 5:
        return 0.0
    return cosine(ranks(first[both]), ranks(second[both]))


def cosine(first: Floats, second: Floats) -> float:
    """The correlation of values that are centred."""
    spread = math.sqrt(float(first @ first) * float(second @ second))
    return float(first @ second) / spread if spread else 0.0


def ranks(values: Floats) -> Floats:
    """Centred on zero. Ties share theirs."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right") - len(values)) / 2


def same_size(first: ColumnSample, second: ColumnSample) -> float:
    """From 0 to 1: two measurements of one thing are of a size."""
    sizes = [max(map(abs, sample.quartiles)) for sample in (first, second)]
    return min(sizes) / max(sizes) if max(sizes) else 1.0
