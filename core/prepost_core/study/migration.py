"""Settings and notes as an earlier release stored them -> as this one does. Nothing heavy is imported."""

from typing import Any

from prepost_core.model.messages.notes import Note

SETTINGS_VERSION = 3
_LAST_WITH_UNSURE_FORMULAS = 2
_CALCULATED = " calculated on opening."
_UNSURE = (
    " calculated by an earlier PrePost, whose results could differ from a spreadsheet's. If the analysis uses any, "
    "open the data file in Excel, save it again, and reload it."
)


def migrated_settings(stored: dict[str, Any], version: int) -> dict[str, Any]:
    """Version 3 only adds keys to version 2, and their defaults do what that did."""
    return _from_version_1(stored) if version == 1 else stored


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    """It had one treatment, one shift for all outcomes, and the residual df alone."""
    roles, plan = dict(stored.get("roles", {})), dict(stored.get("plan", {}))
    treatment, delta = roles.pop("treatment", None), plan.pop("delta", 0.0)
    return stored | {
        "roles": roles | {"treatments": [] if treatment is None else [treatment]},
        "outcomes": [outcome | {"delta": delta} for outcome in stored.get("outcomes", [{}])],
        "plan": plan | {"df": "residual"},
    }


def with_doubted_formulas(notes: tuple[Note, ...], version: int) -> tuple[Note, ...]:
    """A study holds the results of formulas, and not the formulas, so they cannot be calculated again."""
    if version > _LAST_WITH_UNSURE_FORMULAS:
        return notes
    return tuple(
        Note(note.text.replace(_CALCULATED, _UNSURE), "warning") if note.text.endswith(_CALCULATED) else note
        for note in notes
    )
