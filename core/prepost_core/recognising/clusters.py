"""The search for a column whose units, such as clinics or therapy groups, were randomized or treated whole."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Floats, Ints
from prepost_core.reading.language.column_names import CLUSTER, CONTROL, PERSONAL, mentions, named_as_id, words_of
from prepost_core.reading.language.notation import means_no_category
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, as_runs, sampled_rows

_CHANCE = 0.001
_MOST_FOUND = 4
_PURE_SHARE = 0.9  # of clusters must hold one arm only, for a few people may be misrecorded
_MOST_MIXED_SHARE = 0.3  # in a sample. It is lenient, because the whole column is then tested
_FEWEST_IN_ARM = 4  # or it could not hold two clusters
_FEWEST_GROUPS = 3  # in one arm alone. Fewer are likelier to be kinds of treatment
_MATCHED = re.compile(r"pairs?|match\w*")
_TREATED_TOGETHER = re.compile(
    r"\w*(?:groups?|grupp[eo]?n?|groupes?|grup[oa]s?|groep)|grp|class(?:es|e)?|cohort|wave|courses?|kurs\w*|workshop"
    r"|\w*th[eé]rap(?:ist|eut)\w*|terapeut\w*|facilitator|instructor|trainer|coach|teacher|leader|tutor|mentor"
    r"|counsell?or|physio|psychologist|nurse|surgeon|clinician|provider|practitioner|interventionist"
)
_KIND_OF_TREATMENT = re.compile(r"dos(?:e|age|is)|drug|type|respon\w+|adheren\w+|complian\w+|attend\w*")
_DATE_NAME = re.compile(r"\w*dat(?:e|um)|fecha|дата|dob|dt|\w{3,}dtc?|timestamp")
_MONTH = (
    r"(?:jan|febr?)(?:uary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?|(?:sept|nov|dec)(?:ember)?"
    r"|oct(?:ober)?"
)
_LOOSE_DATE = re.compile(rf"(?:19|20)\d\d[01]\d[0-3]\d|[\d ./-]*(?:{_MONTH})[\d ,./-]*\d\d")
_searched = WeakKeyDictionary[Table, tuple[int, str | None]]()  # each change of an option searches again


def unnamed_cluster(table: Table, rows: Ints, arms: Ints, skip: Collection[str] = ()) -> str | None:
    """`rows` are the ascending positions of one row for each person, and `arms` their arms, from 0 up.

    The arm's own column is among those to `skip`.
    """
    columns = [column for column in table.columns if column.name not in skip and not _of_the_person(column)]
    if not columns or len(rows) < 8 or arms.min() == arms.max():
        return None
    key = hash((rows.tobytes(), arms.tobytes(), frozenset(skip)))
    known = _searched.get(table)
    if known is None or known[0] != key:
        in_use = [column for column in table.columns if column.name in skip]
        known = _searched[table] = key, _search(columns, rows, arms, in_use)
    return known[1]


def _of_the_person(column: Column) -> bool:
    return named_as_id(column) or PERSONAL.fullmatch(column.name.lower()) is not None


def _search(columns: list[Column], rows: Ints, arms: Ints, in_use: list[Column]) -> str | None:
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
        if mentions(_MATCHED, other.name) and mentions(CLUSTER, column.name):
            return False
        return (
            _is_crossing(screened[column], screened[other], screened_arms)
            and _is_crossing(units(column), units(other), arms)
            and _mostly_mixed(units(other), arms)
        )

    def is_stratum_by_arm(column: Column) -> bool:
        """Clinics that were matched in pairs are the arm crossed with the pair too. Only the labels tell."""
        arm_labels = (ColumnSample(each, runs).labels for each in in_use)
        return _spell_out_the_arm(samples[column].labels, screened_arms, arm_labels) and any(
            is_arm_crossed_with(column, other) for other in samples if other not in found
        )

    def holds_clusters(column: Column) -> bool:
        if not may_be_cluster(column):
            return False
        treated_together = _named_as_groups(column) and _in_some_arms_only(units(column), arms)
        return (treated_together or _randomized_whole(units(column), arms)) and not _holds_dates(samples[column])

    def rank(column: Column) -> tuple[bool, bool, int]:
        named = mentions(CLUSTER, f"{column.name} {column.label}")
        return not named, not samples[column].whole, -len(pd.unique(units(column)))

    found = list(filter(holds_clusters, samples))
    likeliest = sorted(found, key=rank)[:_MOST_FOUND]
    return next((column.name for column in likeliest if not is_stratum_by_arm(column)), None)


def _holds_dates(sample: ColumnSample) -> bool:
    """An arm is often seen on days of its own."""
    labels = set(sample.labels) - {""}
    dates = sum(_LOOSE_DATE.fullmatch(label) is not None for label in labels)
    if sample.dates or mentions(_DATE_NAME, sample.column.name):
        return True
    return 2 * dates > len(labels) and not mentions(CLUSTER, sample.column.name)  # its codes may look like dates


def _named_as_groups(column: Column) -> bool:
    name = f"{column.name} {column.label}"
    return (mentions(_TREATED_TOGETHER, name) or mentions(CLUSTER, name)) and not mentions(_KIND_OF_TREATMENT, name)


def _in_some_arms_only(units: Ints, arms: Ints) -> bool:
    """Whether one arm has several groups, while in another nearly all are blank, alone or under one value."""
    grouped = ungrouped = False
    for arm in _real_arms(arms):
        sizes = np.unique(units[(arms == arm) & (units >= 0)], return_counts=True)[1]
        groups, most = sizes[sizes > 1], _PURE_SHARE * (arms == arm).sum()
        if len(sizes) <= 1 or sizes.max() >= most or (arms == arm).sum() - groups.sum() >= most:
            ungrouped = True
        else:
            grouped |= len(groups) >= _FEWEST_GROUPS
    return grouped and ungrouped


def _spell_out_the_arm(labels: list[str], arms: Ints, arm_labels: Iterable[list[str]]) -> bool:
    """As "North-Drug" and "North-Placebo" do. Clinics "3a" and "3b" do not, unless the arms are A and B."""
    if not (marks := _words_of_each_arm(labels, arms)):
        return False
    if any(CONTROL.fullmatch(word) for words in marks for word in words):
        return True
    for names in (_words_of_each_arm(each, arms) for each in arm_labels):
        if names and all(map(_abbreviates, marks, names)):
            return True
    return False


def _abbreviates(words: frozenset[str], names: frozenset[str]) -> bool:
    return any(name.startswith(word) or word.startswith(name) for word in words for name in names)


def _words_of_each_arm(labels: list[str], arms: Ints) -> list[frozenset[str]]:
    """The words that all of an arm's labels share. It is empty unless they tell the arms apart."""
    shared_words = []
    for arm in _real_arms(arms):
        own = {label for label, its_arm in zip(labels, arms.tolist(), strict=True) if its_arm == arm and label}
        shared_words.append(frozenset.intersection(*(frozenset(words_of(label)) for label in own or {""})))
    if not all(shared_words) or len(set(shared_words)) < len(shared_words):
        return []
    common = frozenset.intersection(*shared_words)
    return [words - common or words for words in shared_words]


def _real_arms(arms: Ints) -> Ints:
    """A stray label, such as one typing error, is no arm."""
    return np.flatnonzero(np.bincount(arms) >= _FEWEST_IN_ARM)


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
    clusters_per_arm = np.bincount(an_arm[pure], minlength=arms.max() + 1)
    if (clusters_per_arm[_real_arms(arms)] < 2).any():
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
