"""Columns whose names differ only in when: "pain_0", "pain_6w" and "pain_3m"."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import GLUED, LAST_NUMBER, PLAIN, Moment, NameSplit, readings, stem_of
from prepost_core.recognising.pairing.likeness import Likeness
from prepost_core.recognising.samples import ColumnSample

_UNTIMED = 9


@dataclass
class Series:
    stem: tuple[str, ...]
    members: dict[ColumnSample, Moment]  # in the file's order
    untimed: ColumnSample | None = None  # a column that is called by the stem alone
    strain: int = 0  # that of its plainest member
    contested: bool = False  # another column claims one of its times, as "pre" and "baseline" do

    @property
    def has_baseline(self) -> bool:
        return any(moment.is_baseline for moment in self.members.values())

    @property
    def only_numbered(self) -> bool:
        return all(moment == Moment(None, moment.number) for moment in self.members.values())


def find_series(
    samples: Sequence[ColumnSample], like: Likeness | None = None
) -> tuple[list[Series], list[ColumnSample]]:
    """The series, and the columns that are in none."""
    texts: tuple[Callable[[ColumnSample], str], ...] = (
        lambda sample: sample.heading,
        lambda sample: sample.heading if len(words_of(sample.heading)) < 4 else "",  # "time_pre" beside "pre"
        lambda sample: _without_ordinal(sample.heading),
        lambda sample: sample.column.label,
    )
    found: list[Series] = []
    left = list(samples)
    for text_of in texts:
        series = _grouped({sample: text for sample in left if (text := text_of(sample))})
        taken = {sample for each in series for sample in (*each.members, each.untimed)}
        left = [sample for sample in left if sample not in taken]
        found += series
    return [part for each in found for part in _split_run_together(each, like or Likeness())], left


def _without_ordinal(name: str) -> str:
    """The letters of "a_pain0" and "b_pain5" only keep the columns in order."""
    words = words_of(name)
    return " ".join(words[1:]) if len(words) > 2 and (len(words[0]) == 1 or words[0].isdigit()) else ""


def _grouped(names: dict[ColumnSample, str]) -> list[Series]:
    """A name can be read in several ways. The plainest readings that give a series take their columns first."""
    by_stem = _readings_by_stem(names)
    shared = [stem for stem, members in by_stem.items() if len(members) > 1]
    found, taken = [], set[ColumnSample]()
    for stem in sorted(shared, key=lambda stem: _strain_of(by_stem[stem])):
        free = {sample: reading for sample, reading in by_stem[stem].items() if sample not in taken}
        series = _series(stem, free)
        if series and _spans_two_visits(series):
            found.append(series)
            taken.update(series.members)
            if series.untimed:
                taken.add(series.untimed)
    return found


def _readings_by_stem(names: dict[ColumnSample, str]) -> dict[tuple[str, ...], dict[ColumnSample, NameSplit]]:
    """A name with no word such as "pre" may also be a stem by itself."""
    by_stem: dict[tuple[str, ...], dict[ColumnSample, NameSplit]] = {}
    for sample, name in names.items():
        options = readings(name)
        if not any(each.strain < LAST_NUMBER and each.moment.phase is not None for each in options):
            options.append(NameSplit(stem_of(words_of(name)), Moment(), _UNTIMED))
        for reading in options:
            by_stem.setdefault(reading.stem, {}).setdefault(sample, reading)
    return by_stem


def _strain_of(members: dict[ColumnSample, NameSplit]) -> tuple[float, ...]:
    """Orders stems by their plainest reading, then by their mean strain, then by having most columns."""
    strains = [reading.strain for reading in members.values() if reading.strain != _UNTIMED] or [_UNTIMED]
    return min(strains), sum(strains) / len(strains), -len(strains)


def _series(stem: tuple[str, ...], splits: dict[ColumnSample, NameSplit]) -> Series | None:
    """Each time goes to the column that says it most plainly."""
    plainest: dict[Moment, ColumnSample] = {}
    for sample in sorted(splits, key=lambda sample: splits[sample].strain):
        plainest.setdefault(splits[sample].moment, sample)
    untimed = plainest.pop(Moment(), None)
    if not stem:
        untimed = None
    chosen = set(plainest.values())
    members = {sample: split.moment for sample, split in splits.items() if sample in chosen}
    # A word that every member has, as in "end_tidal_0" and "end_tidal_6h", belongs to the measure's name.
    phases = {moment.phase for moment in members.values()}
    if not members or (len(phases) == 1 and None not in phases and not untimed):
        return None
    return Series(
        stem,
        members,
        untimed,
        strain=min(splits[sample].strain for sample in members),
        contested=any(split.strain == PLAIN for sample, split in splits.items() if sample not in chosen),
    )


def _spans_two_visits(series: Series) -> bool:
    if series.untimed and series.strain <= GLUED:
        return True
    return len(series.members) > 1 and any(not moment.is_baseline for moment in series.members.values())


def _split_run_together(series: Series, like: Likeness) -> Iterator[Series]:
    """ "cd40", "cd420", "cd80" and "cd820" are CD4 and CD8, each at 0 and 20: the measure's name ends in a digit."""
    digits = {sample: f"{moment.number or 0:g}" for sample, moment in series.members.items()}
    if (
        series.only_numbered
        and len(digits) <= 100
        and all(len(each) > 1 and not _is_year(each) for each in digits.values())
    ):
        for first in "01":
            if parts := _parts(series.stem, digits, first, like):
                yield from parts
                return
    yield series


def _is_year(digits: str) -> bool:
    return len(digits) == 4 and digits[:2] in ("19", "20")


def _parts(stem: tuple[str, ...], digits: dict[ColumnSample, str], first: str, like: Likeness) -> list[Series] | None:
    """A series for each number that ends in `first`, if that uses every column and the values agree."""
    parts: dict[str, dict[ColumnSample, Moment]] = {}
    for sample in sorted(digits, key=lambda sample: float(digits[sample])):
        number = digits[sample]
        owners = [start for start in parts if number.startswith(start) and number[len(start) :][:1] not in ("", "0")]
        if not owners and not number.endswith(first):
            return None
        start = max(owners, key=len, default=number[:-1])
        parts.setdefault(start, {})[sample] = Moment(None, float(number[len(start) :]))
    if any(len(members) < 2 for members in parts.values()):
        return None
    for earlier, later in pairwise(map(list, parts.values())):
        if like.overall(earlier[-1], later[0]) > min(like.overall(*earlier[:2]), like.overall(*later[:2])):
            return None  # 10, 15, 20 and 25 minutes
    return [Series((*stem, start), members, strain=LAST_NUMBER) for start, members in parts.items()]
