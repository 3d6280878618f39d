"""The measures of a table that has a row for each visit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prepost_core.cells.labels import Labels
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import Moment, Phase, names_a_time, readings, stem_of
from prepost_core.recognising.change_scores import computed_from, may_be_change, named_as_change
from prepost_core.recognising.pairing.kinship import is_not_measured
from prepost_core.recognising.pairing.likeness import Likeness
from prepost_core.recognising.ranking import Found, may_be_outcome, ranked, share_words
from prepost_core.recognising.samples import ColumnSample, share_varying
from prepost_core.recognising.visit_times import may_be_in_order, moments_of, time_order
from prepost_core.recognising.wide_measures import wide_measures

_MOST_VISITS = 200
_MOST_COMPARED = 40
_UNSCHEDULED = re.compile(
    r"uns(?:ch|\b)|unplanned|early.?(?:term|disc|with|exit)|premature|retrieval|adverse|ungeplant|no programad",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\w*(?:days?|dy|weeks?|months?|years?|time|elapsed)")
_ANY_MEASURE = {"val", "value", "score", "y", "outcome", "measure"}
_VARYING_SHARE = 0.1  # of people: a fact about the person differs between their rows only by a slip
_RISING_SHARE = 0.95  # of a clock's steps, for a few dates may be wrong
_PLANNED_SHARE = 0.8  # of people follow the plan, and the rest may have dropped out
_COPIED_SHARE = 0.9  # of rows, for a few may have been corrected in one column only
# Added to the likeness of a measure and a baseline column, which is at most 2.
_SHARES_WORDS = 1
_ADDS_UP = 2  # a column of changes that links the two is nearly proof


@dataclass(frozen=True)
class VisitOrder:
    labels: Labels
    order: list[int]  # of the labels' levels, in time
    moments: list[Moment]  # for each level
    planned: list[int]  # in time, without unscheduled visits


def find_schedule(visits: Labels, person_of_row: Ints, arm_of_row: Ints | None) -> VisitOrder:
    count, dated = min(len(visits.levels), _MOST_VISITS), (visits.codes >= 0) & (visits.codes < _MOST_VISITS)
    codes = visits.codes[dated]
    sizes = np.bincount(codes, minlength=count)
    moments = moments_of(visits.levels[:count])
    # Where the names do not say, a person's rows usually follow one another in time.
    places = pd.Series(codes).groupby(person_of_row[dated]).cumcount().to_numpy()
    order = np.argsort(np.bincount(codes, places, count) / sizes.clip(1), kind="stable").tolist()
    if not may_be_in_order([visits.levels[level] for level in order], [moments[level] for level in order]):
        order = [order[index] for index in time_order([moments[level] for level in order])]
    rare = sizes.max(initial=0) / 20
    planned = [level for level in order if sizes[level] > rare and not _UNSCHEDULED.search(visits.levels[level])]
    if arm_of_row is not None and (arm_of_row >= 0).all():  # REDCap's arms can each have visits of their own
        arms_at = np.bincount(pd.unique(arm_of_row[dated] * count + codes) % max(count, 1), minlength=count)
        shared = [level for level in planned if arms_at[level] > 1]
        planned = shared if len(shared) > 1 else planned
    return VisitOrder(visits, order, moments, planned)


def long_measures(
    samples: Sequence[ColumnSample], schedule: VisitOrder, people: Ints, visits: Ints, arm: ColumnSample | None
) -> tuple[OutcomeCandidate, ...]:
    """`people` and `visits` are those of the sampled rows."""
    values, constant, changes = _by_kind([each for each in samples if each is not arm], schedule, people, visits)
    baselines = {each: stem for each in constant if (stem := _baseline_stem(each)) is not None}
    values = [each for each in values if each.numeric] or values
    own = _own_baselines(values, baselines, changes, Likeness(arm))
    derived = {
        each
        for value, baseline in own.items()
        for each in values[:_MOST_COMPARED]
        if each not in own and may_be_change(each, baseline) and computed_from(each, baseline, [value])
    }
    found = (_measure(each, own.get(each), schedule, visits) for each in values if each not in derived)
    return ranked([each for each in found if each]) + _in_two_columns(constant, schedule, visits, arm)


def _by_kind(
    samples: Sequence[ColumnSample], schedule: VisitOrder, people: Ints, visits: Ints
) -> tuple[list[ColumnSample], list[ColumnSample], list[ColumnSample]]:
    """The columns that are measured at each visit, the numbers that each person has once, and the changes."""
    persons, levels = people.tolist(), visits.tolist()
    values, constant, changes = [], [], []
    for sample in filter(may_be_outcome, samples):
        cells = sample.numbers.tolist() if sample.numeric else sample.labels
        if named_as_change(sample.column):
            changes.append(sample)
        elif share_varying(cells, persons) > _VARYING_SHARE:
            same_for_all = share_varying(cells, levels) == 0
            if not (same_for_all or _is_clock(sample, schedule, people, visits) or _is_planned(sample, people)):
                values.append(sample)
        elif sample.numeric:
            constant.append(sample)
    return values, constant, changes


def _in_two_columns(
    constant: list[ColumnSample], schedule: VisitOrder, visits: Ints, arm: ColumnSample | None
) -> tuple[OutcomeCandidate, ...]:
    """Each of REDCap's forms has fields of its own: "chol_bl" is filled at one visit, and "chol_6m" at another."""
    by_name = {each.column.name: each for each in constant}
    measures = []
    for each in wide_measures(constant, arm):
        attended = set(visits[~np.isnan(by_name[each.visits[-1]].numbers)].tolist())
        last = [schedule.labels.levels[level] for level in schedule.planned if level in attended][-1:]
        if last and each.sure:
            measures.append(replace(each, value=each.visits[-1], visits=tuple(last)))
    return tuple(measures)


