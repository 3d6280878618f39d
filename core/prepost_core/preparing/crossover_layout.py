"""The layout of a file in which each person had every treatment, if it is one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prepost_core.cells.identities import identities
from prepost_core.model.arrays import Ints
from prepost_core.model.description import Description, Layout
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.head_count import person_of_row
from prepost_core.preparing.people.person_column import repeated_people
from prepost_core.reading.grid import cells_of
from prepost_core.reading.language.column_names import ID_WORD, mentions, named_as_id
from prepost_core.reading.shapes.crossover.designs import BY_PERIOD, BY_TREATMENT
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.crossover import find_crossover, named_as_period
from prepost_core.recognising.layouts import find_layout, id_candidates, with_parameter
from prepost_core.recognising.samples import ColumnSample, rows_of_some_people

_SAMPLED_ROWS = 600
_MOST_COLUMNS = 100  # those of the design stand near the left
_FEWEST_ROWS_EACH = 1.25  # with fewer, a repeat is likelier a slip than a design
_SPELL = "id"  # the name of a column that numbers each person's spells under a treatment


def crossover_layout(table: Table, samples: Sequence[ColumnSample], parallel: Description) -> tuple[Layout, str] | None:
    """With the column of the treatments. `parallel` is what the file would be taken for otherwise."""
    is_reshaped = not {BY_TREATMENT, BY_PERIOD}.isdisjoint(table.source.reading.shape)
    if is_reshaped and (as_said := _rearranged_layout(table)):
        return as_said
    for ids, repeats_like_a_person in _person_columns(table, samples, parallel):
        people = person_of_row(ids)
        if people.max() < 0:
            continue
        runs = rows_of_some_people(people, _SAMPLED_ROWS)
        others = [ColumnSample(each.column, runs) for each in samples[:_MOST_COLUMNS] if each.column is not ids]
        found = find_crossover(others, people[np.concatenate(runs)], parallel.arm, parallel.arm_is_sure)
        if found is None:
            continue
        if not (found.same_people or repeats_like_a_person):
            continue
        layout = Layout(
            ids.name,
            within_person=True,
            period=found.period,
            sequence=found.sequence,
            ids_may_restart=not found.same_people,
        )
        if with_visits := _with_visits(table, samples, layout, found.treatment):
            return with_visits, found.treatment
    return None


def _rearranged_layout(table: Table) -> tuple[Layout, str] | None:
    """Of a file that had a row for each person. Its first columns are now the ID, the treatment and any period."""
    ids, treatment, period = (*table.names, "", "")[:3]
    if treatment.removesuffix(" (added)") != "treatment":
        return None
    has_periods = period.removesuffix(" (added)") == "period"
    return Layout(ids, within_person=True, period=period if has_periods else None), treatment


def chosen_layout(table: Table, samples: Sequence[ColumnSample], roles: Roles) -> Layout:
    """For columns that the user chose."""
    person, time, period, sequence = (
        table.column(name).name if name else None for name in (roles.id, roles.time, roles.period, roles.sequence)
    )
    layout = Layout(person, time, within_person=True, period=period, sequence=sequence)
    if not (person and time and roles.arm):
        return layout
    spells = _spells(table, layout, roles.arm)
    by_spell = with_parameter(Layout(_SPELL, time), _samples_by_spell(samples, layout, roles.arm, spells))
    return replace(layout, parameter=by_spell.parameter)


def _person_columns(
    table: Table, samples: Sequence[ColumnSample], parallel: Description
) -> Iterator[tuple[Column, bool]]:
    """Each with whether it was found by its values. Beside a column of periods, less is asked of the name."""
    has_periods = any(named_as_period(each.column) for each in samples)
    named = [
        each.column
        for each in id_candidates(samples)
        if named_as_id(each.column) or (has_periods and mentions(ID_WORD, each.column.name))
    ]
    yield from ((each, False) for each in named if len(table.rows) >= _FEWEST_ROWS_EACH * len(each.distinct[0]))
    if parallel.arm and not parallel.layout.time and not any(named_as_id(each.column) for each in samples):
        outcome = parallel.measures[0].outcome() if parallel.measures else Outcome()
        if repeats := repeated_people(table, Settings(roles=Roles(parallel.arm), outcomes=(outcome,))):
            yield repeats.column, True
    elif parallel.layout.id and table.column(parallel.layout.id) not in named:
        yield table.column(parallel.layout.id), False


def _with_visits(table: Table, samples: Sequence[ColumnSample], layout: Layout, treatment: str) -> Layout | None:
    """None if a person has several rows under one treatment, and they are not the same visits under each."""
    spells = _spells(table, layout, treatment)
    if np.count_nonzero(spells >= 0) < _FEWEST_ROWS_EACH * (spells.max() + 1):
        return layout
    visits = find_layout(_samples_by_spell(samples, layout, treatment, spells), has_wide_measure=False)
    if not visits.time:
        return None
    # Where a waiting list is treated later, the arm changes too, but no visit comes twice.
    people, times = person_of_row(table.column(layout.id or "")), identities(table.column(visits.time))
    if not layout.period and _count(spells, times) < _FEWEST_ROWS_EACH * _count(people, times):
        return None
    return replace(layout, time=visits.time, sure=visits.sure, parameter=visits.parameter)


def _spells(table: Table, layout: Layout, treatment: str) -> Ints:
    """A number for each person under each treatment, from 0, or -1."""
    codes = person_of_row(table.column(layout.id or ""))
    for name in filter(None, (treatment, layout.period)):
        codes = _combined(codes, identities(table.column(name)))
    return codes


def _combined(first: Ints, second: Ints) -> Ints:
    known = (first >= 0) & (second >= 0)
    codes = np.full(len(first), -1, np.intp)
    codes[known] = pd.factorize(first[known] * (second.max() + 1) + second[known])[0]
    return codes


def _count(first: Ints, second: Ints) -> int:
    return int(_combined(first, second).max()) + 1


def _samples_by_spell(samples: Sequence[ColumnSample], layout: Layout, arm: str, spells: Ints) -> list[ColumnSample]:
    """As if it were a parallel trial, in which each spell under a treatment had an ID of its own."""
    cells = cells_of(["" if spell < 0 else str(spell) for spell in spells.tolist()])
    ids = ColumnSample(Column(_SPELL, cells, np.arange(len(spells))), samples[0].runs)
    taken = _SPELL, layout.id, layout.period, layout.sequence, arm
    return [ids, *(each for each in samples if each.column.name not in taken)]
