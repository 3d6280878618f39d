"""The primary methods that outcomes name for themselves."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.catalogue import DEFAULT, check_ids
from prepost_core.model.settings.settings import Settings


def check_own_methods(settings: Settings) -> None:
    """The trial's method yields where it does not suit an outcome. One that was named for the outcome must suit it."""
    for outcome in settings.outcomes:
        if outcome.method in ("", DEFAULT):
            continue
        check_ids("method", [outcome.method], METHODS)
        method, outline = METHODS[outcome.method], settings.outline(outcome)
        if not method.suits(outline):
            raise SettingsError(
                f"{method.name} needs {method.unmet_need(outline)}, so it cannot be the primary method of "
                f"{quoted(outcome.name)}. Choose another."
            )
