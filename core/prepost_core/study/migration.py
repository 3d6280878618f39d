"""Settings as an earlier release stored them -> as this one does. Nothing heavy is imported."""

from typing import Any

SETTINGS_VERSION = 3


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
