"""An arm, site or visit that is written only on the first row of its block."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.corrections import current_corrections
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, assume
from prepost_core.model.messages.words import count, quoted, quoted_list
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.by_person import People
from prepost_core.reading.grid import cells_of
from prepost_core.reading.table import Column, Table

_AS_ABOVE = "", '"', "”", "〃", "同上", "ditto"
_MOST_PEOPLE = 0.6  # if more have a label, it is given once for each person and not for each block
# Blocks leave many rows blank, and seldom have two labels running.
_SPARSE, _MOST_ADJACENT = 0.6, 0.2
_GAPPY = 0.75  # of the rows have a label: few enough for an arm or a visit, if it changes every time
_CHANCE_CHANGES = 5  # so few labels may each differ from the last by chance
_FOLLOWED_UP = 0.3  # of the blank rows. With fewer, they are people who were never randomized


def filled_down(table: Table, settings: Settings) -> Table:
    roles = settings.roles
    if "leave-blank" in roles.assumptions:
        return table
    names = roles.arm, roles.time, roles.period, roles.cluster, roles.subgroup, *roles.factors
    columns = list(dict.fromkeys(table.column(name) for name in names if name))
    agreed = "fill-down" in roles.assumptions
    blocks = [
        column for column in columns if _heads_blocks(table, column, settings, insisted=agreed and column is columns[0])
    ]
    if not blocks:
        return table
    if not agreed:
        raise QuestionError(_question(table, blocks, columns[0]))
    for column in blocks:
        above = _rows_above(column)
        values = column.values()
        corrected = current_corrections(table, column, settings)
        sources = values.copy()
        for index, correction in corrected:
            sources[index] = correction.value or ""
        blank = ~_given(column)
        blank[[index for index, _ in corrected]] = False
        values[blank] = sources[above[blank]]
        text = f"In {quoted(column.name)}, {count(int(blank.sum()), 'blank cell')} took the label above."
        filled = replace(column, cells=cells_of(values), positions=np.arange(len(values)))
        table = table.with_column(filled, Note(text, "data"))
    return table


def _given(column: Column) -> Bools:
    texts, codes = column.distinct
    return np.asarray(np.array([text not in _AS_ABOVE for text in texts])[codes])


def _rows_above(column: Column) -> Ints:
    """For each row, the nearest one at or above it that has a label."""
    given = _given(column)
    return np.asarray(np.maximum.accumulate(np.where(given, np.arange(len(given)), 0)))


def _heads_blocks(table: Table, column: Column, settings: Settings, insisted: bool) -> bool:
    roles, given = settings.roles, _given(column)
    if given.all():
        return False
    if insisted:
        return True
    if not given[0]:
        return False
    is_time = column in table.matching(roles.time or "\0")
    if roles.id and (roles.time or roles.within_person) and not is_time:
        people = People(table, table.column(roles.id)).of_row
        if roles.within_person and column in (*table.matching(roles.arm), *table.matching(roles.period or "\0")):
            return _heads_periods(table, settings, given)
        if (np.bincount(people, given) > 0).mean() > _MOST_PEOPLE:
            return False
    labels = column.distinct[1][given]
    if len(np.unique(labels)) < 2:
        return False
    changing, sparse = _changes_every_time(labels), _is_sparse(given)
    if column is not table.column(roles.arm) and not is_time:
        return changing and sparse
    like_blocks = sparse or (changing and bool(given.mean() < _GAPPY))
    return like_blocks and _were_followed_up(table, settings, ~given)


def _heads_periods(table: Table, settings: Settings, given: Bools) -> bool:
    """Of a crossover's treatment or period. If only one of them is blank on a row, the other tells it."""
    roles = settings.roles
    design = [table.column(name) for name in (roles.arm, roles.period) if name]
    unplaced = ~np.any([_given(column) for column in design], axis=0)
    return _is_sparse(given) and bool(unplaced.any()) and _were_followed_up(table, settings, unplaced)


def _changes_every_time(labels: Ints) -> bool:
    """Labels that are simply missing at random would not."""
    beyond_chance = len(labels) > _CHANCE_CHANGES or len(np.unique(labels)) == len(labels)
    return beyond_chance and bool((labels[1:] != labels[:-1]).all())


def _is_sparse(given: Bools) -> bool:
    adjacent = given[:-1] & given[1:]
    return bool(given.mean() <= _SPARSE and adjacent.sum() <= _MOST_ADJACENT * given.sum())


def _were_followed_up(table: Table, settings: Settings, rows: Bools) -> bool:
    """People who were screened but never randomized have no arm, and no follow-up either."""
    outcome = settings.outcomes[0]
    name = outcome.value if settings.roles.time else next(iter(outcome.followups), "")
    measured = table.matching(name or "\0")
    return not measured or bool(_given(measured[0])[rows].mean() > _FOLLOWED_UP)


def _question(table: Table, blocks: list[Column], arm: Column) -> Question:
    column = blocks[0]
    above, given = _rows_above(column), _given(column)
    second = int(np.flatnonzero(given)[1])
    shown = sorted({0, 1, second, min(second + 1, len(above) - 1)})
    what = "arm" if column is arm else "label"
    return Question(
        f"In {quoted_list(each.name for each in blocks)}, many rows are blank ({int((~given).sum()):,} of "
        f"{len(given):,}), as if the {what} were written only on the first row of each block. Does a blank mean the "
        f"{what} above?",
        (assume("Yes, fill down", "fill-down"), assume("No, it is missing", "leave-blank")),
        "Say --assume fill-down or --assume leave-blank.",
        preview=(
            ("Row", column.name, "Read as"),
            *((str(table.rows[row]), column.shown(row), column.shown(int(above[row]))) for row in shown),
        ),
    )
