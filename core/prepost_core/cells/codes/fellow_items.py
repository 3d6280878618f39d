"""The columns that are probably scored on the same scale as a given one."""

from collections.abc import Sequence
from itertools import islice

from prepost_core.cells.same_measure import same_measure
from prepost_core.model.settings.recipes import TOTALS
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import NOT_OUTCOME, TOTAL, mentions, words_of
from prepost_core.reading.language.time_words import PLAIN, readings
from prepost_core.reading.table import Column, Table

_MOST_FELLOWS = 40


def items_of_its_total(table: Table, column: Column, settings: Settings) -> list[Column]:
    """Empty unless a total is built from it."""
    for recipe in settings.roles.recipes:
        items = [each for name in recipe.sources for each in table.matching(name)]
        if recipe.rule in TOTALS and column in items:
            return items
    return []


def scored_together(table: Table, column: Column, settings: Settings) -> list[Column]:
    """The columns in use that hold its measure: its other visits, and the other items of its total."""
    measure = same_measure(table, column, settings)
    return list(dict.fromkeys(measure if len(measure) > 1 else items_of_its_total(table, column, settings) or measure))


def fellows_by_name(table: Table, measure: Sequence[Column]) -> list[Column]:
    """The file's other items of that questionnaire: "phq7_pre" for "phq2_post", "gad_worry" for "gad_restless"."""
    families = {_family(column.name) for column in measure} - {""}
    alike = (each for each in table.columns if each not in measure and _family(each.name) in families)
    items = (each for each in alike if not (mentions(TOTAL, each.name) or mentions(NOT_OUTCOME, each.name)))
    return list(islice(items, _MOST_FELLOWS))


def _family(name: str) -> str:
    """Its first word that does not say when."""
    stem = next((each.stem for each in readings(name) if each.strain == PLAIN and each.stem), words_of(name))
    return next((word for word in stem if not word.isdigit()), "")
