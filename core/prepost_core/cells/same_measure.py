"""The columns that hold one measure, and so must be read alike."""

from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Column, Table


def same_measure(table: Table, column: Column, settings: Settings) -> list[Column]:
    """A total's items count as one measure, at all its visits. A yes/no outcome's baseline stands alone."""
    items = {recipe.name: recipe.sources for recipe in settings.roles.recipes}
    for outcome in (each for each in settings.outcomes if not each.event):
        later = [outcome.value or ""] if settings.roles.time else outcome.followups
        names = [item for name in (outcome.baseline or "", *later) for item in items.get(name, [name])]
        columns = [each for name in names for each in table.matching(name)]
        if column in columns:
            return columns
    return [column]
