"""Which columns can be outcomes, and which measures are offered first."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from prepost_core.cells.conversions import convertible
from prepost_core.model.description import OutcomeCandidate
from prepost_core.reading.language import column_names
from prepost_core.reading.language.column_names import mentions, named_as_id, words_of
from prepost_core.recognising.samples import ColumnSample

_MOST_WORDS = 7  # of a graded answer
ITEM = re.compile(r"q|item|question|frage|pregunta|var")


class Found(NamedTuple):
    measure: OutcomeCandidate
    stem: tuple[str, ...]
    sample: ColumnSample  # of its last follow-up
    has_baseline: bool  # otherwise its first visit stands in for one


def may_be_outcome(sample: ColumnSample) -> bool:
    """Not an ID, a row number, a date, a constant or a fact about the person."""
    column = sample.column
    if sample.different < 2 or sample.dates or named_as_id(column) or "___" in column.name:  # REDCap's tick boxes
        return False
    if not sample.numeric and sample.different > _MOST_WORDS and not convertible(column.head(300)):
        return False
    if mentions(column_names.NOT_OUTCOME, column.name) or mentions(
        column_names.PERSONAL, column.label.partition(" ")[0]
    ):
        return False
    numbering = column_names.ROW_NUMBER.fullmatch(column.name.lower()) and sample.different == len(sample.cells)
    return not numbering and not (sample.counts_rows and sample.numbers[0] <= 2)


def ranked(found: Sequence[Found]) -> tuple[OutcomeCandidate, ...]:
    """Totals before their items, and measurements before words and yes-or-no answers. Otherwise as in the file."""
    totals = {_root(each.stem) for each in found if _is_total(each)} - {""}
    numbered = Counter(each.stem[:-1] for each in found if each.stem and each.stem[-1].isdigit())

    def rank(each: Found) -> tuple[bool, ...]:
        stem, sample = each.stem, each.sample
        one_of_many = bool(stem) and stem[-1].isdigit() and numbered[stem[:-1]] >= 3
        item = one_of_many or _root(stem) in totals or any(map(ITEM.fullmatch, stem))
        primary = "primary" in words_of(sample.column.label) or stem[:1] == ("primary",)
        return (
            not sample.numeric,
            sample.different < 3,
            not primary,
            item and not _is_total(each),
            not each.has_baseline,
        )

    return tuple(each.measure for each in sorted(found, key=rank))


def _is_total(found: Found) -> bool:
    return any(map(column_names.TOTAL.fullmatch, found.stem))


def _root(stem: tuple[str, ...]) -> str:
    return next((word for word in stem if not column_names.TOTAL.fullmatch(word)), "")


def share_words(first: Sequence[str], second: Sequence[str]) -> bool:
    """Each word of one is in the other, perhaps cut short: "abd" and "Abdominal score"."""

    def within(few: Sequence[str], many: Sequence[str]) -> bool:
        return bool(few) and all(
            any(word == other or (len(word) > 2 and word.isalpha() and other.startswith(word)) for other in many)
            for word in few
        )

    return within(first, second) or within(second, first)
