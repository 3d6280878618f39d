"""The measures of a table that has a column for each visit."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, Moment, NameSplit, Phase, readings, stem_of
from prepost_core.recognising.change_scores import computed_from, may_be_change, named_as_change
from prepost_core.recognising.ranking import ITEM, Found, may_be_outcome, ranked, share_words
from prepost_core.recognising.samples import (
    COMPARABLE_SIZE,
    SIMILAR_SIZE,
    ColumnSample,
    correlation,
    likeness,
    same_size,
)
from prepost_core.recognising.series import Series, find_series
from prepost_core.recognising.visit_times import may_be_in_order, time_order

_MOST_COMPARED = 40  # columns that are matched each with each
_MOST_NUMBERED_VISITS = 13
_GENERIC = {"score", "total", "sum", "mean", "avg", "max", "min", "rate", "time", "count", "level", "left", "right"}

# A borrowed baseline's fit is its likeness to the follow-up, up to 2, with these added.
_SHARES_WORDS = 1
_NAMES_NO_TIME = -0.5  # the column may be no follow-up at all
_HAS_SEVERAL_VISITS = 0.2  # a series is likelier an outcome than a lone column is
_LEAST_FIT = 0.6
_ONE_MEASURE = 1.2  # a likeness that size alone cannot give


def wide_measures(samples: Sequence[ColumnSample]) -> tuple[OutcomeCandidate, ...]:
    usable = list(filter(may_be_outcome, samples))
    series, left = find_series(usable)
    # A "hearing threshold change" that has a baseline of its own is a measure.
    series = [each for each in series if each.has_baseline or not any(named_as_change(s.column) for s in each.members)]
    left = [sample for sample in left if sample.numeric and not named_as_change(sample.column)]
    totals = {
        word
        for each in left
        if column_names.mentions(column_names.TOTAL, each.column.name)
        for word in words_of(each.column.name)
    }
    series = [each for each in series if not _are_items(each, totals)]
    borrowed = _borrow_baselines(series, left)
    place = {sample: index for index, sample in enumerate(samples)}
    series.sort(key=lambda each: min(map(place.__getitem__, each.members)))
    found = [each for one in series if (each := _measure(one, borrowed.get(id(one))))]
    return ranked(found or _alike_pairs(left))


def _are_items(series: Series, totals: set[str]) -> bool:
    """Numbered columns that are a questionnaire's answers, or different things such as IL-6 and IL-10."""
    if not series.only_numbered or series.has_baseline:
        return False
    members = list(series.members)
    if len(members) > _MOST_NUMBERED_VISITS or not all(each.numeric for each in members):
        return True
    graded = len(members) > 2 and all(each.whole and each.different <= 11 for each in members)
    padded = re.search(r"\D01$", members[0].column.name) is not None
    return graded and (padded or any(ITEM.fullmatch(word) or word in totals for word in series.stem))


def _timing(sample: ColumnSample) -> NameSplit | None:
    """The plainest reading of its name or label that is more than a bare number."""
    if words_of(sample.column.name)[-1:] == ("b",):  # by itself, as likely the second of A and B
        return None
    options = (each for text in (sample.column.name, sample.column.label) for each in readings(text))
    return next((each for each in options if each.strain < LAST_NUMBER or each.moment.is_baseline), None)


def _borrow_baselines(series: list[Series], left: list[ColumnSample]) -> dict[int, ColumnSample]:
    """Baselines whose names do not match their follow-ups', by the series' id. Lone follow-ups join `series`."""
    baselines, lone = _baselines_and_others(left)
    wanting = [each for each in series if not each.has_baseline and not each.untimed]
    wanting = wanting[:_MOST_COMPARED] + lone[: 2 * _MOST_COMPARED]
    matches = []
    for baseline, stem in list(baselines.items())[:_MOST_COMPARED]:
        for each in wanting:
            fit = _fit(baseline, stem, each)
            if fit > _LEAST_FIT:
                matches.append((fit, baseline, each))
    borrowed: dict[int, ColumnSample] = {}
    for _, baseline, each in sorted(matches, key=lambda match: -match[0]):
        if id(each) not in borrowed and baseline not in borrowed.values():
            borrowed[id(each)] = baseline
            if len(each.members) == 1:
                series.append(each)
    return borrowed


def _baselines_and_others(samples: list[ColumnSample]) -> tuple[dict[ColumnSample, tuple[str, ...]], list[Series]]:
    """The baselines with their stems, and each other column as a series of one: first those that name a time."""
    baselines, timed, untimed = {}, [], []
    for sample in samples:
        timing = _timing(sample)
        if timing is None:
            untimed.append(Series(stem_of(words_of(sample.column.name)), {sample: Moment()}))
        elif timing.moment.is_baseline:
            baselines[sample] = timing.stem
        else:
            timed.append(Series(timing.stem, {sample: timing.moment}))
    return baselines, timed + untimed


