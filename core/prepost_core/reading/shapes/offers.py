"""Asking whether to rearrange a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from prepost_core.model.messages.questions import Answer, Preview, Question
from prepost_core.model.messages.words import listed
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table

AS_IS = "as-is"
_PREVIEW_COLUMNS = 8


@dataclass(frozen=True)
class ShapeQuestion(Question):
    shapes: tuple[str, ...] = ()  # those that its answers choose


def offers_shape(table: Table, shape: str) -> bool:
    return isinstance(table.obstacle, ShapeQuestion) and shape in table.obstacle.shapes


def may_ask(table: Table, expected: Sequence[str]) -> bool:
    """Not if the user has declined, or has named columns that the table has."""
    return AS_IS not in table.source.reading.shape and not _has_columns(table, expected)


def _has_columns(table: Table, expected: Sequence[str]) -> bool:
    """Three are needed, as for arm, baseline and follow-up. One further name may be a visit's."""
    found = sum(len(table.matching(name)) == 1 for name in expected)
    if found < 3:
        return False
    lacking = len(expected) - found
    return lacking == 0 or (lacking == 1 and _names_a_cell(table, expected))


def _names_a_cell(table: Table, expected: Sequence[str]) -> bool:
    absent = {name.casefold() for name in expected if not table.matching(name)}
    columns = (column.head(200) for name in expected for column in table.matching(name))
    return any(absent & {text.casefold() for text in column.distinct[0]} for column in columns)


def shape_answer(label: str, shape: str) -> Answer:
    def apply(settings: Settings) -> Settings:
        return replace(settings, reading=replace(settings.reading, shape=(*settings.reading.shape, shape)))

    return Answer(label, apply)


def shape_flags(choices: dict[str, str]) -> str:
    """The choices as the command line takes them."""
    flags = (f"--shape {shape} ({label[0].lower()}{label[1:]})" for shape, label in choices.items())
    return listed(flags, last="or")


def shape_question(text: str, choices: dict[str, str], result: Table | None) -> Question:
    """`choices` are labels by shape, and `result` is what the first of them gives."""
    return ShapeQuestion(
        text,
        tuple(shape_answer(label, shape) for shape, label in choices.items()),
        f"Say {shape_flags(choices)}.",
        preview=preview_of(result) if result else (),
        shapes=tuple(choices),
    )


def preview_of(table: Table) -> Preview:
    """The names, and the first and last rows, so that each end of a combined table shows."""
    size, columns = len(table.rows), table.columns[:_PREVIEW_COLUMNS]
    rows = [tuple(column.shown(index) for column in columns) for index in sorted({0, min(1, size - 1), size - 1})]
    gap = [("…",) * len(columns)] if size > 3 else []
    return tuple(column.name for column in columns), *rows[:-1], *gap, rows[-1]
