"""Table + Settings -> a Trial for each outcome."""

import numpy as np

from prepost_core.model.errors import DataError
from prepost_core.model.notes import Note
from prepost_core.model.settings import Outcome, Settings
from prepost_core.model.trial import Trial, values_at
from prepost_core.model.words import count, quoted, quoted_list, verb
from prepost_core.preparing import cell_checks
from prepost_core.preparing.adjusters import Adjusters
from prepost_core.preparing.cohort import Cohort
from prepost_core.preparing.column_reader import ColumnReader
from prepost_core.preparing.corrections import stale_correction_notes
from prepost_core.preparing.outcome_values import measure, schedule_of
from prepost_core.preparing.people import count_repeated, identities
from prepost_core.preparing.review import Review
from prepost_core.preparing.unnamed_clusters import unnamed_cluster_notes
from prepost_core.reading.column_names import id_column
from prepost_core.reading.table import Table


def build_trials(table: Table, settings: Settings, review: Review | None = None) -> tuple[Trial, ...]:
    """Raises DataError, or its kind QuestionError, if the data allow no analysis as they stand."""
    reader = ColumnReader(table, settings, review or Review())
    cohort = Cohort(reader)
    shared = [*table.notes, *cohort.notes, *stale_correction_notes(table, settings), *_repeated_ids(reader, cohort)]
    shared += unnamed_cluster_notes(reader, cohort)
    return tuple(_trial(reader, cohort, outcome, shared) for outcome in settings.outcomes)


def _repeated_ids(reader: ColumnReader, cohort: Cohort) -> list[Note]:
    roles = reader.settings.roles
    column = None if roles.time else reader.table.column(roles.id) if roles.id else id_column(reader.table)
    if column is None or not (repeated := count_repeated(identities(column)[cohort.relevant])):
        return []
    text = (
        f"{count(repeated, 'ID')} in {quoted(column.name)} {verb(repeated, 'is', 'are')} on more than one row, "
        "and each row was counted as a person. Remove any duplicates or, if each row is a visit, "
        "choose that layout."
    )
    return [Note(text, "warning")]


def _require_choices(settings: Settings, outcome: Outcome) -> None:
    if not outcome.baseline or not (outcome.followup or outcome.average) or (settings.roles.time and not outcome.value):
        several = len(settings.outcomes) > 1
        which = f"outcome {settings.outcomes.index(outcome) + 1}" if several else "the outcome"
        raise DataError(f"Choose the baseline and the follow-up of {which}.")
    outcome.check()


def _trial(reader: ColumnReader, cohort: Cohort, outcome: Outcome, shared: list[Note]) -> Trial:
    _require_choices(reader.settings, outcome)
    schedule = schedule_of(reader, cohort, outcome)
    measured = measure(reader, cohort, outcome)
    baseline, followups = measured.baseline, measured.followups
    attended = np.bincount(cohort.arm[~np.isnan(followups).all(axis=0)], minlength=len(cohort.arm_names))
    if not (attended[0] and attended[1:].any()):
        raise DataError(
            f"Nobody in arm {quoted(cohort.arm_names[attended.argmin()])} has a follow-up value in "
            f"{quoted_list(schedule.written[1:])}, so the arms cannot be compared. Check the follow-up column and the "
            "missing codes."
        )
    notes = [*shared, *measured.notes]
    if not cohort.visits and cell_checks.ends_in_means(baseline, values_at(followups, schedule.primary), cohort.arm):
        text = "One of the last rows holds its arm's mean values, and was counted as a person."
        notes.append(Note(f"{text} If it is a row of averages, remove it.", "warning"))
    adjusters = Adjusters(reader, cohort, measured)
    return Trial(
        cohort.arm_names,
        cohort.arm,
        baseline,
        followups,
        cohort.rows,
        tuple(schedule.visits[1:]),
        schedule.primary,
        schedule.visits[0],
        adjusters.covariates,
        adjusters.factors,
        adjusters.subgroup,
        cohort.clusters,
        cohort.left_out,
        tuple(dict.fromkeys([*notes, *adjusters.notes])),
    )
