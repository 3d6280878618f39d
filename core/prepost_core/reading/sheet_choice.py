"""Which sheet of a workbook holds the trial."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.source import Source
from prepost_core.reading.finding.table_finder import EMPTY
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.arranging import table_from_grid
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.shapes.several_sheets import chosen_combination, sheets_question
from prepost_core.reading.sheets import Sheet
from prepost_core.reading.table import Table

_RIVAL_SHARE = 0.8  # of the column names: a cleaned copy may have dropped a few


@dataclass(frozen=True)
class _Candidate:
    part: Part
    visible: bool
    columns: frozenset[str]
    named: int  # how many of the expected columns it has
    numbers: float  # about how many cells are numbers


def table_from_workbook(sheets: list[Sheet], source: Source, expected: Sequence[str]) -> Table:
    source = replace(source, sheets=tuple(sheet.name for sheet in sheets))
    if source.reading.sheet is not None:
        return _read(_named_sheet(sheets, source.reading.sheet), source, expected)

    candidates, refusals = _read_all(sheets, source, expected)
    chosen = max(candidates, key=_rank, default=None)
    if chosen is None or (refusals and not chosen.numbers):
        raise refusals[0][1] if refusals else UnreadableFileError(EMPTY)
    notes = [Note(f"Sheet {quoted(name)} was not considered. {refusal}", "warning") for name, refusal in refusals]
    parts = [each.part for each in candidates if each.visible == chosen.visible]
    if table := chosen_combination(parts, chosen.part, expected):
        if unseen := [each.part.title for each in candidates if each.visible != chosen.visible]:
            which = "hidden" if chosen.visible else "visible"
            notes.append(Note(f"The workbook's {which} sheets were left out: {quoted_list(unseen)}.", "data"))
        return replace(table, notes=(*notes, *table.notes))
    table = chosen.part.table
    if len(candidates) > 1:
        notes.append(Note(f"Of the workbook's {len(sheets)} sheets, {quoted(chosen.part.title)} was read.", "data"))
    rivals = [each.part.title for each in candidates if _could_replace(each, chosen)]
    obstacle = sheets_question(parts, chosen.part, rivals, expected) or table.obstacle
    return replace(table, notes=(*notes, *table.notes), obstacle=obstacle)


def _named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    exact = [sheet for sheet in sheets if sheet.name == name]
    found = exact or [sheet for sheet in sheets if loose(sheet.name) == loose(name)]
    if not found:
        names = quoted_list(sheet.name for sheet in sheets)
        raise UnreadableFileError(f"It has no sheet {quoted(name)}. Its sheets are {names}.")
    return found[0]


def _read(sheet: Sheet, source: Source, expected: Sequence[str]) -> Table:
    reading = replace(source.reading, sheet=sheet.name)
    return table_from_grid(sheet.load(), replace(source, reading=reading), expected)


def _read_all(
    sheets: list[Sheet], source: Source, expected: Sequence[str]
) -> tuple[list[_Candidate], list[tuple[str, UnreadableFileError]]]:
    """The sheets that hold data, and the names of those that were refused, each with the reason."""
    candidates, refusals = [], []
    for sheet in sheets:
        try:
            candidates.append(_judge(sheet, _read(sheet, source, expected), expected))
        except UnreadableFileError as refusal:
            if str(refusal) != EMPTY:
                refusals.append((sheet.name, refusal))
    return candidates, refusals


def _judge(sheet: Sheet, table: Table, expected: Sequence[str]) -> _Candidate:
    sampled = min(len(table.rows), 30)
    numbers = sum(is_number(column.text(row)) for column in table.columns[:200] for row in range(sampled))
    named = sum(bool(table.matching(name)) for name in expected)
    return _Candidate(
        Part(sheet.name, table),
        sheet.visible,
        frozenset(map(loose, table.names)),
        named,
        numbers * len(table.rows) / sampled,
    )


def _rank(candidate: _Candidate) -> tuple[int, bool, float]:
    return candidate.named, candidate.visible and candidate.numbers > 0, candidate.numbers


def _could_replace(other: _Candidate, chosen: _Candidate) -> bool:
    """As "Raw" and "Cleaned" could, or one sheet for each site."""
    if other.visible != chosen.visible or other.named != chosen.named or other.numbers < chosen.numbers / 10:
        return False
    if chosen.named >= 3:
        return True
    shared, width = len(other.columns & chosen.columns), len(chosen.columns)
    fewest = 3 if width >= 3 else 2
    return shared >= max(fewest, _RIVAL_SHARE * width)
