"""Rows -> entries. An entry is one person under one treatment, and stands where a parallel trial has a person."""

import numpy as np

from prepost_core.cells.labels import Labels
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import Allocation
from prepost_core.preparing.people.by_person import People
from prepost_core.reading.table import Column


class Entries(People):
    """The `shared` rows are of a baseline visit that nobody has twice. Their values go to all the person's entries."""

    def __init__(self, found: Allocation, visits: Labels | None, settings: Settings) -> None:
        average = "average" in settings.roles.assumptions
        super().__init__(found.table, found.ids, average)
        self._whole = People(found.table, found.ids, average)
        self.of_row = found.entry
        self.first_row = np.unique(found.entry, return_index=True)[1]
        self.person, self.treatment = found.person[self.first_row], found.treatment[self.first_row]
        self.shared: Bools = np.zeros(len(found.person), bool)
        for outcome in settings.outcomes:
            if visits and outcome.baseline and (code := visits.find(outcome.baseline)) is not None:
                rows = visits.codes == code
                if np.bincount(self.person[np.unique(found.entry[rows])]).max() == 1:
                    self.shared |= rows

    def gather(self, values: Floats, rows: Bools, column: Column, what: str) -> Floats:
        own = super().gather(values, rows & ~self.shared, column, what)
        return np.where(np.isnan(own), self._whole.gather(values, rows & self.shared, column, what)[self.person], own)

    def measured(
        self, values: Floats, rows: Bools, column: Column, visit: str = "", may_average: bool = True
    ) -> tuple[Floats, list[Note]]:
        if (rows & ~self.shared).any():
            return super().measured(values, rows, column, visit, may_average)
        once, notes = self._whole.measured(values, rows, column, visit, may_average)
        return once[self.person], notes
