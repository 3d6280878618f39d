"""Whose each row is, under which treatment and in which period. Nothing is refused here."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.orders import period_number
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.visit_times import in_time_order

_YEAR_FIRST = re.compile(r"\d{4}\D\d\d?\D\d\d?.*")
_LETTERED = re.compile(r"(?:\w+ )?[A-Fa-f]")  # as "Period A" is


@dataclass(frozen=True, eq=False)
class Allocation:
    """Each array has a value for each row of the table."""

    table: Table
    ids: Column
    person: Ints  # from 0. A row with no ID is a person of its own
    treatments: Labels
    treatment: Ints  # index into their levels, or -1
    periods: Labels | None
    period_names: tuple[str, ...]  # in time order
    period: Ints  # index into those, or -1
    by_row_order: bool = False  # the periods' names do not say which came first

    @property
    def people(self) -> int:
        return int(self.person.max()) + 1

    @cached_property
    def entry(self) -> Ints:
        """A number for each person under each treatment, and under none."""
        return paired_codes(self.person, self.treatment)

    def having(self, rows: Bools) -> Bools:
        """For each person, whether any of these rows is theirs."""
        return np.bincount(self.person[rows], minlength=self.people) > 0

    def treatments_each(self, rows: Bools) -> Ints:
        """For each person, how many treatments these rows hold."""
        given = np.flatnonzero(rows & (self.treatment >= 0))
        one_of_each = given[np.unique(self.entry[given], return_index=True)[1]]
        return np.bincount(self.person[one_of_each], minlength=self.people)


def paired_codes(first: Ints, second: Ints) -> Ints:
    """A number for each pair, from 0 in the order of the rows. The second may be -1."""
    return np.asarray(pd.factorize(first * (second.max() + 2) + second + 1)[0], np.intp)


def id_of(table: Table, roles: Roles) -> Column:
    if not roles.id:
        raise DataError("If each person had every treatment, choose the column that identifies them (--id).")
    return table.column(roles.id)


def person_of_rows(ids: Column) -> Ints:
    known = identities(ids)[filled_ids(ids)]
    return np.asarray(pd.factorize(np.where(known < 0, -1 - np.arange(len(known)), known))[0], np.intp)


def allocation_of(table: Table, settings: Settings) -> Allocation:
    roles = settings.roles
    ids, named = id_of(table, roles), [roles.control, *roles.treatments]
    person = person_of_rows(ids)
    treatments = read_labels(table, table.column(roles.arm), settings, named, roles.arm_merges, is_arm=True)
    if not roles.period:
        return Allocation(table, ids, person, treatments, treatments.codes, None, (), np.full(len(person), -1))
    periods = read_labels(table, table.column(roles.period), settings)
    treatment, period = treatments.codes, periods.codes
    if roles.time:  # either may be written on only one of a period's visits
        treatment = _from_fellow_rows(treatment, person, period)
        period = _from_fellow_rows(period, person, treatment)
    by_name = _by_their_names(periods.levels)
    order = by_name or _as_the_rows_stand(person, period)
    place = np.full(len(order) + 1, -1)
    place[order] = np.arange(len(order))
    names = tuple(periods.levels[code] for code in order)
    return Allocation(table, ids, person, treatments, treatment, periods, names, place[period], not by_name)


def _from_fellow_rows(codes: Ints, person: Ints, other: Ints) -> Ints:
    """A blank takes the code of the person's rows that have the same `other`."""
    spell, given = paired_codes(person, other), (codes >= 0) & (other >= 0)
    of_spell = np.full(spell.max() + 1, -1)
    of_spell[spell[given]] = codes[given]
    return np.where(codes < 0, of_spell[spell], codes)


def _by_their_names(labels: list[str]) -> list[int]:
    """The labels stand in natural order. Empty, if their names do not settle the order in time."""
    codes = list(range(len(labels)))
    numbers = [number for label in labels if (number := period_number(label)) is not None]
    if len(numbers) == len(labels):
        return sorted(codes, key=numbers.__getitem__)
    if all(map(_YEAR_FIRST.fullmatch, labels)) or all(map(_LETTERED.fullmatch, labels)):
        return codes
    if all(len(re.findall(r"\d+", label)) == 1 for label in labels):
        return [labels.index(label) for label in in_time_order(labels)]
    return []


def _as_the_rows_stand(person: Ints, period: Ints) -> list[int]:
    """By how far down each period usually stands among its person's rows."""
    place = pd.Series(period).groupby(person).cumcount()
    usual = place.groupby(period).mean().drop(-1, errors="ignore")
    return [int(code) for code in usual.sort_values(kind="stable").index]
