"""Columns of two values that belong to no measure, and may be outcomes with no baseline."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import numpy as np

from prepost_core.cells.yes_no.possible_events import events_among
from prepost_core.model.arrays import Ints
from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import mentions
from prepost_core.reading.language.time_words import GLUED, readings
from prepost_core.reading.language.yes_no_words import says_yes
from prepost_core.recognising.long_measures import VisitOrder, measured_at
from prepost_core.recognising.ranking import may_be_outcome
from prepost_core.recognising.samples import ColumnSample, share_varying

_MOST_OFFERED = 40
_MOST_SPELLINGS = 6  # of two values, with their slips


def wide_yes_no(
    samples: Sequence[ColumnSample], arm: ColumnSample | None, measures: Sequence[OutcomeCandidate]
) -> tuple[OutcomeCandidate, ...]:
    taken = {name for each in measures for name in (each.baseline, *each.visits)}
    columns = (each.column for each in _two_valued(samples, arm, taken))
    found = (OutcomeCandidate(each.name, "", (each.name,), sure=True, label=each.label) for each in columns)
    return tuple(islice(found, _MOST_OFFERED))


def long_yes_no(
    samples: Sequence[ColumnSample],
    arm: ColumnSample | None,
    measures: Sequence[OutcomeCandidate],
    schedule: VisitOrder,
    people: Ints,
    visits: Ints,
) -> tuple[OutcomeCandidate, ...]:
    """`people` and `visits` are those of the sampled rows."""
    taken = {name for each in measures for name in (each.baseline, each.value or "")}
    found = (_at_its_visits(each, schedule, people, visits) for each in _two_valued(samples, arm, taken))
    return tuple(islice(filter(None, found), _MOST_OFFERED))


def _at_its_visits(sample: ColumnSample, schedule: VisitOrder, people: Ints, visits: Ints) -> OutcomeCandidate | None:
    """An answer that is repeated on each of a person's rows is taken from the last."""
    names, levels = schedule.labels.levels, measured_at(sample, schedule, visits)
    before = [names[level] for level in levels if schedule.moments[level].is_baseline]
    later = tuple(names[level] for level in levels if not schedule.moments[level].is_baseline)
    if not later or _follows(sample, visits):
        return None
    is_blank_somewhere = len(levels) < len(schedule.planned)
    if not (is_blank_somewhere or share_varying(sample.labels, people.tolist())):
        before, later = [], later[-1:]
    column = sample.column
    return OutcomeCandidate(column.name, before[-1] if before else "", later, column.name, True, column.label)


def _follows(sample: ColumnSample, groups: Ints) -> bool:
    """Whether it only tells these groups apart, as a dummy for the visit or the arm does."""
    return sample.different > 1 and share_varying(sample.labels, groups.tolist()) == 0


def _two_valued(
    samples: Sequence[ColumnSample], arm: ColumnSample | None, taken: Collection[str]
) -> Iterator[ColumnSample]:
    arms = np.unique(arm.labels, return_inverse=True)[1] if arm else None
    for sample in samples:
        if sample is arm or sample.column.name in taken:
            continue
        if not 0 < sample.different <= (_MOST_SPELLINGS if sample.words else 2):
            continue
        if not (_may_be_an_event(sample) and events_among(Counter(filter(None, sample.labels)))):
            continue
        if arms is None or not _follows(sample, arms):
            yield sample


def _may_be_an_event(sample: ColumnSample) -> bool:
    if sample.different == 1 and says_yes(max(sample.labels)) is not False:  # only "no" may be a harm that nobody had
        return False
    if sample.different > 1 and not may_be_outcome(sample):
        return False
    if mentions(column_names.NOT_OUTCOME, sample.column.name):
        return False
    return not any(each.moment.is_baseline and each.strain <= GLUED for each in readings(sample.heading))
