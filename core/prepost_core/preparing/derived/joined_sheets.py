"""Columns from another sheet of the workbook, matched by ID. Nobody is added, and nobody is dropped."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.identities import filled_ids, identity_key
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import Join, Joined
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.file_reader import read_table
from prepost_core.reading.language.column_names import id_column
from prepost_core.reading.sheet_choice import Promise
from prepost_core.reading.table import Column, Table, rebuilt_cells


def read_sheet(data: bytes, name: str, join: Join, progress: Progress = no_progress) -> Table:
    sheet = read_table(
        data, name, ReadOptions(join.sheet), [key for key in [join.other_id or join.id] if key], progress
    )
    if not sheet.source.sheets:
        raise DataError(f"{quoted(name)} is not a workbook, so it has no sheet {quoted(join.sheet)} to join.")
    if sheet.obstacle:
        raise DataError(f"Sheet {quoted(join.sheet)} is not one plain table. Give it one row for each person.")
    return sheet


def read_joined(data: bytes, name: str, settings: Settings, progress: Progress, promise: Promise | None) -> Table:
    """The data, with each sheet that the settings join to them."""
    joins = settings.reading.joins
    sheets = [read_sheet(data, name, join, progress) for join in joins]
    expected = [each for each in settings.named_columns() if not any(sheet.matching(each) for sheet in sheets)]
    table = read_table(data, name, settings.reading, expected, progress, promise)
    for join, sheet in zip(joins, sheets, strict=True):
        table = joined(table, sheet, replace(join, id=join.id or settings.roles.id or ""))
    return table


def joined(table: Table, sheet: Table, join: Join) -> Table:
    title = sheet.source.reading.sheet or join.sheet
    if title == table.source.reading.sheet or title in (each.sheet for each in table.source.joined):
        raise DataError(f"Sheet {quoted(title)} has been read already. Join another, or name the data's with --sheet.")
    ids = table.column(join.id) if join.id else id_column(table)
    our_name = ids.name if ids else ""
    theirs = sheet.column(join.other_id) if join.other_id else their_id(sheet, our_name)
    if not (ids and theirs):
        raise DataError(f"To join sheet {quoted(title)}, name the ID column of the data, and that of the sheet.")
    row_of = _row_by_id(sheet, theirs, title)
    keys = _keys(ids)
    keys = [keys[row] for row in filled_ids(ids).tolist()]
    rows = np.array([row_of.get(key or "", -1) for key in keys], np.intp)
    if (rows < 0).all():
        raise DataError(
            f"No ID in {quoted(ids.name)} is among those in {quoted(theirs.name)} on sheet {quoted(title)}. "
            "Choose columns that hold the same IDs."
        )
    added = tuple(_matched(column, rows, table, title) for column in sheet.columns if column is not theirs)
    ours = set(filter(None, keys))
    unmatched = len(ours - row_of.keys()) + keys.count(None)
    done = Joined(title, ids.name, tuple(column.name for column in added), unmatched, len(row_of.keys() - ours))
    notes = [replace(note, text=f"On sheet {quoted(title)}: {note.text}") for note in sheet.notes]
    notes.append(Note(f"Sheet {quoted(title)} was joined {done.matching}", "warning" if unmatched else "data"))
    source = replace(table.source, joined=(*table.source.joined, done))
    return replace(table, source=source, columns=(*table.columns, *added), notes=(*table.notes, *notes))


def their_id(sheet: Table, ours: str) -> Column | None:
    return next(iter(sheet.matching(ours)), None) or id_column(sheet)


def _keys(column: Column) -> list[str | None]:
    texts, codes = column.distinct
    keys = list(map(identity_key, texts))
    return [keys[code] for code in codes.tolist()]


def _row_by_id(sheet: Table, ids: Column, title: str) -> dict[str, int]:
    row_of: dict[str, int] = {}
    for index, key in enumerate(_keys(ids)):
        if key is None or (first := row_of.setdefault(key, index)) == index:
            continue
        if differing := [c.name for c in sheet.columns if c is not ids and c.text(first) != c.text(index)]:
            raise DataError(
                f"On sheet {quoted(title)}, ID {quoted(ids.text(index))} is on rows {sheet.rows[first]:,} and "
                f"{sheet.rows[index]:,}, with different values of {quoted(differing[0])}. A sheet can be joined only "
                "if it has one row for each person."
            )
    return row_of


def _matched(column: Column, rows: Ints, table: Table, title: str) -> Column:
    name = f"{column.name} ({title})" if table.matching(column.name) else column.name
    found = np.flatnonzero(rows >= 0)
    origin = replace(column, positions=column.positions[rows[found]]), found
    cells = rebuilt_cells(np.where(rows < 0, "", column.values()[rows]).tolist(), [origin])
    return replace(column, name=name, cells=cells, positions=np.arange(len(rows)), aliases=())


def described_joins(table: Table, used: list[Column]) -> list[str]:
    """Sentences for the methods text."""
    names = list(dict.fromkeys(column.name for column in used))
    return [
        f"{quoted_list(brought)} came from sheet {quoted(done.sheet)}, matched {done.matching}"
        for done in table.source.joined
        if (brought := [name for name in names if name in done.columns])
    ]
