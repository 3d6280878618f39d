"""Columns from another sheet or file, matched by person or by site. Nobody is added, and nobody is dropped."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from prepost_core.cells.identities import filled_ids
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, quoted, quoted_list
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import Join, Joined, origin_words
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.join_keys import is_by_group, keys_of, likeliest_keys, their_column
from prepost_core.reading.file_reader import read_bytes, read_table
from prepost_core.reading.language.column_names import id_column
from prepost_core.reading.sheet_choice import Promise
from prepost_core.reading.table import Column, Table, rebuilt_cells

_MOST_UNMATCHED = 0.5  # of the rows, if the columns to match by were only guessed
JoinedFiles = dict[Join, Table]  # the other files, as they were read


def read_sheet(data: bytes, name: str, join: Join, progress: Progress = no_progress) -> Table:
    """`data` are the bytes of the file that holds it."""
    expected = [key for key in [join.other_id or join.id] if key]
    sheet = read_table(data, name, ReadOptions(join.sheet or None), expected, progress)
    if join.sheet and not sheet.source.sheets:
        raise DataError(f"{quoted(name)} is not a workbook, so it has no sheet {quoted(join.sheet)} to join.")
    if sheet.obstacle:
        if not join.sheet and len(sheet.source.sheets) > 1:
            raise DataError(f"Name the sheet of {quoted(name)} to join: {quoted_list(sheet.source.sheets)}.")
        origin = capitalised(origin_words(join.sheet, join.file_name))
        raise DataError(f"{origin} is not one plain table. Give it one row for each person or site.")
    return sheet


def read_file(join: Join, progress: Progress = no_progress) -> Table:
    return read_sheet(read_bytes(Path(join.file)), join.file_name, join, progress)


def read_files(settings: Settings, known: JoinedFiles, progress: Progress = no_progress) -> JoinedFiles:
    """Those that are `known` are not read again."""
    return {join: known.get(join) or read_file(join, progress) for join in settings.reading.joins if join.file}


def read_joined(
    data: bytes, name: str, settings: Settings, files: JoinedFiles, progress: Progress, promise: Promise | None
) -> Table:
    """The data, with each sheet and file that the settings join to them."""
    joins = settings.reading.joins
    sheets = [files[join] if join.file else read_sheet(data, name, join, progress) for join in joins]
    expected = [each for each in settings.named_columns() if not any(sheet.matching(each) for sheet in sheets)]
    reading = settings.reading
    if reading.sequence is None:
        reading = replace(reading, sequence=settings.roles.sequence)
    table = read_table(data, name, reading, expected, progress, promise)
    if table.obstacle and files:  # its answer may change every column
        return table
    for join, sheet in zip(joins, sheets, strict=True):
        table = joined(table, sheet, join, settings.roles.id)
    return table


def joined(table: Table, sheet: Table, join: Join, id_name: str | None = None) -> Table:
    """`id_name` is the column that the user has named as each person's ID."""
    title = _title(sheet, join)
    origin = origin_words(title, join.file_name)
    _check_is_new(table, join, origin)
    person = next(iter(table.matching(id_name)), None) if id_name else id_column(table)
    ours, theirs = _key_columns(table, sheet, join, person, origin)
    by_group = is_by_group(ours, person)
    keys, row_of = _keys_and_rows(ours, theirs, sheet, origin)
    if not by_group:  # a blank site is no sign of the site above
        keys = [keys[row] for row in filled_ids(ours).tolist()]
    rows = np.array([row_of.get(key or "", -1) for key in keys], np.intp)
    added = tuple(_matched(c, rows, table, title or join.file_name) for c in sheet.columns if c is not theirs)
    used = set(filter(None, keys))
    if join.file and not join.id and (rows < 0).mean() > _MOST_UNMATCHED:  # as when sites are headed "No"
        raise DataError(
            f"Most rows of the data have no match in {origin}, by {quoted(ours.name)} and {quoted(theirs.name)}. "
            "Name the columns to match by, after the file."
        )
    done = Joined(
        sheet=title,
        id=ours.name,
        columns=tuple(column.name for column in added),
        unmatched=int((rows < 0).sum()) if by_group else len(used - row_of.keys()) + keys.count(None),
        unused=len(row_of.keys() - used),
        by_group=by_group,
        file=join.file_name,
        sha256=sheet.source.sha256 if join.file else "",
    )
    source = replace(table.source, joined=(*table.source.joined, done))
    return replace(table, source=source, columns=(*table.columns, *added), notes=(*table.notes, *_notes(sheet, done)))


def _title(sheet: Table, join: Join) -> str:
    """Empty for a file that has no other sheet."""
    if join.file and len(sheet.source.sheets) < 2:
        return ""
    return sheet.source.reading.sheet or join.sheet


def _check_is_new(table: Table, join: Join, origin: str) -> None:
    own = origin_words(table.source.reading.sheet or "", "")
    if origin in (own, *(each.origin for each in table.source.joined)):
        remedy = "Join another." if join.file else "Join another, or name the data's with --sheet."
        raise DataError(f"{capitalised(origin)} has been read already. {remedy}")


def _notes(sheet: Table, done: Joined) -> list[Note]:
    where = f"In {done.origin}" if done.file else f"On {done.origin}"
    text = f"{capitalised(done.origin)} was joined {done.matching}"
    its_own = (replace(note, text=f"{where}: {note.text}") for note in sheet.notes)
    return [*its_own, Note(text, "warning" if done.unmatched else "data")]


def _key_columns(table: Table, sheet: Table, join: Join, person: Column | None, origin: str) -> tuple[Column, Column]:
    if not (join.id or join.other_id) and (pair := likeliest_keys(table, sheet, person)):
        return pair
    ours = table.column(join.id) if join.id else person
    theirs = sheet.column(join.other_id) if join.other_id else ours and their_column(sheet, ours)
    if not (ours and theirs):
        raise DataError(f"To join {origin}, name the ID column of the data and its own, or their columns of sites.")
    return ours, theirs


def _keys_and_rows(ours: Column, theirs: Column, sheet: Table, origin: str) -> tuple[list[str | None], dict[str, int]]:
    """Each of our rows' keys, and their row for each key. Labels are compared, unless more codes agree."""
    shared = {
        labelled: len((set(keys_of(ours, labelled)) & set(keys_of(theirs, labelled))) - {None})
        for labelled in ((True, False) if ours.value_labels or theirs.value_labels else (False,))
    }
    labelled = max(shared, key=shared.__getitem__)
    if not shared[labelled]:
        raise DataError(
            f"No ID in {quoted(ours.name)} is among those in {quoted(theirs.name)} on {origin}. "
            "Choose columns that hold the same IDs or sites."
        )
    row_of: dict[str, int] = {}
    for index, key in enumerate(keys_of(theirs, labelled)):
        if key is None or (first := row_of.setdefault(key, index)) == index:
            continue
        if differing := [c.name for c in sheet.columns if c is not theirs and c.text(first) != c.text(index)]:
            raise DataError(
                f"On {origin}, ID {quoted(theirs.text(index))} is on rows {sheet.rows[first]:,} and "
                f"{sheet.rows[index]:,}, with different values of {quoted(differing[0])}. It can be joined only "
                "if it has one row for each person or site."
            )
    return keys_of(ours, labelled), row_of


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
        f"{quoted_list(brought)} came from {done.origin}, matched {done.matching}"
        for done in table.source.joined
        if (brought := [name for name in names if name in done.columns])
    ]
