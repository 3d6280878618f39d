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


def filled_down(table: Table, settings: Settings) -> Table:
    roles = settings.roles
    if "leave-blank" in roles.assumptions:
        return table
    names = roles.arm, roles.time, roles.cluster, roles.subgroup, *roles.factors
    columns = list(dict.fromkeys(table.column(name) for name in names if name))
    agreed = "fill-down" in roles.assumptions
    blocks = [column for column in columns if _heads_blocks(table, column, settings, column is columns[0] and agreed)]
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
    if given.all() or not given[0] or insisted:
        return insisted and not given.all()
    is_time = column in table.matching(roles.time or "\0")
    if roles.time and roles.id and not is_time:  # a label given once for each person is complete
        people = People(table, table.column(roles.id)).of_row
        if (np.bincount(people, given) > 0).mean() > 0.6:
            return False
    labels = column.distinct[1][given]
    different = len(set(labels.tolist()))
    if different < 2:
        return False
    # Labels that are simply missing at random would not change at every block.
    changing = bool((labels[1:] != labels[:-1]).all() and (len(labels) > 5 or different == len(labels)))
    sparse = given.mean() <= 0.6 and (given[:-1] & given[1:]).sum() <= 0.2 * len(labels)
    if column is not table.column(roles.arm) and not is_time:
        return changing and bool(sparse)
    if not (sparse or (changing and given.mean() < 0.75)):
        return False
    # People who were screened but never randomized have no arm, and no follow-up either.
    outcome = settings.outcomes[0]
    measured = table.matching((outcome.value if roles.time else next(iter(outcome.followups), "")) or "\0")
    return not measured or bool(_given(measured[0])[~given].mean() > 0.3)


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
