"""Runs the finders, and follows the user's answers. Until there is one, the numbers stay and a doubt is raised."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.identities import identities
from prepost_core.cells.labels import read_labels
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.observations.blank_scores import scores_of_blanks
from prepost_core.preparing.observations.blank_totals import totals_of_blanks
from prepost_core.preparing.observations.carried_values import carried_values
from prepost_core.preparing.observations.cell_tests import as_in_the_file, columns_named, items_of
from prepost_core.preparing.observations.screening import Screening
from prepost_core.preparing.observations.struck_cells import struck_cells
from prepost_core.preparing.observations.survey_previews import survey_previews
from prepost_core.preparing.observations.suspects import Suspects
from prepost_core.preparing.observations.unfilled_forms import unfilled_forms
from prepost_core.preparing.people.person_column import named_id
from prepost_core.preparing.people.row_filters import filter_labels, in_arms_compared
from prepost_core.preparing.people.selection import select
from prepost_core.reading.table import Table

# Those that take whole rows come first, so that nothing more is asked about a row that has gone.
_FINDERS = (
    survey_previews,
    struck_cells,
    carried_values,
    unfilled_forms,
    totals_of_blanks,
    scores_of_blanks,
)
_MOST_SHOWN = 1000  # rows


def find_suspects(table: Table, settings: Settings) -> list[Suspects]:
    return [found for finder in _FINDERS if (found := finder(table, settings))]


def sift(table: Table, settings: Settings, found: list[Suspects]) -> Screening:
    """For a table that has been mended."""
    screening, answers = Screening(), settings.roles.assumptions
    selection = select(table, settings)
    entering = (
        selection.kept & in_arms_compared(table, settings, selection.person_of_row) & _at_the_visits(table, settings)
    )
    taken: dict[str, Bools] = {}
    for marked in found:
        cells = {name: rows & ~taken.get(name, np.False_) for name, rows in marked.cells.items()}
        suspects, kind = replace(marked, cells=cells), marked.kind
        counted = suspects.among(entering)
        if kind.skip in answers:
            if _may_name_rows(table, settings, suspects):
                suspects = replace(suspects, rows=suspects.rows & selection.kept)
            _drop_rows(screening, table, settings, suspects, selection.person_of_row, selection.kept)
            _blank_cells(screening, table, settings, suspects)
            counted = replace(counted, rows=suspects.rows & selection.kept if kind.are_people else suspects.rows)
            entering = entering & ~suspects.rows
        if kind.keep not in answers:
            taken |= {name: rows | taken.get(name, np.False_) for name, rows in cells.items()}
        if counted.touched.any():
            _say(screening, table, counted, answers)
    return screening


def _at_the_visits(table: Table, settings: Settings) -> Bools:
    if not settings.roles.time:
        return np.ones(len(table.rows), bool)
    named = settings.named_visits
    visits = read_labels(table, table.column(settings.roles.time), settings, named)
    return np.isin(visits.codes, [code for code in map(visits.find, named) if code is not None])


def _may_name_rows(table: Table, settings: Settings, suspects: Suspects) -> bool:
    """A filter or an exclusion is refused if what it names has gone, so the rows that it removes are left to it."""
    filtered = columns_named(table, (each.column for each in settings.roles.filters))
    return bool(settings.roles.exclusions) or any(column.name in suspects.evidence for column in filtered)


def _drop_rows(
    screening: Screening, table: Table, settings: Settings, suspects: Suspects, person: Ints, kept: Bools
) -> None:
    """A participant who loses every row is excluded, and so stays in the flow of participants."""
    dropped = suspects.rows
    if not dropped.any():
        return
    if not (kept & ~dropped).any():
        raise DataError(f"Every row was {suspects.sign}, so none is left. Use those rows, or open another file.")
    if suspects.kind.are_people:
        if not (settings.roles.time or settings.roles.within_person):
            person = _by_id_and_arm(table, settings)
        stays = np.isin(person, person[kept & ~dropped])
        if (gone := dropped & kept & ~stays).any():
            screening.excluded.append((suspects.kind.reason, table.rows[gone]))
        dropped = dropped & kept & stays
    screening.dropped.append((suspects.kind.reason, table.rows[dropped]))


def _by_id_and_arm(table: Table, settings: Settings) -> Ints:
    """Someone who was entered twice is one person. IDs may start again in each arm."""
    own = -1 - np.arange(len(table.rows))
    if not (ids := named_id(table, settings)):
        return own
    known, arms = identities(ids), filter_labels(table, settings.roles.arm, settings)
    return np.where(known < 0, own, known * (len(arms.levels) + 1) + arms.codes + 1)


def _blank_cells(screening: Screening, table: Table, settings: Settings, suspects: Suspects) -> None:
    for name, rows in suspects.cells.items():
        screening.blanked += [(item.name, table.rows[rows]) for item in items_of(table, table.column(name))]
    if settings.roles.time and suspects.cells:
        empty = suspects.touched & ~suspects.rows
        for column in columns_named(table, (outcome.value for outcome in settings.outcomes)):
            empty &= suspects.cells.get(column.name, np.False_) | ~as_in_the_file(table, column, settings)
        screening.emptied.append((suspects.kind.reason, table.rows[empty]))


def _say(screening: Screening, table: Table, suspects: Suspects, answers: tuple[str, ...]) -> None:
    kind = suspects.kind
    sentence = suspects.sentence(skipped=kind.skip in answers)
    screening.sentences.append(sentence)
    screening.keeps_filled_in |= not (kind.harmless_if_kept or kind.skip in answers)
    if kind.skip in answers or (kind.keep in answers and kind.harmless_if_kept):
        screening.notes.append(Note(sentence, "data"))
    elif kind.keep in answers:
        screening.notes.append(Note(f"{sentence} {kind.risk}", "warning"))
    else:
        doubt = Doubt(
            f"{sentence} {kind.risk}",
            (kind.skipping, kind.keeping),
            f"--assume {kind.skip} or --assume {kind.keep}",
            tuple(table.rows[suspects.touched][:_MOST_SHOWN].tolist()),
            exhaustive=True,
        )
        screening.doubts.append(doubt)
