"""Rows or values that the file marks as something other than observations, and how a report speaks of them."""

from dataclasses import dataclass, field, replace

import numpy as np

from prepost_core.model.arrays import Bools
from prepost_core.model.messages.questions import Answer, Question, assume
from prepost_core.model.messages.words import count, listed, quoted_list, spaced, verb


@dataclass(frozen=True)
class Kind:
    """One question. Its answers are ids among file_choices.ASSUMPTIONS, each with its button."""

    skip: str
    skip_button: str
    keep: str
    keep_button: str
    reason: str  # for the Data tab and the flow of participants
    risk: str  # of analysing them
    harmless_if_kept: bool = True  # whether "keep" says that they are true observations
    are_people: bool = True  # whether a whole row is a participant's

    @property
    def skipping(self) -> Answer:
        return assume(self.skip_button, self.skip)

    @property
    def keeping(self) -> Answer:
        return assume(self.keep_button, self.keep)


@dataclass(frozen=True, eq=False)
class Suspects:
    kind: Kind
    sign: str  # it goes on from "3 rows were". It holds no ID
    evidence: tuple[str, ...]  # the columns that show it
    rows: Bools  # those that are suspect as a whole
    cells: dict[str, Bools] = field(default_factory=dict)  # single values in other rows, by column

    @property
    def touched(self) -> Bools:
        return np.asarray(np.any([self.rows, *self.cells.values()], axis=0))

    def among(self, rows: Bools) -> "Suspects":
        cells = {name: found & rows for name, found in self.cells.items() if (found & rows).any()}
        return replace(self, rows=self.rows & rows, cells=cells)

    def sentence(self, skipped: bool) -> str:
        rows, values = int(self.rows.sum()), sum(int(found.sum()) for found in self.cells.values())
        subjects, fates = [], []
        if rows:
            subjects.append(count(rows, "row"))
            fates.append("left out")
        if values:
            subjects.append(f"{count(values, 'value')} of {quoted_list(self.cells, 4)}")
            fates.append("treated as missing")
        were = verb(rows + values, "was", "were")
        fate = listed(fates, last="or") if skipped else f"analysed as {verb(rows + values, 'it stands', 'they stand')}"
        return f"{listed(subjects)} {were} {self.sign}, and {were} {fate}."

    def explaining(self, obstacle: Question) -> Question:
        return replace(
            obstacle,
            text=f"{obstacle.text} The cause may be what was {self.sign}.",
            answers=(self.kind.skipping, *obstacle.answers),
            command_line=spaced(obstacle.command_line, f"To set that aside, say --assume {self.kind.skip}."),
        )


def suspect_cells(kind: Kind, sign: str, evidence: list[str], cells: dict[str, Bools]) -> Suspects | None:
    if not (found := {name: rows for name, rows in cells.items() if rows.any()}):
        return None
    no_rows = np.zeros_like(next(iter(found.values())))
    return Suspects(kind, sign, tuple(evidence), no_rows, found)
