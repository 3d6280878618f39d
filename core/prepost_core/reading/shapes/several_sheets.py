"""A trial that is spread over a workbook's sheets: one for each visit, arm or site."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Answer, Question, set_reading
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.reading.language.column_names import CONTROL, id_column, mentions, named_as_id
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes import combining, joining
from prepost_core.reading.shapes.arm_columns import by_arm
from prepost_core.reading.shapes.combining import Part, mentions_a_time
from prepost_core.reading.shapes.offers import may_ask, offers_shape, shape_flags, shape_question
from prepost_core.reading.table import Column, Table

_MOST_NAMES = 300
_MOST_BUTTONS = 5  # for single sheets
_ALIKE_SHARE = 0.7  # of the column names: a site may have added or dropped a few


def chosen_combination(sheets: list[Part], best: Part, expected: Sequence[str]) -> Table | None:
    """`sheets` are all that hold data, and `best` the likeliest of them. None if the user chose no combination."""
    shape = best.table.source.reading.shape
    if "join-sheets" in shape:
        if len(parts := _joinable(sheets, best)) < 2:
            lacking = f"the people of {quoted(best.title)}, each on one row under the same ID"
            return _uncombined(sheets, best, lacking)
        table = _joined(parts)
        return _with_left_out(by_arm(table, expected) or table, sheets, parts, best)
    if "stack-sheets" in shape:
        if len(parts := _alike(sheets, best)) < 2:
            return _uncombined(sheets, best, f"the columns of {quoted(best.title)}")
        return _with_left_out(_stacked(parts), sheets, parts, best)
    return None


def _uncombined(sheets: list[Part], best: Part, lacking: str) -> Table:
    titles = list(dict.fromkeys(part.title for part in (best, *sheets)))
    text = f"No other sheet has {lacking}. Mend that in the file, or use one sheet."
    return replace(best.table, obstacle=Question(text, _single_sheets(titles), "Name it with --sheet."))


def _with_left_out(table: Table, sheets: list[Part], used: list[Part], best: Part) -> Table:
    """A warning, if one of them has a visit's name or a measure of the others."""
    left = [part for part in sheets if part not in used]
    if not left:
        return table
    names = quoted_list(part.title for part in left)
    subject = f"Sheet {names} was" if len(left) == 1 else f"Sheets {names} were"
    text = f"{subject} left out, as not fitting with the others."
    if any(mentions_a_time(part.title) or _shared_measures(part, best) for part in left):
        note = Note(f"{text} Check that no visit or person is lost.", "warning")
    else:
        note = Note(text, "data")
    return replace(table, notes=(*table.notes, note))


def sheets_question(sheets: list[Part], best: Part, rivals: list[str], expected: Sequence[str]) -> Question | None:
    """`rivals` are the sheets that could each be the whole trial."""
    has_rivals = len(rivals) > 1
    if not has_rivals and (len(sheets) < 2 or not may_ask(best.table, expected)):
        return None
    joinable = _joinable(sheets, best)
    if len(joinable) > 1 and _are_visits(joinable, best):
        return _whether_to_join(joinable, rivals if has_rivals else [part.title for part in joinable])
    if len(joinable) < 2 and offers_shape(best.table, "arm-columns"):
        return None  # its own question comes first, because the answer may show whose IDs are whose
    alike = _alike(sheets, best)
    if has_rivals:
        return _which_sheet(rivals, best, joinable, alike)
    if not expected and len(alike) > 1 and _hold_other_people(alike, best):
        return _which_sheet([part.title for part in alike], best, joinable, alike)
    return None


def _hold_other_people(parts: list[Part], best: Part) -> bool:
    """By their IDs, or as a sheet for each arm, where the IDs may start again."""
    if joining.are_different_people([part.table for part in parts]):
        return True
    names_control = any(mentions(CONTROL, part.title) for part in parts)
    return _lacks_arm(best) or (names_control and not combining.named_arm(best.table))


def _lacks_arm(part: Part) -> bool:
    return not any(map(combining.could_be_arm, part.table.columns[:_MOST_NAMES]))


def _single_sheets(names: list[str]) -> tuple[Answer, ...]:
    return tuple(set_reading(f"Only {quoted(name, 25)}", sheet=name) for name in names[:_MOST_BUTTONS])


def _whether_to_join(joinable: list[Part], alternatives: list[str]) -> Question:
    text = (
        f"Sheets {quoted_list(part.title for part in joinable)} seem to hold the same people, each with values "
        "that the other sheets lack. Join them?"
    )
    choices = {"join-sheets": "Join the sheets"}
    question = shape_question(text, choices, _joined(joinable))
    return replace(
        question,
        answers=(*question.answers, *_single_sheets(alternatives)),
        command_line=f"Say {shape_flags(choices)}. Or name one with --sheet.",
    )


