"""Which rows pass one filter, and how a report may speak of it."""

from dataclasses import dataclass

import numpy as np

from prepost_core.cells.cell_checks import account
from prepost_core.cells.labels import Labels, read_labels
from prepost_core.cells.review import Mark
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, set_roles
from prepost_core.model.messages.words import listed, quoted, quoted_list
from prepost_core.model.settings.filters import BLANK, Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table

_FEW_LEVELS = 12


@dataclass(frozen=True, eq=False)
class Applied:
    filter: Filter
    labels: Labels
    named: dict[int, str]  # the codes of its values, and each as a report prints it
    passes: Bools
    private: bool  # its values may be IDs, names or remarks, which no report prints

    @property
    def name(self) -> str:
        return quoted(self.labels.column.name)

    def condition(self, met: bool) -> str:
        """What holds for the rows that pass or, unless `met`, for those that do not."""
        among = met == self.filter.keep
        if self.private:
            return f"{self.name} has {'one' if among else 'none'} of the values chosen"
        return f"{self.name} is {'' if among else 'not '}{listed(self.named.values(), last='or')}"

    def notes(self) -> list[Note]:
        """A corrected cell can decide who is analysed."""
        marks = self.labels.marks
        return account(self.labels.column, marks * (marks >= Mark.CORRECTED))

    def reasons(self) -> list[tuple[str, Bools]]:
        """Why rows fail. A column of reasons gives each its own count."""
        if self.filter.reason.strip() or self.filter.keep or self.private:
            default = f"by their {self.name}, with no reason given" if self.private else self.condition(False)
            return [(self.filter.reason.strip() or default, ~self.passes)]
        return [(f"{self.name} is {shown}", self.labels.codes == code) for code, shown in self.named.items()]


def filter_labels(table: Table, name: str, settings: Settings, real: tuple[str, ...] = ()) -> Labels:
    column, roles = table.column(name), settings.roles
    if column in table.matching(roles.arm):
        return read_labels(table, column, settings, [*real, roles.control], roles.arm_merges, is_arm=True)
    return read_labels(table, column, settings, [value for value in real if value != BLANK])


def apply_filter(table: Table, settings: Settings, chosen: Filter, person_of_row: Ints) -> Applied:
    labels = filter_labels(table, chosen.column, settings, chosen.values)
    named = {}
    for value in chosen.values:
        if (code := labels.find(value)) is not None:
            named[code] = quoted(labels.levels[code])
        elif value.strip() in ("", BLANK):
            named[-1] = "blank"
        else:
            has = [*labels.levels, *[BLANK] * bool((labels.codes < 0).any())]
            text = f"Column {quoted(labels.column.name)} has no value {quoted(value)}. It has {quoted_list(has, 30)}."
            raise QuestionError(offer_to_remove(text, settings, chosen))
    if not named:
        raise QuestionError(offer_to_remove(f"The filter on {quoted(chosen.column)} names no value.", settings, chosen))
    passes = np.isin(labels.codes, list(named)) == chosen.keep
    is_category = len(labels.levels) <= min(_FEW_LEVELS, person_of_row.max() / 2) and (labels.codes >= 0).mean() > 0.5
    many = len(labels.levels) > max(_FEW_LEVELS, person_of_row.max() / 2)
    rare = many or any(len(np.unique(person_of_row[labels.codes == code])) <= 2 for code in named if code >= 0)
    return Applied(chosen, labels, named, passes, rare and not is_category and set(named) != {-1})


def offer_to_remove(text: str, settings: Settings, chosen: Filter) -> Question:
    others = tuple(each for each in settings.roles.filters if each != chosen)
    return Question(text, (set_roles("Remove this filter", filters=others),))
