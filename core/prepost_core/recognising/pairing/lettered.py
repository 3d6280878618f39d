"""Visits that are counted in letters: "RBANS A", "RBANS B" and "RBANS C", or "BDI I", "BDI II" and "BDI III"."""

from itertools import pairwise

from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, Moment, stem_of
from prepost_core.recognising.pairing.kinship import Stem
from prepost_core.recognising.pairing.likeness import MOST_GRADES, Likeness
from prepost_core.recognising.samples import ColumnSample
from prepost_core.recognising.series import Series

_COUNT = {word: count for words in ("a b c d e", "i ii iii iv v") for count, word in enumerate(words.split(), 1)}
_FEWEST_VISITS = 3  # A and B are as often the two parts of a test
_LEAST_CORRELATION = 0.35  # of one visit with the next


def lettered_series(left: list[ColumnSample], like: Likeness) -> tuple[list[Series], list[ColumnSample]]:
    """The series, and the columns that are in none. Letters also name vitamins and items, so the values must agree."""
    by_stem: dict[Stem, dict[ColumnSample, Moment]] = {}
    for sample in left:
        words = words_of(sample.heading)
        for index, word in enumerate(words):
            if word in _COUNT and (stem := stem_of(words, (index,))):
                by_stem.setdefault(stem, {})[sample] = Moment(None, _COUNT[word])
    found, taken = [], set[ColumnSample]()
    for stem, members in by_stem.items():
        if taken.isdisjoint(members) and _are_visits(members, like):
            found.append(Series(stem, members, strain=LAST_NUMBER))
            taken.update(members)
    return found, [each for each in left if each not in taken]


def _are_visits(members: dict[ColumnSample, Moment], like: Likeness) -> bool:
    from_one = [moment.number for moment in members.values()] == list(range(1, len(members) + 1))
    if len(members) < _FEWEST_VISITS or not from_one or any(each.different <= MOST_GRADES for each in members):
        return False
    return all(like.share_scale(*pair) and like.correlation(*pair) > _LEAST_CORRELATION for pair in pairwise(members))
