"""The measures of a table that has a column for each visit."""

import re
from collections.abc import Sequence
from itertools import combinations

from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, Moment, NameSplit, Phase, readings, stem_of
from prepost_core.recognising.change_scores import computed_from, may_be_change, named_as_change
from prepost_core.recognising.ranking import ITEM, Found, may_be_outcome, ranked, share_words
from prepost_core.recognising.samples import ColumnSample, correlation, likeness, same_size
from prepost_core.recognising.series import Series, find_series
from prepost_core.recognising.visit_times import may_be_in_order, time_order

_MOST_COMPARED = 40  # columns that are matched each with each
_MOST_NUMBERED_VISITS = 13
_GENERIC = {"score", "total", "sum", "mean", "avg", "max", "min", "rate", "time", "count", "level", "left", "right"}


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
    timings = {sample: _timing(sample) for sample in left}
    baselines = {sample: each.stem for sample, each in timings.items() if each and each.moment.is_baseline}
    lone = [
        Series(each.stem, {sample: each.moment})
        if each
        else Series(stem_of(words_of(sample.column.name)), {sample: Moment()})
        for sample, each in timings.items()
        if sample not in baselines
    ]
    lone.sort(key=lambda each: Moment() in each.members.values())
    wanting = [each for each in series if not each.has_baseline and not each.untimed]
    wanting = wanting[:_MOST_COMPARED] + lone[: 2 * _MOST_COMPARED]
    matches = []
    for baseline, stem in list(baselines.items())[:_MOST_COMPARED]:
        for each in wanting:
            first, moment = next(iter(each.members.items()))
            named = share_words(stem, each.stem)
            if first.numeric and (named or not stem or not each.stem) and (size := same_size(baseline, first)) > 0.1:
                fit = named + size + correlation(baseline.numbers, first.numbers) - 0.5 * (moment == Moment())
                matches.append((fit + 0.2 * (len(each.members) > 1), baseline, each))
    borrowed: dict[int, ColumnSample] = {}
    for fit, baseline, each in sorted(matches, key=lambda match: -match[0]):
        if fit > 0.6 and id(each) not in borrowed and baseline not in borrowed.values():
            borrowed[id(each)] = baseline
            if len(each.members) == 1:
                series.append(each)
    return borrowed


def _measure(series: Series, borrowed: ColumnSample | None) -> Found | None:
    members, moments = list(series.members), list(series.members.values())
    if len(members) > _MOST_COMPARED or not may_be_in_order([each.column.name for each in members], moments):
        members = [members[index] for index in time_order(moments)]
    before = [each for each in members if series.members[each].is_baseline]
    later = [each for each in members if not series.members[each].is_baseline]
    if before:
        baseline, later = before[-1], later or ([series.untimed] if series.untimed else [])
        sure = not (series.untimed or series.contested) and (
            len(before) == 1 or series.members[before[-2]].phase == Phase.SCREENING
        )
    elif stand_in := borrowed or _untimed_baseline(series):
        baseline, sure = stand_in, False
    else:
        baseline, *later = later
        sure = _starts_at_baseline(series, baseline, later)
        if later and series.only_numbered and series.members[baseline].number != 1 and likeness(baseline, later[0]) < 1:
            return None
    later = [each for each in later if each.numeric == baseline.numeric and not _is_change(each, baseline, later)]
    if not later:
        return None
    start = series.members.get(baseline, Moment())
    has_baseline = (
        sure or bool(borrowed or (before and later != [series.untimed])) or (start.number == 1 and not start.days)
    )
    name = _as_written(series.stem, later[-1].column.name)
    label = baseline.column.label if baseline.column.label != baseline.column.name else ""
    visits = tuple(each.column.name for each in later)
    return Found(
        OutcomeCandidate(name, baseline.column.name, visits, None, sure, label), series.stem, later[-1], has_baseline
    )


def _untimed_baseline(series: Series) -> ColumnSample | None:
    """ "weight" before "weight_6m", but not the total of "home1", "home2" and "home3"."""
    first = next(iter(series.members))
    if series.untimed and (
        len(series.members) == 1 or not series.only_numbered or same_size(series.untimed, first) > 0.6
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
    return found[0] + ")" * (found[0].count("(") > found[0].count(")"))


def _alike_pairs(left: list[ColumnSample]) -> list[Found]:
    """When we know none of the words for time: columns that share a word, and behave like one measure."""
    candidates = [each for each in left if each.different > 2 and not each.counts_rows][:_MOST_COMPARED]
    found, taken = [], set[ColumnSample]()
    for first, second in combinations(candidates, 2):
        words, others = words_of(first.column.name), words_of(second.column.name)
        stem = tuple(word for word in words if word in others)
        named = len(words) == len(others) == len(stem) + 1 and any(len(w) > 2 and w not in _GENERIC for w in stem)
        if named and not {first, second} & taken and same_size(first, second) > 0.6 and likeness(first, second) > 1.2:
            taken |= {first, second}
            measure = OutcomeCandidate(_as_written(stem, first.column.name), first.column.name, (second.column.name,))
            found.append(Found(measure, stem, second, has_baseline=False))
    return found
