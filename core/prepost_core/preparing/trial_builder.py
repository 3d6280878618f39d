"""Table + Settings -> a Trial for each outcome."""

from collections.abc import Sequence

import numpy as np

from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.errors import DataError
from prepost_core.model.notes import Note
from prepost_core.model.questions import QuestionError
from prepost_core.model.settings import Outcome, Settings
from prepost_core.model.trial import Covariate, Factor, LeftOut, Trial
from prepost_core.model.words import count, people, quoted, quoted_list, verb
from prepost_core.preparing import cell_checks
from prepost_core.preparing.arms import choose_arms
from prepost_core.preparing.corrections import current_corrections
from prepost_core.preparing.labels import Labels, read_labels
from prepost_core.preparing.numbers import read_numbers
from prepost_core.preparing.people import People, count_repeated, identities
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
            named = [name for outcome in settings.outcomes for name in (outcome.baseline, outcome.followup)]
            self._visits = read_labels(table, table.column(roles.time), settings, named)
            review.choices["time"] = self._visits.levels
        if not roles.arm:
            raise DataError("Choose the column that says which arm each person is in.")
        named = [roles.control, roles.treatment or ""]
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
        self._check_stale_corrections()
        if not roles.time:
            self._check_repeated_ids()

    def _split_into_arms(self, arms: Labels) -> None:
        control, treatment = choose_arms(arms, self._settings.roles)
        self._record(arms.column, arms.marks, arms.notes)
        arm_of = self._people.gather(_as_floats(arms), self._every_row, arms.column, "the arm")
        called = {arms.find(level): name for level, name in self._settings.roles.arm_names if name}
        levels = arms.levels[control], arms.levels[treatment]
        self._arm_names = called.get(control, levels[0]), called.get(treatment, levels[1])
        if self._arm_names[0] == self._arm_names[1]:
            raise DataError(f"Both arms are called {quoted(self._arm_names[0])}. Give them different names.")
        for level, name in zip(levels, self._arm_names, strict=True):
            if name != level:
                self._notes.append(Note(f"The user named arm {quoted(level)} {quoted(name)}.", "data"))
        self._included: Bools = (arm_of == control) | (arm_of == treatment)
        self._treated = (arm_of == treatment)[self._included]
        self._relevant = self._included[self._people.of_row]
        first_rows = self._table.rows[self._people.first_row]
        self._rows = first_rows[self._included]
        groups = [("no arm recorded", np.isnan(arm_of))]
        sizes = np.bincount(arm_of[~np.isnan(arm_of) & ~self._included].astype(np.intp))
        # A label that one or two people have may be a name or a remark, which a report must not print.
        named = np.flatnonzero(sizes > 2)[:8]
        groups += [(f"in another arm ({arms.levels[code]})", arm_of == code) for code in named]
        unnamed = np.isin(arm_of, np.setdiff1d(np.flatnonzero(sizes), named))
        groups.append(("labelled as neither arm, perhaps by a typing error", unnamed))
        groups = [(reason, members) for reason, members in groups if members.any()]
        self._left_out = tuple(LeftOut(reason, first_rows[members]) for reason, members in groups)
        self._review.row_reasons = [(reason, members[self._people.of_row]) for reason, members in groups]
        self._review.person_of_row = np.where(self._included, np.cumsum(self._included) - 1, -1)[self._people.of_row]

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
        if not outcome.baseline or not outcome.followup or (roles.time and not outcome.value):
            several = len(self._settings.outcomes) > 1
            which = f"outcome {self._settings.outcomes.index(outcome) + 1}" if several else "the outcome"
            raise DataError(f"Choose the baseline and the follow-up of {which}.")
        baseline, followup, at_baseline, used = self._outcome_values(outcome)
        for label, arm in zip(self._arm_names, (~self._treated, self._treated), strict=True):
            if np.isnan(followup[arm]).all():
                raise DataError(
                    f"Nobody in arm {quoted(label)} has a follow-up value in {quoted(outcome.followup)}, so the arms "
                    "cannot be compared. Check the follow-up column and the missing codes."
                )
        if not roles.time and cell_checks.ends_in_means(baseline, followup, self._treated):
            text = "One of the last rows holds its arm's mean values, and was counted as a person."
            self._notes.append(Note(f"{text} If it is a row of averages, remove it.", "warning"))
        covariates = self._adjusting(roles.covariates, used)
        factors = [c for c in self._adjusting(roles.factors, used) if c not in covariates]
        trial_parts = (
            tuple(self._covariate(column, at_baseline) for column in covariates),
            tuple(self._factor(column, at_baseline) for column in factors),
            self._factor(self._adjusting([roles.subgroup], used[1:])[0], at_baseline) if roles.subgroup else None,
        )
        if trial_parts[2] and len(trial_parts[2].levels) > MAX_SUBGROUPS:
            raise DataError(
                f"{quoted(trial_parts[2].name)} would make over {MAX_SUBGROUPS} subgroups. Group its values."
            )
        notes, self._notes = tuple(dict.fromkeys(self._notes)), shared
        return Trial(
            self._arm_names, self._treated, baseline, followup, self._rows, *trial_parts, self._left_out, notes
        )

    def _outcome_values(self, outcome: Outcome) -> tuple[Floats, Floats, Bools | None, list[Column]]:
        """Baseline and follow-up by person, the rows of the baseline visit, and the two columns."""
        table, positive = self._table, outcome.scale == "ratio"
        if self._visits is None:
            columns = [table.column(outcome.baseline), table.column(outcome.followup)]
            if columns[0] is columns[1]:
                raise DataError(
                    f"{quoted(columns[0].name)} is both the baseline and the follow-up. Choose two columns."
                )
            baseline, followup = (self._numbers(c, self._relevant, positive)[self._included] for c in columns)
            return baseline, followup, None, columns
        column = table.column(outcome.value or "")
        own_column = self._visits.find(outcome.baseline) is None and bool(table.matching(outcome.baseline))
        at_followup = self._visit_rows(self._visits, outcome.followup)
        at_baseline = None if own_column else self._visit_rows(self._visits, outcome.baseline)
        if at_baseline is not None and (at_baseline & at_followup).any():
            raise DataError(f"{quoted(outcome.baseline)} is both the baseline and the follow-up. Choose two visits.")
        undated = self._visits.codes < 0
        values = self._numbers(
            column, self._relevant & (at_followup if at_baseline is None else at_followup | at_baseline), positive
        )
        if lost := int((self._relevant & undated & ~np.isnan(values)).sum()):
            text = f"{count(lost, 'value')} of {quoted(column.name)} with no visit recorded could not be used."
            self._notes.append(Note(text, "warning"))
        followup = self._at_visit(values, at_followup, column, outcome.followup)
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

    def _adjusting(self, names: Sequence[str], outcome_columns: list[Column]) -> list[Column]:
        """A baseline among the covariates is already adjusted for. A follow-up would hide the effect."""
        columns = list(dict.fromkeys(map(self._table.column, names)))
        for column in columns:
            if column is outcome_columns[-1] or column is self._table.column(self._settings.roles.arm):
                raise DataError(
                    f"{quoted(column.name)} is the arm or the outcome, so it cannot also be a covariate, factor or "
                    "subgroup. Use only what was known before randomization."
                )
        return [column for column in columns if column not in outcome_columns]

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


def _as_floats(labels: Labels) -> Floats:
    return np.where(labels.codes < 0, np.nan, labels.codes)
