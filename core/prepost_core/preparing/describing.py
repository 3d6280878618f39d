"""Table -> Description: its layout, arms, clusters and measures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.arrays import Ints
from prepost_core.model.description import ArmSize, Description, Layout
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover_layout import chosen_layout, crossover_layout
from prepost_core.preparing.head_count import people_apart, person_of_row, with_arms_filled_down
from prepost_core.preparing.observations.stacked_imputations import people_once
from prepost_core.preparing.people.selection import select
from prepost_core.preparing.repairs.visit_slips import with_slips_mended
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.arm_column import control_of, likeliest_arm, stray_labels
from prepost_core.recognising.clusters import unnamed_cluster
from prepost_core.recognising.layouts import find_layout, likeliest_long_layout, with_parameter
from prepost_core.recognising.long_measures import find_schedule, long_measures
from prepost_core.recognising.record_flags import row_choices
from prepost_core.recognising.samples import ColumnSample, rows_of_some_people, sampled_rows, share_varying
from prepost_core.recognising.wide_measures import wide_measures
from prepost_core.recognising.yes_no_columns import long_yes_no, wide_yes_no

_MOST_LISTED = 200
_CROSSOVER_ARMS = 1.5  # for each person, on average: halfway between a parallel trial and a crossover
_MOSTLY = 0.5
_USUAL_VISIT = 0.25  # of the commonest visit's rows. A rarer label may be a slip
# Every column is sampled, so a table with many gets fewer rows.
_SAMPLED_ROWS, _SAMPLED_ROWS_IF_WIDE = 240, 100
_WIDE, _WIDE_IF_LONG = 150, 60  # columns


def describe(table: Table, settings: Settings, long: bool | None = None) -> Description:
    """Of `settings`, only what bears on reading cells counts. `long` forces a layout."""
    table = people_once(table, Settings())
    samples = _samples(table)
    parallel = _describe_parallel(table, settings, samples, long)
    if crossover := crossover_layout(table, samples, parallel):
        layout, treatment = crossover
        if long in (None, bool(layout.time)):
            _, sure = likeliest_arm([each for each in samples if each.column.name == treatment], None)
            return replace(_describe_crossover(table, settings, layout, treatment), arm_is_sure=sure)
    return parallel


def _describe_parallel(table: Table, settings: Settings, samples: list[ColumnSample], long: bool | None) -> Description:
    if long:
        return _describe_long(table, settings, likeliest_long_layout(samples))
    wide = _as_wide(table, samples)
    layout = Layout() if long is False else find_layout(samples, any(each.sure for each in wide.measures))
    if layout.time:
        found = _describe_long(table, settings, layout)
        crossover = sum(arm.people for arm in found.arms) > _CROSSOVER_ARMS * found.people
        convincing = (found.measures or layout.sure) and not crossover
        if convincing or not wide.measures:
            return found
    return _with_arms(table, settings, wide, np.arange(len(table.rows)))


def describe_chosen(table: Table, settings: Settings) -> Description:
    """For the layout and the arm column that `settings` name, on the rows that their filters keep."""
    table, roles = people_once(table, settings), settings.roles
    arm = table.column(roles.arm).name if roles.arm else None
    kept = table.only_rows(np.flatnonzero(select(table, settings).kept)) if roles.filters else table
    if roles.within_person:
        layout = chosen_layout(table, _samples(table), roles)
        if not layout.time:
            return _describe_crossover(kept, settings, layout, arm)
    elif roles.time:
        layout = Layout(table.column(roles.id).name if roles.id else None, table.column(roles.time).name)
        layout = with_parameter(layout, _samples(table))
    else:
        return _with_arms(kept, settings, _as_wide(kept, _samples(kept), arm), _people_if_wide(kept, settings))
    found = _describe_long(kept, settings, layout, arm)
    return replace(found, parameters=_parameters(table, settings, layout), row_choices=row_choices(table))


def _describe_crossover(table: Table, settings: Settings, layout: Layout, treatment: str | None) -> Description:
    if layout.time:
        return _describe_long(table, settings, layout, treatment)
    found = replace(_as_wide(table, _outside(layout, _samples(table)), treatment), layout=layout)
    people = person_of_row(table.column(layout.id)) if layout.id else np.arange(len(table.rows))
    return _with_arms(table, settings, found, people)


def _outside(layout: Layout, samples: list[ColumnSample]) -> list[ColumnSample]:
    return [each for each in samples if each.column.name not in layout.columns]


def _as_wide(table: Table, samples: list[ColumnSample], arm: str | None = None) -> Description:
    """The arms come first, because the measures are judged within them."""
    arm, sure = (arm, True) if arm else likeliest_arm(samples, None)
    arms = _named(samples, arm)
    measures = wide_measures(samples, arms)
    yes_no = wide_yes_no(samples, arms, measures)
    return Description(len(table.rows), arm=arm, arm_is_sure=sure, measures=measures, yes_no=yes_no)


def _named(samples: list[ColumnSample], name: str | None) -> ColumnSample | None:
    return next((each for each in samples if each.column.name == name), None)


def _describe_long(table: Table, settings: Settings, layout: Layout, arm: str | None = None) -> Description:
    visits = _visits(table, settings, layout)
    whose = _first_guess_of_people(table, layout, visits)
    people = np.where(whose < 0, whose.max() + 1, whose)
    kinds = read_labels(table, table.column(layout.parameter), settings) if layout.parameter else None
    rows_each = 4 if len(table.columns) <= _WIDE_IF_LONG else 2  # a person now has several
    runs = rows_of_some_people(people, _sample_size(table) * rows_each)
    rows = np.concatenate(runs)
    samples = _outside(layout, [ColumnSample(column, runs) for column in _candidates(table)])
    arm, sure = (arm, True) if arm else likeliest_arm(samples, people[rows].tolist())
    labels = _arms(table, settings, arm) if arm else None
    schedule = find_schedule(visits, people, labels.codes if labels else None)
    series = people[rows] * (len(kinds.levels) + 1) + kinds.codes[rows] if kinds else people[rows]
    arms = _named(samples, arm)
    if arms and share_varying(arms.labels, series.tolist()) > _MOSTLY:  # the IDs restart in each arm
        series = pd.MultiIndex.from_arrays([series, arms.labels]).factorize()[0]
    measures = long_measures(samples, schedule, series, visits.codes[rows], arms)
    found = Description(
        int(whose.max()) + 1,
        layout,
        arm,
        sure,
        measures=measures,
        yes_no=long_yes_no(samples, arms, measures, schedule, series, visits.codes[rows]),
        visits=tuple(visits.levels[level] for level in schedule.order),
        parameters=_parameters(table, settings, layout),
        row_choices=row_choices(table),
    )
    return _with_arms(table, settings, found, whose, labels)


def _sample_size(table: Table) -> int:
    return _SAMPLED_ROWS if len(table.columns) <= _WIDE else _SAMPLED_ROWS_IF_WIDE


def _samples(table: Table) -> list[ColumnSample]:
    runs = sampled_rows(len(table.rows), _sample_size(table))
    return [ColumnSample(column, runs) for column in _candidates(table)]


def _candidates(table: Table) -> list[Column]:
    """Blood pressures such as 148/88 are offered as their two halves."""
    names = set(table.names)
    return [column for column in table.columns if f"{column.name} (systolic)" not in names]


def _parameters(table: Table, settings: Settings, layout: Layout) -> tuple[str, ...]:
    return tuple(read_labels(table, table.column(layout.parameter), settings).levels) if layout.parameter else ()


def _visits(table: Table, settings: Settings, layout: Layout) -> Labels:
    """A misspelt visit is not offered. Building the trial asks about it."""
    visits = read_labels(table, table.column(layout.time or ""), settings)
    sizes = np.bincount(visits.codes[visits.codes >= 0], minlength=len(visits.levels))
    usual = tuple(level for level, size in zip(visits.levels, sizes, strict=True) if size >= _USUAL_VISIT * sizes.max())
    if len(usual) == len(visits.levels) or not usual:
        return visits
    assumed = settings.with_roles(
        id=layout.id, time=layout.time, assumptions=(*settings.roles.assumptions, "same-visits")
    )
    mended = with_slips_mended(table, replace(assumed, outcomes=(Outcome(usual[0], visits=usual),)))
    return read_labels(mended, mended.column(visits.column.name), settings)


def _first_guess_of_people(table: Table, layout: Layout, visits: Labels) -> Ints:
    """Before the arms are known. Rows with no ID are -1."""
    if layout.id:
        return person_of_row(table.column(layout.id))
    return np.asarray(pd.Series(visits.codes).groupby(visits.codes).cumcount(), np.intp)


def _arms(table: Table, settings: Settings, name: str) -> Labels:
    merges = settings.roles.arm_merges if name == settings.roles.arm else ()
    return read_labels(table, table.column(name), settings, merges=merges, is_arm=True)


def _people_if_wide(table: Table, settings: Settings) -> Ints:
    roles = settings.roles
    return person_of_row(table.column(roles.id)) if roles.id and roles.one_row_each else np.arange(len(table.rows))


def _as_analysed(
    table: Table, settings: Settings, found: Description, people: Ints, arms: Labels
) -> tuple[Ints, Labels]:
    """Each row's person and arm."""
    arm, layout = arms.column.name, found.layout
    roles = Roles(arm, id=layout.id, time=layout.time, corrections=settings.roles.corrections)
    roles = replace(roles, assumptions=settings.roles.assumptions, missing_codes=settings.roles.missing_codes)
    chosen = replace(settings, roles=roles, outcomes=(found.measures[0].outcome() if found.measures else Outcome(),))
    if (arms.codes < 0).any():
        table = with_arms_filled_down(table, chosen)
        arms = _arms(table, settings, arm)
    may_share_ids = layout.time and arms.levels and not layout.within_person
    return people_apart(table, chosen, people, arms) if may_share_ids else people, arms


