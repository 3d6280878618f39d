"""In a file read as one row for each person: the column, if any, that shows people to have several rows."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from prepost_core.cells.identities import identities
from prepost_core.cells.labels import read_labels
from prepost_core.model.arrays import Ints
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import (
    BODY,
    CLUSTER,
    ID_WORD,
    PERSONAL,
    SITE,
    id_column,
    mentions,
    words_of,
)
from prepost_core.reading.language.time_words import names_a_time
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, as_runs, correlation, sampled_rows

_COLUMNS_SEEN, _COLUMNS_TRIED, _CELLS_TRIED = 100, 12, 200_000
_CHANCE = 1e-4  # several columns are tried in every file, so one must be far beyond chance
_NEARLY_ALL = 0.9
_SAMPLED_ROWS = 400
_FEWEST_PEOPLE = 5  # fewer values than this are categories
_MOST_ROWS_EACH, _MOST_BLANK = 25, 0.1  # an ID has many values, and few gaps
_MOST_SIDES = 4  # eyes, or limbs
_CROSSED_OVER = 0.7  # of the people, since some leave after the first period
_BEYOND_CHANCE = 14  # people who are each in both arms: one half to this power is under `_CHANCE`
_MOST_FACTS, _MOST_DIFFERING = 4, 0.25  # the sex and age of two people differ in half of their pairs or more
_STANDARD_ERRORS = 2.8  # of a correlation, which chance seldom exceeds though several measures are tried
_MOST_SLIPS = 2  # IDs that typing errors may put in a second arm, however small the trial
_MATCHED = re.compile(
    r"pair\w*|\w*pair(?:id)?|paar\w*|pareja|match\w*|twins?|couples?|dyads?|sets?|bloc\w*|batch|birth\w*|dob"
)
_OWN_NUMBER = re.compile(r"patient|pat|pt|participant|subject|subj|person|child|pupil|student|record")
_HEIGHT = re.compile(r"height|taille|grö(?:ss|ß)e|talla|altura")


@dataclass(frozen=True, eq=False)
class Repeats:
    """The rows that share a value of one column."""

    column: Column
    of_row: Ints  # a number for each value, or -1
    arm: Ints  # of each row, or -1
    witnesses: tuple[Column, ...] = ()  # columns that are not in use, and show that those rows are one person's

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
    if roles.id or not measures:
        return None
    most = min(_COLUMNS_TRIED, max(1, _CELLS_TRIED // len(table.rows)))  # an ID stands near the left
    tried = map(repeats_in, islice(_like_ids(table, settings, named), most))
    found_people = (_as_people(each, table, measures, named is not None) for each in tried if each.people)
    return next(filter(None, found_people), None)


def _like_ids(table: Table, settings: Settings, named: Column | None) -> Iterator[Column]:
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    in_models = settings.with_roles(table1=(), stratified_by=()).named_columns()
    taken = {named, *(column for name in in_models for column in table.matching(name))}
    for column in table.columns[:_COLUMNS_SEEN]:
        if column in taken or _is_named_otherwise(column):
            continue
        sample = ColumnSample(column, runs)
        varied = sample.different >= max(_FEWEST_PEOPLE, len(sample.cells) / _MOST_ROWS_EACH)
        if varied and sample.whole and not sample.dates and sample.cells.count("") < _MOST_BLANK * len(sample.cells):
            yield column


def _is_named_otherwise(column: Column) -> bool:
    """As a group of people, a fact about the person or a time, unless it says whose it is: "hospital record"."""
    grouping = any(mentions(each, column.name) for each in (_MATCHED, SITE, CLUSTER, PERSONAL, BODY))
    timed = any(map(names_a_time, words_of(column.name)))
    return (grouping or timed) and not mentions(_OWN_NUMBER, column.name)


def _as_people(repeats: Repeats, table: Table, measures: list[Column], has_own_ids: bool) -> Repeats | None:
    """`has_own_ids`: a column named as IDs are gives each row its own, so these may be pairs of people."""
    in_one_arm = repeats.in_several_arms <= (1 - _NEARLY_ALL) * repeats.people
    if in_one_arm and _are_copies(repeats, measures):
        return repeats
    if has_own_ids and not mentions(ID_WORD, repeats.column.name):
        return None
    if not (_are_regular(repeats) or _are_once_in_each_arm(repeats)):
        return None
    facts = [each for each in table.columns[:_COLUMNS_SEEN] if _is_personal(each)][:_MOST_FACTS]
    if any(_share_differing(repeats, each) > _MOST_DIFFERING for each in facts):
        return None
    if _are_sides(repeats) if in_one_arm else _are_periods(repeats, measures):
        return repeats
    witness = next((each for each in facts if repeats.always_agree(each.distinct[1])), None)
    return replace(repeats, witnesses=(witness,)) if witness and _are_regular(repeats) else None


def _are_copies(repeats: Repeats, measures: list[Column]) -> bool:
    """A copy of the baseline agrees with it too, so the arm or the follow-up must bear it out."""
    if len(measures) < 2 or not repeats.always_agree(measures[0].distinct[1]):
        return False
    return repeats.always_agree(repeats.arm) or repeats.always_agree(measures[-1].distinct[1])


def _are_regular(repeats: Repeats) -> bool:
    """Most have several rows, and as many as one another. The values of a score are shared by any number."""
    counts = np.bincount(repeats.sizes)
    return bool(
        2 * repeats.people >= len(repeats.sizes)
        and (len(counts) <= _MOST_SIDES + 1 or 2 * counts[2:].max() > repeats.people)
    )


def _are_sides(repeats: Repeats) -> bool:
    return bool(repeats.always_agree(repeats.arm) and repeats.sizes.max() <= _MOST_SIDES)


def _are_once_in_each_arm(repeats: Repeats) -> bool:
    arms = np.count_nonzero(np.bincount(repeats.arm[repeats.arm >= 0]))
    few_rows = repeats.sizes.max() <= arms and repeats.people >= _FEWEST_PEOPLE
    return bool(few_rows and repeats.agreement(repeats.arm) <= 1 - _NEARLY_ALL)


def _are_periods(repeats: Repeats, measures: list[Column]) -> bool:
    if not _are_once_in_each_arm(repeats):
        return False
    first, second = repeats.pairs
    nearly_all_cross = repeats.people >= _CROSSED_OVER * len(repeats.sizes)
    if not nearly_all_cross and repeats.people < _BEYOND_CHANCE:
        return False
    # Numbers that count from 1 in each arm look the same, but their rows are apart and have nothing in common.
    every_row = [np.arange(len(repeats.arm))]
    numbers = ColumnSample(repeats.column, every_row).present
    if nearly_all_cross and (not len(numbers) or numbers.min() > 1):
        return True
    if (second == first + 1).mean() >= _NEARLY_ALL:
        return True
    values = (ColumnSample(column, every_row).numbers for column in measures)
    return max(correlation(each[first], each[second]) for each in values) > _STANDARD_ERRORS / math.sqrt(len(first))


def _is_personal(column: Column) -> bool:
    return PERSONAL.fullmatch(column.name.lower()) is not None or _HEIGHT.fullmatch(column.name.lower()) is not None


def _share_differing(repeats: Repeats, fact: Column) -> float:
    """Of a person's rows that give the fact. An age may go up by a year between them."""
    first, second = (rows[:_SAMPLED_ROWS] for rows in repeats.pairs)
    rows = np.union1d(first, second)
    sample = ColumnSample(fact, as_runs(rows))
    first, second, labels = rows.searchsorted(first), rows.searchsorted(second), np.array(sample.labels)
    given = (labels[first] != "") & (labels[second] != "")
    near = (np.abs(sample.numbers[first] - sample.numbers[second]) <= 1) & (sample.different > _FEWEST_PEOPLE)
    return float(((labels[first] != labels[second]) & ~near)[given].mean()) if given.any() else 0.0
