"""When the visits of one measure took place, as far as their names say. They may be columns or labels."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

from prepost_core.cells.labels import natural_order
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import GLUED, Moment, NameSplit, Phase, readings

_MONTH = 28


def in_time_order(names: Sequence[str]) -> list[str]:
    """Week 2 before week 12, 6w before 3m, pre before post. Names that say nothing keep their order."""
    return [names[index] for index in time_order(moments_of(names))]


def visit_times(names: Sequence[str]) -> tuple[float, ...] | None:
    """The times of a baseline and its follow-ups, given in that order: in days if the names have units.

    None unless the names give every time, and the times rise.
    """
    moments = moments_of(names)
    numbered = [moment for moment in moments if moment.number]
    if any(moment.counted for moment in numbered) or len({moment.days is None for moment in numbered}) != 1:
        return None
    times = [_time(moment) for moment in moments]
    if times[0] is None:
        later = [time for time in times[1:] if time is not None]
        # Visits 4, 5 and 6 are counted, not timed, so they do not say how long ago the baseline was.
        if numbered[0].days is None and (all(b - a == 1 for a, b in pairwise(later)) or later[0] > 1900):
            return None
        times[0] = 0.0
    known = tuple(time for time in times if time is not None)
    return known if len(known) == len(names) and all(a < b for a, b in pairwise(known)) else None


def is_later(name: str, other: str) -> bool:
    """Whether the names leave no doubt that the first visit comes after the second."""
    moments = moments_of([name, other])
    stems = [{reading.stem for reading in readings(each)} for each in (name, other)]
    bare = any(moment == Moment(None, moment.number) for moment in moments)  # the 9 of "phq9" beside "gad7"
    return _surely_later(*moments) and (not bare or bool(stems[0] & stems[1]))


def moments_of(names: Sequence[str]) -> list[Moment]:
    """Each name is read in the light of the others: the 9 of "phq9_pre" is no time if all of them have it."""
    options = [readings(name) for name in names]
    moments_by_stem: dict[tuple[str, ...], set[Moment]] = {}
    for reading in (reading for each in options for reading in each):
        moments_by_stem.setdefault(reading.stem, set()).add(reading.moment)
    sharing = Counter(stem for each in options for stem in {reading.stem for reading in each})

    def merit(reading: NameSplit) -> tuple[int, bool, bool, int, int]:
        shared = min(sharing[reading.stem], len(moments_by_stem[reading.stem]))
        return shared, reading.strain != GLUED, reading.moment.days is not None, -reading.strain, -len(reading.stem)

    chosen = [max(each, key=merit, default=None) for each in options]
    # The "pre" of "pressure" is no time: no sibling shares the rest.
    moments = [
        Moment() if each is None or (each.strain == GLUED and sharing[each.stem] < 2) else each.moment
        for each in chosen
    ]
    if len({each.phase for each in moments}) == 1 and len(set(moments)) > 1:  # the "end" of "end_tidal_0"
        moments = [each._replace(phase=None) for each in moments]
    return _by_all_numbers(names, _without_shared_digits(moments))


def time_order(moments: Sequence[Moment]) -> list[int]:
    order = sorted(range(len(moments)), key=lambda index: _place(moments[index]))
    timed = [index for index in order if moments[index].days and not moments[index].is_baseline]
    by_time = iter(sorted(timed, key=lambda index: _time(moments[index]) or 0))  # 52 weeks come after 6 months
    return [next(by_time) if index in timed else index for index in order]


def may_be_in_order(names: Sequence[str], moments: Sequence[Moment]) -> bool:
    """Whether a file's own order can stand. That of the alphabet says nothing of time."""
    alphabetical = list(names) in (sorted(names), sorted(names, key=natural_order))
    return not alphabetical and not any(_surely_later(first, second) for first, second in combinations(moments, 2))


def _time(moment: Moment) -> float | None:
    if moment.number is None:
        return None
    before = moment.is_baseline and moment.phase is not None and moment.days is not None
    time = -abs(moment.number) if before else moment.number
    if moment.days:
        time *= moment.days
    return time + 0.0  # never -0.0


def _place(moment: Moment) -> tuple[float, float]:
    time = _time(moment)
    if moment.is_baseline:
        return Phase.BASELINE if moment.phase is None else moment.phase, time or 0
    if time is not None and moment.days:
        # Beside a "post" with no time, weeks are usually during the treatment and months after it.
        return Phase.DURING if moment.phase is None and moment.days < _MONTH else Phase.FOLLOW_UP, time
    return moment.phase or Phase.DURING, time or 0


def _surely_later(first: Moment, second: Moment) -> bool:
    if Moment() in (first, second):
        return False
    times = _time(first), _time(second)
    if first.is_baseline != second.is_baseline:
        return second.is_baseline
    comparable = (first.days and second.days) or (first.days, first.phase) == (second.days, second.phase)
    if comparable and times[0] is not None and times[1] is not None:
        return times[0] > times[1]
    if first.phase is None or second.phase is None or {first.phase, second.phase} == {Phase.FOLLOW_UP, Phase.FINAL}:
        return False
    return first.phase > second.phase


def _without_shared_digits(moments: list[Moment]) -> list[Moment]:
    """40, 420 and 496 are 0, 20 and 96 after a name that ends in 4."""
    if not moments or any(each != Moment(None, each.number) or each.number is None for each in moments):
        return moments
    digits = [f"{moment.number:g}" for moment in moments]
    first = min(digits, key=float)
    if len(first) > 1 and first.endswith("0") and all(re.fullmatch(rf"{first[:-1]}\d+", each) for each in digits):
        return [Moment(None, float(each[len(first) - 1 :])) for each in digits]
    return moments


def _by_all_numbers(names: Sequence[str], moments: list[Moment]) -> list[Moment]:
    """ "Cycle 2 day 1" comes after "Cycle 1 day 8", and dates follow their year."""
    words = [words_of(name) for name in names]
    numbers = {
        index: tuple(float(word) for word in each if word[-1] in "0123456789")
        for index, each in enumerate(words)
        if not moments[index].is_baseline and moments[index].number is not None
    }
    patterns = {tuple(re.sub(r"^-?[0-9.]+$", "", word) for word in words[index]) for index in numbers}
    if len(patterns) != 1:
        return moments
    order = sorted(numbers, key=numbers.__getitem__)
    if all(_place(moments[a]) < _place(moments[b]) for a, b in pairwise(order)):
        return moments
    ranks = {index: Moment(None, rank, counted=True) for rank, index in enumerate(order, 1)}
    return [ranks.get(index, moment) for index, moment in enumerate(moments)]
