"""Who is in the trial: rows -> people, each with an arm and perhaps a cluster. It holds for every outcome."""

from collections.abc import Sequence

import numpy as np

from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError
from prepost_core.model.messages.words import people, quoted, verb
from prepost_core.model.trial import Clusters, LeftOut, Pairing
from prepost_core.preparing.people.arms import choose_arms
from prepost_core.preparing.people.by_person import People
from prepost_core.preparing.people.cluster_column import AssignedClusters
from prepost_core.preparing.people.family import choose_family
from prepost_core.preparing.values.column_reader import ColumnReader, as_floats
from prepost_core.reading.table import Column


class Cohort:
    """`included` marks people, and `relevant` their rows. Every other array has one entry for each of them."""

    pairing: Pairing | None = None

    def __init__(self, reader: ColumnReader) -> None:
        table, settings, review = reader.table, reader.settings, reader.review
        self._reader, self._table, self._settings, self._review = reader, table, settings, review
        self.notes: list[Note] = []
        roles = settings.roles
        self.visits: Labels | None = None
        if roles.time:
            self.visits = read_labels(table, table.column(roles.time), settings, settings.named_visits)
            review.choices["time"] = self.visits.levels
        if not roles.arm:
            raise DataError("Choose the column that says which arm each person is in.")
        named = [roles.control, *roles.treatments]
        arms = read_labels(table, table.column(roles.arm), settings, named, roles.arm_merges, is_arm=True)
        review.choices["arm"] = arms.levels
        if table.obstacle:
            raise QuestionError(table.obstacle)
        if roles.one_row_each and not roles.id:
            raise DataError("To take one row for each person, choose the column that identifies them (--id).")
        self.people = self._find_people(arms)
        self.notes += self.people.notes
        self._split_into_arms(arms)
        self.clusters = self._read_clusters(table.column(roles.cluster)) if roles.cluster else None

    def _find_people(self, arms: Labels) -> People:
        roles = self._settings.roles
        ids = self._table.column(roles.id) if roles.id and roles.has_several_rows else None
        return People(self._table, ids, "average" in roles.assumptions)

    def _arm_of_people(self, arms: Labels) -> Floats:
        return self.people.gather(as_floats(arms), np.ones(len(arms.codes), bool), arms.column, "the arm")

    def _split_into_arms(self, arms: Labels) -> None:
        chosen = choose_arms(arms, self._settings.roles)
        self.notes += [*arms.notes, *self._reader.record(arms.column, arms.marks)]
        arm_of = self._arm_of_people(arms)
        arm = self._settings.roles.arm_word
        called = {arms.find(level): name for level, name in self._settings.roles.arm_names if name}
        self.arm_levels = tuple(arms.levels[code] for code in chosen)  # as the file spells them
        self.arm_names = tuple(called.get(code, arms.levels[code]) for code in chosen)
        require_distinct(self.arm_names, f"{arm}s")
        self.family = choose_family(self._settings.roles, self.arm_levels, self.arm_names, arms)
        for level, name in zip(self.arm_levels, self.arm_names, strict=True):
            if name != level:
                self.notes.append(Note(f"{quoted(name)} is {arm} {quoted(level)} of the file.", "data"))
        self.included: Bools = np.isin(arm_of, chosen)
        position = np.zeros(len(arms.levels), np.intp)
        position[list(chosen)] = np.arange(len(chosen))
        self.arm = position[arm_of[self.included].astype(np.intp)]
        if len(chosen) > 2 and not self._settings.roles.treatments:
            self._doubt_tiny_arms()
        self.relevant = self.included[self.people.of_row]
        self.rows = self._table.rows[self.people.first_row][self.included]
        self._leave_out(arms, arm_of)
        self.person_of_row = np.where(self.included, np.cumsum(self.included) - 1, -1)[self.people.of_row]
        self._review.person_of_row = self.person_of_row

    def _leave_out(self, arms: Labels, arm_of: Floats) -> None:
        first_rows = self._table.rows[self.people.first_row]
        groups = [("no arm recorded", np.isnan(arm_of))]
        sizes = np.bincount(arm_of[~np.isnan(arm_of) & ~self.included].astype(np.intp))
        # A label that one or two people have may be a name or a remark, which a report must not print.
        named = np.flatnonzero(sizes > 2)[:8]
        groups += [(f"in another arm ({arms.levels[code]})", arm_of == code) for code in named]
        unnamed = np.isin(arm_of, np.setdiff1d(np.flatnonzero(sizes), named))
        none = "neither arm" if len(self.arm_names) == 2 else "none of the arms"
        groups.append((f"labelled as {none}, perhaps by a typing error", unnamed))
        groups = [(reason, members) for reason, members in groups if members.any()]
        self.left_out = tuple(LeftOut(reason, first_rows[members]) for reason, members in groups)
        self._review.row_reasons = [(reason, members[self.people.of_row]) for reason, members in groups]

    def _doubt_tiny_arms(self) -> None:
        sizes = np.bincount(self.arm, minlength=len(self.arm_names))
        arm = self._settings.roles.arm_word
        for name, size in zip(self.arm_names, sizes.tolist(), strict=True):
            if size <= 2 < np.median(sizes):
                are_in = "had" if self._settings.roles.within_person else f"{verb(size, 'is', 'are')} in arm"
                text = f"Only {people(size)} {are_in} {quoted(name)}. If that is a typing error"
                self.notes.append(Note(f"{text}, correct it: a further {arm} widens every interval.", "warning"))
                self._review.suggest(Question(f"{text}, merge it with its {arm}.", offers_merge=True))

    def _read_clusters(self, column: Column) -> Clusters:
        labels, notes = self._reader.labels(column, self.relevant)
        self.notes += notes
        when = np.zeros(len(labels.codes))
        if self.visits:
            first = self._settings.outcomes[0]
            for rank, name in enumerate(reversed(first.every_visit), 1):
                when[self.visits.codes == self.visits.find(name)] = -rank
        order = np.argsort(when, kind="stable")
        assigned = AssignedClusters(
            column.name, labels.codes[order], self.person_of_row[order], self.arm, self.arm_names, self._settings.roles
        )
        self.notes += assigned.notes
        for question in assigned.questions:
            self._review.suggest(question)
        return assigned.clusters


def require_distinct(names: Sequence[str], what: str) -> None:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise DataError(f"Two {what} are called {quoted(name)}. Give them different names.")