def _which_sheet(rivals: list[str], best: Part, joinable: list[Part], alike: list[Part]) -> Question:
    choices, result = {}, None
    # The same IDs in sheets with no arm may be numbers that start again in each arm.
    if len(joinable) > 1 and combining.named_arm(best.table) and not combining.told_apart(joinable):
        choices = {"join-sheets": "The same people: join them"}
    elif len(alike) > 1:
        choices = {"stack-sheets": "Each holds a part: put them together"}
        result = _stacked(alike)
    likeness = "the same" if combining.same_names([part for part in alike if part.title in rivals]) else "similar"
    text = f"Sheets {quoted_list(rivals)} have {likeness} columns. Which one holds the trial?"
    question = shape_question(text, choices, result)
    flags = f"Name it with --sheet. Or say {shape_flags(choices)}." if choices else "Name it with --sheet."
    return replace(question, answers=(*_single_sheets(rivals), *question.answers), command_line=flags)


def _joinable(sheets: list[Part], best: Part) -> list[Part]:
    return [part for part in sheets if part is best or joining.can_join(best.table, part.table)]


def _alike(sheets: list[Part], best: Part) -> list[Part]:
    fewest_shared = max(2, _ALIKE_SHARE * len(set(map(loose, best.table.names))))
    return [part for part in sheets if _shared_names(part, best) >= fewest_shared or _is_narrower_part(part, best)]


def _shared_names(part: Part, best: Part) -> int:
    """IDs count as one name, however each sheet heads them."""
    ours, theirs = ({"id" if named_as_id(c) else loose(c.name) for c in each.table.columns} for each in (part, best))
    return len(ours & theirs)


def _measures(table: Table) -> list[Column]:
    others = joining.id_of(table), combining.named_arm(table)
    return [c for c in table.columns[:_MOST_NAMES] if c not in others and combining.starts_with_numbers(c)]


def _shared_measures(part: Part, best: Part) -> list[tuple[Column, Column]]:
    theirs = {loose(column.name): column for column in best.table.columns}
    return [(own, theirs[loose(own.name)]) for own in _measures(part.table) if loose(own.name) in theirs]


def _is_narrower_part(part: Part, best: Part) -> bool:
    """A visit or a site at which less was measured. Not a few means, nor an excerpt of the best sheet."""
    shared = _shared_names(part, best)
    are_visits = mentions_a_time(part.title) and mentions_a_time(best.title)
    if shared < 2 or not (are_visits or shared >= _ALIKE_SHARE * len(part.table.columns)):
        return False
    measures = _shared_measures(part, best)
    if are_visits or not measures:
        return bool(measures)
    if not id_column(part.table) and len(part.table.rows) < len(best.table.rows) / 3:
        return False
    ids = [column for each in (part, best) if (column := joining.id_of(each.table))]
    if len(ids) == 2 and combining.named_arm(best.table):  # with no arm, they may start again on each arm's sheet
        return joining.are_different_people([part.table, best.table])
    ours, theirs = (set(zip(*map(combining.texts_of, each), strict=True)) for each in zip(*measures, strict=True))
    return len(measures) > 1 and len(ours & theirs) < len(ours) / 2


def _are_visits(parts: list[Part], best: Part) -> bool:
    """By the sheets' names, or because the best sheet lacks a second visit or an arm that another has."""

    def timed(part: Part) -> set[str]:
        return {loose(name) for name in part.table.names[:_MOST_NAMES] if mentions_a_time(name)}

    if sum(mentions_a_time(part.title) for part in parts) >= 2:
        return True
    if len(_measures(best.table)) < 2:
        return True
    timed_anywhere = set().union(*map(timed, parts))
    if len(timed(best)) < 2 <= len(timed_anywhere):
        return True
    return _lacks_arm(best) and any(combining.named_arm(part.table) for part in parts)


def _as_one(table: Table) -> Table:
    return replace(table, source=replace(table.source, reading=replace(table.source.reading, sheet=None)))


def _plain(parts: list[Part]) -> list[Part]:
    """A sheet's own question about its shape is put again, if at all, of the combined table."""
    return [
        replace(part, table=replace(part.table, obstacle=None)) if offers_shape(part.table, "arm-columns") else part
        for part in parts
    ]


def _joined(parts: list[Part]) -> Table:
    return _as_one(joining.joined(_plain(parts), f"sheets {quoted_list(part.title for part in parts)}"))


def _stacked(parts: list[Part]) -> Table:
    what = f"sheets {quoted_list(part.title for part in parts)}"
    return _as_one(combining.stacked(_plain(parts), what, combining.title_role(parts)))
