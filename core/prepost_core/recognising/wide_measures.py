"""The measures of a table that has a column for each visit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language.column_names import TOTAL, mentions, words_of
from prepost_core.reading.language.time_words import Moment, Phase
from prepost_core.recognising.change_scores import computed_from, may_be_change, named_as_change
from prepost_core.recognising.pairing.borrowing import (
    MOST_COMPARED,
    alike_pairs,
    borrow_baselines,
    is_labelled_as_baseline,
    labelled_baseline,
)
from prepost_core.recognising.pairing.lettered import lettered_series
from prepost_core.recognising.pairing.likeness import MOST_GRADES, NEAR_SIZE, Likeness, is_flag_beside
from prepost_core.recognising.pairing.strays import with_unknown_units, without_strays
from prepost_core.recognising.ranking import ITEM, Found, may_be_outcome, ranked
from prepost_core.recognising.samples import ColumnSample
from prepost_core.recognising.series import Series, find_series
from prepost_core.recognising.visit_times import may_be_in_order, time_order

_MOST_NUMBERED_VISITS = 13
_NUMBERED_VISITS = 0.3  # the correlation that is asked of "pain1" and "pain2"
# A number after one of these counts something other than visits.
_COUNTED = re.compile(
    r"regions?|roi|sites?|sides?|segments?|zones?|leads?|tooth|lesions?|reps?|readings?|raters?"
    r"|factors?|domains?|subscales?"
)


def wide_measures(samples: Sequence[ColumnSample], arm: ColumnSample | None = None) -> tuple[OutcomeCandidate, ...]:
    like = Likeness(arm)
    series, left = _series_and_others([each for each in samples if each is not arm and may_be_outcome(each)], like)
    borrowed = borrow_baselines(series, left, like)
    place = {sample: index for index, sample in enumerate(samples)}
    for one in series:
        one.members = {each: one.members[each] for each in sorted(one.members, key=place.__getitem__)}
    series.sort(key=lambda one: place[next(iter(one.members))])
    found = [each for one in series if (each := _measure(one, borrowed.get(id(one)), like))]
    return ranked(found or [_unnamed_pair(*each) for each in alike_pairs(left, like)])


def _series_and_others(samples: list[ColumnSample], like: Likeness) -> tuple[list[Series], list[ColumnSample]]:
    """The series that may be measures, and the other columns of numbers."""
    series, left = find_series(samples, like)
    # A "hearing threshold change" that has a baseline of its own is a measure.
    series = [each for each in series if each.has_baseline or not any(named_as_change(s.column) for s in each.members)]
    series, alone = without_strays(series, like)
    left = [sample for sample in (*alone, *left) if sample.numeric and not named_as_change(sample.column)]
    series, left = with_unknown_units(series, left, like)
    lettered, left = lettered_series(left, like)
    totals = {word for each in left if mentions(TOTAL, each.heading) for word in words_of(each.heading)}
    return [each for each in series + lettered if not _are_items(each, totals)], left


def _unnamed_pair(first: ColumnSample, second: ColumnSample, stem: tuple[str, ...]) -> Found:
    measure = OutcomeCandidate(_as_written(stem, first.column.name), first.column.name, (second.column.name,))
    return Found(measure, stem, second, has_baseline=False)


def _are_items(series: Series, totals: set[str]) -> bool:
    """Numbered columns that are a questionnaire's answers, or different things such as IL-6 and IL-10."""
    if not series.only_numbered or series.has_baseline:
        return False
    members = list(series.members)
    if len(members) > _MOST_NUMBERED_VISITS or not all(each.numeric for each in members):
        return True
    if series.stem and _COUNTED.fullmatch(series.stem[-1]):
        return True
    graded = len(members) > 2 and all(each.whole and each.different <= 11 for each in members)
    padded = re.search(r"\D01$", members[0].heading) is not None
    unnamed = not series.stem and all(each.different <= MOST_GRADES for each in members)
    return graded and (padded or unnamed or any(ITEM.fullmatch(word) or word in totals for word in series.stem))


class _Visits(NamedTuple):
    baseline: ColumnSample
    later: list[ColumnSample]
    sure: bool


