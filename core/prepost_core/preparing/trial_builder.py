"""Table + Settings -> a Trial for each outcome."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from prepost_core.cells.corrections import stale_correction_notes
from prepost_core.cells.review import Review
from prepost_core.model.arrays import Bools
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial
from prepost_core.preparing.assembling import assembled, raised
from prepost_core.preparing.checks.all_tied import require_variation
from prepost_core.preparing.checks.formula_labels import require_calculated_labels
from prepost_core.preparing.checks.own_methods import check_own_methods
from prepost_core.preparing.crossover.crossover_cohort import CrossoverCohort
from prepost_core.preparing.crossover.excluded_people import removed_by_sequence
from prepost_core.preparing.crossover.faults import check_design
from prepost_core.preparing.derived.built_columns import check_recipes, with_built_columns
from prepost_core.preparing.observations.screening import Screening
from prepost_core.preparing.observations.sifting import find_suspects, sift
from prepost_core.preparing.observations.stacked_imputations import find_stack, one_copy, without_its_filters
from prepost_core.preparing.observations.suspects import Suspects
from prepost_core.preparing.people.by_person import with_ids_on_every_row
from prepost_core.preparing.people.off_protocol import with_off_protocol
from prepost_core.preparing.people.removed_people import count_removed
from prepost_core.preparing.people.selection import select
from prepost_core.preparing.repairs.mending import mended
from prepost_core.preparing.repairs.person_ids import doubting_shared_ids
from prepost_core.preparing.values.filter_doubts import filter_doubts
from prepost_core.reading.table import Table

_FOR_EVERYONE = "In the result for everyone: "


def build_trials(
    table: Table, settings: Settings, review: Review | None = None, known: tuple[Trial, ...] = ()
) -> tuple[Trial, ...]:
    """Raises DataError, or its kind QuestionError, if the data allow no analysis as they stand.

    `known` were built from this table and the same `settings.as_read`, so they need only the checks.
    """
    check_design(settings)
    check_own_methods(settings)
    trials = known or _built(table, settings.as_read, review or Review())
    for outcome in settings.outcomes:
        outcome.check()
    require_variation(trials, settings)
    return trials


def _built(table: Table, settings: Settings, review: Review) -> tuple[Trial, ...]:
    if stale := stale_correction_notes(table, settings):  # otherwise it stays the table whose samples are kept
        table = replace(table, notes=(*table.notes, *stale))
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
        return assembled(table, settings, review)[1]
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
    screening.notes += raised(screening.doubts, review)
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
    return (
        with_ids_on_every_row(table, table.column(roles.id))
        if roles.id and (roles.time or roles.within_person)
        else table
    )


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
    trials = _filtered(table, settings, screening, review)
    if not settings.roles.has_per_protocol:
        return trials
    return with_off_protocol(trials, _with_every_id(table, settings), settings, review)


def _filtered(table: Table, settings: Settings, screening: Screening, review: Review) -> tuple[Trial, ...]:
    if not (settings.roles.filters or settings.roles.exclusions or screening.excluded):
        return assembled(screening.without_values(table, settings), settings, review)[1]
    table = _with_every_id(table, settings)
    selection = screening.without_people(table, select(table, settings))
    table = screening.without_values(table, settings)  # only now, because an exclusion may know its row by a value
    review.shareable = selection.shareable
    try:
        kept = table.only_rows(np.flatnonzero(selection.kept))
        cohort, trials = assembled(doubting_shared_ids(kept, settings), settings, review, table)
    finally:
        review.widen(selection.kept)
        review.row_reasons[:0] = [*selection.unpicked, *selection.removed]
    if isinstance(cohort, CrossoverCohort):
        removed = removed_by_sequence(selection, cohort)
    else:
        removed = count_removed(table, settings, selection, cohort)
    doubts = raised(list(filter_doubts(table, settings, settings.roles.filters)), review)
    trials = tuple(
        replace(
            trial,
            left_out=(*trial.left_out, *removed.left_out),
            notes=(*doubts, *removed.notes, *selection.notes, *trial.notes),
            excluded=removed.excluded,
            discards_values=selection.discards_values,
            pairing=trial.pairing and replace(trial.pairing, cut_short=selection.cut_short),
            preparation=(*selection.sentences, *trial.preparation),
        )
        for trial in trials
    )
    if not trials[0].removed_by_choice:
        return trials
    same_arms = settings.with_roles(treatments=cohort.arm_levels[1:])
    return _with_everyone(trials, table, selection.picked, same_arms, review)


def _with_everyone(
    trials: tuple[Trial, ...], table: Table, picked: Bools, settings: Settings, review: Review
) -> tuple[Trial, ...]:
    """A fault in the rows of those excluded must not stop the analysis that leaves them out."""
    theirs = Review()
    try:
        wholes = assembled(table.only_rows(np.flatnonzero(picked)), settings, theirs, table)[1]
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
