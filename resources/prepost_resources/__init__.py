"""Finds the files that ship with the app. They sit beside this module in checkout, wheel and bundle."""

from dataclasses import dataclass
from pathlib import Path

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


@dataclass(frozen=True)
class Example:
    """A synthetic trial: no patient is behind any row."""

    file: str
    title: str
    label: str = "Weight"
    unit: str = "kg"

    @property
    def path(self) -> Path:
        return ROOT / "examples" / self.file


EXAMPLES = (
    Example("table3-homogeneous.csv", "Equal arms, same spread"),
    Example("table3-heterogeneous-balanced.csv", "Equal arms, different spread"),
    Example("table3-heterogeneous-unbalanced.csv", "Unequal arms, different spread"),
    Example("dropout.csv", "Dropouts and covariates"),
)
