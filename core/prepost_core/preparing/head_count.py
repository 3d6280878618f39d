"""Whose row is whose, as the analysis will have it once its questions about the rows are answered with yes."""

from contextlib import suppress

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.cells.labels import Labels
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.repairs.blank_labels import filled_down
from prepost_core.preparing.repairs.person_ids import doubting_shared_ids, with_counted_ids, with_ids_by_arm
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.row_order import are_same_people

_FEWEST_ROWS_EACH = 1.25  # for an ID in one arm. With fewer, its rows are the periods of a crossover


def person_of_row(ids: Column) -> Ints:
    """From 0 up, or -1 for a row with no ID."""
    known = identities(ids)[filled_ids(ids)]
    people = np.full(len(known), -1, np.intp)
    people[known >= 0] = pd.factorize(known[known >= 0])[0]
    return people


def with_arms_filled_down(table: Table, settings: Settings) -> Table:
    """If the arm is written only on the first row of its block."""
    try:
        return filled_down(table, settings)
    except QuestionError:
        with suppress(QuestionError):
            return filled_down(table, _assuming(settings, "fill-down"))
    return table


def people_apart(table: Table, settings: Settings, people: Ints, arms: Labels) -> Ints:
    """`people` go by the IDs alone, which may start again in each arm, or are a first guess if there are none."""
    roles = settings.roles
    if not roles.id:
        with suppress(QuestionError):
            table, settings = with_counted_ids(table, _assuming(settings, "consecutive-rows"))
            return person_of_row(table.column(settings.roles.id or ""))
    elif "ids-restart" in roles.assumptions or _ids_restart(table, settings, people, arms.codes):
        return person_of_row(with_ids_by_arm(table, _assuming(settings, "ids-restart")).column(roles.id))
    return people


def _ids_restart(table: Table, settings: Settings, people: Ints, arms: Ints) -> bool:
    """Most IDs are in several arms, and their rows there have nothing in common."""
    known = np.flatnonzero((people >= 0) & (arms >= 0))
    an_arm = np.zeros(people.max() + 1, np.intp)
    an_arm[people[known]] = arms[known]
    if (an_arm[people[known]] == arms[known]).all() or not doubting_shared_ids(table, settings).obstacle:
        return False
    firsts = known[np.unique(people[known] * (arms.max() + 1) + arms[known], return_index=True)[1]]
    if len(known) < _FEWEST_ROWS_EACH * len(firsts):
        return False
    same_id = np.diff(people[firsts]) == 0
    columns = [each for each in table.columns if each.name not in (settings.roles.id, settings.roles.time)]
    return not are_same_people(columns, firsts[:-1][same_id], firsts[1:][same_id])


def _assuming(settings: Settings, assumption: str) -> Settings:
    return settings.with_roles(assumptions=(*settings.roles.assumptions, assumption))
