"""Table -> Description: its layout, arms, clusters and measures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Ints
from prepost_core.model.description import ArmSize, Description, Layout
from prepost_core.model.settings import Settings
from prepost_core.preparing.labels import Labels, read_labels
from prepost_core.preparing.people import identities
from prepost_core.preparing.recognising.arm_column import likeliest_arm, named_control
from prepost_core.preparing.recognising.clusters import unnamed_cluster
from prepost_core.preparing.recognising.layouts import find_layout, likeliest_long_layout
from prepost_core.preparing.recognising.long_measures import find_schedule, long_measures
from prepost_core.preparing.recognising.samples import Sample, rows_of_some_people, sampled_rows, share_varying
from prepost_core.preparing.recognising.wide_measures import wide_measures
from prepost_core.reading.table import Table

_MOST_LISTED = 200


def describe(table: Table, settings: Settings, long: bool | None = None) -> Description:
    """Of `settings`, only what bears on reading cells counts. `long` forces a layout."""
    samples = _samples(table, sampled_rows(len(table.rows), _sample_size(table)))
    if long:
        return describe_as(table, settings, likeliest_long_layout(samples))
    measures = wide_measures(samples)
    layout = Layout() if long is False else find_layout(samples, any(each.sure for each in measures))
    if layout.time:
        found = describe_as(table, settings, layout)
        crossover = sum(arm.people for arm in found.arms) > 1.5 * found.people
        if not (measures and (crossover or not (found.measures or layout.sure))):
            return found
    arm, sure = likeliest_arm(samples, None)
    found = Description(len(table.rows), arm=arm.column.name if arm else None, arm_is_sure=sure, measures=measures)
    return _with_arms(table, settings, found, np.arange(len(table.rows)))


def describe_as(table: Table, settings: Settings, layout: Layout, arm: str | None = None) -> Description:
    """For a layout, and perhaps an arm column, that are already chosen."""
    if not layout.time:
        found = describe(table, settings, long=False)
        chosen = replace(found, arm=arm, arm_is_sure=True)
        return _with_arms(table, settings, chosen, np.arange(len(table.rows))) if arm else found
    visits = read_labels(table, table.column(layout.time), settings)
    people = _person_of_row(table, layout, visits)
    kinds = read_labels(table, table.column(layout.parameter), settings) if layout.parameter else None
    runs = rows_of_some_people(people, 4 * _sample_size(table))
    rows = np.concatenate(runs)
    samples = _samples(table, runs, (layout.id, layout.time, layout.parameter))
    sure = True
    if arm is None:
        likeliest, sure = likeliest_arm(samples, people[rows].tolist())
        arm = likeliest.column.name if likeliest else None
    schedule = find_schedule(visits, people, _arms(table, settings, arm).codes if arm else None)
    series = people[rows] * (len(kinds.levels) + 1) + kinds.codes[rows] if kinds else people[rows]
    arm_labels = next((each.labels for each in samples if each.column.name == arm), None)
    if arm_labels and share_varying(arm_labels, series.tolist()) > 0.5:  # the IDs restart in each arm
        series = pd.MultiIndex.from_arrays([series, arm_labels]).factorize()[0]
    found = Description(
        int(people.max()) + 1,
        layout,
        arm,
        sure,
        measures=long_measures([s for s in samples if s.column.name != arm], schedule, series, visits.codes[rows]),
        visits=tuple(visits.levels[level] for level in schedule.order),
        parameters=tuple(kinds.levels) if kinds else (),
    )
    return _with_arms(table, settings, found, people)


def _sample_size(table: Table) -> int:
    return 240 if len(table.columns) <= 150 else 100


def _samples(table: Table, runs: list[Ints], skip: Sequence[str | None] = ()) -> list[Sample]:
    return [Sample(column, runs) for column in table.columns if column.name not in skip]


def _person_of_row(table: Table, layout: Layout, visits: Labels) -> Ints:
    """Good enough for a guess. Building the trial checks it, and asks."""
    rows = np.arange(len(table.rows))
    if not layout.id:
        return np.asarray(pd.Series(rows).groupby(visits.codes).cumcount(), np.intp)
    known = identities(table.column(layout.id))
    return np.asarray(pd.factorize(known[np.maximum.accumulate(np.where(known < 0, 0, rows))])[0], np.intp)


def _arms(table: Table, settings: Settings, name: str) -> Labels:
    merges = settings.roles.arm_merges if name == settings.roles.arm else ()
    return read_labels(table, table.column(name), settings, merges=merges, is_arm=True)


def _with_arms(table: Table, settings: Settings, found: Description, people: Ints) -> Description:
    if found.arm is None:
        return found
    arms = _arms(table, settings, found.arm)
    known = np.flatnonzero(arms.codes >= 0)
    count = len(arms.levels)
    sizes = np.bincount(pd.unique(people[known] * count + arms.codes[known]) % max(count, 1), minlength=count)
    stray = (sizes <= 2) & (3 * sizes < np.sort(sizes)[-2]) if count > 2 else np.zeros(count, bool)
    first_rows = np.sort(known[np.unique(people[known], return_index=True)[1]])
    measures = tuple(each for each in found.measures if found.arm not in (each.baseline, *each.visits) or each.value)
    used = {found.arm, found.layout.id or "", found.layout.time or ""}
    for each in measures[:1]:
        used |= {each.baseline, *((each.value,) if each.value else each.visits)}
    listed = zip(arms.levels[:_MOST_LISTED], sizes.tolist(), stray.tolist(), strict=False)
    return replace(
        found,
        arms=tuple(ArmSize(*each) for each in listed),
        control=named_control(
            [level for level, odd in zip(arms.levels[:_MOST_LISTED], stray, strict=False) if not odd]
        ),
        cluster=unnamed_cluster(table, first_rows, arms.codes[first_rows], used) if count <= _MOST_LISTED else None,
        measures=measures,
    )
