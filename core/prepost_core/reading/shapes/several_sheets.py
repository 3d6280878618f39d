"""A trial that is spread over a workbook's sheets: one for each visit, arm or site."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.messages.questions import Question, set_reading
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes import combining
from prepost_core.reading.shapes.arm_columns import by_arm
from prepost_core.reading.shapes.combining import Part, names_a_time
from prepost_core.reading.shapes.offers import may_ask, shape_question
from prepost_core.reading.table import Table

_MOST_NAMES = 300


def chosen_combination(sheets: list[Part], best: Part, expected: Sequence[str]) -> Table | None:
    """`sheets` are all that hold data, and `best` the likeliest of them. None if the user chose no combination."""
    shape = best.table.source.reading.shape
    if "join-sheets" in shape:
        if len(parts := _joinable(sheets, best)) < 2:
            raise UnreadableFileError(
                f"No other sheet has the people of {quoted(best.title)}, each on one row under the same ID."
            )
        table = _joined(parts)
        return by_arm(table, expected) or table
    if "stack-sheets" in shape:
        if len(parts := _alike(sheets, best)) < 2:
            raise UnreadableFileError(f"No other sheet has the columns of {quoted(best.title)}.")
        return _stacked(parts)
    return None


def sheets_question(sheets: list[Part], best: Part, rivals: list[str], expected: Sequence[str]) -> Question | None:
    """`rivals` are the sheets that could each be the whole trial."""
    if len(rivals) < 2 and (len(sheets) < 2 or not may_ask(best.table, expected)):
        return None
    joinable, alike = _joinable(sheets, best), _alike(sheets, best)
    names = rivals if len(rivals) > 1 else [part.title for part in joinable]
    single = tuple(set_reading(f"Only {quoted(name, 25)}", sheet=name) for name in names[:5])
    if len(joinable) > 1 and _are_visits(joinable, best):
        text = (
            f"Sheets {quoted_list(part.title for part in joinable)} seem to hold the same people, each with values "
            "that the other sheets lack. Join them?"
        )
        question = shape_question(text, {"join-sheets": "Join the sheets"}, _joined(joinable))
        return replace(
            question,
            answers=(*question.answers, *single),
            command_line=f"{question.command_line} Or name one with --sheet.",
        )
    if len(rivals) < 2:
        return None
    choices = {"stack-sheets": "Each holds a part: put them together"} if len(alike) > 1 else {}
    # The same IDs in sheets with no arm may be numbers that start again in each arm.
    if len(joinable) > 1 and combining.named_arm(best.table) and not combining.told_apart(joinable):
        choices = {"join-sheets": "The same people: join them"}
    result = _stacked(alike) if "stack-sheets" in choices else None
    question = shape_question(
        f"Sheets {quoted_list(rivals)} have the same columns. Which one holds the trial?", choices, result
    )
    flags = f"Name it with --sheet. Or s{question.command_line[1:]}" if choices else "Name it with --sheet."
    return replace(question, answers=(*single, *question.answers), command_line=flags)


def _joinable(sheets: list[Part], best: Part) -> list[Part]:
    return [part for part in sheets if part is best or combining.can_join(best.table, part.table)]


def _alike(sheets: list[Part], best: Part) -> list[Part]:
    names = set(map(loose, best.table.names))
    return [part for part in sheets if len(names & set(map(loose, part.table.names))) >= max(2, 0.7 * len(names))]


def _are_visits(parts: list[Part], best: Part) -> bool:
    """By the sheets' names, or because the best sheet lacks a second visit or an arm that another has."""

    def timed(part: Part) -> set[str]:
        return {loose(name) for name in part.table.names[:_MOST_NAMES] if names_a_time(name)}

    if sum(names_a_time(part.title) for part in parts) >= 2:
        return True
    lacks_arm = not any(map(combining.could_be_arm, best.table.columns[:_MOST_NAMES]))
    everywhere = set().union(*map(timed, parts))
    numeric = (c for c in best.table.columns[:_MOST_NAMES] if any(map(is_number, c.head(20).distinct[0])))
    if len(set(numeric) - {combining.id_of(best.table), combining.named_arm(best.table)}) < 2:
        return True
    return len(timed(best)) < 2 <= len(everywhere) or (lacks_arm and any(combining.named_arm(p.table) for p in parts))


def _as_one(table: Table) -> Table:
    return replace(table, source=replace(table.source, reading=replace(table.source.reading, sheet=None)))


def _plain(parts: list[Part]) -> list[Part]:
    """A sheet's own question about its shape is put again, if at all, of the combined table."""
    return [
        replace(part, table=replace(part.table, obstacle=None)) if _asks_of_arms(part.table) else part for part in parts
    ]


def _asks_of_arms(table: Table) -> bool:
    return table.obstacle is not None and "--shape arm-columns" in table.obstacle.command_line


def _joined(parts: list[Part]) -> Table:
    return _as_one(combining.joined(_plain(parts), f"sheets {quoted_list(part.title for part in parts)}"))


def _stacked(parts: list[Part]) -> Table:
    what = f"sheets {quoted_list(part.title for part in parts)}"
    return _as_one(combining.stacked(_plain(parts), what, combining.title_role(parts)))