def _with_arms(
    table: Table, settings: Settings, found: Description, people: Ints, arms: Labels | None = None
) -> Description:
    if found.arm is None:
        return found
    people, arms = _as_analysed(table, settings, found, people, arms or _arms(table, settings, found.arm))
    known = np.flatnonzero((arms.codes >= 0) & (people >= 0))
    count = len(arms.levels)
    sizes = np.bincount(pd.unique(people[known] * count + arms.codes[known]) % max(count, 1), minlength=count)
    stray = stray_labels(arms.levels, sizes.tolist())
    first_rows = np.sort(known[np.unique(people[known], return_index=True)[1]])
    used = {found.arm, found.layout.id or "", found.layout.time or ""}
    for each in found.measures[:1]:
        used |= {each.baseline, *((each.value,) if each.value else each.visits)}
    may_have_clusters = count <= _MOST_LISTED and not found.layout.within_person
    listed = zip(arms.levels[:_MOST_LISTED], sizes.tolist(), stray, strict=False)
    return replace(
        found,
        people=len(first_rows),
        yes_no=() if found.layout.within_person else found.yes_no,  # no method compares them within people
        without_arm=int(people.max()) + 1 - len(first_rows),
        arms=tuple(ArmSize(*each) for each in listed),
        control=control_of(
            arms.column, [level for level, odd in zip(arms.levels[:_MOST_LISTED], stray, strict=False) if not odd]
        ),
        cluster=unnamed_cluster(table, first_rows, arms.codes[first_rows], used) if may_have_clusters else None,
    )
