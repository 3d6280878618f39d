"""Tables that are parts of one trial: how their columns match, and their rows one under another."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list, verb
from prepost_core.reading.finding.header_row import unique_names
from prepost_core.reading.language.column_names import ARM, id_column, mentions
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.language.time_words import UNIT_ONLY, readings
from prepost_core.reading.limits import check_shape
from prepost_core.reading.table import Column, Placed, Table, rebuilt_cells

RENUMBERED = "Row numbers are those of the rearranged table."
MOST_ARMS = 12
_JUDGED_ROWS = 2000
_MOST_LISTED = 12  # with more parts, a title may well name a person


@dataclass(frozen=True)
class Part:
    title: str  # a sheet's name, or the heading over a block; may be empty
    table: Table


def mentions_a_time(text: str) -> bool:
    return any(reading.strain <= UNIT_ONLY for reading in readings(text))


def starts_with_numbers(column: Column) -> bool:
    """Whether any of its first cells is a number."""
    return any(map(is_number, column.head(20).distinct[0]))


def named_arm(table: Table) -> Column | None:
    """Not a column such as "Drug pre", which holds one arm's values."""
    named = (column for column in table.columns if mentions(ARM, column.name))
    return next((column for column in named if could_be_arm(column, fewest=1) or heads_blocks(column)), None)


def heads_blocks(column: Column) -> bool:
    """Whether it has a label on the first row of each block alone: never two running, and each unlike the last."""
    if len(column.positions) < 2 or not column.text(0) or column.text(1):
        return False
    given = [(row, text) for row, text in enumerate(texts_of(column)) if text]
    return len(given) > 1 and all(below > row + 1 and a != b for (row, a), (below, b) in pairwise(given))


def could_be_arm(column: Column, fewest: int = 2) -> bool:
    """Whether it has a few labels that repeat. Numbers must repeat more than words, for measurements can tie."""
    sizes = Counter(loose(text) for text in texts_of(column.head(_JUDGED_ROWS)) if text)
    most = sizes.total() / 3 if any(map(is_number, sizes)) else sizes.total() - 1
    if len(column.positions) > _JUDGED_ROWS:
        fewest = 1  # the file may be sorted by arm
    return fewest <= len(sizes) <= min(MOST_ARMS, most)


def texts_of(column: Column) -> list[str]:
    texts, codes = column.distinct
    return [texts[code] for code in codes.tolist()]


def new_column(name: str, values: Iterable[object], origins: Sequence[Placed], aliases: tuple[str, ...] = ()) -> Column:
    cells = rebuilt_cells(values, origins)
    return Column(name, cells, np.arange(cells.starts[-1]), aliases=aliases)


def assembled(parts: Sequence[Part], columns: list[Column], notes: list[Note]) -> Table:
    names = unique_names([column.name for column in columns])
    return Table(
        parts[0].table.source,
        tuple(replace(column, name=name) for column, name in zip(columns, names, strict=True)),
        np.arange(len(columns[0].positions)) + 2,
        (*notes, *_notes_of_parts(parts, notes)),
        next((part.table.obstacle for part in parts if part.table.obstacle), None),
    )


def _notes_of_parts(parts: Sequence[Part], said: list[Note]) -> list[Note]:
    if len(parts) > _MOST_LISTED:
        times = Counter(note for part in parts for note in part.table.notes)
        return [Note(f"In {number:,} of them: {note.text}", note.kind) for note, number in times.items()]
    told = []
    for part in parts:
        for note in part.table.notes:
            needs_title = part.title and note not in said
            told.append(Note(f"In {quoted(part.title)}: {note.text}", note.kind) if needs_title else note)
    return list(dict.fromkeys(told))


def columns_by_name(parts: Sequence[Part]) -> dict[str, dict[int, Column]]:
    """For each name, its column in each part that has it, by the part's index."""
    found: dict[str, dict[int, Column]] = {}
    for index, part in enumerate(parts):
        for column in part.table.columns:
            key = loose(column.name)
            if index in found.get(key, ()):  # two of one part's names differ only in case or spacing
                key = column.name
            found.setdefault(key, {})[index] = column
    return found


def same_names(parts: Sequence[Part]) -> bool:
    return all(len(columns) == len(parts) for columns in columns_by_name(parts).values())


def told_apart(parts: Sequence[Part]) -> bool:
    """Whether some column, such as the arm, has one label throughout each part and another in the next."""
    for columns in columns_by_name(parts).values():
        labels = [set(texts_of(column)) - {""} for column in columns.values()]
        if all(len(each) == 1 for each in labels) and len(set().union(*labels)) == len(parts):
            return True
    return False


def title_role(parts: Sequence[Part]) -> str | None:
    """What the titles name: "visit", "arm" or "part". None unless each part has its own."""
    titles = {part.title for part in parts} - {""}
    if len(titles) < len(parts):
        return None
    if all(map(mentions_a_time, titles)):
        return "visit"
    return "part" if len(parts) > MOST_ARMS or named_arm(parts[0].table) else "arm"


def stacked(parts: Sequence[Part], what: str, role: str | None) -> Table:
    """Columns are matched by name. The titles become a column called `role`."""
    sizes = [len(part.table.rows) for part in parts]
    named = columns_by_name(parts)
    check_shape(sum(sizes), len(named))
    places = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    columns = []
    for found in named.values():
        values = [found[i].values() if i in found else np.full(size, "", object) for i, size in enumerate(sizes)]
        if role == "arm" and _are_restarting_ids(parts, found):
            values = [
                np.array([f"{text} in {parts[i].title}" if text else "" for text in texts_of(column)], object)
                for i, column in found.items()
            ]
        origins = [(column, places[i]) for i, column in found.items()]
        columns.append(new_column(next(iter(found.values())).name, np.concatenate(values), origins))
    addends = sizes if len(sizes) <= _MOST_LISTED else [sum(sizes)]
    text = f"The rows of {what} were put one under another ({' + '.join(f'{size:,}' for size in addends)} rows)."
    if role:
        name = f"{role} (added)" if role in named else role
        columns.insert(0, new_column(name, np.repeat(np.array([part.title for part in parts], object), sizes), ()))
        text += f" Their names became the column {quoted(name)}."
    notes = [Note(f"{text} {RENUMBERED}", "data")]
    if partial := [next(iter(found.values())).name for found in named.values() if len(found) < len(parts)]:
        text = f"Not all of them have {quoted_list(partial)}, which {verb(len(partial), 'is', 'are')} blank elsewhere."
        notes.append(Note(text, "warning"))
    return assembled(parts, columns, notes)


def _are_restarting_ids(parts: Sequence[Part], found: dict[int, Column]) -> bool:
    if len(found) < len(parts) or found[0] is not id_column(parts[0].table):
        return False
    ids = [set(texts_of(column)) - {""} for column in found.values()]
    return len(set().union(*ids)) < sum(map(len, ids))
