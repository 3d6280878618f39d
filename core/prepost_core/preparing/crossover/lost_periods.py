"""Filters and exclusions, where each person had every treatment.

A filter picks rows if it takes the same periods, treatments or visits from everyone, or one measure among several.
Any other that takes a value in use ends the analysis by intention to treat.
"""

from collections.abc import Sequence

import numpy as np

from prepost_core.cells.labels import read_labels
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import listed, people, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import allocation_of, paired_codes
from prepost_core.preparing.people.partly_removed import never_observed
from prepost_core.preparing.people.row_filters import Applied, having
from prepost_core.reading.table import Table


class LostPeriods:
    def __init__(self, table: Table, settings: Settings) -> None:
        self._table, self._settings = table, settings
        found = self._found = allocation_of(table, settings)
        roles = settings.roles
        self._visit: Ints = np.zeros(len(table.rows), np.intp)
        self._in_use = self._followups = found.treatment >= 0
        if roles.treatments:
            named = map(found.treatments.find, (roles.control, *roles.treatments))
            self._in_use = self._followups = np.isin(found.treatment, [code for code in named if code is not None])
        if roles.time:
            visits = read_labels(table, table.column(roles.time), settings, settings.named_visits)

            def at(names: Sequence[str]) -> Bools:
                return np.isin(visits.codes, [code for code in map(visits.find, names) if code is not None])

            self._visit = visits.codes
            self._followups = self._in_use & at([name for each in settings.outcomes for name in each.followups])
            self._in_use = (self._in_use | (found.treatment < 0)) & at(settings.named_visits)
        self._occasion = paired_codes(paired_codes(found.entry, found.period), self._visit)

    def picks_rows(self, each: Applied) -> bool:
        if each.filter.whole_people:
            return False
        for codes in (self._found.period, self._found.treatment, self._visit):
            if not np.isin(codes[~each.passes], codes[each.passes]).any():
                return True
        loses, keeps = having(self._occasion, ~each.passes), having(self._occasion, each.passes)
        return bool((loses & keeps).sum() > (loses & ~keeps).sum())

    def with_the_unpaired(self, picked: Bools, reasons: list[tuple[str, Bools]]) -> list[tuple[str, Bools]]:
        """After each reason come those whom it leaves with nothing to compare. They go whole."""
        found, kept, extended = self._found, picked, []
        for reason, rows in reasons:
            before, kept = kept, kept & ~rows
            left = found.treatments_each(kept & self._followups)
            unpaired = ((left < 2) & (left < found.treatments_each(before & self._followups)))[found.person]
            extended += [(reason, rows), (f"{reason}, under one of their treatments", unpaired)]
            kept = kept & ~unpaired
        return extended

    def cut_short(self, picked: Bools, kept: Bools) -> int:
        """How many people stay, though a filter took one of their values."""
        lost = picked & self._in_use & ~having(self._occasion, kept)[self._occasion]
        lost &= ~never_observed(self._table, self._settings)
        return int((self._found.having(lost) & self._found.having(kept)).sum())


def cut_short_note(number: int, filters: Sequence[Applied]) -> Note:
    names = listed(dict.fromkeys(each.name for each in filters if not each.passes.all()))
    text = (
        f"The filter on {names} set aside values under some of the treatments of {people(number)}, who "
        f"{verb(number, 'stays', 'stay')} in the analysis with the rest, so the analysis is not by intention to treat."
    )
    return Note(text, "warning")
