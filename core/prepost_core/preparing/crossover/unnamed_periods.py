"""Periods that the file has, though the user has named none."""

import re
from collections.abc import Iterator

import numpy as np

from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.messages.doubts import Doubt, typed
from prepost_core.model.messages.questions import set_roles
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import allocation_of
from prepost_core.preparing.people.person_column import Repeats
from prepost_core.reading.language.column_names import mentions
from prepost_core.reading.language.orders import ORDER
from prepost_core.reading.shapes.crossover.order_column import OrderColumn, has_few_labels, labels_of
from prepost_core.reading.table import Table
from prepost_core.recognising.samples import ColumnSample, sampled_rows

_PERIOD = re.compile(r"a?p[eé]riod[eoc]?|per|phase|fase|occasion|session|visit|round|cycle|leg|order|day|week|time")
_SAMPLED_ROWS = 400
_MOST_PERIODS = 4  # or as many as there are arms
_SLIPS_ALLOWED = 1.02  # arms for each person and period, on average
_RISK = "Without periods, a change over time can pass for an effect of the treatment."


def period_columns(table: Table, settings: Settings, repeats: Repeats) -> Iterator[Labels]:
    """Columns with a few values, under each of which a person has one arm."""
    runs, known = sampled_rows(len(table.rows), _SAMPLED_ROWS), (repeats.of_row >= 0) & (repeats.arm >= 0)
    arms = int(repeats.arm.max()) + 1
    taken = [*table.matching(settings.roles.time or ""), *table.matching(settings.roles.arm)]
    for column in table.columns:
        named = mentions(_PERIOD, f"{column.name} {column.label}") and column not in taken
        if not named or not 2 <= ColumnSample(column, runs).different <= max(_MOST_PERIODS, arms):
            continue
        labels = read_labels(table, column, settings)
        rows = known & (labels.codes >= 0)
        spells = repeats.of_row[rows] * len(labels.levels) + labels.codes[rows]
        spells_by_arm = spells * arms + repeats.arm[rows]
        if rows.any() and len(np.unique(spells_by_arm)) <= _SLIPS_ALLOWED * len(np.unique(spells)):
            yield labels


def unnamed_period_doubts(table: Table, settings: Settings) -> Iterator[Doubt]:
    if settings.roles.period:
        return
    found = allocation_of(table, settings)
    if labels := next(period_columns(table, settings, Repeats(found.ids, found.person, found.treatment)), None):
        name = labels.column.name
        yield Doubt(
            f"{quoted(name)} seems to hold the periods, but none were allowed for. {_RISK}",
            (set_roles("Allow for the periods", period=name),),
            f"--period {typed(name)}",
            evidence=name,
        )
    elif name := _sequence_column(table, found.treatments.levels):
        yield Doubt(
            f"{quoted(name)} seems to hold each person's order of treatments, but no periods were allowed for. {_RISK}",
            (set_roles("Allow for the periods", sequence=name),),
            f"--sequence {typed(name)}",
            evidence=name,
        )


def _sequence_column(table: Table, treatments: list[str]) -> str:
    named = (column for column in table.columns if mentions(ORDER, column.name) and has_few_labels(column))
    return next((each.name for each in named if OrderColumn(each, *labels_of(each), treatments, 0, ()).is_read), "")