def _visits(series: Series, borrowed: ColumnSample | None, like: Likeness) -> _Visits | None:
    members = _in_time_order(series)
    if series.has_baseline:
        return _from_named_baseline(series, members)
    if labelled := labelled_baseline(series):
        return _Visits(labelled, [each for each in members if each is not labelled], sure=True)
    if stand_in := borrowed or _untimed_baseline(series, like):
        return _Visits(stand_in, members, sure=False)
    first, *rest = members
    start = series.members[first]
    is_after_treatment = start.phase is not None and start.number != 0  # "post", but not "fu0"
    if is_after_treatment or _are_different_things(series, members, like):
        return None
    return _Visits(first, rest, _starts_at_baseline(series, first, rest, like))


def _measure(series: Series, borrowed: ColumnSample | None, like: Likeness) -> Found | None:
    if not (visits := _visits(series, borrowed, like)):
        return None
    baseline = visits.baseline
    same_kind = [
        each for each in visits.later if each.numeric == baseline.numeric and not is_labelled_as_baseline(each)
    ]
    later = [each for each in same_kind if not _is_change(each, baseline, visits.later)]
    if not later:
        return None
    agree = not like.disagree(baseline, later[0])
    sure = visits.sure and agree
    start = series.members.get(baseline, Moment())
    both_named = series.has_baseline and later != [series.untimed]
    counted_from_one = start.number == 1 and not start.days
    name = _as_written(series.stem, later[-1].column.name)
    label = baseline.column.label if baseline.column.label != baseline.column.name else ""
    measure = OutcomeCandidate(name, baseline.column.name, tuple(each.column.name for each in later), None, sure, label)
    has_baseline = agree and (sure or borrowed is not None or both_named or counted_from_one)
    return Found(measure, series.stem, later[-1], has_baseline)


def _in_time_order(series: Series) -> list[ColumnSample]:
    members, moments = list(series.members), list(series.members.values())
    if len(members) <= MOST_COMPARED and may_be_in_order([each.heading for each in members], moments):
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


def _are_different_things(series: Series, members: list[ColumnSample], like: Likeness) -> bool:
    """Bare numbers on columns that do not behave alike, as in IL-6 and IL-10. Those from 1 need less proof."""
    if len(members) < 2 or not series.only_numbered:
        return False
    first, second = members[:2]
    if series.members[first].number == 1:
        return like.disagree(first, second)
    are_thresholds = all(each.different <= 2 for each in members)
    return are_thresholds or like.overall(first, second) < 1


def _untimed_baseline(series: Series, like: Likeness) -> ColumnSample | None:
    """ "weight" before "weight_6m", but not the total of "home1", "home2" and "home3"."""
    untimed, first = series.untimed, next(iter(series.members))
    if untimed is None or (is_flag_beside(first, untimed) and series.only_numbered):
        return None
    may_be_total = len(series.members) > 1 and series.only_numbered
    return None if may_be_total and like.size(untimed, first) < NEAR_SIZE else untimed


def _starts_at_baseline(series: Series, first: ColumnSample, later: list[ColumnSample], like: Likeness) -> bool:
    """Visit 1 of 2. If nothing says that the numbers count visits, the values must be no item's."""
    moment = series.members[first]
    if moment.number != 1 or moment.days or moment.phase is not None or len(later) != 1:
        return False
    if moment.counted:
        return True
    if series.members[later[0]].number != 2:  # Apgar at 1 and 5 minutes, or FEV1 and FEV6
        return False
    named = len("".join(series.stem)) > 2 and first.different > MOST_GRADES
    return named and like.size(first, later[0]) >= NEAR_SIZE and like.correlation(first, later[0]) > _NUMBERED_VISITS


def _is_change(sample: ColumnSample, baseline: ColumnSample, later: list[ColumnSample]) -> bool:
    if len(later) < 2 or not sample.numeric or not may_be_change(sample, baseline):
        return False
    return computed_from(sample, baseline, [each for each in later[:MOST_COMPARED] if each is not sample]) is not None


def _as_written(stem: tuple[str, ...], name: str) -> str:
    found = re.search(r"[\W_]*".join(map(re.escape, stem)), name, re.IGNORECASE)
    if not found:
        return " ".join(stem)
    written = found[0]
    return f"{written})" if written.count("(") > written.count(")") else written
