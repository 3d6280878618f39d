"""Asks about the cells of a yes/no column that hold neither of its two values."""

import numpy as np

from prepost_core.cells.labels import Labels
from prepost_core.cells.yes_no.event_value import TwoValues
from prepost_core.cells.yes_no.tally import holds, tally
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.questions import Answer, Question
from prepost_core.model.messages.words import listed, quoted, quoted_list, verb
from prepost_core.model.settings.roles import Correction
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.table import Column, Table

_MOST_AT_ONCE = 1000
_MOST_SLIPS = 3  # a column with more further numbers than this is a measurement
_MOST_SLIPPED = 0.2  # of the cells. So is one with more than this in several further numbers
_ROWS_NAMED = 5


def third_values(labels: Labels, two: TwoValues, rows: Bools) -> Bools:
    return rows & (labels.codes >= 0) & ~holds(labels, two.event) & ~holds(labels, two.other or two.event)


def third_value_question(table: Table, labels: Labels, two: TwoValues, strays: Bools, correctable: bool) -> Question:
    """About the commonest. The cells of a column that was computed cannot be corrected."""
    column, name = labels.column, quoted(labels.column.name)
    values = [value for value, _ in tally([labels], strays).most_common()]
    is_scale = len(values) > 1 and strays.sum() > _MOST_SLIPPED * (labels.codes >= 0).sum()
    if all(map(is_number, values)) and (len(values) > _MOST_SLIPS or is_scale or not correctable):
        return Question(
            f"Column {name} holds more than two values ({quoted_list(labels.levels, 6)}), so it is not yes/no. "
            "Analyse it as a number, or make it yes/no by a responder rule.",
            command_line="Leave out --event, or give --responder in its place.",
        )
    value = values[0]
    cells = np.flatnonzero(strays & holds(labels, value))
    rows = listed((f"{row:,}" for row in table.rows[cells].tolist()), _ROWS_NAMED)
    also = f" It also holds {quoted_list(values[1:], 4)}." if values[1:] else ""
    return Question(
        f"Column {name} is yes/no, with the values {quoted(two.event)} and {quoted(two.other or '')}, but "
        f"{verb(len(cells), 'row', 'rows')} {rows} {verb(len(cells), 'holds', 'hold')} {quoted(value)}.{also} "
        f"Correct {quoted(value)} to one of the two, or treat it as missing if the outcome is not known.",
        _remedies(table, column, cells, two, value) if correctable and len(cells) <= _MOST_AT_ONCE else (),
        f"To treat it as missing, say --missing-code-in {typed(value)} {typed(column.name)}.",
        (int(table.rows[cells[0]]), column.name),
    )


def _remedies(table: Table, column: Column, cells: Ints, two: TwoValues, value: str) -> tuple[Answer, ...]:
    def setting(label: str, new: str | None) -> Answer:
        fixes = [Correction(int(table.rows[index]), column.name, column.text(index), new) for index in cells.tolist()]
        return Answer(label, lambda settings: settings.with_corrections(fixes))

    shown = quoted(value, 20)
    corrections = (setting(f"{shown} means {quoted(each, 20)}", each) for each in (two.event, two.other) if each)
    return (setting(f"Treat {shown} as missing", None), *corrections)
