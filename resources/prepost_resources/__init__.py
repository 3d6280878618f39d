"""Finds the files that ship with the app. They sit beside this module in checkout, wheel and bundle."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent
FONTS = ROOT / "fonts"
FONT_FAMILY = "Open Sans"
ICON = ROOT / "icon.png"
HELP = ROOT / "help"
TEMPLATES = ROOT / "templates"
THEME = ROOT / "theme"
SELF_CHECK = ROOT / "self_check"


def user_guide() -> Path:
    """A wheel or bundle carries a copy of the checkout's guide."""
    shipped = HELP / "user-guide.md"
    return shipped if shipped.exists() else ROOT.parents[1] / "docs" / shipped.name


class Example(NamedTuple):
    """A synthetic trial: no patient is behind any row."""

    file: str
    title: str
    outcome: Mapping[str, Any] = MappingProxyType({"label": "Weight", "unit": "kg"})  # fields of its settings
    roles: Mapping[str, Any] = MappingProxyType({})  # with none, the columns are recognised

    @property
    def path(self) -> Path:
        return ROOT / "examples" / self.file


EXAMPLES = (
    Example("table3-homogeneous.csv", "Equal arms, same spread"),
    Example("table3-heterogeneous-balanced.csv", "Equal arms, different spread"),
    Example("table3-heterogeneous-unbalanced.csv", "Unequal arms, different spread"),
    Example("dropout.csv", "Dropouts and covariates"),
    Example(
        "arms-and-visits.csv",
        "Three arms, three visits",
        {
            "label": "Pain",
            "unit": "points",
            "baseline": "pain_0",
            "followup": "pain_6m",
            "visits": ("pain_6w", "pain_3m", "pain_6m"),
        },
        {"arm": "arm", "control": "Usual care", "all_arms": True},
    ),
    Example(
        "clusters.csv",
        "Clinics were randomized",
        {"label": "Systolic pressure", "unit": "mmHg", "baseline": "sbp_0", "followup": "sbp_12m"},
        {"arm": "arm", "control": "Usual care", "cluster": "clinic"},
    ),
    Example(
        "crossover-two.csv",
        "A crossover trial",
        {"label": "Systolic pressure", "unit": "mmHg", "baseline": "pre", "followup": "post"},
        {"arm": "treatment", "control": "Placebo", "within_person": True, "id": "id", "period": "period"},
    ),
)
