"""Who is in a trial in which each person had every treatment. Its arrays are by entry, but it counts whole people."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.labels import Labels
from prepost_core.cells.review import Mark
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import listed, people, quoted, quoted_list, verb
from prepost_core.model.trial import Factor, LeftOut, Pairing
from prepost_core.preparing.crossover.allocation import Allocation, allocation_of
from prepost_core.preparing.crossover.entries import Entries
from prepost_core.preparing.crossover.faults import check_rows
from prepost_core.preparing.crossover.sequences import FEW_PEOPLE, sequences_of
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.reading.table import Table

_NO_TREATMENT = "no treatment recorded"
_MOST_SHOWN = 1000  # rows


class CrossoverCohort(Cohort):
    """`whole` is the table before any filter, which cannot change what order a person had."""

    people: Entries

    def __init__(self, reader: ColumnReader, whole: Table) -> None:
        super().__init__(reader)
        found, settings = self._found, self._settings
        check_rows(found, settings.roles, self.included[found.entry])
        self.relevant = self.relevant | (self.people.shared & found.having(self.relevant)[found.person])
        self._show_shared_rows()
        self.whole = found if len(whole.rows) == len(found.table.rows) else allocation_of(whole, settings)
        places = np.searchsorted(whole.rows, found.table.rows)
        kept = np.zeros(len(whole.rows), bool)
        kept[places] = True
        codes = map(self.whole.treatments.find, self.arm_levels)
        self.compared = {code: name for code, name in zip(codes, self.arm_names, strict=True) if code is not None}
        self.sequences = sequences_of(self.whole, settings, self.compared, kept)  # of the whole table's people
        treated = found.having(found.treatment >= 0)
        first_rows = np.unique(found.person, return_index=True)[1][treated]
        self.pairing = Pairing(
            person=(np.cumsum(treated) - 1)[self.people.person[self.included]],
            periods=self._periods(found),
            sequences=replace(self.sequences, codes=self.sequences.codes[self.whole.person[places[first_rows]]]),
            had_others=found.having((found.treatment >= 0) & ~self.included[found.entry])[treated],
        )

    def _find_people(self, arms: Labels) -> Entries:
        self._found = allocation_of(self._table, self._settings)
        return Entries(self._found, self.visits, self._settings)

    def _arm_of_people(self, arms: Labels) -> Floats:
        return np.where(self.people.treatment < 0, np.nan, self.people.treatment)

    def _leave_out(self, arms: Labels, arm_of: Floats) -> None:
        """Only someone with no treatment at all. The others merely have rows that are set aside."""
        found = self._found
        untreated = ~found.having(found.treatment >= 0)
        first_rows = self._table.rows[np.unique(found.person, return_index=True)[1]]
        self.left_out = (LeftOut(_NO_TREATMENT, first_rows[untreated]),) if untreated.any() else ()
        aside = ~self.included[found.entry] & ~self.people.shared
        blank, others = aside & (found.treatment < 0), aside & (found.treatment >= 0)
        reasons = [(_NO_TREATMENT, blank | untreated[found.person]), ("a treatment that is not compared", others)]
        self._review.row_reasons = [(reason, rows) for reason, rows in reasons if rows.any()]
        if (strays := blank & ~untreated[found.person] & self._at_visits_in_use()).any():
            self._doubt_rows(strays, "no treatment")
        entries = np.unique(found.entry[others])
        sizes = np.bincount(self.people.treatment[entries])
        if named := [arms.levels[code] for code in np.flatnonzero(sizes > FEW_PEOPLE)]:
            text = f"The values under {quoted_list(named)} were set aside, because only {listed(self.arm_names)} are"
            self.notes.append(Note(f"{text} compared. Nobody is left out for that.", "data"))
        if (slips := others & np.isin(found.treatment, np.flatnonzero(sizes <= FEW_PEOPLE))).any():
            self._doubt_rows(slips, "a treatment that hardly anyone else has")

    def _at_visits_in_use(self) -> Bools:
        if not self.visits:
            return np.ones(len(self._table.rows), bool)
        codes = [code for code in map(self.visits.find, self._settings.named_visits) if code is not None]
        return np.isin(self.visits.codes, codes)

    def _doubt_rows(self, rows: Bools, what: str) -> None:
        number, column = int(self._found.having(rows).sum()), quoted(self._found.treatments.column.name)
        text = f"For {people(number)}, a row with {what} in {column} was set aside. If that is a slip, correct it."
        self._warn(text, rows)

    def _warn(self, text: str, rows: Bools) -> None:
        self.notes.append(Note(text, "warning"))
        self._review.suggest(Question(text, rows=tuple(self._table.rows[rows][:_MOST_SHOWN].tolist())))

    def _show_shared_rows(self) -> None:
        """A baseline with no treatment goes with one of its person's entries."""
        found, rows = self._found, self.relevant & self.people.shared
        if not rows.any():
            return
        an_entry: Ints = np.full(found.people, -1)
        an_entry[self.people.person[self.included]] = np.arange(len(self.arm))
        self._review.person_of_row = np.where(rows, an_entry[found.person], self.person_of_row)
        self.notes.append(Note("Nobody has the baseline visit twice, so it serves for all their treatments.", "data"))

    def _periods(self, found: Allocation) -> Factor | None:
        if not found.periods:
            return None
        column, compared = found.periods.column, self.included[found.entry]
        marks = found.periods.marks.copy()
        marks[found.periods.codes < 0] = Mark.FINE  # a blank was refused, or its row needs no period
        self.notes += [*found.periods.notes, *self._reader.record(column, marks)]
        used, codes = np.unique(found.period[self.people.first_row[self.included]], return_inverse=True)
        names = tuple(found.period_names[place] for place in used)
        if found.by_row_order:
            text = (
                f"The periods were taken in the order of the rows: {quoted_list(names)}. If that is wrong, number them."
            )
            self.notes.append(Note(text, "data"))
        sizes = np.bincount(codes)
        if len(used) > len(found.treatments.levels) and sizes.min() <= FEW_PEOPLE:
            rare = compared & np.isin(found.period, used[sizes <= FEW_PEOPLE])
            number = int(found.having(rare).sum())
            text = (
                f"In {quoted(column.name)}, {people(number)} {verb(number, 'has', 'have')} a period that hardly anyone "
                "else has, so their values add little or nothing. If that is a slip, correct it."
            )
            self._warn(text, rare)
        return Factor(column.name, names, codes)
