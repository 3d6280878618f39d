"""In a file read as one row for each person: the column, if any, that shows people to have several rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from prepost_core.cells.identities import identities
from prepost_core.cells.labels import read_labels
from prepost_core.model.arrays import Ints
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import id_column
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, correlation, sampled_rows

_COLUMNS_SEEN, _COLUMNS_TRIED, _CELLS_TRIED = 100, 12, 200_000
_CHANCE = 1e-4  # several columns are tried in every file, so one must be far beyond chance
_NEARLY_ALL = 0.9
_SAMPLED_ROWS = 400
_FEWEST_PEOPLE = 5  # fewer values than this are categories
_MOST_ROWS_EACH, _MOST_BLANK = 25, 0.1  # an ID has many values, and few gaps
_MOST_SIDES = 4  # eyes, or limbs
_CROSSED_OVER = 0.7  # of the people, since some leave after the first period
_STANDARD_ERRORS = 2.8  # of a correlation, which chance seldom exceeds though several measures are tried
_MOST_SLIPS = 2  # IDs that typing errors may put in a second arm, however small the trial


@dataclass(frozen=True, eq=False)
class Repeats:
    """The rows that share a value of one column."""

    column: Column
    of_row: Ints  # a number for each value, or -1
    arm: Ints  # of each row, or -1

    @cached_property
    def sizes(self) -> Ints:
        sizes = np.bincount(self.of_row[self.of_row >= 0])
        return sizes[sizes > 0]

    @property
    def people(self) -> int:
        """How many have several rows."""
        return int((self.sizes > 1).sum())

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """Each row, and the next row of the same person."""
        order = np.argsort(self.of_row, kind="stable")
        same = (self.of_row[order[1:]] == self.of_row[order[:-1]]) & (self.of_row[order[1:]] >= 0)
        return order[:-1][same], order[1:][same]

    def agreement(self, codes: Ints) -> float:
        """The share of those pairs that have one value."""
        first, second = self.pairs
        return float((codes[first] == codes[second]).mean())

    def always_agree(self, codes: Ints) -> bool:
        """And not by chance."""
        shares = np.unique(codes, return_counts=True)[1] / len(codes)
        return self.agreement(codes) >= _NEARLY_ALL and float(shares @ shares) ** len(self.pairs[0]) < _CHANCE

    @cached_property
    def in_several_arms(self) -> int:
        first, second = self.pairs
        differ = (self.arm[first] != self.arm[second]) & (self.arm[first] >= 0) & (self.arm[second] >= 0)
        return len(np.unique(self.of_row[first[differ]]))


def named_id(table: Table, settings: Settings) -> Column | None:
    return table.column(settings.roles.id) if settings.roles.id else id_column(table)


def more_than_slips(in_several_arms: int, smaller_arm: float) -> bool:
    """Whether so many IDs are in more than one arm that it must be the design, or the numbering."""
    return bool(in_several_arms > _MOST_SLIPS and in_several_arms >= smaller_arm / 2)


def repeated_people(table: Table, settings: Settings) -> Repeats | None:
    """By the ID column or, if that shows no repeats, by the values of the others."""
    roles, outcome = settings.roles, settings.outcomes[0]
    if roles.time or not table.matching(roles.arm):
        return None
    arms = read_labels(table, table.column(roles.arm), settings, [roles.control], roles.arm_merges, is_arm=True).codes

    def repeats_in(column: Column) -> Repeats:
        return Repeats(column, np.where(arms >= 0, identities(column), -1), arms)

    named = named_id(table, settings)
    if named and (found := repeats_in(named)).people:
        return found
    measures = [column for name in outcome.every_visit for column in table.matching(name)[:1]]
    if roles.id or len(measures) < 2:
        return None
    most = min(_COLUMNS_TRIED, max(1, _CELLS_TRIED // len(table.rows)))  # an ID stands near the left
    tried = map(repeats_in, islice(_like_ids(table, settings, named), most))
    return next((each for each in tried if each.people and _are_people(each, measures)), None)


def _like_ids(table: Table, settings: Settings, named: Column | None) -> Iterator[Column]:
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    in_models = settings.with_roles(table1=(), stratified_by=()).named_columns()
    taken = {named, *(column for name in in_models for column in table.matching(name))}
    for column in table.columns[:_COLUMNS_SEEN]:
        sample = ColumnSample(column, runs)
        varied = column not in taken and sample.different >= max(_FEWEST_PEOPLE, len(sample.cells) / _MOST_ROWS_EACH)
        if varied and sample.whole and not sample.dates and sample.cells.count("") < _MOST_BLANK * len(sample.cells):
            yield column


def _are_people(repeats: Repeats, measures: list[Column]) -> bool:
    if repeats.in_several_arms <= (1 - _NEARLY_ALL) * repeats.people:
        return _are_people_in_one_arm(repeats, measures)
    return _are_people_in_each_arm(repeats, measures)


def _are_people_in_one_arm(repeats: Repeats, measures: list[Column]) -> bool:
    baseline, followup = (column.distinct[1] for column in (measures[0], measures[-1]))
    # A copy of the baseline agrees with it too, so the arm or the follow-up must bear it out.
    by_arm = repeats.always_agree(repeats.arm)
    if repeats.always_agree(baseline) and (by_arm or repeats.always_agree(followup)):
        return True
    return by_arm and repeats.sizes.max() <= _MOST_SIDES and repeats.people >= len(repeats.sizes) / 2


def _are_people_in_each_arm(repeats: Repeats, measures: list[Column]) -> bool:
    sizes = repeats.sizes
    arms = len(np.unique(repeats.arm[repeats.arm >= 0]))
    once_in_each = sizes.max() <= arms and repeats.agreement(repeats.arm) <= 1 - _NEARLY_ALL
    if not (once_in_each and repeats.people >= max(_FEWEST_PEOPLE, _CROSSED_OVER * len(sizes))):
        return False
    # Numbers that count from 1 in each arm look the same, but their rows have nothing in common.
    every_row = [np.arange(len(repeats.arm))]
    numbers = ColumnSample(repeats.column, every_row).present
    if not len(numbers) or numbers.min() > 1:
        return True
    first, second = repeats.pairs
    values = (ColumnSample(column, every_row).numbers for column in measures)
    return max(correlation(each[first], each[second]) for each in values) > _STANDARD_ERRORS / math.sqrt(len(first))
