"""Putting the true follow-up in the place of a change from baseline."""

from dataclasses import replace

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import CHANGES, Recipe
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import named_as_change


def with_followup_replaced(table: Table, column: Column, name: str, settings: Settings) -> Settings:
    def new(old: str) -> str:
        return name if column in table.matching(old) else old

    def changed(outcome: Outcome) -> Outcome:
        if outcome.value:
            return replace(outcome, value=new(outcome.value))
        visits = tuple(dict.fromkeys(map(new, outcome.visits)))
        return replace(outcome, followup=new(outcome.followup), visits=visits)

    return replace(settings, outcomes=tuple(map(changed, settings.outcomes)))


def with_rebuilt(table: Table, settings: Settings, change: str, rule: str) -> Settings:
    """The follow-up that this change stands for takes its place."""
    check_ids("kind of change", [rule], CHANGES)
    column = table.column(change)
    for outcome in settings.outcomes:
        followups = (outcome.value,) if outcome.value else outcome.followups
        baseline = outcome.baseline or ""
        if any(column in table.matching(name) for name in followups) and table.matching(baseline):
            break
    else:
        raise SettingsError(f"To be rebuilt, {quoted(change)} must be a follow-up whose baseline is a column.")
    recipes = settings.roles.recipes
    others = tuple(each for each in recipes if each.rule not in CHANGES or each.sources[1] != column.name)
    words = [word for word in words_of(column.name) if not named_as_change(replace(column, name=word, label=""))]
    name = f"{' '.join(words) or 'follow-up'} (rebuilt)"
    if any(each.name == name for each in others):
        name = f"{column.name} (rebuilt)"
    recipe = Recipe(name, (table.column(baseline).name, column.name), rule)
    return with_followup_replaced(table, column, name, settings).with_roles(recipes=(*others, recipe))
