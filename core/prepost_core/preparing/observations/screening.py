"""What is set aside as never observed, and what is said about it."""

from dataclasses import dataclass, field, replace

import numpy as np

from prepost_core.cells.review import Mark, Review
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import with_built_columns
from prepost_core.preparing.people.selection import Selection
from prepost_core.reading.grid import cells_of
from prepost_core.reading.table import Table

Named = tuple[str, Ints]  # a reason or a column, and its rows


@dataclass(eq=False)
class Screening:
    """Rows go by the spreadsheet's numbers, so that it fits any part of the table."""

    dropped: list[Named] = field(default_factory=list)  # by reason. Nobody goes with these rows
    excluded: list[Named] = field(default_factory=list)  # by reason: all the rows of people who go
    blanked: list[Named] = field(default_factory=list)  # by column: the cells that count as missing
    emptied: list[Named] = field(default_factory=list)  # by reason: the visits that this leaves with no value
    notes: list[Note] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)  # for the methods text
    doubts: list[Doubt] = field(default_factory=list)
    keeps_filled_in: bool = False  # whether values that were not observed stay in the analysis

    def without_rows(self, table: Table) -> Table:
        if not self.dropped:
            return table
        gone = np.concatenate([rows for _, rows in self.dropped])
        return table.only_rows(np.flatnonzero(~np.isin(table.rows, gone)))

    def without_people(self, table: Table, selection: Selection) -> Selection:
        person = selection.person_of_row
        for reason, rows in self.excluded:
            theirs: Bools = np.isin(person, person[selection.kept & np.isin(table.rows, rows)])
            selection = replace(
                selection, kept=selection.kept & ~theirs, removed=[*selection.removed, (reason, theirs)]
            )
        return selection

    def without_values(self, table: Table, settings: Settings) -> Table:
        for name, rows in self.blanked:
            column = table.column(name)
            values = column.values()
            values[np.isin(table.rows, rows)] = ""
            table = table.with_column(replace(column, cells=cells_of(values), positions=np.arange(len(values))))
        return with_built_columns(table, settings) if self.blanked else table

    def show(self, table: Table, review: Review) -> None:
        """Takes the review from the rows that were left to the whole table, and says why the others went."""
        if self.dropped:
            review.widen(np.isin(table.rows, self.without_rows(table).rows))
        review.row_reasons[:0] = [(reason, np.isin(table.rows, rows)) for reason, rows in self.dropped]
        review.row_reasons += [(reason, np.isin(table.rows, rows)) for reason, rows in self.emptied]
        for name, rows in self.blanked:
            if (marks := review.marks.get(name)) is not None:
                marks[np.isin(table.rows, rows) & (marks == Mark.BLANK)] = Mark.SET_MISSING
