"""What the finders ask of a table: which columns are in use, and which cells say a certain thing."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from prepost_core.cells.corrections import current_corrections
from prepost_core.cells.labels import read_labels
from prepost_core.cells.yes_no.event_value import real_values
from prepost_core.model.arrays import Bools
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import CHANGES
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.reading.language.notation import means_no_number
from prepost_core.reading.table import Column, Table

YES = re.compile(r"1(?:[.,]0+)?|y|yes|t|true|x|checked|j|ja|wahr|oui|vrai|s[ií]|sì|sim|verdadero|tak|да|evet|是")
NO = re.compile(r"0(?:[.,]0+)?|n|no|f|false|unchecked|nein|nee|nej|falsch|non|faux|não|falso|nie|нет|hayır|否")


def columns_named(table: Table, names: Iterable[str | None]) -> list[Column]:
    """A name that fits no column is refused when the trial is built."""
    return list(dict.fromkeys(column for name in names if name for column in table.matching(name)[:1]))


def visit_columns(table: Table, settings: Settings, outcome: Outcome) -> list[Column]:
    """In time order or, in a long layout, the one that holds them all."""
    return columns_named(table, [outcome.value] if settings.roles.time else outcome.every_visit)


def items_of(table: Table, column: Column) -> list[Column]:
    """The file's own columns that hold this measurement."""
    if not isinstance(column, BuiltColumn):
        return [column]
    sources = column.recipe.sources
    return columns_named(table, sources[1:] if column.recipe.rule in CHANGES else sources)


def where(column: Column, test: Callable[[str], object]) -> Bools:
    """The rows whose cell passes, as it is shown and in lower case. A value that is declared missing is blank."""
    texts, codes = column.distinct
    shown = ("" if text in column.declared_missing else column.value_labels.get(text, text) for text in texts)
    return np.asarray(np.array([bool(test(text.lower())) for text in shown])[codes])


def blank(column: Column) -> Bools:
    return where(column, means_no_number)


def as_in_the_file(table: Table, column: Column, settings: Settings) -> Bools:
    """The cells that hold a value which the user has not corrected."""
    rows = ~blank(column)
    for outcome in settings.outcomes:
        if outcome.event and column in visit_columns(table, settings, outcome):  # "None" may be one of its two values
            rows |= read_labels(table, column, settings, real_values(outcome.event)).codes >= 0
    rows[[index for index, _ in current_corrections(table, column, settings)]] = False
    return rows
