"""Which column gives the unit of a column of values, going by their names and places."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import readings
from prepost_core.reading.table import Column, Table

_UNIT = (
    r"units?|uom|\w*einheit(?:en)?|unit[éèeà]s?|unidad(?:es?)?|\w*eenhe(?:id|den)|enhe[td]|yksikk[öo]|jednost?ka"
    r"|birimi?|\w*egys[ée]g|satuan|единиц[аы]|ед|μονάδα|واحد|الوحدة|\w*(?:单位|單位|単位|단위)"
)
_UNIT_WORD = re.compile(rf"{_UNIT}|u")
_GLUED = re.compile(r"(\w{2,}?)units?|(aval|base|\w*res)u")  # as in weightunit, and CDISC's AVALU and LBORRESU
_COUNTER = re.compile(r"\d*|[a-z]")  # it only tells "unit" from "unit" again
_FILLER = re.compile(r"of|de|di|measure(?:ment)?s?|mesure|medida|misura|изм\w*|ölçü")


class UnitColumn(NamedTuple):
    column: Column
    named_for_it: bool  # otherwise it may be another measure's


def _subject(name: str) -> frozenset[str] | None:
    """What a unit column's name says besides "unit". None for any other name."""
    subject, is_unit = set(), False
    for word in words_of(name):
        if _UNIT_WORD.fullmatch(word):
            is_unit = True
        elif glued := _GLUED.fullmatch(word):
            is_unit = True
            subject.add(glued[1] or glued[2])
        elif not _FILLER.fullmatch(word):
            subject.add(word)
    return frozenset(subject) if is_unit else None


def _words(column: Column) -> set[str]:
    """LBSTRESN and LBSTRESC share the unit LBSTRESU."""
    return {re.sub("(?<=stres)[nc]$", "", word) for word in words_of(column.name)}


def _says_only_when(subject: frozenset[str], name: str) -> bool:
    return not subject or any(not subject & set(each.stem) for each in readings(name))


class UnitColumns:
    def __init__(self, table: Table) -> None:
        self._columns = table.columns
        subjects = ((column, _subject(column.name)) for column in table.columns)
        self._subjects = {column: subject for column, subject in subjects if subject is not None}

    def of(self, measure: Sequence[Column]) -> dict[Column, UnitColumn]:
        """For those of a measure's columns that have one."""
        if not self._subjects:
            return {}
        if len(measure) > 1 and (beside_each := self._beside(measure)):
            return {column: UnitColumn(each, True) for column, each in beside_each.items()}
        by_name = {column: found for column in measure if (found := self._by_name(column))}
        others = [column for column in measure if column not in by_name]
        shared = self._free[0] if len(self._free) == 1 else self._cdisc_unit()
        unnamed = self._beside(others) or (dict.fromkeys(others, shared) if shared else {})
        return by_name | {column: UnitColumn(each, False) for column, each in unnamed.items()}

    def _by_name(self, column: Column) -> UnitColumn | None:
        """The fullest name wins: "weight_pre_unit" over "weight_unit", and that over "unit_pre"."""
        words = _words(column)
        found = [
            (not _says_only_when(subject, each.name), len(subject), each)
            for each, subject in self._subjects.items()
            if subject and subject <= words and each is not column
        ]
        if not found:
            return None
        names_the_measure, size, best = max(found, key=lambda each: each[:2])
        return UnitColumn(best, names_the_measure or size == len(words))

    @cached_property
    def _free(self) -> list[Column]:
        """The unit columns that are named for no other column."""
        names = [_words(column) for column in self._columns if column not in self._subjects]
        return [
            column
            for column, subject in self._subjects.items()
            if _COUNTER.fullmatch("".join(subject)) or not any(subject <= words for words in names)
        ]

    def _beside(self, columns: Sequence[Column]) -> dict[Column, Column]:
        """Empty unless a free unit column follows each of them, or else precedes each."""
        after, before = dict(pairwise(self._columns)), dict(pairwise(reversed(self._columns)))
        for neighbours in (after, before):
            if all(neighbours.get(column) in self._free for column in columns):
                return {column: neighbours[column] for column in columns}
        return {}

    def _cdisc_unit(self) -> Column | None:
        """AVALU is the unit of BASE and CHG too."""
        return next((column for column, subject in self._subjects.items() if subject == {"aval"}), None)