def _fit(baseline: ColumnSample, stem: tuple[str, ...], series: Series) -> float:
    """How well a baseline with this stem suits the series. Zero if it cannot."""
    first, moment = next(iter(series.members.items()))
    named = share_words(stem, series.stem)
    named_differently = stem and series.stem and not named
    if not first.numeric or named_differently:
        return 0
    fit = same_size(baseline, first)
    if fit <= COMPARABLE_SIZE:
        return 0
    if named:
        fit += _SHARES_WORDS
    fit += correlation(baseline.numbers, first.numbers)
    if moment == Moment():
        fit += _NAMES_NO_TIME
    if len(series.members) > 1:
        fit += _HAS_SEVERAL_VISITS
    return fit


class _Visits(NamedTuple):
    baseline: ColumnSample
    later: list[ColumnSample]
    sure: bool


def _measure(series: Series, borrowed: ColumnSample | None) -> Found | None:
    members = _in_time_order(series)
    if series.has_baseline:
        visits = _from_named_baseline(series, members)
    elif stand_in := borrowed or _untimed_baseline(series):
        visits = _Visits(stand_in, members, sure=False)
    elif _are_different_things(series, members):
        return None
    else:
        first, *rest = members
        visits = _Visits(first, rest, _starts_at_baseline(series, first, rest))
    baseline, sure = visits.baseline, visits.sure
    same_kind = [each for each in visits.later if each.numeric == baseline.numeric]
    later = [each for each in same_kind if not _is_change(each, baseline, visits.later)]
    if not later:
        return None
    start = series.members.get(baseline, Moment())
    both_named = series.has_baseline and later != [series.untimed]
    counted_from_one = start.number == 1 and not start.days
    name = _as_written(series.stem, later[-1].column.name)
    label = baseline.column.label if baseline.column.label != baseline.column.name else ""
    measure = OutcomeCandidate(name, baseline.column.name, tuple(each.column.name for each in later), None, sure, label)
    has_baseline = sure or borrowed is not None or both_named or counted_from_one
    return Found(measure, series.stem, later[-1], has_baseline)


def _in_time_order(series: Series) -> list[ColumnSample]:
    members, moments = list(series.members), list(series.members.values())
    if len(members) <= _MOST_COMPARED and may_be_in_order([each.column.name for each in members], moments):
        return members
    return [members[index] for index in time_order(moments)]


def _from_named_baseline(series: Series, members: list[ColumnSample]) -> _Visits:
    """Of several columns from before the treatment, the last is the baseline."""
    *earlier, baseline = [each for each in members if series.members[each].is_baseline]
    later = [each for each in members if not series.members[each].is_baseline]
    if not later and series.untimed:
        later = [series.untimed]
    has_rival = bool(earlier) and series.members[earlier[-1]].phase != Phase.SCREENING
    return _Visits(baseline, later, sure=not (has_rival or series.untimed or series.contested))


def _are_different_things(series: Series, members: list[ColumnSample]) -> bool:
    """Bare numbers that do not start at 1, on columns that do not behave alike, as in IL-6 and IL-10."""
    if len(members) < 2 or not series.only_numbered or series.members[members[0]].number == 1:
        return False
    return likeness(members[0], members[1]) < 1


def _untimed_baseline(series: Series) -> ColumnSample | None:
    """ "weight" before "weight_6m", but not the total of "home1", "home2" and "home3"."""
    first = next(iter(series.members))
    if series.untimed and (
        len(series.members) == 1 or not series.only_numbered or same_size(series.untimed, first) > SIMILAR_SIZE
    ):
        return series.untimed
    return None


def _starts_at_baseline(series: Series, first: ColumnSample, later: list[ColumnSample]) -> bool:
    if any(each.moment.is_baseline for each in readings(first.column.label)):
        return True
    moment = series.members[first]
    if moment.number != 1 or moment.days or moment.phase is not None or len(later) != 1:
        return False
    return moment.counted or (len("".join(series.stem)) > 2 and likeness(first, later[0]) > 1)


def _is_change(sample: ColumnSample, baseline: ColumnSample, later: list[ColumnSample]) -> bool:
    if len(later) < 2 or not sample.numeric or not may_be_change(sample, baseline):
        return False
    return computed_from(sample, baseline, [each for each in later[:_MOST_COMPARED] if each is not sample]) is not None


def _as_written(stem: tuple[str, ...], name: str) -> str:
    found = re.search(r"[\W_]*".join(map(re.escape, stem)), name, re.IGNORECASE)
    if not found:
        return " ".join(stem)
    written = found[0]
    return f"{written})" if written.count("(") > written.count(")") else written


def _alike_pairs(left: list[ColumnSample]) -> list[Found]:
    """When we know none of the words for time: columns that share a word, and behave like one measure."""
    candidates = [each for each in left if each.different > 2 and not each.counts_rows][:_MOST_COMPARED]
    found, taken = [], set[ColumnSample]()
    for first, second in combinations(candidates, 2):
        words, others = words_of(first.column.name), words_of(second.column.name)
        stem = tuple(word for word in words if word in others)
        named = len(words) == len(others) == len(stem) + 1 and any(len(w) > 2 and w not in _GENERIC for w in stem)
        if not named or {first, second} & taken:
            continue
        if same_size(first, second) > SIMILAR_SIZE and likeness(first, second) > _ONE_MEASURE:
            taken |= {first, second}
            measure = OutcomeCandidate(_as_written(stem, first.column.name), first.column.name, (second.column.name,))
            found.append(Found(measure, stem, second, has_baseline=False))
    return found