def _is_clock(sample: ColumnSample, schedule: VisitOrder, people: Ints, visits: Ints) -> bool:
    """The days since randomization rise for everyone. Days with headache do not."""
    if sample.counts_rows:
        return True
    if not sample.numeric or not any(_CLOCK.fullmatch(w) or names_a_time(w) for w in words_of(sample.column.name)):
        return False
    known = np.flatnonzero(~np.isnan(sample.numbers) & np.isin(visits, schedule.planned))
    rows = known[np.lexsort((np.argsort(schedule.order)[visits[known]], people[known]))]
    steps = np.diff(sample.numbers[rows])[(np.diff(people[rows]) == 0) & (np.diff(visits[rows]) != 0)]
    return len(steps) > 0 and bool((steps > 0).mean() > _RISING_SHARE)


def _is_planned(sample: ColumnSample, people: Ints) -> bool:
    """Everyone has the same values: the number of a repeated reading, or the dose of a step."""
    if not sample.numeric or sample.different > 12:
        return False
    by_person: dict[int, list[float]] = {}
    for person, number in zip(people.tolist(), np.nan_to_num(sample.numbers).tolist(), strict=True):
        by_person.setdefault(person, []).append(number)
    usual, count = Counter(map(tuple, by_person.values())).most_common(1)[0]
    return len(set(usual)) > 1 and count > max(3, _PLANNED_SHARE * len(by_person))


def _baseline_stem(sample: ColumnSample) -> tuple[str, ...] | None:
    if is_not_measured(sample.column):
        return None
    options = (each for text in (sample.heading, sample.column.label) for each in readings(text))
    return next((each.stem for each in options if each.moment.is_baseline), None)


def _own_baselines(
    values: list[ColumnSample],
    baselines: dict[ColumnSample, tuple[str, ...]],
    changes: list[ColumnSample],
    like: Likeness,
) -> dict[ColumnSample, ColumnSample]:
    """Each baseline column goes to one measure: by its name or, if it is only called "base", by its values."""
    by_stem = {stem_of(words_of(each.column.name)): each for each in reversed(values)}
    own = {by_stem[stem]: baseline for baseline, stem in reversed(baselines.items()) if stem and stem in by_stem}
    matches = []
    for baseline in [each for each in baselines if each not in set(own.values())][:_MOST_COMPARED]:
        stem = baselines[baseline]
        for value in values[:_MOST_COMPARED]:
            named = share_words(stem, words_of(value.column.name))
            if not (value.numeric and (named or set(stem) <= _ANY_MEASURE)):
                continue
            if like.size(value, baseline) > 0:
                matches.append((_fit(value, baseline, named, changes, like), value, baseline))
    for _, value, baseline in sorted(matches, key=lambda match: -match[0]):
        if value not in own and baseline not in own.values():
            own[value] = baseline
    return own


def _fit(
    value: ColumnSample, baseline: ColumnSample, named: bool, changes: list[ColumnSample], like: Likeness
) -> float:
    points = _SHARES_WORDS if named else 0
    if any(computed_from(change, baseline, [value]) for change in changes[:4]):
        points += _ADDS_UP
    return points + like.overall(value, baseline)


def _measure(sample: ColumnSample, own: ColumnSample | None, schedule: VisitOrder, visits: Ints) -> Found | None:
    levels = measured_at(sample, schedule, visits)
    if not levels:
        return None
    names, moments = schedule.labels.levels, schedule.moments
    before = [level for level in levels if moments[level].is_baseline]
    start = before[-1] if before else levels[0]
    later = [level for level in levels[levels.index(start) + 1 :] if level not in before]
    if own and not before and not _repeats(own, sample, visits == start):
        baseline, later, sure = own.column.name, levels, True
    elif own and before and (own.column.name == "BASE" or moments[start].phase == Phase.SCREENING):
        baseline, sure = own.column.name, True  # CDISC's analysis files define the baseline in that column
    else:
        baseline = names[start]
        sure = own is not None or _is_surely_baseline(moments[start], [moments[level] for level in later])
    if not later:
        return None
    column = sample.column
    label = column.label if column.label != column.name else ""
    measure = OutcomeCandidate(column.name, baseline, tuple(names[level] for level in later), column.name, sure, label)
    return Found(measure, stem_of(words_of(column.name)), sample, sure)


def measured_at(sample: ColumnSample, schedule: VisitOrder, visits: Ints) -> list[int]:
    """The planned visits at which anyone has a value, in time."""
    filled = ~np.isnan(sample.numbers) if sample.numeric else np.array(sample.labels) != ""
    attended = set(visits[filled].tolist())
    return [level for level in schedule.planned if level in attended]


def _is_surely_baseline(first: Moment, later: list[Moment]) -> bool:
    """By its name, or as visit 1 of 2. After a screening visit, "Day 1" may be the true baseline."""
    if first.is_baseline:
        return first.phase != Phase.SCREENING or len(later) == 1
    return first.number == 1 and not first.days and len(later) == 1 and later[0].number == 2


def _repeats(baseline: ColumnSample, value: ColumnSample, rows: Bools) -> bool:
    """Whether the baseline column is a copy of the first visit."""
    gaps = (baseline.numbers - value.numbers)[rows]
    gaps = gaps[~np.isnan(gaps)]
    return len(gaps) > 0 and bool((np.abs(gaps) < 1e-6).mean() > _COPIED_SHARE)
