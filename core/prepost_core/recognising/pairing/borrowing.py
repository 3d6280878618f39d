"""Baselines whose names do not match their follow-ups'. The less the names say, the more the values must."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from prepost_core.reading.language.column_names import TOTAL, words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, Moment, readings, stem_of
from prepost_core.recognising.pairing.kinship import (
    Kinship,
    Stem,
    is_not_measured,
    kinship,
    names_a_place,
    telling_words,
)
from prepost_core.recognising.pairing.likeness import FAR_SIZE, NEAR_SIZE, SAME_SIZE, Likeness, is_copy, is_flag_beside
from prepost_core.recognising.samples import ColumnSample
from prepost_core.recognising.series import Series

MOST_COMPARED = 40  # columns that are matched each with each
_LONGEST_TAG = 3  # letters, as in "t_LDL"

# A fit is the likeness of the two columns, up to 2, with these added.
POINTS_FOR_KINSHIP = {
    Kinship.SAME: 1,
    Kinship.AKIN: 0.5,
    Kinship.SILENT: 0,
    Kinship.STRANGERS: -0.5,
    Kinship.RIVALS: -1,
}
_NAMES_NO_TIME = -0.5  # for each of the two: it may be no visit at all
_HAS_SEVERAL_VISITS = 0.2  # a series is likelier an outcome than a lone column is
_LEAST_FIT = 0.6

# The correlations that are asked for.
_IF_AKIN = 0.35
_IF_UNNAMED = 0.7
_IF_NAMED_APART = 0.85  # two regions of a body reach 0.8


class Lone(NamedTuple):
    """A column that is in no series."""

    sample: ColumnSample
    stem: Stem
    moment: Moment


def lone(sample: ColumnSample) -> Lone:
    """By the plainest reading of its name or label that is more than a bare number."""
    words = words_of(sample.heading)
    options = (each for text in (sample.heading, sample.column.label) for each in readings(text))
    timing = next((each for each in options if each.strain < LAST_NUMBER or each.moment.is_baseline), None)
    if timing is None or "b" in words[1:]:  # by itself, as likely the second of A and B
        return Lone(sample, stem_of(words), Moment())
    return Lone(sample, timing.stem, timing.moment)


def borrow_baselines(series: list[Series], left: list[ColumnSample], like: Likeness) -> dict[int, ColumnSample]:
    """Each baseline by the id of its series. Lone follow-ups that find one join `series`."""
    matches = [(_fit(start, each, like), start.sample, each) for start, each in _possible_pairs(series, left)]
    borrowed: dict[int, ColumnSample] = {}
    taken = set[ColumnSample]()
    for fit, baseline, each in sorted(matches, key=lambda match: -match[0]):
        if fit > _LEAST_FIT and taken.isdisjoint((baseline, *each.members)):
            borrowed[id(each)] = baseline
            taken.update((baseline, *each.members))
            if not any(each is known for known in series):
                series.append(each)
    return borrowed


def _possible_pairs(series: list[Series], left: list[ColumnSample]) -> list[tuple[Lone, Series]]:
    """One of the two must name its time."""
    columns = [lone(each) for each in left if not is_not_measured(each.column)]
    baselines = [each for each in columns if each.moment.is_baseline]
    untimed = [each for each in columns if each.moment == Moment()]
    later = [each for each in columns if not each.moment.is_baseline and each.moment != Moment()]
    wanting = [each for each in series if not (each.has_baseline or each.untimed or labelled_baseline(each))]
    singles = [Series(each.stem, {each.sample: each.moment}) for each in (later + untimed)[: 2 * MOST_COMPARED]]
    wanting = wanting[:MOST_COMPARED] + singles
    timed = [each for each in wanting if _is_plainly_later(next(iter(each.members.values())))]
    return [*product(baselines[:MOST_COMPARED], wanting), *product(untimed[:MOST_COMPARED], timed[:MOST_COMPARED])]


def labelled_baseline(series: Series) -> ColumnSample | None:
    """The first member, if the file's label of it says baseline where its name is only a number."""
    first = min(series.members, key=lambda each: series.members[each].number or 0)
    options = [] if _is_plainly_later(series.members[first]) else readings(first.column.label)
    return first if options and options[0].strain < LAST_NUMBER and options[0].moment.is_baseline else None


def is_labelled_as_baseline(sample: ColumnSample) -> bool:
    """And as no other time, unlike "12 weeks from baseline"."""
    times = [each.moment for each in readings(sample.column.label) if each.strain < LAST_NUMBER]
    return bool(times) and all(moment.is_baseline for moment in times)


