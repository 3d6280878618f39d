"""What a column's values say of it as the arms: randomization gives groups of a size, alike at baseline.

Follow-ups are left out of this, since the arms may differ on them by any amount.
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.reading.language.column_names import ARM, ID_WORD, PERSONAL, mentions, named_as_id, words_of
from prepost_core.reading.language.time_words import GLUED, readings
from prepost_core.recognising.samples import ColumnSample, ranks

_MOST_COMPARED = 20  # columns
_FEWEST_VALUES = 8  # of a measure that may have been cut into groups
_FEWEST_IN_GROUP = 4
_MOST_COUNTED = 240  # people. In a larger trial, strata and dropout unbalance the arms beyond what chance would
_FEWEST_FELLOWS = 2  # columns with the same answers, which make a questionnaire
# Of a baseline's variance. Randomized clusters can differ at baseline, but not by a third of it.
_MOST_EXPLAINED = 0.33
_BEYOND_CHANCE = 12  # Kruskal and Wallis's statistic, for each df: with two arms, p is 0.0005


def balance(sizes: Collection[int]) -> float:
    """The log of the odds that groups of these sizes were drawn with equal chances, and not with any others.

    With n people in k groups: n! / (n1! ... nk!) / k^n, against 1 / C(n + k - 1, k - 1).
    """
    shrunk = min(1.0, _MOST_COUNTED / sum(sizes))
    people, groups = shrunk * sum(sizes), len(sizes)
    equal = math.lgamma(people + 1) - sum(math.lgamma(shrunk * size + 1) for size in sizes) - people * math.log(groups)
    any_other = math.lgamma(people + 1) + math.lgamma(groups) - math.lgamma(people + groups)
    return equal - any_other


def group_sizes(sample: ColumnSample) -> list[int]:
    """In the whole column: a file that is sorted by arm gives an uneven sample."""
    if len(sample.cells) == len(sample.column.positions):
        return [size for label, size in Counter(sample.labels).items() if label]
    texts, codes = sample.column.distinct
    sizes: Counter[str] = Counter()
    for text, size in zip(texts, np.bincount(codes, minlength=len(texts)).tolist(), strict=True):
        sizes[sample.label_of(text)] += size
    return [size for label, size in sizes.items() if label and size]


def same_groups(first: ColumnSample, second: ColumnSample) -> bool:
    """A code beside its label is no rival."""
    return len(set(zip(first.labels, second.labels, strict=True))) == len(set(first.labels)) == len(set(second.labels))


class OtherColumns:
    """The columns of a table, as evidence against one of them."""

    def __init__(self, samples: Sequence[ColumnSample]) -> None:
        self._samples = samples

    def derive(self, groups: ColumnSample) -> bool:
        """Whether the groups are ranges of a baseline, or of the measure that they are named after: "pain50"."""
        words = set(words_of(groups.heading))
        subject = {word for word in words if word.isalpha() and not ARM.fullmatch(word)}
        namesakes = (each for each in self._samples if subject.intersection(words_of(each.heading)))
        measures = (each for each in namesakes if not words.issubset(words_of(each.heading)) and _is_measure(each))
        return any(_are_ranges(groups, each) for each in (*islice(measures, _MOST_COMPARED), *self._baselines))

    def may_derive(self, groups: ColumnSample) -> bool:
        """As "obese" is of "waist". But the minutes of training also have a range in each arm."""
        return any(_are_ranges(groups, each) for each in self._undated)

    def differ_at_baseline(self, groups: ColumnSample) -> bool:
        return any(_differ(groups, each.numbers) for each in self._baselines if each is not groups)

    def resemble(self, groups: ColumnSample) -> bool:
        """Whether it is one of several columns with the same answers, as items and yes-or-no facts are."""
        return self._answers[frozenset(groups.labels) - {""}] > _FEWEST_FELLOWS

    def continue_name(self, groups: ColumnSample) -> bool:
        """Whether other columns have its name with another number or time, as items and visits do."""
        stems = {each.stem for each in readings(groups.heading) if each.strain != GLUED}
        others = (each for each in self._samples if each is not groups)
        return bool(stems) and any(reading.stem in stems for each in others for reading in readings(each.heading))

    @cached_property
    def _answers(self) -> Counter[frozenset[str]]:
        few_valued = (each for each in self._samples if each.different < _FEWEST_VALUES)
        return Counter(frozenset(each.labels) - {""} for each in few_valued)

    @cached_property
    def _baselines(self) -> list[ColumnSample]:
        return list(islice(filter(_is_measure, filter(_is_from_before, self._samples)), _MOST_COMPARED))

    @cached_property
    def _undated(self) -> list[ColumnSample]:
        """Measures that name no time, unless they may be follow-ups, as "pain" is beside "pain_bl" or "baseline"."""
        stems = {reading.stem for each in self._baselines for reading in readings(each.heading)}
        undated = (each for each in self._samples if not readings(each.heading) and words_of(each.heading) not in stems)
        return [] if () in stems else list(islice(filter(_is_measure, undated), _MOST_COMPARED))


def _is_measure(sample: ColumnSample) -> bool:
    """IDs are often given out arm by arm."""
    numbering = named_as_id(sample.column) or mentions(ID_WORD, sample.heading)
    return not numbering and sample.numeric and sample.different >= _FEWEST_VALUES and not _is_sorted(sample.present)


def _is_sorted(values: Floats) -> bool:
    return bool((np.diff(values) >= 0).all())


def _is_from_before(sample: ColumnSample) -> bool:
    options = readings(sample.heading)
    if not options:
        return PERSONAL.fullmatch(sample.heading.lower()) is not None
    # The "pre" of "pressure" is no time.
    return options[0].moment.is_baseline and (options[0].strain != GLUED or "baseline" in sample.heading.lower())


def _by_group(groups: ColumnSample, values: Floats) -> list[Floats]:
    """Without the groups of a few, which may be typing errors."""
    found = (values[rows] for rows in groups.rows_by_label)
    return [present for each in found if len(present := each[~np.isnan(each)]) >= _FEWEST_IN_GROUP]


def _are_ranges(groups: ColumnSample, measure: ColumnSample) -> bool:
    ranges = sorted((each.min(), each.max()) for each in _by_group(groups, measure.numbers))
    apart = all(lower[1] <= upper[0] for lower, upper in pairwise(ranges))
    return len(ranges) > 1 and apart and all(low < high for low, high in ranges)


def _differ(groups: ColumnSample, values: Floats) -> bool:
    parts = _by_group(groups, values)
    if len(parts) < 2:
        return False
    placed = ranks(np.concatenate(parts))
    ends = np.cumsum([len(each) for each in parts])[:-1]
    between = sum(each.sum() ** 2 / len(each) for each in np.split(placed, ends))
    explained = between / max(float(placed @ placed), 1.0)
    return bool(explained > _MOST_EXPLAINED and explained * (len(placed) - 1) > _BEYOND_CHANCE * (len(parts) - 1))
