"""A file's data as named columns. Nothing is converted yet: what a cell means depends on its role."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import quoted, quoted_list, verb
from prepost_core.model.source import Source
from prepost_core.reading.grid import Cells, Texts, cells_of, number_text
from prepost_core.reading.language.spelling import loose


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Cells
    positions: Ints  # of the table's rows among the cells
    label: str = ""
    aliases: tuple[str, ...] = ()  # other names that it answers to
    value_labels: dict[str, str] = field(default_factory=dict)
    declared_missing: frozenset[str] = frozenset()

    def text(self, index: int) -> str:
        return self.cells.text(int(self.positions[index]))

    def shown(self, index: int) -> str:
        text = self.text(index)
        return self.value_labels.get(text, text)

    def head(self, rows: int) -> "Column":
        return self if len(self.positions) <= rows else replace(self, positions=self.positions[:rows])

    @property
    def stored(self) -> Floats:
        """The cells that the file stores as numbers; NaN elsewhere."""
        numbers = self.cells.numbers
        return np.full(len(self.positions), np.nan) if numbers is None else numbers[self.positions]

    def values(self) -> Texts:
        """Each cell as it is stored: a number or a text."""
        values, stored = self.cells.texts(self.positions), self.stored
        values[~np.isnan(stored)] = stored[~np.isnan(stored)].tolist()
        return values

    def among(self, marked: frozenset[int]) -> Ints:
        """The indices of the rows whose cells are in one of the sets of `cells`, such as `struck`."""
        return np.flatnonzero(np.isin(self.positions, list(marked))) if marked else np.empty(0, np.intp)

    def written(self) -> tuple[list[str], Ints]:
        """The distinct texts, and which one each row has. A stored number's text is empty."""
        if not self.cells.blocks:
            return [""], np.zeros(len(self.positions), np.intp)
        codes, texts = pd.factorize(self.cells.texts(self.positions))
        return list(texts), codes

    @cached_property
    def distinct(self) -> tuple[list[str], Ints]:
        """The same, with stored numbers spelled out. A text may be listed twice, or be unused."""
        texts, codes = self.written()
        number_codes, numbers = pd.factorize(self.stored)
        codes = np.where(number_codes < 0, codes, len(texts) + number_codes)
        return [*texts, *map(number_text, numbers.tolist())], codes


Placed = tuple[Column, Ints]  # a column, and for each of its rows the row of a new column that it becomes


def rebuilt_cells(values: Iterable[object], origins: Sequence[Placed]) -> Cells:
    """Values that were moved keep what the workbook said of their cells."""
    cells = cells_of(values)
    for column, places in origins:
        cells.struck |= set(places[column.among(column.cells.struck)].tolist())
        cells.totals_of_blanks |= set(places[column.among(column.cells.totals_of_blanks)].tolist())
    return cells


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    columns: tuple[Column, ...]
    rows: Ints  # ascending, as the spreadsheet numbers them
    notes: tuple[Note, ...] = ()
    obstacle: Question | None = None  # the table can be shown, but not analysed until this is settled

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def matching(self, name: str) -> list[Column]:
        key = loose(name)
        return (
            [column for column in self.columns if column.name == name]
            or [column for column in self.columns if loose(column.name) == key]
            or [column for column in self.columns if key in map(loose, column.aliases)]
        )

    def column(self, name: str) -> Column:
        found = self.matching(name)
        if len(found) > 1:
            raise DataError(
                f"Several columns are headed {quoted(name)}. Choose among {quoted_list(c.name for c in found)}."
            )
        if not found:
            text = f"{quoted(self.source.name)} has no column {quoted(name)}. It has {quoted_list(self.names, 30)}."
            sheet = self.source.reading.sheet
            if sheet and (others := [each for each in self.source.sheets if each != sheet]):
                text += (
                    f" That is sheet {quoted(sheet)}, and there {verb(len(others), 'is', 'are')} also "
                    f"{quoted_list(others)}. Choose another sheet (--sheet) or, if it has the same people, join the "
                    "sheets (--shape join-sheets)."
                )
            raise DataError(text)
        return found[0]

    def with_column(self, column: Column, *notes: Note) -> "Table":
        """In place of the one with its name, or else at the end."""
        columns = {each.name: each for each in (*self.columns, column)}
        return replace(self, columns=tuple(columns.values()), notes=(*self.notes, *notes))

    def only_rows(self, indices: Ints) -> "Table":
        columns = tuple(replace(column, positions=column.positions[indices]) for column in self.columns)
        return replace(self, columns=columns, rows=self.rows[indices])

    def index_of_row(self, row: int) -> int | None:
        index = int(np.searchsorted(self.rows, row))
        return index if index < len(self.rows) and self.rows[index] == row else None
