"""Whether a person has a row for each visit, and which columns say who and when."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.model.arrays import Ints
from prepost_core.model.description import Layout
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import mentions, named_as_id, words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, names_a_time, readings
from prepost_core.recognising.row_order import are_same_people, neighbouring_visits
from prepost_core.recognising.samples import ColumnSample, share_varying

_MOST_VISITS = 60

# Points for a column as the one that says when.
_REDCAP_VISIT = 9  # more than any other can get
_NAME_HAS_TIME_WORD = 2
_NAME_IS_ONLY_TIME = 1  # "visit" before "visit weight"
_ANALYSIS_VISIT = 1  # CDISC's AVISIT, beside the one that was recorded
_LABELS_ARE_TIMES = 2
# A planned visit serves better than the day on which it happened to fall.
_HOLDS_DATES = -1.5
_MOST_PLANNED_VISITS = 13  # a baseline, and each month for a year
_EACH_OF_MANY_VALUES = -0.01
_LIKELY_TIME = 2  # its name or its labels are enough

# Shares of rows that are a person's only one at their visit.
_MOSTLY_UNIQUE = 0.75  # two measures at each visit would give a half
_NEARLY_ALL_UNIQUE = 0.95  # asked when the names do not vouch for the columns

_FEWEST_VISITS_EACH = 1.25  # below this, a repeated ID is likelier a slip than a visit
_ATTENDED_SHARE = 0.6  # of the visits, which leaves room for dropout
_MOST_PARAMETERS = 500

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
    search = _Search(samples)
    if layout := search.by_likely_time(has_wide_measure):
        return layout
    by_id = None if has_wide_measure else search.by_id_alone()
    return by_id or search.by_time_alone(has_wide_measure) or Layout()


class _Search:
    """Three ways to find the columns that say who and when, from the surest to the weakest."""

    def __init__(self, samples: Sequence[ColumnSample]) -> None:
        self._samples = samples
        self._few_valued = [each for each in samples if 2 <= each.different <= _MOST_VISITS]
        scores = {each: _time_score(each) for each in self._few_valued}
        likely = [each for each in scores if scores[each] >= _LIKELY_TIME]
        self._times = sorted(likely, key=lambda each: -scores[each])[:4]
        self._ids = list(id_candidates(samples))
        self._codes = cache(lambda sample: identities(sample.column))
        self._people = cache(_people)

    def by_likely_time(self, has_wide_measure: bool) -> Layout | None:
        """A column that looks like a time, and one whose values come again at several of those times."""
        for time, person in product(self._times, self._ids):
            if person is time:
                continue
            unique, visits = _crossing(self._people(person), self._codes(time))
            if visits < _FEWEST_VISITS_EACH:
                continue
            named = named_as_id(person.column)
            if not named and not (unique >= _NEARLY_ALL_UNIQUE and _holds_an_arm(person, self._few_valued, time)):
                continue
            parameter = _parameter(self._samples, person, time) if unique < _MOSTLY_UNIQUE else None
            if parameter or unique >= _MOSTLY_UNIQUE or not has_wide_measure:
                sure = named or mentions(column_names.ID_WORD, person.column.name)
                return Layout(person.column.name, time.column.name, sure, parameter)
        return None

    def by_id_alone(self) -> Layout | None:
        """A column named like an ID, and any column of which each person has most values, once each."""
        for person in self._ids[:2]:
            if not mentions(column_names.ID_WORD, person.column.name):
                continue
            others = [each for each in self._few_valued if each is not person and not _groups_people(each)]
            for time in sorted(others, key=lambda each: each.different)[:8]:
                unique, visits = _crossing(self._people(person), self._codes(time))
                if unique >= _NEARLY_ALL_UNIQUE and visits >= max(1.5, _ATTENDED_SHARE * time.different):
                    return Layout(person.column.name, time.column.name, sure=False)
        return None

    def by_time_alone(self, has_wide_measure: bool) -> Layout | None:
        """A column of times in a table with no IDs, if the rows are in an order that says whose they are."""
        ids = [each for each in self._samples if named_as_id(each.column)]
        if not all(each.counts_rows for each in ids):
            return None
        for time in self._times[:2]:
            if not (pairs := neighbouring_visits(self._codes(time))):
                continue
            plain = _timely(time) and not has_wide_measure and not ids
            if plain or are_same_people([each.column for each in self._samples if each is not time], *pairs):
                return Layout(None, time.column.name, sure=plain)
        return None


def likeliest_long_layout(samples: Sequence[ColumnSample]) -> Layout:
    """For a user who says that rows are visits."""
    found = find_layout(samples, has_wide_measure=False)
    if found.time:
        return found
    person = next(id_candidates(samples), samples[0])
    time = max((each for each in samples if each is not person), key=_time_score, default=person)
    return Layout(person.column.name, time.column.name, sure=False)


def with_parameter(layout: Layout, samples: Sequence[ColumnSample]) -> Layout:
    """For columns that the user chose."""
    by_name = {each.column.name: each for each in samples}
    if not (layout.id and layout.time and {layout.id, layout.time} <= by_name.keys()):
        return layout
    person, time = by_name[layout.id], by_name[layout.time]
    unique, _ = _crossing(_people(person), identities(time.column))
    return replace(layout, parameter=_parameter(samples, person, time) if unique < _MOSTLY_UNIQUE else None)


def _time_score(sample: ColumnSample) -> float:
    name = sample.column.name
    if name.endswith("(visit)"):  # split from a REDCap event
        return _REDCAP_VISIT
    timed = [names_a_time(word) or bool(_VISIT.fullmatch(word)) for word in words_of(name)]
    in_label = any(names_a_time(word) for word in words_of(sample.column.label)[:3])
    score = 0.0
    if any(timed) or in_label or name.lower() == "t":
        score += _NAME_HAS_TIME_WORD
    if timed and all(timed):
        score += _NAME_IS_ONLY_TIME
    if name == "AVISIT":
        score += _ANALYSIS_VISIT
    if _timely(sample):
        score += _LABELS_ARE_TIMES
    if sample.dates:
        score += _HOLDS_DATES
    if sample.different > _MOST_PLANNED_VISITS:
        score += _EACH_OF_MANY_VALUES * sample.different
    return score


def _timely(sample: ColumnSample) -> bool:
    """Whether the labels themselves speak of time."""
    if sample.numeric and not sample.column.value_labels:
        return False
    labels = sorted(set(sample.labels) - {""})[:20]
    timed = [any(each.strain < LAST_NUMBER and len(each.stem) < 2 for each in readings(label)) for label in labels]
    baselines = [any(each.moment.is_baseline and not each.stem for each in readings(label)) for label in labels]
    return len(labels) > 1 and (sum(timed) > len(labels) / 2 or (any(timed) and any(baselines)))


def id_candidates(samples: Sequence[ColumnSample]) -> Iterator[ColumnSample]:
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
        and not mentions(column_names.BODY, each.column.name)
    ]
    yield from sorted(others, key=lambda each: not mentions(column_names.ID_WORD, each.column.name))[:6]


def _groups_people(sample: ColumnSample) -> bool:
    return any(
        mentions(each, sample.column.name) for each in (column_names.ARM, column_names.SITE, column_names.CLUSTER)
    )


def _people(ids: ColumnSample) -> Ints:
    return identities(ids.column)[filled_ids(ids.column)]


def _crossing(people: Ints, visits: Ints) -> tuple[float, float]:
    """The share of rows that are a person's only one at their visit, and the visits that a person has."""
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
    people, visits = _people(person), identities(time.column)
    without = _crossing(people, visits)[0]
    for sample in [each for each in named + worded if each not in (person, time) and not each.dates][:6]:
        kinds = identities(sample.column)
        visit_and_kind = np.where((kinds < 0) | (visits < 0), -1, visits * _MOST_PARAMETERS + kinds)
        unique = _crossing(people, visit_and_kind)[0]
        # A named parameter may leave several readings at a visit.
        helps_clearly = sample in named and pooled and unique > 1.5 * without
        if 0 < kinds.max() < _MOST_PARAMETERS and (unique >= _MOSTLY_UNIQUE or helps_clearly):
            return sample.column.name
    return None
