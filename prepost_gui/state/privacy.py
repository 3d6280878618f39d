"""Settings without what quotes the data, for the crash-recovery file. There is no Qt here."""

from collections.abc import Collection
from dataclasses import replace

from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.settings import Settings


def without_patient_data(settings: Settings, shareable: Collection[Filter]) -> Settings:
    """A filter whose values may be IDs stays, with none, so that no result shows as if it had never been there."""
    filters = tuple(each if each in shareable else replace(each, values=()) for each in settings.roles.filters)
    return settings.with_roles(corrections=(), exclusions=(), real_values=(), filters=filters)


def with_patient_data(settings: Settings, saved: Settings) -> Settings:
    """Puts back what the saved study has of it."""
    values = {(each.column, each.keep): each.values for each in saved.roles.filters}
    filters = tuple(
        replace(each, values=each.values or values.get((each.column, each.keep), ())) for each in settings.roles.filters
    )
    roles = saved.roles
    return settings.with_roles(
        corrections=roles.corrections, exclusions=roles.exclusions, real_values=roles.real_values, filters=filters
    )
