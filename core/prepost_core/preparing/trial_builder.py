"""Table + Settings -> a Trial for each outcome."""

from collections.abc import Sequence

import numpy as np

from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.errors import DataError
from prepost_core.model.notes import Note
from prepost_core.model.questions import Question, QuestionError
from prepost_core.model.settings import Outcome, Settings
from prepost_core.model.trial import At, Clusters, Covariate, Factor, LeftOut, Trial, Visit, values_at
from prepost_core.model.words import count, people, quoted, quoted_list, verb
from prepost_core.preparing import cell_checks
from prepost_core.preparing.arms import choose_arms
from prepost_core.preparing.cluster_column import assign_clusters
from prepost_core.preparing.corrections import current_corrections
from prepost_core.preparing.labels import Labels, read_labels
from prepost_core.preparing.numbers import read_numbers
from prepost_core.preparing.people import People, count_repeated, identities
from prepost_core.preparing.recognising.visit_times import visit_times
from prepost_core.preparing.review import Mark, Marks, Review
from prepost_core.reading.column_names import id_column
from prepost_core.reading.table import Column, Table

MAX_LEVELS = 100
MAX_SUBGROUPS = 20


def build_trials(table: Table, settings: Settings, review: Review | None = None) -> tuple[Trial, ...]:
    """Raises DataError, or its kind QuestionError, if the data allow no analysis as they stand."""
    builder = _Builder(table, settings, review or Review())
    return tuple(map(builder.trial, settings.outcomes))


