"""Which sheet of a workbook holds the trial."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.source import Source
from prepost_core.reading.finding.table_finder import EMPTY
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.arranging import table_from_grid
from prepost_core.reading.shapes.combining import Part, mentions_a_time
from prepost_core.reading.shapes.joining import can_join
from prepost_core.reading.shapes.offers import ShapeQuestion, offers_shape
from prepost_core.reading.shapes.several_sheets import chosen_combination, sheets_question
from prepost_core.reading.sheets import Sheet
from prepost_core.reading.table import Table

_RIVAL_SHARE = 0.8  # of the column names: a cleaned copy may have dropped a few

# How much of a trial a table seems to hold, from 0 to 1. The caller supplies it, as reading recognises nothing.
Promise = Callable[[Table], float]


@dataclass(frozen=True)
class _Candidate:
    part: Part
    visible: bool
    columns: frozenset[str]
    named: int  # how many of the expected columns it has
    numbers: float  # about how many cells are numbers


def table_from_workbook(
    sheets: list[Sheet], source: Source, expected: Sequence[str], promise: Promise | None = None
) -> Table:
    source = replace(source, sheets=tuple(sheet.name for sheet in sheets))
    if source.reading.sheet is not None:
        return _read(_named_sheet(sheets, source.reading.sheet), source, expected)

    candidates, refusals = _read_all(sheets, source, expected)
    chosen = max(candidates, key=_rank, default=None)
    if chosen is None or (refusals and not chosen.numbers):
        raise refusals[0][1] if refusals else UnreadableFileError(EMPTY)
    notes = [Note(f"Sheet {quoted(name)} was not considered. {refusal}", "warning") for name, refusal in refusals]
    table = _table_around(chosen, candidates, expected)
    is_combined = table.source.reading.sheet is None
    if promise and len(candidates) > 1 and not is_combined and _may_be_elsewhere(table, candidates):
        best, most = _most_promising(candidates, chosen, promise)
        # A question of shape stands, unless it is whether to join a sheet that is a whole trial by itself.
        needless = most == 1 and offers_shape(table, "join-sheets") and can_join(chosen.part.table, best.part.table)
        if best is not chosen and (needless or not isinstance(table.obstacle, ShapeQuestion)):
            table = _table_around(best, candidates, expected)
    return replace(table, notes=(*notes, *table.notes))


def _may_be_elsewhere(table: Table, candidates: list[_Candidate]) -> bool:
    """Recognising every sheet takes time. Sheets that are named as visits, and can be joined, are one trial."""
    if not isinstance(table.obstacle, ShapeQuestion):
        return True
    return offers_shape(table, "join-sheets") and not all(mentions_a_time(each.part.title) for each in candidates)


def _most_promising(candidates: list[_Candidate], largest: _Candidate, promise: Promise) -> tuple[_Candidate, float]:
    """With its promise. Of equals, the larger."""
    visible = [each for each in candidates if each.visible == largest.visible and each.numbers]
    best, most = largest, 0.0
    for candidate in sorted(visible, key=_rank, reverse=True):
        if (own := promise(candidate.part.table)) > most:
            best, most = candidate, own
        if most == 1:
            break
    return best, most


def _table_around(chosen: _Candidate, candidates: list[_Candidate], expected: Sequence[str]) -> Table:
    """That sheet, with those that the user combines with it, or with the question of how they belong together."""
    parts = [each.part for each in candidates if each.visible == chosen.visible]
    notes = []
    if table := chosen_combination(parts, chosen.part, expected):
        if unseen := [each.part.title for each in candidates if each.visible != chosen.visible]:
            which = "hidden" if chosen.visible else "visible"
            notes.append(Note(f"The workbook's {which} sheets were left out: {quoted_list(unseen)}.", "data"))
        return replace(table, notes=(*notes, *table.notes))
    table = chosen.part.table
    if len(candidates) > 1:
        sheets = len(table.source.sheets)
        notes.append(Note(f"Of the workbook's {sheets} sheets, {quoted(chosen.part.title)} was read.", "data"))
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
