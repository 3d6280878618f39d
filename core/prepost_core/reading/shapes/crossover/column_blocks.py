"""Columns whose names differ in one part alone: "SBP Drug pre" and "SBP Placebo pre", or "pre1" and "pre2"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from prepost_core.model.arrays import Bools
from prepost_core.reading.language.column_names import BODY, PERSONAL, mentions, named_as_id
from prepost_core.reading.language.orders import ORDER, period_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.arm_columns import closed
from prepost_core.reading.shapes.combining import MOST_ARMS, mentions_a_time, starts_with_numbers
from prepost_core.reading.table import Column, Table

BARE = "value"  # what is left of a name that is only a treatment's or a period's
_PIECE = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_JOINTS = " _.:,/()–-"
_MOST_PIECES = 8  # a longer name is a sentence


@dataclass(frozen=True, eq=False)
class Blocks:
    labels: tuple[str, ...]  # the treatments or the periods
    measures: dict[str, tuple[Column, ...]]  # by what is left of their names: a column for each label

    @property
    def columns(self) -> set[Column]:
        return {column for each in self.measures.values() for column in each}

    @property
    def is_bare(self) -> bool:
        return list(self.measures) == [BARE]

    def filled(self) -> Bools:
        """(row, block)"""
        return np.asarray(np.any([[c.values() != "" for c in each] for each in self.measures.values()], axis=0).T)


def treatment_blocks(table: Table, taken: set[Column]) -> Iterator[Blocks]:
    """`taken` are columns that have another use."""
    by_rest = _by_rest(table, taken)
    by_rest[BARE] = {key: each for key, each in by_rest[BARE].items() if _may_be_a_treatment(each.column)}
    for blocks in _blocks(by_rest):
        if not any(mentions_a_time(label) or label.isdecimal() for label in blocks.labels):
            yield blocks


def period_blocks(table: Table, taken: set[Column]) -> Iterator[Blocks]:
    by_rest = {
        rest: dict(sorted(numbered.items(), key=lambda item: period_number(item[1].label) or 0))
        for rest, cuts in _by_rest(table, taken).items()
        if len(cuts) > 1 and (numbered := {key: cut for key, cut in cuts.items() if period_number(cut.label)})
    }
    for blocks in _blocks(by_rest):
        if list(map(period_number, blocks.labels)) == list(range(1, len(blocks.labels) + 1)):
            yield blocks


@dataclass(frozen=True)
class _Cut:
    label: str
    rest: str
    column: Column


def _by_rest(table: Table, taken: set[Column]) -> dict[str, dict[str, _Cut]]:
    found: dict[str, dict[str, _Cut]] = defaultdict(dict)
    for column in table.columns:
        if column not in taken:
            for cut in _cuts(column):
                found[loose(cut.rest)][loose(cut.label)] = cut
    return found


def _cuts(column: Column) -> Iterator[_Cut]:
    """Each run of a name's words and numbers may be the label."""
    name = column.name
    pieces, joint = list(_PIECE.finditer(name)), "_" if "_" in name else " "
    if len(pieces) > _MOST_PIECES:
        return
    for first, last in combinations_with_replacement(pieces, 2):
        sides = name[: first.start()].rstrip(_JOINTS), name[last.end() :].lstrip(_JOINTS)
        rest = joint.join(closed(side) for side in sides if side)
        yield _Cut(closed(name[first.start() : last.end()]), rest or BARE, column)


def _may_be_a_treatment(column: Column) -> bool:
    is_other = named_as_id(column) or any(mentions(each, column.name) for each in (PERSONAL, BODY, ORDER))
    return not (is_other or mentions_a_time(column.name)) and starts_with_numbers(column)


def _blocks(by_rest: dict[str, dict[str, _Cut]]) -> Iterator[Blocks]:
    """Each set of labels, with all the measures that have a column for every one of them."""
    shared = [cuts for cuts in by_rest.values() if len(cuts) > 1]
    for keys in dict.fromkeys(tuple(cuts) for cuts in shared if len(cuts) <= MOST_ARMS):
        rows = [[cuts[key] for key in keys] for cuts in shared if all(key in cuts for key in keys)]
        if any(starts_with_numbers(cut.column) for row in rows for cut in row):
            measures = {row[0].rest: tuple(cut.column for cut in row) for row in rows}
            yield Blocks(tuple(cut.label for cut in rows[0]), measures)
