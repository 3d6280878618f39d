"""Whether an outcome's columns are yes/no, for a window that asks before it estimates."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from prepost_core.cells.labels import read_labels
from prepost_core.cells.yes_no.possible_events import possible_events
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.head_count import person_of_row
from prepost_core.preparing.people.selection import select
from prepost_core.reading.table import Table


def followup_columns(settings: Settings, outcome: Outcome) -> tuple[str, ...]:
    if settings.roles.time:
        return (outcome.value,) if outcome.value else ()
    return outcome.followups


def events_of(table: Table, settings: Settings, outcome: Outcome) -> tuple[str, ...]:
    """The values of which one may be its event. Empty if it is not yes/no, or if its columns are not there."""
    if outcome.responder or not (names := followup_columns(settings, outcome)):
        return ()
    with suppress(PrePostError):
        if settings.roles.time and settings.roles.filters:  # its column may hold other measures too
            table = table.only_rows(np.flatnonzero(select(table, settings).kept))
        return possible_events(table, list(map(table.column, names)), settings, np.ones(len(table.rows), bool))
    return ()


def as_yes_no_if_so(table: Table, settings: Settings, outcome: Outcome) -> Outcome:
    """Its event is then still to be named. It needs no baseline, so none is waited for."""
    if outcome.is_yes_no or outcome.taken_as or not events_of(table, settings, outcome):
        return outcome
    if not outcome.baseline or _has_no_baseline_visit(table, settings, outcome):
        outcome = replace(outcome, baseline=None)
    return outcome.with_event("")


def _has_no_baseline_visit(table: Table, settings: Settings, outcome: Outcome) -> bool:
    """In a long file: its column is blank at that visit, or only repeats one answer on each of a person's rows."""
    roles = settings.roles
    if not (roles.time and table.matching(roles.time) and roles.id and table.matching(roles.id)):
        return False
    visits = read_labels(table, table.column(roles.time), settings, outcome.every_visit)
    if (start := visits.find(outcome.baseline or "")) is None:
        return False
    answers = read_labels(table, table.column(outcome.value or ""), settings).codes
    given = answers >= 0
    people = person_of_row(table.column(roles.id))[given]
    never_changes = np.unique([people, answers[given]], axis=1).shape[1] == len(np.unique(people))
    return never_changes or not (given & (visits.codes == start)).any()
