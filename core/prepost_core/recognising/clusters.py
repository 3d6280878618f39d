"""The search for a column whose units, such as clinics, were randomized whole."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Floats, Ints
from prepost_core.reading.language.column_names import CLUSTER, PERSONAL, mentions, named_as_id
from prepost_core.reading.language.notation import means_no_category
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, as_runs, sampled_rows

_CHANCE = 0.001
_MOST_FOUND = 4
_PURE_SHARE = 0.9  # of clusters must hold one arm only, for a few people may be misrecorded
_MOST_MIXED_SHARE = 0.3  # in a sample. It is lenient, because the whole column is then tested
_MATCHED = re.compile(r"pairs?|match\w*")
_searched = WeakKeyDictionary[Table, tuple[int, str | None]]()  # each change of an option searches again


def unnamed_cluster(table: Table, rows: Ints, arms: Ints, skip: Collection[str] = ()) -> str | None:
    """`rows` are the ascending positions of one row for each person, and `arms` their arms, from 0 up."""
    columns = [column for column in table.columns if column.name not in skip and not _of_the_person(column)]
    if not columns or len(rows) < 8 or arms.min() == arms.max():
        return None
    key = hash((rows.tobytes(), arms.tobytes(), frozenset(skip)))
    known = _searched.get(table)
    if known is None or known[0] != key:
        known = _searched[table] = key, _search(columns, rows, arms)
    return known[1]


def _of_the_person(column: Column) -> bool:
    return named_as_id(column) or PERSONAL.fullmatch(column.name.lower()) is not None


def _search(columns: list[Column], rows: Ints, arms: Ints) -> str | None:
    """Whatever describes a clinic, such as its size, is found beside the clinic itself. The likeliest is named."""
    most = 100 if len(columns) > 150 else max(240, min(2000, len(rows) // 20))
    screened_people = np.concatenate(sampled_rows(len(rows), most))
    screened_arms, runs = arms[screened_people], as_runs(rows[screened_people])
    samples = {column: ColumnSample(column, runs) for column in columns}
    screened = {column: _codes(np.array(sample.cells, object)) for column, sample in samples.items()}
    counts = {column: _mixed_and_shared(codes, screened_arms) for column, codes in screened.items()}
    units = cache(lambda column: screened[column] if len(rows) <= most else _units(column, rows))

    def may_be_cluster(column: Column) -> bool:
        """A level that holds several arms in the sample does so in the whole. A cluster's code is no measurement."""
        (mixed, shared), sample = counts[column], samples[column]
        if mixed > max(2, _MOST_MIXED_SHARE * shared):
            return False
        return len(rows) <= most or 2 * sample.different < most or not sample.numeric or sample.whole

    def is_arm_crossed_with(column: Column, other: Column) -> bool:
        # Clinics that were randomized within pairs are the arm crossed with the pair, and clusters all the same.
        if mentions(_MATCHED, other.name) and mentions(CLUSTER, column.name):
            return False
        return (
            _is_crossing(screened[column], screened[other], screened_arms)
            and _is_crossing(units(column), units(other), arms)
            and _mostly_mixed(units(other), arms)
        )

    def rank(column: Column) -> tuple[bool, bool, int]:
        named = mentions(CLUSTER, f"{column.name} {column.label}")
        return not named, not samples[column].whole, -len(pd.unique(units(column)))

    found = [column for column in samples if may_be_cluster(column) and _randomized_whole(units(column), arms)]
    others = samples.keys() - set(found)
    likeliest = sorted(found, key=rank)[:_MOST_FOUND]
    return next((c.name for c in likeliest if not any(is_arm_crossed_with(c, other) for other in others)), None)


def _units(column: Column, rows: Ints) -> Ints:
    part = replace(column, positions=column.positions[rows])
    texts, codes = part.written()
    cells = np.array(["" if text in column.declared_missing else text for text in texts], object)
    stored = pd.factorize(part.stored)[0]
    return np.where(stored >= 0, len(texts) + stored, _codes(cells)[codes])


def _codes(cells: np.ndarray) -> Ints:
    codes, levels = pd.factorize(cells)
    blank = [
        isinstance(cell, str) and (not cell or (not cell[-1].isdigit() and means_no_category(cell))) for cell in levels
    ]
    return np.where(np.array(blank)[codes], -1, codes)


def _sizes_and_purity(units: Ints, arms: Ints) -> tuple[Ints, Ints, Ints]:
    """For each level: its people, how many arms they are in, and one of those arms."""
    known = units >= 0
    units, arms, count = units[known], arms[known], int(arms.max()) + 1
    sizes = np.bincount(units)
    pairs = pd.unique(units * count + arms)
    an_arm = np.zeros(len(sizes), np.intp)
    an_arm[units] = arms
    used = sizes > 0
    return sizes[used], np.bincount(pairs // count, minlength=len(sizes))[used], an_arm[used]


def _mixed_and_shared(units: Ints, arms: Ints) -> tuple[int, int]:
    sizes, arms_held, _ = _sizes_and_purity(units, arms)
    return int((arms_held > 1).sum()), int((sizes > 1).sum())


def _randomized_whole(units: Ints, arms: Ints) -> bool:
    sizes, arms_held, an_arm = _sizes_and_purity(units, arms)
    shared = sizes > 1
    pure = shared & (arms_held == 1)
    if 2 * shared.sum() <= len(sizes) or pure.sum() < _PURE_SHARE * shared.sum():
        return False
    people = np.bincount(arms)
    # A stray label, such as one typing error, is no arm that needs two clusters.
    is_real_arm = people > min(3, len(arms) / 30)
    clusters_per_arm = np.bincount(an_arm[pure], minlength=len(people))
    if (clusters_per_arm[is_real_arm] < 2).any():
        return False
    shares = np.bincount(arms[units >= 0]) / (units >= 0).sum()
    by_chance = sum(share ** sizes[shared].astype(float) for share in shares)
    return _is_rare(np.asarray(by_chance), int(pure.sum()))


def _is_rare(chances: Floats, successes: int) -> bool:
    """Whether P(at least this many of these independent events) < 0.001."""
    excess = successes - chances.sum()
    if excess <= 0:
        return False
    if math.exp(-2 * excess**2 / len(chances)) < _CHANCE:  # Hoeffding's bound
        return True
    failures = np.zeros(len(chances) - successes + 1)  # the chance of each allowed number of them
    failures[0] = 1
    for chance in chances:
        failures = failures * chance + np.concatenate([[0], failures[:-1]]) * (1 - chance)
    return bool(failures.sum() < _CHANCE)


def _is_crossing(units: Ints, other: Ints, arms: Ints) -> bool:
    """Whether the units are just the arm crossed with the other column."""
    known = (units >= 0) & (other >= 0)
    if known.sum() < 0.9 * (units >= 0).sum():
        return False
    crossed = other[known] * (arms.max() + 1) + arms[known]
    cells = len(pd.unique(crossed))
    return cells == len(pd.unique(units[known])) == len(pd.unique(crossed * (units.max() + 1) + units[known]))


def _mostly_mixed(units: Ints, arms: Ints) -> bool:
    mixed, shared = _mixed_and_shared(units, arms)
    return 2 * mixed > shared