def _is_plainly_later(moment: Moment) -> bool:
    return moment.phase is not None or moment.days is not None


def _fit(baseline: Lone, series: Series, like: Likeness) -> float:
    """How well the baseline suits the series. Zero if it cannot."""
    first, moment = next(iter(series.members.items()))
    if not first.numeric or is_flag_beside(first, baseline.sample) or not like.size(baseline.sample, first):
        return 0
    if baseline.moment == Moment() and not _are_alike(baseline.sample, first, like):
        return 0
    if (kin := kinship(baseline.stem, series.stem)) == Kinship.RIVALS:
        return 0
    # "fvc1" starts its own series, beside a baseline that is some other kind of FVC.
    counted_from_one = len(series.members) > 1 and moment.number == 1 and not _is_plainly_later(moment)
    if counted_from_one and kin != Kinship.SILENT and len(telling_words(baseline.stem)) > len(series.stem):
        return 0
    # Nor does "time1" need "stigma_bl", unless they go together.
    if counted_from_one and telling_words(baseline.stem) and not like.correlate(baseline.sample, first):
        return 0
    if not _values_suffice(baseline, Lone(first, series.stem, moment), kin, like):
        return 0
    fit = like.overall(baseline.sample, first) + POINTS_FOR_KINSHIP[kin]
    if Moment() in (baseline.moment, moment):
        fit += _NAMES_NO_TIME
    if len(series.members) > 1:
        fit += _HAS_SEVERAL_VISITS
    return fit


def _values_suffice(baseline: Lone, followup: Lone, kin: Kinship, like: Likeness) -> bool:
    pair = baseline.sample, followup.sample
    both_timed = Moment() not in (baseline.moment, followup.moment)
    if kin == Kinship.STRANGERS or (kin == Kinship.SILENT and baseline.moment == Moment()):
        places = any(map(names_a_place, baseline.stem)) and any(map(names_a_place, followup.stem))
        if places or not _is_plainly_later(followup.moment):
            return False
        if like.size(*pair) < SAME_SIZE or not like.share_scale(*pair):
            return False
        return like.correlate(*pair, _IF_NAMED_APART if both_timed else _IF_UNNAMED) and not is_copy(*pair)
    if both_timed:
        return like.size(*pair) >= (NEAR_SIZE if kin == Kinship.AKIN else FAR_SIZE) and not like.disagree(*pair)
    if kin != Kinship.AKIN and baseline.moment.is_baseline:
        return not like.disagree(*pair) and not is_copy(*pair)
    return _are_alike(*pair, like) and not is_copy(*pair)


def _are_alike(first: ColumnSample, second: ColumnSample, like: Likeness) -> bool:
    return like.share_scale(first, second) and like.correlate(first, second, _IF_AKIN)


def alike_pairs(left: list[ColumnSample], like: Likeness) -> Iterator[tuple[ColumnSample, ColumnSample, Stem]]:
    """When we know none of the words for time: names that differ in one word, and values that are alike."""
    candidates = [
        each for each in left if each.different > 2 and not each.counts_rows and not is_not_measured(each.column)
    ]
    taken = set[ColumnSample]()
    for first, second in combinations(candidates[:MOST_COMPARED], 2):
        if taken.isdisjoint((first, second)) and (stem := shared_stem(first, second)):
            alike = like.size(first, second) == SAME_SIZE and _are_alike(first, second, like)
            if alike and not is_copy(first, second):
                taken |= {first, second}
                yield first, second, stem


def shared_stem(first: ColumnSample, second: ColumnSample) -> Stem:
    """Empty if the word in which they differ is unlikely to be a time."""
    words, others = words_of(first.heading), words_of(second.heading)
    stem = tuple(word for word in words if word in others)
    apart = set(words) ^ set(others)
    if max(len(words), len(others)) > len(stem) + 1 or len("".join(telling_words(stem))) < 2:
        return ()
    if not apart:  # one heading, in a block for each visit
        return stem
    same_number = words[-1] == others[-1] and words[-1].isdigit()
    same_time = same_number or lone(first).moment == lone(second).moment != Moment()
    # A whole word before the name, or after its number, says which kind: "femur BMD", or "bmd1 femur".
    qualifies = max(map(len, apart)) > _LONGEST_TAG and (words[0] != others[0] or stem[-1].isdigit())
    names_a_part = any(names_a_place(word) or TOTAL.fullmatch(word) for word in apart)
    return () if same_time or qualifies or names_a_part else stem
