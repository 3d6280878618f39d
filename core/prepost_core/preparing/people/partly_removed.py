"""A filter that takes some of a person's visits and leaves the person in: neither a choice of rows nor an exclusion."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.cells.labels import Labels, read_labels
from prepost_core.cells.numbers import read_numbers
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Answer, Offer
from prepost_core.model.messages.words import count, people, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.observations.carried_values import carried_values
from prepost_core.preparing.observations.unfilled_forms import unfilled_forms
from prepost_core.preparing.people.row_filters import Applied
from prepost_core.reading.table import Table


@dataclass(frozen=True)
class PartlyRemoved:
    by: Applied
    people: int  # who stay in the analysis
    values: int  # observed, and at the visits in use
    spares_some: bool  # excluding those people would leave others to analyse

    @property
    def sentence(self) -> str:
        """For the methods text."""
        return (
            f"The filter on {self.by.name} discarded {count(self.values, 'observed value')}, which "
            f"{verb(self.values, 'counts', 'count')} as missing, so the analysis is not by intention to treat."
        )

    @property
    def note(self) -> Note:
        chosen = self.by.filter
        why = f" ({chosen.reason.strip()})" if chosen.reason.strip() else ""
        text = (
            f"The filter on {self.by.name}{why} set aside only some of the rows of {people(self.people)}. "
            "Nobody is excluded for such a row."
        )
        if self.values:
            text += (
                f" It discarded {count(self.values, 'observed value')}, which now "
                f"{verb(self.values, 'counts', 'count')} as missing, so the analysis is not by intention to treat."
            )
        if chosen.rows_only or not self.spares_some:
            return Note(text, "warning")
        exclude = Answer(
            f"Exclude {verb(self.people, 'that person', f'those {self.people:,} people')}", self._excluding
        )
        return Offer(text, "warning", f"To exclude them, add --whole-people {typed(chosen.column)}.", exclude)

    def _excluding(self, settings: Settings) -> Settings:
        chosen, filters = self.by.filter, settings.roles.filters
        whole = replace(chosen, whole_people=True)
        return settings.with_roles(filters=tuple(whole if each == chosen else each for each in filters))


def partly_removed(
    table: Table, settings: Settings, filters: Sequence[Applied], person: Ints, staying: Bools
) -> list[PartlyRemoved]:
    """`staying` marks all the rows of the people who are still in the analysis."""
    if not settings.roles.time or not any((staying & ~each.passes).any() for each in filters):
        return []
    named = [name for outcome in settings.outcomes for name in outcome.every_visit]
    visits = read_labels(table, table.column(settings.roles.time), settings, named)
    occasion = person * (len(visits.levels) + 1) + visits.codes + 1
    found = []
    for each in filters:
        if each.filter.whole_people:
            continue
        among = staying.copy()
        for other in filters:
            if other is not each:
                among &= other.passes
        passing = among & each.passes
        failing = among & ~each.passes & np.isin(visits.codes, visits.codes[passing])  # a whole visit is a fair choice
        lost = failing & ~np.isin(occasion, occasion[passing])
        picks_a_parameter = 2 * lost.sum() < failing.sum()  # then most people keep another row at that visit
        if picks_a_parameter or not lost.any():
            continue
        lost &= ~_never_observed(table, settings)
        if not lost.any():
            continue
        losers, values = len(np.unique(person[lost])), _observed(table, settings, visits, lost)
        if values or not each.filter.rows_only:
            found.append(PartlyRemoved(each, losers, values, bool((staying & ~np.isin(person, person[failing])).any())))
    return found


def _never_observed(table: Table, settings: Settings) -> Bools:
    """It is sound to filter out what was carried forward, or the zeros of an empty form."""
    found = (finder(table, settings) for finder in (carried_values, unfilled_forms))
    return np.asarray(np.any([np.zeros(len(table.rows), bool), *(each.touched for each in found if each)], axis=0))


def _observed(table: Table, settings: Settings, visits: Labels, rows: Bools) -> int:
    """How many of the outcomes' values these rows hold."""
    total = 0
    for outcome in settings.outcomes:
        in_use = np.isin(
            visits.codes, [code for name in outcome.every_visit if (code := visits.find(name)) is not None]
        )
        for column in table.matching(outcome.value or ""):
            numbers = read_numbers(table, column, settings, relevant=np.zeros_like(rows))  # to raise no question
            total += int((rows & in_use & ~np.isnan(numbers.values)).sum())
    return total
