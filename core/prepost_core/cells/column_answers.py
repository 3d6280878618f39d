"""The user's answers about how a column's cells are read: finding them, and giving one."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from prepost_core.model.messages.questions import Answer
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.file_choices import CONVERSIONS
from prepost_core.model.settings.roles import Conversion
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.table import Column


def chosen_for(column: Column, settings: Settings, ways: Collection[str]) -> list[Conversion]:
    """Those of these ways that hold for it: the ones that name it first, and of those the latest."""
    conversions = settings.roles.conversions
    check_ids("way to read a value", (each.how for each in conversions), CONVERSIONS)
    names = set(map(loose, (column.name, *column.aliases)))
    chosen = [each for each in conversions if each.how in ways and (not each.column or loose(each.column) in names)]
    return sorted(chosen, key=lambda each: bool(each.column))[::-1]


def answer_for(label: str, columns: Iterable[Column], conversion: Conversion, rivals: Collection[str]) -> Answer:
    """It replaces these columns' earlier answers in any of the `rivals` ways."""
    new = tuple(replace(conversion, column=column.name) for column in columns)
    names = {each.column for each in new}

    def apply(settings: Settings) -> Settings:
        kept = (each for each in settings.roles.conversions if each.column not in names or each.how not in rivals)
        return settings.with_roles(conversions=(*kept, *new))

    return Answer(label, apply)


def missing_codes_of(column: Column, settings: Settings) -> tuple[str, ...]:
    """Those that the user declared, for all columns or for this one."""
    own = (code for each in chosen_for(column, settings, ["missing"]) for code in each.codes)
    return tuple(dict.fromkeys((*settings.roles.missing_codes, *own)))
