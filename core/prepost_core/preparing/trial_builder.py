"""Table + Settings -> a Trial for each outcome."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from prepost_core.cells import cell_checks
from prepost_core.cells.corrections import stale_correction_notes
from prepost_core.cells.review import Review
from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Stratifier, Trial, values_at
from prepost_core.preparing.checks.baseline_twice import disagreeing_baselines, ticked_baseline
from prepost_core.preparing.checks.change_as_followup import change_doubts
from prepost_core.preparing.checks.formula_labels import require_calculated_labels
from prepost_core.preparing.checks.late_covariates import late_covariate_doubts
from prepost_core.preparing.checks.repeated_rows import doubting_crossover, repeated_row_doubts
from prepost_core.preparing.checks.reversed_roles import control_doubts, visit_order_doubts
from prepost_core.preparing.checks.unnamed_clusters import unnamed_cluster_notes
from prepost_core.preparing.derived.built_columns import check_recipes, described, with_built_columns
from prepost_core.preparing.derived.joined_sheets import described_joins
from prepost_core.preparing.observations.screening import Screening
from prepost_core.preparing.observations.sifting import find_suspects, sift
from prepost_core.preparing.observations.stacked_imputations import find_stack, one_copy, without_its_filters
from prepost_core.preparing.observations.suspects import Suspects
from prepost_core.preparing.people.by_person import with_ids_on_every_row
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.people.removed_people import count_removed
from prepost_core.preparing.people.selection import select
from prepost_core.preparing.repairs.mending import mended
from prepost_core.preparing.repairs.person_ids import doubting_shared_ids
from prepost_core.preparing.values.adjusters import Adjusters
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.preparing.values.described_columns import described_columns
from prepost_core.preparing.values.display_names import called, with_display_names
from prepost_core.preparing.values.outcome_values import measure, schedule_of
from prepost_core.reading.table import Table

_FOR_EVERYONE = "In the result for everyone: "


def build_trials(table: Table, settings: Settings, review: Review | None = None) -> tuple[Trial, ...]:
    """Raises DataError, or its kind QuestionError, if the data allow no analysis as they stand."""
    review = review or Review()
    table = replace(table, notes=(*table.notes, *stale_correction_notes(table, settings)))
    check_recipes(table, settings.roles.recipes)
    require_calculated_labels(table, settings)
    if not (stack := find_stack(table, settings)):
        return _from_one_copy(table, settings, review)
    review.evidence.add(stack.column.name)
    copies, rest = one_copy(table, settings, stack), without_its_filters(settings, stack)
    try:
        trials = _from_one_copy(copies.without_values(copies.without_rows(table), rest), rest, review)
    finally:
        copies.show(table, review)
        review.shareable += stack.filters
    return _saying(copies, trials)


def _from_one_copy(table: Table, settings: Settings, review: Review) -> tuple[Trial, ...]:
    table = with_built_columns(table, settings)
    suspects = find_suspects(table, settings)
    review.evidence.update(name for each in suspects for name in each.evidence)
    table, settings = mended(table, settings)
    if table.obstacle or not settings.roles.arm:
        return _build(table, settings, review)[1]
    if not suspects:
        return _selected(table, settings, Screening(), review)
    table = _with_every_id(table, settings)
    screening = sift(table, settings, suspects)
    try:
        trials = _selected(screening.without_rows(table), settings, screening, review)
    except DataError as error:
        if cause := _blamed(table, settings, suspects):
            raise QuestionError(cause.explaining(_question_of(error))) from None
        raise
    finally:
        screening.show(table, review)
    screening.notes += _raised(screening.doubts, review)
    return _saying(screening, trials)


def _blamed(table: Table, settings: Settings, suspects: list[Suspects]) -> Suspects | None:
    """When no trial could be built: those without which it can be."""
    for each in suspects:
        skipping = each.kind.skipping.apply(settings)
        with suppress(DataError):
            screening = sift(table, skipping, suspects)
            _selected(screening.without_rows(table), skipping, screening, Review())
            return each
    return None


def _question_of(error: DataError) -> Question:
    return error.question if isinstance(error, QuestionError) else Question(str(error))


def _with_every_id(table: Table, settings: Settings) -> Table:
    roles = settings.roles
    return with_ids_on_every_row(table, table.column(roles.id)) if roles.time and roles.id else table


def _saying(screening: Screening, trials: tuple[Trial, ...]) -> tuple[Trial, ...]:
    return tuple(
        replace(
            each,
            notes=(*screening.notes, *each.notes),
            preparation=(*screening.sentences, *each.preparation),
            holds_filled_in=each.holds_filled_in or screening.keeps_filled_in,
        )
        for each in trials
    )


def _selected(table: Table, settings: Settings, screening: Screening, review: Review) -> tuple[Trial, ...]:
    if not (settings.roles.filters or settings.roles.exclusions or screening.excluded):
        return _build(screening.without_values(table, settings), settings, review)[1]
    table = _with_every_id(table, settings)
    selection = screening.without_people(table, select(table, settings))
    table = screening.without_values(table, settings)  # only now, because an exclusion may know its row by a value
    review.shareable = selection.shareable
    try:
        kept = table.only_rows(np.flatnonzero(selection.kept))
        cohort, trials = _build(doubting_shared_ids(kept, settings), settings, review)
    finally:
        review.widen(selection.kept)
        review.row_reasons[:0] = [*selection.unpicked, *selection.removed]
    removed = count_removed(table, settings, selection, cohort)
    trials = tuple(
        replace(
            trial,
            left_out=(*trial.left_out, *removed.left_out),
            notes=(*removed.notes, *selection.notes, *trial.notes),
            excluded=removed.excluded,
            preparation=(*selection.sentences, *trial.preparation),
        )
        for trial in trials
    )
    if not trials[0].removed_by_choice:
        return trials
    same_arms = settings.with_roles(treatments=cohort.arm_levels[1:])
    return _with_everyone(trials, table.only_rows(np.flatnonzero(selection.picked)), same_arms, review)


def _with_everyone(trials: tuple[Trial, ...], table: Table, settings: Settings, review: Review) -> tuple[Trial, ...]:
    """A fault in the rows of those excluded must not stop the analysis that leaves them out."""
    theirs = Review()
    try:
        wholes = _build(table, settings, theirs)[1]
    except DataError as error:
        question = _question_of(error)
        review.suggest(replace(question, text=f"There is no result for everyone yet. {question.text}"))
        return trials
    offered = {answer.label for each in review.suggestions.values() for answer in each.answers}
    found = [each for each in theirs.suggestions.values() if {answer.label for answer in each.answers} - offered]
    for question in found:
        review.suggest(replace(question, text=f"{_FOR_EVERYONE}{question.text}"))
    notes = [Note(f"{_FOR_EVERYONE}{question.text}", "warning") for question in found]
    return tuple(replace(t, everyone=whole, notes=(*t.notes, *notes)) for t, whole in zip(trials, wholes, strict=True))


def _build(table: Table, settings: Settings, review: Review) -> tuple[Cohort, tuple[Trial, ...]]:
    reader = ColumnReader(doubting_crossover(table, settings), settings, review)
    cohort = Cohort(reader)
    repeats = list(repeated_row_doubts(table, settings))
    shared = [*table.notes, *cohort.notes, *_raised([*repeats, *control_doubts(cohort)], review)]
    if not repeats:  # a person's rows look like a cluster too
        shared += unnamed_cluster_notes(reader, cohort)
    return cohort, tuple(_trial(reader, cohort, index, shared) for index in range(len(settings.outcomes)))


def _raised(doubts: Sequence[Doubt], review: Review) -> list[Note]:
    review.evidence |= {doubt.evidence for doubt in doubts if doubt.evidence}
    for doubt in doubts:
        if doubt.answers or doubt.rows:
            review.suggest(doubt.question)
    return [doubt.note for doubt in doubts]


def _require_choices(settings: Settings, outcome: Outcome) -> None:
    has_followup = outcome.followup or outcome.average
    if outcome.baseline == "" or not has_followup or (settings.roles.time and not outcome.value):
        several = len(settings.outcomes) > 1
        which = f"outcome {settings.outcomes.index(outcome) + 1}" if several else "the outcome"
        raise DataError(f"Choose the baseline and the follow-up of {which}.")
    outcome.check()


def _trial(reader: ColumnReader, cohort: Cohort, index: int, shared: list[Note]) -> Trial:
    table, roles, outcome = reader.table, reader.settings.roles, reader.settings.outcomes[index]
    _require_choices(reader.settings, outcome)
    schedule = schedule_of(reader, cohort, outcome)
    measured = measure(reader, cohort, outcome)
    baseline, followups = measured.baseline, measured.followups
    attended = np.bincount(cohort.arm[~np.isnan(followups).all(axis=0)], minlength=len(cohort.arm_names))
    if not (attended[0] and attended[1:].any()):
        raise DataError(
            f"Nobody in arm {quoted(cohort.arm_names[attended.argmin()])} has a follow-up value in "
            f"{quoted_list(schedule.followups)}, so the arms cannot be compared. Check the follow-up column and the "
            "missing codes."
        )
    notes = [*shared, *measured.notes]
    if not cohort.visits and cell_checks.ends_in_means(baseline, values_at(followups, schedule.primary), cohort.arm):
        text = "One of the last rows holds its arm's mean values, and was counted as a person."
        notes.append(Note(f"{text} If it is a row of averages, remove it.", "warning"))
    adjusters = Adjusters(reader, cohort, measured)
    characteristics, unfit = described_columns(reader, cohort, measured, adjusters) if index == 0 else ((), [])
    doubts = [
        *change_doubts(table, measured),
        *visit_order_doubts(schedule, index),
        *disagreeing_baselines(reader, cohort, measured, index),
        *late_covariate_doubts(reader, schedule, measured),
        *ticked_baseline(reader, measured),
    ]
    notes += _raised(doubts, reader.review)
    others = (roles.arm, *roles.covariates, *roles.factors, roles.subgroup, roles.cluster)
    used = [*measured.columns, *map(table.column, filter(None, others))]
    trial = Trial(
        arms=cohort.arm_names,
        arm=cohort.arm,
        baseline=baseline,
        followups=followups,
        rows=cohort.rows,
        visits=tuple(schedule.visits),
        primary_visit=schedule.primary,
        baseline_visit=schedule.baseline_visit,
        covariates=adjusters.covariates,
        factors=adjusters.factors,
        subgroup=adjusters.subgroup,
        clusters=cohort.clusters,
        left_out=cohort.left_out,
        notes=tuple(dict.fromkeys([*notes, *adjusters.notes, *unfit])),
        preparation=(*described(used), *described_joins(table, used)),
        characteristics=characteristics,
        chosen_family=cohort.family,
        stratified_by=tuple(
            Stratifier(called(table, roles, column.name).shown, column is measured.baseline_column)
            for column in dict.fromkeys(map(table.column, roles.stratified_by))
        ),
    )
    return with_display_names(trial, table, roles)
