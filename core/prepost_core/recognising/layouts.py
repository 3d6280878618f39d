"""Whether a person has a row for each visit, and which columns say who and when."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from prepost_core.cells.identities import identities
from prepost_core.model.arrays import Ints
from prepost_core.model.description import Layout
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import mentions, named_as_id, words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, names_a_time, readings
from prepost_core.recognising.samples import ColumnSample, share_varying

_MOST_VISITS = 60
_VISIT = re.compile(
    r"a?visit(?:n|num|no|nr)?|timepoints?|tpt?|atpt|event|occ|followup|fu|prepost|measurement|messzeitpunkt|zeit|tijd"
    r"|meetmoment|moment|evaluaci[oó]n|avaliação|время|时间\w*|访视|時点|시점"
)
_PARAMETER = re.compile(
    r"param(?:cd|eter)?|\w\wtest(?:cd)?|testcd|variable|measure|outcome|endpoint|analyte|instrument|scale|item|metric"
)
_VALUE = re.compile(r"aval|value|val|result|\w\wstresn|wert|valor|valeur")


def find_layout(samples: Sequence[ColumnSample], has_wide_measure: bool) -> Layout:
    """`has_wide_measure`: some columns look like the visits of one measure, so rows need more proof."""
    codes = cache(lambda sample: identities(sample.column))
    few_valued = [each for each in samples if 2 <= each.different <= _MOST_VISITS]
    scored = sorted(((_time_score(each), each) for each in few_valued), key=lambda pair: -pair[0])
    times = [each for score, each in scored if score >= 2][:4]
    ids = list(_id_candidates(samples))
    for time in times:
        for person in (each for each in ids if each is not time):
            named = named_as_id(person.column)
            unique, visits = _crossing(codes(person), codes(time))
            if visits < 1.25 or not (named or (unique >= 0.95 and _holds_an_arm(person, few_valued, time))):
                continue
            parameter = _parameter(samples, person, time) if unique < 0.75 else None
            if parameter or unique >= 0.75 or not has_wide_measure:
                sure = named or mentions(column_names.ID_WORD, person.column.name)
                return Layout(person.column.name, time.column.name, sure, parameter)
    if has_wide_measure:
        return Layout()
    for person in (each for each in ids[:2] if mentions(column_names.ID_WORD, each.column.name)):
        others = [each for each in few_valued if each is not person and not _groups_people(each)]
        for time in sorted(others, key=lambda each: each.different)[:8]:
            unique, visits = _crossing(codes(person), codes(time))
            if unique >= 0.95 and visits >= max(1.5, 0.6 * time.different):
                return Layout(person.column.name, time.column.name, sure=False)
    if times and _timely(times[0]) and not any(named_as_id(each.column) for each in samples):
        return Layout(None, times[0].column.name)
    return Layout()


def likeliest_long_layout(samples: Sequence[ColumnSample]) -> Layout:
    """For a user who says that rows are visits."""
    found = find_layout(samples, has_wide_measure=False)
    if found.time:
        return found
    person = next(_id_candidates(samples), samples[0])
    time = max((each for each in samples if each is not person), key=_time_score, default=person)
    return Layout(person.column.name, time.column.name, sure=False)


def with_parameter(layout: Layout, samples: Sequence[ColumnSample]) -> Layout:
    """For columns that the user chose."""
    by_name = {each.column.name: each for each in samples}
    if not (layout.id and layout.time and {layout.id, layout.time} <= by_name.keys()):
        return layout
    person, time = by_name[layout.id], by_name[layout.time]
    unique, _ = _crossing(identities(person.column), identities(time.column))
    return replace(layout, parameter=_parameter(samples, person, time) if unique < 0.75 else None)


def _time_score(sample: ColumnSample) -> float:
    name = sample.column.name
    if name.endswith("(visit)"):  # split from a REDCap event
        return 9
    timed = [names_a_time(word) or bool(_VISIT.fullmatch(word)) for word in words_of(name)]
    in_label = any(names_a_time(word) for word in words_of(sample.column.label)[:3])
    by_name = 2 * (any(timed) or in_label or name.lower() == "t") + (bool(timed) and all(timed))
    # A planned visit serves better than the day on which it happened to fall.
    by_name += name == "AVISIT"  # CDISC's visit for analysis, beside the one that was recorded
    return by_name + 2 * _timely(sample) - 1.5 * sample.dates - 0.01 * sample.different * (sample.different > 13)


def _timely(sample: ColumnSample) -> bool:
    """Whether the labels themselves speak of time."""
    if sample.numeric and not sample.column.value_labels:
        return False
    labels = sorted(set(sample.labels) - {""})[:20]
    timed = [any(each.strain < LAST_NUMBER and len(each.stem) < 2 for each in readings(label)) for label in labels]
    baselines = [any(each.moment.is_baseline and not each.stem for each in readings(label)) for label in labels]
    return len(labels) > 1 and (sum(timed) > len(labels) / 2 or (any(timed) and any(baselines)))


def _id_candidates(samples: Sequence[ColumnSample]) -> Iterator[ColumnSample]:
    usable = [each for each in samples if each.different >= 2 and not each.counts_rows and not each.dates]
    named = [each for each in usable if named_as_id(each.column)][:3]
    yield from named
    others = [
        each
        for each in usable[:40]
        if each not in named
        and each.different >= 4
        and (each.whole or not each.numeric)
        and not _groups_people(each)
        and not mentions(column_names.PERSONAL, each.column.name)
    ]
    yield from sorted(others, key=lambda each: not mentions(column_names.ID_WORD, each.column.name))[:6]


def _groups_people(sample: ColumnSample) -> bool:
    return any(
        mentions(each, sample.column.name) for each in (column_names.ARM, column_names.SITE, column_names.CLUSTER)
    )


def _crossing(people: Ints, visits: Ints) -> tuple[float, float]:
    """The share of rows that are a person's only one at their visit, and the visits that a person has."""
    if people[0] >= 0 and (people < 0).mean() > 0.25:  # the ID is written on each person's first row only
        people = people[np.maximum.accumulate(np.where(people < 0, 0, np.arange(len(people))))]
    known = (people >= 0) & (visits >= 0)
    if (count := len(pd.unique(people[known]))) < 3:
        return 0, 0
    pairs = len(pd.unique(people[known] * (visits.max() + 1) + visits[known]))
    return pairs / known.sum(), pairs / count


