"""What names a person beside their ID, when the IDs start again in each arm or site."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.reading.language.column_names import CLUSTER, SITE, mentions
from prepost_core.reading.language.spelling import id_key
from prepost_core.reading.shapes.combining import heads_blocks, named_arm, new_column, texts_of
from prepost_core.reading.table import Column, Table


def qualifiers(tables: Sequence[Table], ids: Sequence[Column]) -> Iterator[list[list[Column]]]:
    """Each way, the likeliest first, as further columns for each table. They have a label in every row."""
    found = [named_arm(table) for table in tables]
    arms = [_filled(arm) for arm in found if arm]
    sites = _sites(tables, ids)
    if len(arms) == len(tables):
        yield [[arm] for arm in arms]
    if sites:
        yield [[site] for site in sites]
    if sites and len(arms) == len(tables):
        yield [[arm, site] for arm, site in zip(arms, sites, strict=True)]
    if 0 < len(arms) < len(tables):
        lender = next(index for index, arm in enumerate(found) if arm)
        lent = [
            _filled(own) if own else _lent(arms[0], ids[lender], each) for own, each in zip(found, ids, strict=True)
        ]
        if all(lent):
            yield [[arm] for arm in lent if arm]


def _filled(column: Column) -> Column:
    if not heads_blocks(column):
        return column
    return new_column(column.name, accumulate(column.values(), lambda above, own: above if own == "" else own), ())


def _sites(tables: Sequence[Table], ids: Sequence[Column]) -> list[Column]:
    for column in tables[0].columns:
        if column is not ids[0] and (mentions(SITE, column.name) or mentions(CLUSTER, column.name)):
            found = [table.matching(column.name) for table in tables]
            if all(found):
                return [_filled(each[0]) for each in found]
    return []


def _runs(ids: Column) -> Ints | None:
    """For each row, how often the numbers have started again. None unless all are numbers."""
    keys = list(map(id_key, texts_of(ids)))
    if not all(key.isdecimal() and len(key) < 16 for key in keys):
        return None
    return np.cumsum([False, *(np.diff(list(map(int, keys))) <= 0)])


def _lent(arm: Column, its_ids: Column, ids: Column) -> Column | None:
    """The arms of a table that names none, if its numbers start again as often, and there once for each arm."""
    theirs, ours = _runs(its_ids), _runs(ids)
    if theirs is None or ours is None:
        return None
    blocks = list(dict.fromkeys(zip(theirs.tolist(), arm.values(), strict=True)))
    labels = [label for _, label in blocks]
    if not len(set(labels)) == len(labels) == theirs[-1] + 1 == ours[-1] + 1:
        return None
    return new_column(arm.name, [labels[run] for run in ours], ())