class _Builder:
    def __init__(self, table: Table, settings: Settings, review: Review) -> None:
        self._table, self._settings, self._review = table, settings, review
        self._notes = list(table.notes)
        roles = settings.roles
        self._visits: Labels | None = None
        if roles.time:
            named = [name for outcome in settings.outcomes for name in (outcome.baseline, *outcome.followups)]
            self._visits = read_labels(table, table.column(roles.time), settings, named)
            review.choices["time"] = self._visits.levels
        if not roles.arm:
            raise DataError("Choose the column that says which arm each person is in.")
        named = [roles.control, *roles.treatments]
        arms = read_labels(table, table.column(roles.arm), settings, named, roles.arm_merges, is_arm=True)
        review.choices["arm"] = arms.levels
        if table.obstacle:
            raise QuestionError(table.obstacle)
        if roles.time and not roles.id:
            raise DataError("With one row for each visit, choose the column that identifies each person.")
        self._people = People(table, table.column(roles.id) if roles.time and roles.id else None)
        self._notes += self._people.notes
        self._every_row = np.ones(len(table.rows), bool)
        self._split_into_arms(arms)
        self._clusters = self._read_clusters(table.column(roles.cluster)) if roles.cluster else None
        self._check_stale_corrections()
        if not roles.time:
            self._check_repeated_ids()

    def _split_into_arms(self, arms: Labels) -> None:
        chosen = choose_arms(arms, self._settings.roles)
        self._record(arms.column, arms.marks, arms.notes)
        arm_of = self._people.gather(_as_floats(arms), self._every_row, arms.column, "the arm")
        called = {arms.find(level): name for level, name in self._settings.roles.arm_names if name}
        levels = [arms.levels[code] for code in chosen]
        self._arm_names = tuple(called.get(code, arms.levels[code]) for code in chosen)
        _require_distinct(self._arm_names, "arms")
        for level, name in zip(levels, self._arm_names, strict=True):
            if name != level:
                self._notes.append(Note(f"The user named arm {quoted(level)} {quoted(name)}.", "data"))
        self._included: Bools = np.isin(arm_of, chosen)
        position = np.zeros(len(arms.levels), np.intp)
        position[list(chosen)] = np.arange(len(chosen))
        self._arm = position[arm_of[self._included].astype(np.intp)]
        if len(chosen) > 2 and not self._settings.roles.treatments:
            self._doubt_tiny_arms()
        self._relevant = self._included[self._people.of_row]
        first_rows = self._table.rows[self._people.first_row]
        self._rows = first_rows[self._included]
        groups = [("no arm recorded", np.isnan(arm_of))]
        sizes = np.bincount(arm_of[~np.isnan(arm_of) & ~self._included].astype(np.intp))
        # A label that one or two people have may be a name or a remark, which a report must not print.
        named = np.flatnonzero(sizes > 2)[:8]
        groups += [(f"in another arm ({arms.levels[code]})", arm_of == code) for code in named]
        unnamed = np.isin(arm_of, np.setdiff1d(np.flatnonzero(sizes), named))
        groups.append(
            (
                f"labelled as {'neither arm' if len(chosen) == 2 else 'none of the arms'}, perhaps by a typing error",
                unnamed,
            )
        )
        groups = [(reason, members) for reason, members in groups if members.any()]
        self._left_out = tuple(LeftOut(reason, first_rows[members]) for reason, members in groups)
        self._review.row_reasons = [(reason, members[self._people.of_row]) for reason, members in groups]
        self._person_of_row = np.where(self._included, np.cumsum(self._included) - 1, -1)[self._people.of_row]
        self._review.person_of_row = self._person_of_row

    def _doubt_tiny_arms(self) -> None:
        sizes = np.bincount(self._arm, minlength=len(self._arm_names))
        for name, size in zip(self._arm_names, sizes.tolist(), strict=True):
            if size <= 2 < np.median(sizes):
                text = f"Only {people(size)} {verb(size, 'is', 'are')} in arm {quoted(name)}. If that is a typing error"
                self._notes.append(Note(f"{text}, correct it: a further arm widens every interval.", "warning"))
                self._review.suggest(Question(f"{text}, merge it with its arm.", offers_merge=True))

    def _read_clusters(self, column: Column) -> Clusters:
        labels = read_labels(self._table, column, self._settings)
        self._record(column, labels.marks * self._relevant, labels.notes)
        when = np.zeros(len(labels.codes))
        if self._visits:
            first = self._settings.outcomes[0]
            for rank, name in enumerate(reversed((first.baseline, *first.followups)), 1):
                when[self._visits.codes == self._visits.find(name)] = -rank
        order = np.argsort(when, kind="stable")
        restart = self._settings.roles.clusters_restart
        assigned = assign_clusters(column.name, labels.codes[order], self._person_of_row[order], self._arm, restart)
        self._notes += assigned.notes
        if assigned.question:
            self._review.suggest(assigned.question)
        return assigned.clusters

    def _check_stale_corrections(self) -> None:
        corrections = self._settings.roles.corrections
        columns = [c for c in self._table.columns if c.name in {each.column for each in corrections}]
        if stale := len(corrections) - sum(len(current_corrections(self._table, c, self._settings)) for c in columns):
            text = f"{count(stale, 'earlier correction')} no longer {verb(stale, 'matches its', 'match their')} cell"
            self._notes.append(Note(f"{text}{verb(stale, ' and was', 's and were')} not applied.", "warning"))

    def _check_repeated_ids(self) -> None:
        chosen = self._settings.roles.id
        column = self._table.column(chosen) if chosen else id_column(self._table)
        if column is None:
            return
        if repeated := count_repeated(identities(column)[self._relevant]):
            text = (
                f"{count(repeated, 'ID')} in {quoted(column.name)} {verb(repeated, 'is', 'are')} on more than one row, "
                "and each row was counted as a person. Remove any duplicates or, if each row is a visit, "
                "choose that layout."
            )
            self._notes.append(Note(text, "warning"))

    def _record(self, column: Column, marks: Marks, notes: list[Note]) -> None:
        self._review.marks[column.name] = np.maximum(self._review.marks.get(column.name, marks), marks)
        self._notes += [*notes, *cell_checks.account(column, marks)]

    def trial(self, outcome: Outcome) -> Trial:
        shared = list(self._notes)
        roles = self._settings.roles
        if not outcome.baseline or not (outcome.followup or outcome.average) or (roles.time and not outcome.value):
            several = len(self._settings.outcomes) > 1
            which = f"outcome {self._settings.outcomes.index(outcome) + 1}" if several else "the outcome"
            raise DataError(f"Choose the baseline and the follow-up of {which}.")
        outcome.check()
        (_, *later), visits = self._named_visits(outcome)
        primary = self._primary_visit(outcome, later)
        baseline, followups, at_baseline, (before, *after) = self._outcome_values(outcome)
        attended = np.bincount(self._arm[~np.isnan(followups).all(axis=0)], minlength=len(self._arm_names))
        if not (attended[0] and attended[1:].any()):
            raise DataError(
                f"Nobody in arm {quoted(self._arm_names[attended.argmin()])} has a follow-up value in "
                f"{quoted_list(later)}, so the arms cannot be compared. Check the follow-up column and the "
                "missing codes."
            )
        if not roles.time and cell_checks.ends_in_means(baseline, values_at(followups, primary), self._arm):
            text = "One of the last rows holds its arm's mean values, and was counted as a person."
            self._notes.append(Note(f"{text} If it is a row of averages, remove it.", "warning"))
        covariates = self._adjusting(roles.covariates, after, before)
        factors = [c for c in self._adjusting(roles.factors, after, before) if c not in covariates]
        trial_parts = (
            tuple(self._covariate(column, at_baseline) for column in covariates),
            tuple(self._factor(column, at_baseline) for column in factors),
            self._factor(self._adjusting([roles.subgroup], after)[0], at_baseline) if roles.subgroup else None,
        )
        if trial_parts[2] and len(trial_parts[2].levels) > MAX_SUBGROUPS:
            raise DataError(
                f"{quoted(trial_parts[2].name)} would make over {MAX_SUBGROUPS} subgroups. Group its values."
            )
        notes, self._notes = tuple(dict.fromkeys(self._notes)), shared
        return Trial(
            self._arm_names,
            self._arm,
            baseline,
            followups,
            self._rows,
            tuple(visits[1:]),
            primary,
            visits[0],
            *trial_parts,
            self._clusters,
            self._left_out,
            notes,
        )

    def _as_written(self, visit: str) -> str:
        """A visit as the file spells it. One that is not there is refused when its values are read."""
        if self._visits and (code := self._visits.find(visit)) is not None:
            return self._visits.levels[code]
        return next((column.name for column in self._table.matching(visit)), visit)

    def _named_visits(self, outcome: Outcome) -> tuple[list[str], list[Visit]]:
        """The baseline and the follow-ups as the file spells them, and what each is called."""
        written = [self._as_written(visit) for visit in (outcome.baseline, *outcome.followups)]
        kind = "visits" if self._visits else "columns"
        if written[0] in written[1:]:
            raise DataError(f"{quoted(written[0])} is both the baseline and the follow-up. Choose two {kind}.")
        if len(set(written)) < len(written):
            raise DataError(f"A follow-up is listed twice among {quoted_list(written[1:])}. List each once.")
        called = {self._as_written(visit): name for visit, name in outcome.visit_names if name}
        names = [called.get(visit, visit) for visit in written]
        _require_distinct(names, "visits")
        times = visit_times(names) or visit_times(written) or [None] * len(names)
        return written, list(map(Visit, names, times))

    def _primary_visit(self, outcome: Outcome, followups: list[str]) -> At:
        if outcome.average:
            return None
        if (primary := self._as_written(outcome.followup)) not in followups:
            raise DataError(
                f"The primary follow-up, {quoted(primary)}, is not among the visits, {quoted_list(followups)}. "
                "Add it to them, or choose one of them."
            )
        return followups.index(primary)

    def _outcome_values(self, outcome: Outcome) -> tuple[Floats, Floats, Bools | None, list[Column]]:
        """Baseline and follow-ups by person, the rows of the baseline visit, and the columns, baseline first."""
        table, positive = self._table, outcome.scale == "ratio"
        if self._visits is None:
            columns = list(map(table.column, (outcome.baseline, *outcome.followups)))
            baseline, *later = (self._numbers(c, self._relevant, positive)[self._included] for c in columns)
            return baseline, np.array(later), None, columns
        column = table.column(outcome.value or "")
        own_column = self._visits.find(outcome.baseline) is None and bool(table.matching(outcome.baseline))
        at_followups = {visit: self._visit_rows(self._visits, visit) for visit in outcome.followups}
        at_followup = np.any(list(at_followups.values()), axis=0)
        at_baseline = None if own_column else self._visit_rows(self._visits, outcome.baseline)
        undated = self._visits.codes < 0
        values = self._numbers(
            column, self._relevant & (at_followup if at_baseline is None else at_followup | at_baseline), positive
        )
        if lost := int((self._relevant & undated & ~np.isnan(values)).sum()):
            text = f"{count(lost, 'value')} of {quoted(column.name)} with no visit recorded could not be used."
            self._notes.append(Note(text, "warning"))
        followup = np.array([self._at_visit(values, rows, column, visit) for visit, rows in at_followups.items()])
        if at_baseline is not None:
            return (
                self._at_visit(values, at_baseline, column, outcome.baseline),
                followup,
                at_baseline,
                [column, column],
            )
        first = table.column(outcome.baseline)
        baseline = self._people.gather(
            self._numbers(first, self._relevant, positive), self._relevant, first, "the baseline"
        )
        return baseline[self._included], followup, None, [first, column]

    def _visit_rows(self, visits: Labels, name: str) -> Bools:
        if (code := visits.find(name)) is None:
            raise DataError(
                f"Column {quoted(visits.column.name)} has no visit {quoted(name)}. It has {quoted_list(visits.levels)}."
            )
        self._record(visits.column, visits.marks, visits.notes)
        return np.asarray(visits.codes == code)

    def _at_visit(self, values: Floats, rows: Bools, column: Column, visit: str) -> Floats:
        rows = rows & self._relevant
        gathered = self._people.gather(values, rows, column, f"{quoted(column.name)} at {quoted(visit)}")
        if repeats := self._people.repeats(values, rows):
            text = f"At {quoted(visit)}, {count(repeats, 'row')} repeating a person's value counted only once."
            self._notes.append(Note(text, "data"))
        return gathered[self._included]

    def _numbers(self, column: Column, rows: Bools, positive: bool = False) -> Floats:
        numbers = read_numbers(self._table, column, self._settings, rows)
        warnings = cell_checks.flag_undeclared_codes(numbers, rows, self._review)
        self._record(column, numbers.marks, [*numbers.remarks, *warnings])
        cell_checks.require_numbers(self._table, numbers, rows)
        if positive:
            unusable = rows & (numbers.values <= 0)
            self._review.marks[column.name][unusable] = Mark.NEEDS_DECISION
            remedy = "Use the difference scale, or correct the value if it is wrong."
            cell_checks.stop_at(
                self._table, column, unusable, "is zero or less, so it has no place on the ratio scale", remedy
            )
        return numbers.values

    def _adjusting(self, names: Sequence[str], followups: list[Column], baseline: Column | None = None) -> list[Column]:
        """A baseline among the covariates is already adjusted for. A follow-up would hide the effect."""
        columns = list(dict.fromkeys(map(self._table.column, names)))
        for column in columns:
            if column in followups or column is self._table.column(self._settings.roles.arm):
                raise DataError(
                    f"{quoted(column.name)} is the arm or the outcome, so it cannot also be a covariate, factor or "
                    "subgroup. Use only what was known before randomization."
                )
        return [column for column in columns if column is not baseline]

    def _by_person(self, values: Floats, column: Column, at_baseline: Bools | None) -> Floats:
        """From the baseline visit if it is there, because anything later may be an effect of the treatment."""
        rows, what = self._relevant, quoted(column.name)
        if at_baseline is None:
            return np.asarray(self._people.gather(values, rows, column, what)[self._included])
        first = self._people.gather(values, rows & at_baseline, column, what)
        elsewhere = self._people.gather(values, rows & np.isnan(first)[self._people.of_row], column, what)
        if (rows & (np.abs(values - first[self._people.of_row]) > 0)).any():
            self._notes.append(Note(f"{what} changes between visits. Its value at baseline was used.", "warning"))
        if borrowed := int(np.count_nonzero(~np.isnan(elsewhere))):
            text = f"For {people(borrowed)}, {what} was taken from a visit other than the baseline."
            self._notes.append(Note(f"{text} Check that it dates from before randomization.", "warning"))
        return np.asarray(np.where(np.isnan(first), elsewhere, first)[self._included])

    def _covariate(self, column: Column, at_baseline: Bools | None) -> Covariate:
        values = self._by_person(self._numbers(column, self._relevant), column, at_baseline)
        if np.isnan(values).all():
            raise DataError(f"Covariate {quoted(column.name)} has no values. Remove it, or choose another column.")
        return Covariate(column.name, values)

    def _factor(self, column: Column, at_baseline: Bools | None) -> Factor:
        labels = read_labels(self._table, column, self._settings)
        self._record(column, labels.marks * self._relevant, labels.notes)
        values = self._by_person(_as_floats(labels), column, at_baseline)
        present, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        if not len(present):
            raise DataError(f"Factor {quoted(column.name)} has no values. Remove it, or choose another column.")
        if len(present) > MAX_LEVELS or (len(present) > 8 and (counts == 1).mean() > 0.8):
            raise DataError(
                f"{quoted(column.name)} has {len(present):,} different values: too many for a factor. "
                "Use it as a numeric covariate, or group its values."
            )
        codes = np.where(np.isnan(values), -1, np.searchsorted(present, values))
        return Factor(column.name, tuple(labels.levels[int(code)] for code in present), codes)


def _require_distinct(names: Sequence[str], what: str) -> None:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise DataError(f"Two {what} are called {quoted(name)}. Give them different names.")


def _as_floats(labels: Labels) -> Floats:
    return np.where(labels.codes < 0, np.nan, labels.codes)
