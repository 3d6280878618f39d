"""What was made of each cell and row, for the notes and for the Data tab."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prepost_core.model.arrays import Bools
from prepost_core.model.messages.questions import Question
from prepost_core.model.settings.filters import Filter


class Mark(IntEnum):
    FINE = 0
    BLANK = 1
    MISSING_WORD = 2
    MISSING_CODE = 3
    ERROR_CELL = 4
    CORRECTED = 5
    SET_MISSING = 6
    SUSPICIOUS = 7
    NEEDS_DECISION = 8
    THIRD_VALUE = 9


Marks = NDArray[np.uint8]

MARK_MEANINGS = {
    Mark.BLANK: "Blank: counts as missing.",
    Mark.MISSING_WORD: "A word for missing: counts as missing.",
    Mark.MISSING_CODE: "A declared missing code: counts as missing.",
    Mark.ERROR_CELL: "A spreadsheet error: counts as missing.",
    Mark.CORRECTED: "Corrected by you. The file is unchanged.",
    Mark.SET_MISSING: "Treated as missing in PrePost. The file is unchanged.",
    Mark.SUSPICIOUS: "Looks like a code for missing, but counts as a value.",
    Mark.NEEDS_DECISION: "Not a usable number. Double-click to correct it, or treat it as missing.",
    Mark.THIRD_VALUE: "Neither of this column's two values. Double-click to correct it, or treat it as missing.",
}


@dataclass
class Review:
    """Filled in while a trial is built, so it is there to show even when building stops at a question."""

    marks: dict[str, Marks] = field(default_factory=dict)  # by column name, one for each row of the table
    suggestions: dict[str, Question] = field(default_factory=dict)  # by their text; none blocks the analysis
    choices: dict[str, list[str]] = field(default_factory=dict)  # the levels of the "arm" and "time" columns
    levels: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of each factor, as the file spells them
    person_of_row: NDArray[np.intp] | None = None  # index into the first outcome's trial; -1 outside its arms
    row_reasons: list[tuple[str, NDArray[np.bool_]]] = field(default_factory=list)  # why rows are in no arm
    shareable: tuple[Filter, ...] = ()  # the filters whose values identify nobody
    evidence: set[str] = field(default_factory=set)  # the columns that are not in use, but that a warning rests on

    def suggest(self, question: Question) -> None:
        self.suggestions[question.text] = question

    def widen(self, kept: Bools) -> None:
        """From the rows that were kept to all the rows of the table."""

        def widened(values: NDArray[Any], blank: int) -> NDArray[Any]:
            whole = np.full(len(kept), blank, values.dtype)
            whole[kept] = values
            return whole

        self.marks = {name: widened(marks, Mark.FINE) for name, marks in self.marks.items()}
        self.row_reasons = [(reason, widened(rows, False)) for reason, rows in self.row_reasons]
        if self.person_of_row is not None:
            self.person_of_row = widened(self.person_of_row, -1)