def _holds_an_arm(person: ColumnSample, few_valued: Sequence[ColumnSample], time: ColumnSample) -> bool:
    """Rows that only chance to share a value do not share an arm as well."""
    groups = pd.factorize(np.array(person.labels, object))[0].tolist()
    others = (each for each in few_valued[:60] if each not in (person, time) and each.different < person.different)
    return any(share_varying(each.labels, groups) < 0.05 for each in others)


def _parameter(samples: Sequence[ColumnSample], person: ColumnSample, time: ColumnSample) -> str | None:
    """The column that says which measure a row holds."""
    pooled = any(_VALUE.fullmatch(each.column.name.lower()) for each in samples)
    named = [each for each in samples if mentions(_PARAMETER, each.column.name) and (pooled or not each.numeric)]
    worded = [each for each in samples[:30] if pooled and not each.numeric and not _groups_people(each)]
    people, visits = identities(person.column), identities(time.column)
    without = _crossing(people, visits)[0]
    for sample in [each for each in named + worded if each not in (person, time) and not each.dates][:6]:
        kinds = identities(sample.column)
        unique = _crossing(people, np.where((kinds < 0) | (visits < 0), -1, visits * 500 + kinds))[0]
        # A named parameter may leave several readings at a visit.
        if 0 < kinds.max() < 500 and (unique >= 0.75 or (sample in named and pooled and unique > 1.5 * without)):
            return sample.column.name
    return None
