"""A grid and its header -> Table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import count, verb
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import Header, unique_names
from prepost_core.reading.finding.table_body import find_people
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.language.notation import is_number, is_word, read_number, read_pressures
from prepost_core.reading.table import Column, Table, rebuilt_cells

EMPTY = "It holds no data. Choose a file with a row of column names and a row for each person."
_PRESSURE_SHARE = 0.7  # of a column's texts, among which may be a few remarks
_REDCAP_EVENT = re.compile(r"(.*)_arm_(\d+)|(.*) \(Arm \d+: (.*)\)")


def table_under(grid: Grid, header: Header, source: Source) -> Table:
    positions, notes = find_people(grid, header.rows)
    if not len(positions):
        raise UnreadableFileError(EMPTY)
    obstacle = None
    if source.reading.separator:
        if _has_row_names(grid, header, positions):
            header = Header(header.rows, ["", *header.headings[:-1]], [(), *header.aliases[:-1]])
            notes.append(
                Note("The first column has no name, as R writes it, so the names start at the second.", "data")
            )
        else:
            obstacle = _check_row_lengths(grid, header, positions, source.reading.separator, notes)
    named = zip(unique_names(header.headings), header.headings, header.aliases, grid.columns, strict=True)
    columns = [
        Column(name, cells, positions, aliases=aliases)
        for name, heading, aliases, cells in named
        if heading or not cells.empty
    ]
    first = header.rows[0] + 1 if header.rows else 0
    notes = [*grid.notes, *_header_notes(grid, header, columns), *notes]
    reading = replace(source.reading, header_row=first, decimal=_decimal_mark(columns, bool(source.sheets)))
    return Table(
        replace(source, reading=reading),
        (*columns, *_redcap_columns(columns), *_pressure_columns(columns)),
        positions + 1,
        tuple(notes),
        obstacle,
    )


def _header_notes(grid: Grid, header: Header, columns: list[Column]) -> list[Note]:
    if not header.rows:
        return [Note("No row of column names was found, so the columns are named by their letters.", "data")]
    texts = []
    if above := int(np.count_nonzero(grid.filled[: header.rows[0]])):
        texts.append(f"{count(above, 'row')} above the column names {verb(above, 'was', 'were')} skipped.")
    if len(header.rows) > 1:
        texts.append(f"The column names were read from {len(header.rows)} rows of headings.")
    if renamed := len({column.name for column in columns} - set(header.headings)):
        texts.append(
            f"{count(renamed, 'column')} with a blank or repeated heading {verb(renamed, 'is', 'are')} named by letter."
        )
    return [Note(text, "data") for text in texts]


def _has_row_names(grid: Grid, header: Header, positions: Ints) -> bool:
    """R's write.table leaves the heading of its row names out altogether."""
    if not header.rows or not (grid.fields[positions] == grid.fields[header.rows[0]] + 1).all():
        return False
    first = grid.columns[0].texts(positions)
    numbered = all(text.isdecimal() for text in first) and len(set(first)) == len(first)
    return numbered and bool((grid.reach[positions] == grid.fields[positions]).any())


def _check_row_lengths(
    grid: Grid, header: Header, positions: Ints, separator: str, notes: list[Note]
) -> Question | None:
    """A row with a field too many or too few has its values under the wrong names."""
    lengths = grid.fields[positions]
    usual = int(np.bincount(lengths).argmax())
    names = int(grid.fields[header.rows].max()) if header.rows else usual
    long = grid.reach[positions] > names
    for index in np.flatnonzero((lengths > max(names, usual)) & ~long)[:1000]:
        # Its surplus is blank, but so is the end of a dropout's row that a stray separator has pushed along.
        row = grid.row(int(positions[index]))
        split_number = separator == "," and any(a[-1:].isdecimal() and b.isdecimal() for a, b in pairwise(row))
        long[index] = split_number or grid.reach[positions[index]] == names
    # Between spaces a blank leaves no trace, so nobody can tell which value a short row lacks.
    short = lengths < names
    if long.any() or (separator == " " and short.any()):
        index = int((long if long.any() else short).argmax())
        return Question(
            f"Row {positions[index] + 1:,} has {count(int(lengths[index]), 'value')}, but there are {names:,} column "
            "names, so its values may be under the wrong names. A decimal comma or a separator inside a value can "
            "do this. Mend that row in the file, or choose another separator.",
        )
    if number := int(short.sum()):
        text = (
            f"{count(number, 'row')} {verb(number, 'has', 'have')} fewer values than there are column names. The last "
            "columns were taken as blank there. Check that the file is complete."
        )
        notes.append(Note(text, "warning"))
    return None


def _decimal_mark(columns: Sequence[Column], workbook: bool) -> str | None:
    """The one mark that the file's columns of numbers prove, if there is just one."""
    marks = set()
    for column in columns[:200]:
        texts, _ = column.head(300).written()
        texts = [text for text in texts if not (workbook and text.endswith("%"))]  # those points are our own
        if sum(map(is_word, texts)) <= len(texts) / 5:
            proofs = Counter(reading.mark for text in texts if (reading := read_number(text)) and reading.mark)
            marks |= {mark for mark, size in proofs.items() if size > len(texts) / 4}  # not a stray cell
    return marks.pop() if len(marks) == 1 else None


def _redcap_columns(columns: Sequence[Column]) -> list[Column]:
    """When a REDCap project has several arms, the arm is part of each event's name."""
    events = next((c for c in columns if c.name.casefold() in ("redcap_event_name", "event name")), None)
    if events is None:
        return []
    texts, codes = events.distinct
    parts = list(map(_visit_and_arm, texts))
    if len({arm for _, arm in parts} - {""}) < 2:
        return []
    split = grid_from_rows((parts[code] for code in codes), typed=False)
    names = f"{events.name} (visit)", f"{events.name} (arm)"
    return [Column(name, cells, np.arange(len(codes))) for name, cells in zip(names, split.columns, strict=True)]


def _visit_and_arm(event: str) -> tuple[str, str]:
    """From a raw name such as "week_6_arm_2", or a label such as "Week 6 (Arm 2: Drug)"."""
    match = _REDCAP_EVENT.fullmatch(event)
    if not match:
        return event, ""
    raw_visit, number, visit, arm = match.groups()
    return raw_visit or visit, arm or f"Arm {number}"


def _halves(text: str) -> tuple[object, object]:
    """A lone number could be either pressure, so it is made unreadable in both."""
    if pressures := read_pressures(text):
        return pressures
    shown = f"{text}/?" if is_number(text) else text
    return shown, shown


def _pressure_columns(columns: Sequence[Column]) -> list[Column]:
    """Both halves of 148/88 may be outcomes, so each gets a column. Any other text stays as it is in both."""
    added, names = [], {column.name for column in columns}
    for column in columns:
        if "/" not in next(iter(column.cells.blocks.values()), ""):
            continue
        first = list(filter(is_word, column.head(100).written()[0]))
        if sum(read_pressures(text) is not None for text in first) <= max(2, _PRESSURE_SHARE * len(first)):
            continue
        texts, codes = column.distinct
        pairs = list(map(_halves, texts))
        for index, half in enumerate(("systolic", "diastolic")):
            if (name := f"{column.name} ({half})") not in names:
                rows = np.arange(len(codes))
                added.append(
                    Column(name, rebuilt_cells((pairs[code][index] for code in codes), [(column, rows)]), rows)
                )
    return added
