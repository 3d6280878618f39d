"""The items of one visit -> the same items at every visit, so that a total is defined once."""

from dataclasses import dataclass, replace

from prepost_core.model.settings.recipes import CHANGES, TOTALS, Recipe
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.derived.rebuilding import with_rebuilt
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import Moment, NameSplit, readings, stem_of
from prepost_core.reading.table import Table
from prepost_core.recognising.visit_times import time_order

_UNTIMED = 9  # the strain of taking a name to say nothing of time, as a baseline's often does

Stem = tuple[str, ...]
_ColumnsByStem = dict[Stem, dict[Moment, str]]  # the name of each item's column at each visit


@dataclass(frozen=True)
class Expanded:
    recipes: tuple[Recipe, ...]  # in time order
    incomplete: tuple[str, ...] = ()  # for each visit that has only some of the items, one of them


def at_every_visit(table: Table, recipe: Recipe) -> Expanded:
    """Each is named after its visit: "q1_pre" and "q1_6m" give "total_pre" and "total_6m"."""
    by_stem = _columns_by_stem(table)
    stems = _item_stems(recipe.sources, by_stem)
    if not stems:
        return Expanded((recipe,))
    shared = _shared_visits(stems, by_stem)
    in_order = [shared[index] for index in time_order(shared)]
    in_order.sort(key=lambda moment: moment != Moment())  # a name that says nothing of time is the baseline's
    recipes = []
    for moment in in_order:
        sources = tuple(by_stem[stem][moment] for stem in stems)
        recipes.append(replace(recipe, name=_name(recipe.name, sources[0], stems[0]), sources=sources))
    taken = {name for each in recipes for name in each.sources}
    return Expanded(tuple(recipes), _left_over(stems, by_stem, taken))


def _columns_by_stem(table: Table) -> _ColumnsByStem:
    """Where several names can be read as one item at one visit, the plainest has it."""
    claims: dict[tuple[Stem, Moment], list[tuple[int, str]]] = {}
    for column in table.columns:
        if not isinstance(column, BuiltColumn):
            for stem, moment, strain in _readings(column.name):
                claims.setdefault((stem, moment), []).append((strain, column.name))
    by_stem: _ColumnsByStem = {}
    for (stem, moment), claimants in claims.items():
        _, name = min(claimants)
        by_stem.setdefault(stem, {})[moment] = name
    return by_stem


def _item_stems(items: tuple[str, ...], by_stem: _ColumnsByStem) -> list[Stem]:
    """The items' names without their visit. Empty if no way of reading them finds them all at another visit."""
    options = [{each.moment: each for each in reversed(_readings(name))} for name in items]
    best: list[Stem] = []
    best_merit = None
    for own in options[0]:
        if not all(own in each for each in options):
            continue
        stems = [each[own].stem for each in options]
        shared = _shared_visits(stems, by_stem)
        if own not in shared or len(shared) < 2 or [by_stem[stem][own] for stem in stems] != list(items):
            continue
        # The plainest reading wins: in "left_1_pre" the visit is "pre", however many numbers there are.
        merit = -sum(each[own].strain for each in options), len(shared)
        if best_merit is None or merit > best_merit:
            best, best_merit = stems, merit
    return best


def _shared_visits(stems: list[Stem], by_stem: _ColumnsByStem) -> list[Moment]:
    """Those at which every item has a column."""
    visits = [by_stem.get(stem, {}) for stem in stems]
    return [moment for moment in visits[0] if all(moment in each for each in visits)]


def _left_over(stems: list[Stem], by_stem: _ColumnsByStem, taken: set[str]) -> tuple[str, ...]:
    """One column of each visit that has only some of the items."""
    by_visit = {moment: name for stem in stems for moment, name in by_stem[stem].items() if name not in taken}
    return tuple(name for moment, name in by_visit.items() if moment != Moment())


def _readings(name: str) -> list[NameSplit]:
    return [*readings(name), NameSplit(stem_of(words_of(name)), Moment(), _UNTIMED)]


def _name(total: str, item: str, stem: Stem) -> str:
    """What the item's name says besides its stem is the visit."""
    words, visit = list(stem), []
    for word in words_of(item):
        if words and word == words[0]:
            words.pop(0)
        elif words and words[0] in word and not words[0].isdigit():  # "leftpre"
            visit.append(word.replace(words.pop(0), "", 1))
        else:
            visit.append(word)
    return f"{total}_{''.join(visit)}" if visit else total


def with_recipes(table: Table, settings: Settings) -> Settings:
    """Completes the recipes that options outlined. A total that the settings name as it is called is built once."""
    outlined = settings.roles.recipes
    named = set(settings.with_roles(recipes=()).named_columns())
    recipes: list[Recipe] = []
    for total in (each for each in outlined if each.rule in TOTALS):
        total.check()
        total = replace(total, sources=tuple(table.column(name).name for name in total.sources))
        if settings.roles.time or total.name in named:
            recipes.append(total)
        else:
            recipes += at_every_visit(table, total).recipes
    settings = settings.with_roles(recipes=tuple(recipes))
    for change in (each for each in outlined if each.rule in CHANGES):
        settings = with_rebuilt(table, settings, change.sources[0], change.rule)
    return settings
