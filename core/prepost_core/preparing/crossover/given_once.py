"""A baseline or covariate that is written on only one of a person's rows belongs to all their treatments."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.corrections import current_corrections
from prepost_core.cells.labels import read_labels
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted_list, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import id_of, person_of_rows
from prepost_core.preparing.derived.built_columns import with_built_columns
from prepost_core.reading.grid import cells_of
from prepost_core.reading.table import Column, Table

_FIRST_LOOK = 100  # people, among whom a column that is measured in each period all but surely shows it


def spread_over_treatments(table: Table, settings: Settings) -> Table:
    """Only in a column in which nobody has two values. In any other, a blank is a period's missing value."""
    person = person_of_rows(id_of(table, settings.roles))
    first_rows = np.flatnonzero(person < _FIRST_LOOK)
    few, spread = table.only_rows(first_rows), []
    for column in _describing_people(table, settings):
        if _sources(few, few.column(column.name), settings, person[first_rows]) is None:
            continue
        sources = _sources(table, column, settings, person)
        if sources is not None and (sources != np.arange(len(person))).any():
            table = table.with_column(_copied(table, column, settings, sources))
            spread.append(column.name)
    if not spread:
        return table
    text = f"{quoted_list(spread)} {verb(len(spread), 'has', 'have')} one value for each person, which serves for all"
    return with_built_columns(replace(table, notes=(*table.notes, Note(f"{text} their treatments.", "data"))), settings)


def _describing_people(table: Table, settings: Settings) -> list[Column]:
    roles = settings.roles
    names = [*roles.covariates, *roles.factors, roles.subgroup, *roles.table1]
    names += [outcome.baseline for outcome in settings.outcomes]
    design = [roles.arm, roles.id, roles.time, roles.period]
    design += [name for outcome in settings.outcomes for name in (outcome.value, *outcome.followups)]
    items = {recipe.name.casefold(): recipe.sources for recipe in roles.recipes}

    def columns(names: list[str | None]) -> list[Column]:
        own = (each for name in names if name for each in items.get(name.casefold(), (name,)))
        return list(dict.fromkeys(column for name in own for column in table.matching(name)))

    taken = columns([name for name in design if name and name.casefold() not in items])
    return [column for column in columns(names) if column not in taken]


def _sources(table: Table, column: Column, settings: Settings, person: Ints) -> Ints | None:
    """For each row, the row that holds its value. None if somebody has two values."""
    codes = read_labels(table, column, settings).codes
    given, rows = np.flatnonzero(codes >= 0), np.arange(len(codes))
    source = np.full(person.max() + 1, -1)
    source[person[given]] = given
    if (codes[source[person[given]]] != codes[given]).any():
        return None
    return np.where((codes < 0) & (source[person] >= 0), source[person], rows)


def _copied(table: Table, column: Column, settings: Settings, sources: Ints) -> Column:
    """A copy takes the corrected value. A corrected cell keeps its own, or its correction would lapse."""
    own = column.values()
    corrected, rows = own.copy(), np.arange(len(sources))
    stays = sources == rows
    for index, correction in current_corrections(table, column, settings):
        corrected[index], stays[index] = correction.value or "", True
    return replace(column, cells=cells_of(np.where(stays, own, corrected[sources])), positions=rows)
