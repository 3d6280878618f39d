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


@dataclass(frozen=True)
class Expanded:
    recipes: tuple[Recipe, ...]  # in time order
    incomplete: tuple[str, ...] = ()  # for each visit that has only some of the items, one of them


def at_every_visit(table: Table, recipe: Recipe) -> Expanded:
    """Each is named after its visit: "q1_pre" and "q1_6m" give "total_pre" and "total_6m"."""
    by_stem: dict[Stem, dict[Moment, tuple[int, str]]] = {}
    for column in table.columns:
        for stem, moment, strain in () if isinstance(column, BuiltColumn) else _readings(column.name):
            visits = by_stem.setdefault(stem, {})
            visits[moment] = min(visits.get(moment, (strain, column.name)), (strain, column.name))
    options = [{each.moment: each for each in reversed(_readings(name))} for name in recipe.sources]
    best: tuple[tuple[int, int], list[Stem], list[Moment]] | None = None
    for own in (moment for moment in options[0] if all(moment in each for each in options)):
        stems = [each[own].stem for each in options]
        shared = [m for m in by_stem.get(stems[0], {}) if all(m in by_stem.get(stem, {}) for stem in stems)]
        # The plainest reading wins: in "left_1_pre" the visit is "pre", however many numbers there are.
        merit = -sum(each[own].strain for each in options), len(shared)
        ours = own in shared and [by_stem[stem][own][1] for stem in stems] == list(recipe.sources)
        if ours and len(shared) > 1 and (best is None or merit > best[0]):
            best = merit, stems, shared
    if best is None:
        return Expanded((recipe,))
    _, stems, shared = best
    shared = sorted((shared[index] for index in time_order(shared)), key=lambda moment: moment != Moment())
    found = [tuple(by_stem[stem][moment][1] for stem in stems) for moment in shared]
    taken = {name for sources in found for name in sources}
    partial = {m: name for stem in stems for m, (_, name) in by_stem[stem].items() if name not in taken}
    return Expanded(
        tuple(replace(recipe, name=_name(recipe.name, each[0], stems[0]), sources=each) for each in found),
        tuple(name for moment, name in partial.items() if moment != Moment()),
    )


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
        recipes += (total,) if settings.roles.time or total.name in named else at_every_visit(table, total).recipes
    settings = settings.with_roles(recipes=tuple(recipes))
    for change in (each for each in outlined if each.rule in CHANGES):
        settings = with_rebuilt(table, settings, change.sources[0], change.rule)
    return settings
