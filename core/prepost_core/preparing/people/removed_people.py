"""The people whom a Selection leaves out of the analysis, counted by arm and reason."""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, count, listed, people, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Excluded, LeftOut
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.people.person_column import named_id
from prepost_core.preparing.people.row_filters import filter_labels
from prepost_core.preparing.people.selection import Selection
from prepost_core.preparing.values.display_names import arm_prefix
from prepost_core.reading.table import Table

NO_ROW = "no row passes the filters"
_MOST_SLIPS = 0.1  # of the rows, with another arm than the person's last. More mean a crossover


@dataclass(frozen=True)
class Removed:
    excluded: tuple[Excluded, ...]
    left_out: tuple[LeftOut, ...]  # they are in none of the arms compared, so their going changes nothing
    notes: list[Note]


def count_removed(table: Table, settings: Settings, selection: Selection, cohort: Cohort) -> Removed:
    person = selection.person_of_row
    arm, first_row = _arms(table, settings, selection, cohort), np.unique(person, return_index=True)[1]
    no_row: Bools = ~np.isin(person, person[selection.picked])
    if person.max() + 1 == len(person) and not named_id(table, settings):
        no_row[:] = False  # with no ID, nothing shows whose rows they were
    excluded, outside = [], np.zeros(len(arm), bool)
    cluster = _clusters(table, settings, person, arm)
    left = arm >= 0
    for reason, rows in [*selection.removed, (NO_ROW, no_row)]:
        members = rows[first_row]
        going = members & left
        left = left & ~members
        outside |= members & (arm < 0)
        sizes = np.bincount(arm[members & (arm >= 0)], minlength=len(cohort.arm_names))
        if sizes.any():
            emptied = _emptied(cluster, arm, going, left, len(sizes)) if cluster is not None else ()
            excluded.append(Excluded(reason, tuple(sizes.tolist()), rows is not no_row, emptied))
    left_out = []
    if outside.any():
        left_out.append(LeftOut("filtered out, and in none of the arms compared", table.rows[first_row[outside]]))
    return Removed(tuple(excluded), tuple(left_out), _notes(excluded, cohort.arm_names))


def _arms(table: Table, settings: Settings, selection: Selection, cohort: Cohort) -> Ints:
    """Each person's place among the arms compared, or -1."""
    labels = filter_labels(table, settings.roles.arm, settings, cohort.arm_levels)
    place = np.full(len(labels.levels) + 1, -1)
    for index, level in enumerate(cohort.arm_levels):
        if (code := labels.find(level)) is not None:
            place[code] = index
    person = selection.person_of_row
    arm = np.full(person.max() + 1, -1)
    given = np.flatnonzero(labels.codes >= 0)
    arm[person[given]] = labels.codes[given]
    if (arm[person[given]] != labels.codes[given]).mean() > _MOST_SLIPS:  # then only the period used tells
        arm[:] = -1
    used = given[selection.picked[given]][::-1]
    arm[person[used]] = labels.codes[used]
    return np.asarray(place[arm])


def _clusters(table: Table, settings: Settings, person: Ints, arm: Ints) -> Ints | None:
    """Each person's first, or -1."""
    if not settings.roles.cluster:
        return None
    of_row = filter_labels(table, settings.roles.cluster, settings).codes
    given = np.flatnonzero(of_row >= 0)[::-1]
    cluster = np.full(len(arm), -1)
    cluster[person[given]] = of_row[given]
    if settings.roles.clusters_restart:
        return np.where(cluster >= 0, cluster * (arm.max() + 1) + arm, -1)
    return cluster


def _emptied(cluster: Ints, arm: Ints, going: Bools, left: Bools, arms: int) -> tuple[int, ...]:
    """By arm, how many clusters these people leave with nobody. One that held several arms counts once."""
    last = going & (cluster >= 0) & ~np.isin(cluster, cluster[left])
    one_of_each = np.unique(cluster[last], return_index=True)[1]
    return tuple(np.bincount(arm[last][one_of_each], minlength=arms).tolist()) if last.any() else ()


def _notes(excluded: list[Excluded], arms: tuple[str, ...]) -> list[Note]:
    def counted(groups: list[Excluded]) -> tuple[int, str]:
        sizes = np.sum([group.sizes for group in groups], axis=0).tolist()
        by_arm = listed(f"{size:,} in {arm_prefix(arms)}{name}" for size, name in zip(sizes, arms, strict=True))
        return sum(sizes), f"{capitalised(people(sum(sizes)))} ({by_arm})"

    notes = []
    if chosen := [group for group in excluded if group.by_choice]:
        number, who = counted(chosen)
        were = verb(number, "was", "were")
        text = f"In all, {who} {were} excluded, so this analysis is no longer by intention to treat."
        if whole := sum(sum(group.clusters) for group in chosen):
            text += f" The exclusions removed {count(whole, 'entire cluster')}."
        notes.append(Note(f"{text} The arms may now differ for reasons other than the treatment.", "warning"))
    if lost := [group for group in excluded if not group.by_choice]:
        number, who = counted(lost)
        text = f"{who} {verb(number, 'has', 'have')} no row that passes the filters, and could not be analysed."
        notes.append(Note(text, "warning"))
    return notes
