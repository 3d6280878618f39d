"""Recipes -> columns: a questionnaire's total, the mean of two sides, or a follow-up that was stored as a change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.cells.numbers import read_numbers
from prepost_core.cells.review import Mark
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.errors import DataError, PrePostError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, quoted, quoted_list, verb
from prepost_core.model.settings.recipes import CHANGES, TOTALS, Recipe
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import Cells
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import Kind, rebuilt_followup
from prepost_core.recognising.samples import correlation

# An item runs against the others if its correlation with them is negative by this much, and beyond chance.
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.2, 3
_FEWEST_ITEMS = 3  # of two, either could be the reversed one
_FEWEST_ROWS, _MOST_ROWS = 10, 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class BuiltColumn(Column):
    """Its cells are for show and for guessing. An analysis reads the sources, and checks their cells."""

    recipe: Recipe


def with_built_columns(table: Table, settings: Settings) -> Table:
    """They stand first, in place of any that were built before. One that cannot be built is blank."""
    own = tuple(column for column in table.columns if not isinstance(column, BuiltColumn))
    if not settings.roles.recipes and len(own) == len(table.columns):
        return table
    table, rows = replace(table, columns=own), len(table.rows)
    built = tuple(
        BuiltColumn(each.name, Cells([0, rows], numbers=_shown(table, settings, each)), np.arange(rows), recipe=each)
        for each in settings.roles.recipes
        if not table.matching(each.name)
    )
    return replace(table, columns=(*built, *own))


def bearing_on_values(settings: Settings) -> tuple[object, ...]:
    """While this stays the same, so do the built columns."""
    roles = settings.roles
    cells = roles.missing_codes, roles.corrections, roles.conversions, settings.reading.decimal
    return roles.recipes, roles.id, roles.time, *cells


def check_recipes(table: Table, recipes: Sequence[Recipe]) -> None:
    names = [each.name for each in recipes]
    for recipe in recipes:
        recipe.check()
        own = [column for column in table.matching(recipe.name) if not isinstance(column, BuiltColumn)]
        if own or names.count(recipe.name) > 1:
            raise DataError(f"There is already a column {quoted(recipe.name)}. Give the new one another name.")
        if set(names) & set(recipe.sources):
            raise DataError(f"{quoted(recipe.name)} is built from another built column. Choose the items themselves.")


def _shown(table: Table, settings: Settings, recipe: Recipe) -> Floats:
    every_row = np.ones(len(table.rows), bool)
    try:
        recipe.check()
        read = [read_numbers(table, table.column(name), settings, every_row) for name in recipe.sources]
    except PrePostError:
        return np.full(len(table.rows), np.nan)
    undecided = np.any([each.marks == Mark.NEEDS_DECISION for each in read], axis=0)
    return np.where(undecided, np.nan, combined(table, settings, recipe, np.array([each.values for each in read])))


def combined(table: Table, settings: Settings, recipe: Recipe, sources: Floats) -> Floats:
    """From (source, row)."""
    if recipe.rule in CHANGES:
        baseline, change = sources
        if settings.roles.time and (ids := table.matching(settings.roles.id or "")):  # it may be on one row only
            person = identities(ids[0])[filled_ids(ids[0])]
            given = pd.Series(baseline).groupby(person).transform("first").to_numpy(float)
            baseline = np.where(np.isnan(baseline), given, baseline)
        return rebuilt_followup(cast(Kind, recipe.rule.replace("-", " ")), baseline, change)
    answered = np.count_nonzero(~np.isnan(sources), axis=0)
    total = np.nansum(sources, axis=0) * (len(sources) if recipe.rule == "sum" else 1) / np.maximum(answered, 1)
    return np.where(answered >= (recipe.least or len(sources)), total, np.nan)


def item_notes(recipe: Recipe, items: Floats, rows: Bools) -> list[Note]:
    if recipe.rule not in TOTALS:
        return []
    items, name = items[:, rows], quoted(recipe.name)
    answered = np.count_nonzero(~np.isnan(items), axis=0)
    least, notes = recipe.least or len(items), []
    if filled := int(((answered >= least) & (answered < len(items))).sum()):
        text = f"{count(filled, 'value')} of {name} {verb(filled, 'was', 'were')} computed from only some of the items."
        notes.append(Note(text, "data"))
    if lost := int(((answered > 0) & (answered < least)).sum()):
        text = f"{count(lost, 'value')} of {name} counted as missing, because too few of the items were there."
        notes.append(Note(text, "data"))
    if against := _running_against(recipe, items[:, answered == len(items)][:, :_MOST_ROWS]):
        text = f"In {name}, {quoted_list(against)} {verb(len(against), 'falls', 'fall')} as the other items rise."
        notes.append(Note(f"{text} Items are taken as they stand: reverse any that the scale reverses.", "warning"))
    return notes


def _running_against(recipe: Recipe, items: Floats) -> list[str]:
    size = items.shape[1]
    if len(items) < _FEWEST_ITEMS or size < _FEWEST_ROWS:
        return []
    limit = -max(_LEAST_CORRELATION, _STANDARD_ERRORS / size**0.5)
    total = items.sum(axis=0)
    return [name for name, item in zip(recipe.sources, items, strict=True) if correlation(item, total - item) < limit]


def described(columns: Sequence[Column]) -> list[str]:
    """Sentences for the methods text, on those of these columns that were built."""
    alike: dict[object, list[Recipe]] = {}
    for recipe in dict.fromkeys(column.recipe for column in columns if isinstance(column, BuiltColumn)):
        key = (recipe.rule, len(recipe.sources), recipe.least) if recipe.rule in TOTALS else recipe
        alike.setdefault(key, []).append(recipe)
    return [_sentence(recipes) for recipes in alike.values()]


def _sentence(recipes: list[Recipe]) -> str:
    first, names = recipes[0], quoted_list(each.name for each in recipes)
    if first.rule in CHANGES:
        baseline, change = map(quoted, first.sources)
        return f"{names} was computed as {CHANGES[first.rule].format(baseline=baseline, change=change)}."
    items, sources = len(first.sources), quoted_list(first.sources)
    if len(recipes) == 1:
        text = f"{names} was the {first.rule} of {items} items ({sources})."
    else:
        text = f"{names} were each the {first.rule} of {items} items (for the first: {sources})."
    if (least := first.least or items) == items:
        return f"{text} The {first.rule} was missing if any item was."
    return (
        f"{text} With at least {least} of them present, a missing item was replaced by the mean of the person's other "
        f"items at that visit; with fewer, the {first.rule} was missing."
    )
