"""The covariates, factors and subgroups of one outcome, by person."""

from collections.abc import Sequence

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import people, quoted
from prepost_core.model.trial import Covariate, Factor
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.column_reader import ColumnReader, as_floats
from prepost_core.preparing.values.outcome_values import Measured
from prepost_core.reading.table import Column

MAX_LEVELS = 100
MAX_SUBGROUPS = 20
_FEW_LEVELS, _MOST_UNSHARED = 8, 0.8  # more levels than this, nearly all of one person each, are IDs or measurements


class Adjusters:
    def __init__(self, reader: ColumnReader, cohort: Cohort, measured: Measured) -> None:
        self._reader, self._cohort, self._measured = reader, cohort, measured
        self.notes: list[Note] = []
        roles, baseline = reader.settings.roles, measured.baseline_column
        # A baseline among the covariates is already adjusted for.
        covariates = [c for c in self._columns(roles.covariates) if c is not baseline]
        factors = [c for c in self._columns(roles.factors) if c is not baseline and c not in covariates]
        self.covariates = tuple(map(self.covariate, covariates))
        self.factors = tuple(map(self.factor, factors))
        self.subgroup = self.factor(self._columns([roles.subgroup])[0]) if roles.subgroup else None
        if self.subgroup and len(self.subgroup.levels) > MAX_SUBGROUPS:
            raise DataError(
                f"{quoted(self.subgroup.name)} would make over {MAX_SUBGROUPS} subgroups. Group its values."
            )

    def _columns(self, names: Sequence[str]) -> list[Column]:
        """A follow-up among them would hide the effect."""
        table, roles = self._reader.table, self._reader.settings.roles
        columns = list(dict.fromkeys(map(table.column, names)))
        for column in columns:
            if column in self._measured.followup_columns or column is table.column(roles.arm):
                raise DataError(
                    f"{quoted(column.name)} is the {roles.arm_word} or the outcome, so it cannot also be a covariate, "
                    "factor or subgroup. Use only what was known before randomization."
                )
        return columns

    def _by_person(self, values: Floats, column: Column) -> Floats:
        """From the baseline visit if it is there, because anything later may be an effect of the treatment."""
        cohort, at_baseline = self._cohort, self._measured.at_baseline
        rows, what, of_row = cohort.relevant, quoted(column.name), cohort.people.of_row
        if at_baseline is None:
            return np.asarray(cohort.people.gather(values, rows, column, what)[cohort.included])
        first = cohort.people.gather(values, rows & at_baseline, column, what)
        elsewhere = cohort.people.gather(values, rows & np.isnan(first)[of_row], column, what)
        if (rows & (np.abs(values - first[of_row]) > 0)).any():
            self.notes.append(Note(f"{what} changes between visits. Its value at baseline was used.", "warning"))
        if borrowed := len(np.unique(cohort.people.person[~np.isnan(elsewhere)])):
            text = f"For {people(borrowed)}, {what} was taken from a visit other than the baseline."
            self.notes.append(Note(f"{text} Check that it dates from before randomization.", "warning"))
        return np.asarray(np.where(np.isnan(first), elsewhere, first)[cohort.included])

    def covariate(self, column: Column) -> Covariate:
        numbers, notes = self._reader.numbers(column, self._cohort.relevant)
        self.notes += notes
        values = self._by_person(numbers, column)
        if np.isnan(values).all():
            raise DataError(f"Covariate {quoted(column.name)} has no values. Remove it, or choose another column.")
        return Covariate(column.name, values)

    def factor(self, column: Column) -> Factor:
        labels, notes = self._reader.labels(column, self._cohort.relevant)
        self.notes += notes
        values = self._by_person(as_floats(labels), column)
        present, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        if not len(present):
            raise DataError(f"Factor {quoted(column.name)} has no values. Remove it, or choose another column.")
        mostly_unshared = len(present) > _FEW_LEVELS and (counts == 1).mean() > _MOST_UNSHARED
        if len(present) > MAX_LEVELS or mostly_unshared:
            raise DataError(
                f"{quoted(column.name)} has {len(present):,} different values: too many for a factor. "
                "Use it as a numeric covariate, or group its values."
            )
        codes = np.where(np.isnan(values), -1, np.searchsorted(present, values))
        levels = self._reader.review.levels[column.name] = tuple(labels.levels[int(code)] for code in present)
        return Factor(column.name, levels, codes)
