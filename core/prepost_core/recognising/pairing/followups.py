"""The likeliest follow-ups of a baseline that the user chose."""

from itertools import islice
from weakref import WeakKeyDictionary

from prepost_core.model.messages.words import shortened
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import GLUED, Moment, readings, stem_of
from prepost_core.reading.table import Table
from prepost_core.recognising.change_scores import named_as_change
from prepost_core.recognising.pairing.borrowing import POINTS_FOR_KINSHIP, Lone, lone, shared_stem
from prepost_core.recognising.pairing.kinship import Stem, is_not_measured, kinship
from prepost_core.recognising.pairing.likeness import Likeness, is_copy, is_flag_beside
from prepost_core.recognising.ranking import may_be_outcome
from prepost_core.recognising.samples import ColumnSample, sampled_rows

_SAMPLED_ROWS = 240
_MOST_COMPARED = 60  # of the best by name, and of the nearest in the file
_MOST_LISTED = 8
_SHOWN_VALUES = 3

# Points that are added to those for kinship, and to the likeness of the values, which is at most 2.
_DIFFERS_ONLY_IN_WHEN = 2
_DIFFERS_IN_ONE_WORD = 1  # which may be a time that we do not know
_NAMES_LATER_TIME = 0.5
_NAMES_A_BASELINE = -2.5  # cancels a shared name
_IS_DERIVED = -1.5  # a change, a threshold, a predicted value, or the baseline on another scale
_SAME_SPREAD = 0.5
_WORTH_LISTING = 0.9

_found = WeakKeyDictionary[Table, dict[tuple[str, str], dict[str, str]]]()  # a panel asks at each change


def likely_followups(table: Table, baseline: str | None, arm: str | None) -> dict[str, str]:
    """The columns' names, the likeliest first, each with a few of its values."""
    known, key = _found.setdefault(table, {}), (baseline or "", arm or "")
    if key not in known:
        runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
        samples = {column: ColumnSample(column, runs) for column in table.columns}
        start, arms = (next((samples[each] for each in table.matching(name) if name), None) for name in key)
        others = [each for each in samples.values() if each not in (start, arms)]
        ranked = _ranked(start, others, table.columns.index(start.column), Likeness(arms)) if start else []
        known[key] = {each.column.name: _few_values(each) for each in ranked}
    return known[key]


def first_values(table: Table, name: str) -> str:
    """Of the baseline, to hold those of a follow-up against."""
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    return next((_few_values(ColumnSample(column, runs)) for column in table.matching(name)), "")


def _ranked(baseline: ColumnSample, others: list[ColumnSample], place: int, like: Likeness) -> list[ColumnSample]:
    start = lone(baseline)
    by_name = {each: _points_for_name(start, lone(each)) for each in others}
    best_named = sorted(others, key=lambda each: -by_name[each])[:_MOST_COMPARED]
    nearest = others[max(0, place - _MOST_COMPARED // 2) :][:_MOST_COMPARED]
    compared = filter(may_be_outcome, dict.fromkeys([*best_named, *nearest]))
    points = {each: by_name[each] + _points_for_values(baseline, each, like) for each in compared}
    listed = sorted((each for each in points if points[each] > _WORTH_LISTING), key=lambda each: -points[each])
    return listed[:_MOST_LISTED]


def _points_for_name(baseline: Lone, other: Lone) -> float:
    column = other.sample.column
    points: float = POINTS_FOR_KINSHIP[kinship(baseline.stem, other.stem)]
    if _stems(baseline.sample) & _stems(other.sample):
        points = _DIFFERS_ONLY_IN_WHEN
    elif shared_stem(baseline.sample, other.sample):
        points = _DIFFERS_IN_ONE_WORD
    if other.moment.is_baseline:
        points += _NAMES_A_BASELINE
    elif other.moment != Moment():
        points += _NAMES_LATER_TIME
    if named_as_change(column) or is_not_measured(column):
        points += _IS_DERIVED
    return points


def _stems(sample: ColumnSample) -> set[Stem]:
    """Each way to read the name without a time."""
    options = [each.stem for each in readings(sample.heading) if each.strain <= GLUED]
    return set(options or [stem_of(words_of(sample.heading))]) if sample.heading else set()


def _points_for_values(baseline: ColumnSample, other: ColumnSample, like: Likeness) -> float:
    if not (baseline.numeric and other.numeric):
        answers, others = set(baseline.labels) - {""}, set(other.labels) - {""}
        shared = len(answers & others) / max(len(answers | others), 1)
        return 2 * shared if shared else _IS_DERIVED
    if is_flag_beside(other, baseline) or is_copy(baseline, other):
        return _IS_DERIVED
    return like.overall(baseline, other) + _SAME_SPREAD * like.spread(baseline, other)


def _few_values(sample: ColumnSample) -> str:
    """As they are written, or rounded if the file stores them as numbers."""
    texts = (cell if isinstance(cell, str) else f"{cell:.6g}" for cell in sample.cells)
    shown = (sample.column.value_labels.get(text, text) for text in texts if text)
    return "; ".join([*(shortened(text, 10) for text in islice(shown, _SHOWN_VALUES)), "…"])
