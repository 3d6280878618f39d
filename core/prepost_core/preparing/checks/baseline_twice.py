"""A baseline that is given twice: as a column and as a visit, or as the baseline and as a covariate."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from prepost_core.cells.column_answers import chosen_for
from prepost_core.cells.numbers import read_numbers
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import Answer
from prepost_core.model.messages.words import people, quoted
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.preparing.values.outcome_values import Measured
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, readings
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.visit_times import moments_of, time_order

_ROUNDING = 0.02  # of an SD
_MOST_TRIED = 10


def baseline_columns(table: Table, value: Column) -> list[Column]:
    """Those of a long file whose names say "baseline", and name this measure or none."""
    words = {*words_of(value.name), "value", "score"}

    def names_it(column: Column) -> bool:
        return any(
            each.moment.is_baseline and each.strain <= LAST_NUMBER and (not each.stem or words & set(each.stem))
            for each in readings(column.name)
        )

    return [column for column in table.columns if column is not value and names_it(column)][:_MOST_TRIED]


def without_adjusting_for(table: Table, column: Column, settings: Settings) -> Settings:
    def others(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if column not in table.matching(name))

    return settings.with_roles(covariates=others(settings.roles.covariates), factors=others(settings.roles.factors))


def ticked_baseline(reader: ColumnReader, measured: Measured) -> Iterator[Doubt]:
    table, settings, column = reader.table, reader.settings, measured.baseline_column
    if column and any(column in table.matching(name) for name in (*settings.roles.covariates, *settings.roles.factors)):
        text = (
            f"{quoted(column.name)} is this outcome's baseline, and was also chosen as a covariate. Each method "
            "already uses the baseline in its own way, so it was not entered a second time."
        )
        if len(settings.outcomes) > 1:  # another outcome may well be adjusted for it
            yield Doubt(text)
        else:
            untick = Answer("Remove it from the covariates", partial(without_adjusting_for, table, column))
            yield Doubt(text, (untick,))


def disagreeing_baselines(reader: ColumnReader, cohort: Cohort, measured: Measured, index: int) -> Iterator[Doubt]:
    if (visits := cohort.visits) is None or measured.baseline_column is None:
        return
    if cohort.pairing:  # a baseline before the trial and one before each period may well differ
        return
    value, outcome = measured.followup_columns[0], reader.settings.outcomes[index]
    if chosen_for(value, reader.settings, ["convert"]):  # the other column is still in the old units
        return
    if measured.event:  # its values are 1 and 0 here, whatever they are in the file
        return

    def compared(column: Column, rows: Bools) -> tuple[int, int]:
        """For how many people it differs from the baseline in use, and how many have both."""
        with suppress(DataError):  # the column is not in use, so its faults must stop nothing
            numbers = read_numbers(reader.table, column, reader.settings, rows).values
            other: Floats = cohort.people.gather(numbers, rows, column, "")[cohort.included]
            if (both := ~np.isnan(other + measured.baseline)).any():
                used = measured.baseline[both]
                return int((np.abs(other[both] - used) > _ROUNDING * used.std() + 1e-9).sum()), int(both.sum())
        return 0, 0

    def doubt(column: Column, visit: str, differ: int, both: int, unused: str) -> Doubt:
        used = "column" if unused == visit else "visit"
        return Doubt(
            f"For {differ:,} of {people(both)}, the baseline in column {quoted(column.name)} is not their "
            f"{quoted(value.name)} at visit {quoted(visit)}. The {used} was used. Check which holds the last value "
            "before randomization.",
            (Answer(f"Use {unused} as the baseline", lambda settings: settings.with_outcome(index, baseline=unused)),),
            evidence=column.name,
        )

    if measured.at_baseline is None:
        moments = moments_of(visits.levels)
        followups = set(map(visits.find, outcome.followups))
        before = [code for code in time_order(moments) if moments[code].is_baseline and code not in followups]
        counts = {code: compared(value, cohort.relevant & (visits.codes == code)) for code in before}
        comparable = [(code, differ, both) for code, (differ, both) in counts.items() if both]
        if comparable and all(differ for _, differ, _ in comparable):
            latest, differ, both = comparable[-1]
            visit = visits.levels[latest]
            yield doubt(measured.baseline_column, visit, differ, both, unused=visit)
        return
    for column in baseline_columns(reader.table, value):
        differ, both = compared(column, cohort.relevant)
        if 0 < differ <= both / 2:  # if most differ, it is some other measure's baseline
            visit = visits.levels[visits.codes[measured.at_baseline][0]]
            yield doubt(column, visit, differ, both, unused=column.name)
