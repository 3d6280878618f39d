"""Rows -> people. In a wide layout they are the same; in a long one, a person has a row for each visit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, assume
from prepost_core.model.messages.words import count, quoted
from prepost_core.reading.grid import number_text
from prepost_core.reading.table import Column, Table

_MOST_READINGS = 12
_FEWEST_DIFFERING = 3  # people with several readings. Fewer are likelier to be slips than a plan


def with_ids_on_every_row(table: Table, ids: Column) -> Table:
    """Or a filter that drops a person's first row would hand their others to the person above."""
    rows = filled_ids(ids)
    if (rows == np.arange(len(rows))).all():
        return table
    return table.with_column(replace(ids, positions=ids.positions[rows]), _filled_note(ids))


def _filled_note(ids: Column) -> Note:
    return Note(f"Rows with a blank {quoted(ids.name)} were given to the person above.", "warning")


class People:
    def __init__(self, table: Table, ids: Column | None, average: bool = False) -> None:
        self._table, self._ids, self._average = table, ids, average
        self.notes: list[Note] = []
        self.of_row: Ints = np.arange(len(table.rows))
        if ids is not None:
            rows = filled_ids(ids)
            known = identities(ids)[rows]
            if (rows != self.of_row).any():
                self.notes.append(_filled_note(ids))
            if (known < 0).any():
                row = int(table.rows[(known < 0).argmax()])
                text = f"Row {row:,} has no ID in {quoted(ids.name)}. Fill it in, or remove the row."
                raise QuestionError(Question(text, cell=(row, ids.name)))
            self.of_row = pd.factorize(known)[0]
        self.first_row: Ints = np.unique(self.of_row, return_index=True)[1]
        self.person: Ints = np.arange(len(self.first_row))  # whose each is, for a kind in which a person has several

    def gather(self, values: Floats, rows: Bools, column: Column, what: str) -> Floats:
        """Each person's one value among these rows. It may be given once or repeated, but not contradicted."""
        given = np.flatnonzero(rows & ~np.isnan(values))
        gathered = np.full(len(self.first_row), np.nan)
        gathered[self.of_row[given]] = values[given]
        clashes = given[gathered[self.of_row[given]] != values[given]]
        if len(clashes) and self._ids is not None:
            first = int(clashes[0])
            second = int(next(i for i in given[self.of_row[given] == self.of_row[first]] if values[i] != values[first]))
            first, second = sorted((first, second))
            shown = [f"{quoted(column.shown(i))} in row {self._table.rows[i]:,}" for i in (first, second)]
            person = self._ids.text(int(self.first_row[self.of_row[first]]))
            text = (
                f"Person {quoted(person)} has two different values for {what}: {shown[0]} and "
                f"{shown[1]}. Correct one of them, or check that the ID column is the right one."
            )
            both = tuple(self._table.rows[[first, second]].tolist())
            raise QuestionError(Question(text, cell=(both[1], column.name), rows=both))
        return gathered

    def measured(
        self, values: Floats, rows: Bools, column: Column, visit: str = "", may_average: bool = True
    ) -> tuple[Floats, list[Note]]:
        """Each person's value at one visit, where several readings may have been planned."""
        if self._ids is None:
            return np.where(rows, values, np.nan), []
        given = np.flatnonzero(rows & ~np.isnan(values))
        owners, size = self.of_row[given], len(self.first_row)
        readings = np.bincount(owners, minlength=size)
        several = int((readings > 1).sum())
        what = f"{quoted(column.name)} at {quoted(visit)}" if visit else quoted(column.name)
        if not several:
            return self.gather(values, rows, column, what), []
        means = np.where(readings > 0, np.bincount(owners, values[given], size) / np.maximum(readings, 1), np.nan)
        differing = np.unique(owners[~np.isclose(values[given], means[owners], rtol=1e-12, atol=0)])
        if may_average and self._average and len(differing):
            fewest, most = readings[readings > 0].min(), readings.max()
            each = f"{fewest} to {most}" if fewest < most else most
            text = f"Each person's {each} readings of {what} were averaged ({len(given):,} in all)."
            return means, [Note(text, "data")]
        if may_average and len(differing) >= _FEWEST_DIFFERING and several >= np.count_nonzero(readings) / 2:
            raise QuestionError(self._average_question(values, given, differing[:3], what))
        repeats = len(given) - int(np.count_nonzero(readings))
        text = f"At {quoted(visit)}, {count(repeats, 'row')} repeating a person's value counted only once."
        notes = [Note(text, "data")] if visit else []
        return self.gather(values, rows, column, what), notes

    def _average_question(self, values: Floats, given: Ints, shown: Ints, what: str) -> Question:
        ids = self._ids or self._table.columns[0]
        groups = [given[self.of_row[given] == person] for person in shown]
        first = groups[0].tolist()
        labels = (c for c in self._table.columns if len(c.head(2000).distinct[0]) <= _MOST_READINGS + 1)
        apart = next((c for c in labels if len({c.text(row) for row in first}) == len(first)), None)
        by = f", told apart by {quoted(apart.name)}" if apart else ""
        lines = (
            (ids.text(int(rows[0])), "; ".join(map(number_text, values[rows[:6]])), f"{values[rows].mean():.6g}")
            for rows in groups
        )
        return Question(
            f"Most people have several values for {what}{by}. If they are repeated readings of one measure, their "
            "average can be analysed. If they are different measures, keep the rows of only one.",
            (assume("Average the readings", "average"),),
            "Say --assume average, or choose rows with --keep.",
            preview=((ids.name, "Readings", "Average"), *lines),
        )
