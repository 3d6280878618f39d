"""Rows -> people. In a wide layout they are the same; in a long one, a person has a row for each visit."""

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.questions import Question, QuestionError
from prepost_core.model.words import quoted
from prepost_core.preparing.labels import label_key
from prepost_core.reading.notation import means_no_category
from prepost_core.reading.table import Column, Table


def identity_key(text: str) -> str | None:
    """Spreadsheets turn 007 into 7 or 7.0, so those are one."""
    if text.isdigit():
        return text.lstrip("0") or "0"
    return None if not text or means_no_category(text) else label_key(text)


def identities(column: Column) -> Ints:
    """A number for each distinct ID, or -1."""
    texts, codes = column.distinct
    return np.asarray(pd.factorize(np.array(list(map(identity_key, texts)), object))[0][codes], np.intp)


def count_repeated(identities: Ints) -> int:
    return int((np.bincount(identities[identities >= 0]) > 1).sum())


class People:
    def __init__(self, table: Table, ids: Column | None) -> None:
        self._table, self._ids = table, ids
        self.notes: list[Note] = []
        self.of_row: Ints = np.arange(len(table.rows))
        if ids is not None:
            known = identities(ids)
            if known[0] >= 0 and (known < 0).mean() > 0.25:  # the ID is written on each person's first row only
                known = known[np.maximum.accumulate(np.where(known < 0, 0, self.of_row))]
                self.notes.append(
                    Note(f"Rows with a blank {quoted(ids.name)} were given to the person above.", "warning")
                )
            if (known < 0).any():
                row = int(table.rows[(known < 0).argmax()])
                text = f"Row {row:,} has no ID in {quoted(ids.name)}. Fill it in, or remove the row."
                raise QuestionError(Question(text, cell=(row, ids.name)))
            self.of_row = pd.factorize(known)[0]
        self.first_row: Ints = np.unique(self.of_row, return_index=True)[1]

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
            raise QuestionError(Question(text, cell=(int(self._table.rows[second]), column.name)))
        return gathered

    def repeats(self, values: Floats, rows: Bools) -> int:
        """How many of these rows give a value that the person already has."""
        people = self.of_row[rows & ~np.isnan(values)]
        return len(people) - len(np.unique(people))
