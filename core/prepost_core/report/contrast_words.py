"""How a trial's arms, and the contrasts between them, are spoken of."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from prepost_core.model.contrasts import Adjustment, Contrast, Interaction, Side
from prepost_core.model.messages.words import capitalised, label, listed, shortened
from prepost_core.model.results.result import Result
from prepost_core.model.settings.roles import MAX_ARMS
from prepost_core.model.trial import Trial
from prepost_core.preparing.values.display_names import arm_prefix
from prepost_core.report.document import Cell, Heading, text_heading

_HEADING_WIDTH = 18  # characters. An arm's name above a column of counts wraps beyond it
COVARIANCE_WORDS = {
    "pooled": "one covariance matrix for all arms",
    "by-arm": "a separate covariance matrix for each arm",
    "shared-baseline": "a separate covariance matrix for each arm, with one baseline variance",
    "compound": "one variance and one correlation at all visits",
}


@dataclass(frozen=True)
class Nouns:
    """What is compared, and what people were randomized to. In a parallel trial they are the same."""

    arm: str = "arm"
    arms: str = "arms"
    within_each: str = "within each arm"
    group: str = "arm"


def nouns_of(within_person: bool) -> Nouns:
    if within_person:
        return Nouns("treatment", "treatments", "under each treatment", "sequence")
    return Nouns()


class ContrastWords:
    def __init__(self, trial: Trial) -> None:
        self.all, self.effects = trial.contrasts, trial.family.effects
        self.several = len(self.all) > 1
        self.too_many_to_list = len(self.effects) >= MAX_ARMS  # more than arms against a control could be
        self.by_arm = trial.compares_with_control  # a table can then give a contrast in its arm's row
        self.nouns = nouns_of(trial.pairing is not None)
        prefix = f"{self.nouns.arm} " if arm_prefix(trial.arms) else ""
        self.arms = [prefix + label(arm) for arm in trial.arms]
        self.arm_titles = [capitalised(arm) if prefix else arm for arm in self.arms]
        self.preposition = "in" if prefix and not trial.pairing else "with"

    def side(self, side: Side) -> str:
        return label(side.name) if side.is_pool else self.arms[side.arms[0]]

    def side_title(self, side: Side) -> str:
        return label(side.name) if side.is_pool else self.arm_titles[side.arms[0]]

    def number(self, contrast: Contrast) -> int:
        """From 1."""
        return self.all.index(contrast) + 1

    def name(self, contrast: Contrast) -> str:
        return self.side(contrast.left) if self.by_arm else self.between(contrast)

    def title(self, contrast: Contrast) -> str:
        if not contrast.is_effect:
            return "Interaction"
        if self.by_arm:
            return self.side_title(contrast.left)
        return f"{self.side_title(contrast.left)} vs {self.side(contrast.right)}"

    def whose(self, contrast: Contrast) -> str:
        """Follows a figure, if that could be another contrast's."""
        return f" for {self.name(contrast)}" if self.several else ""

    def between(self, contrast: Contrast | None = None, operator: str = "versus") -> str:
        """Of one contrast, or of them all."""
        if isinstance(contrast, Interaction):
            return f"the interaction of {self.side(contrast.first.left)} and {self.side(contrast.second.left)}"
        left, right = self.sides(contrast)
        return f"{left} {operator} {right}"

    def sides(self, contrast: Contrast | None = None) -> tuple[str, str]:
        if contrast is None and self.several:
            return (f"each {self.nouns.arm}", self.arms[0]) if self.by_arm else ("the first named", "the second")
        contrast = contrast or self.all[0]
        return self.side(contrast.left), self.side(contrast.right)

    @property
    def noun(self) -> str:
        """For one of several."""
        return self.nouns.arm if self.by_arm else "comparison"

    @property
    def headings(self) -> list[Heading]:
        """A column that a table needs only if it holds several contrasts."""
        return [text_heading(capitalised(self.noun))] if self.several else []

    def cells(self, contrast: Contrast) -> list[Cell]:
        return [Cell(self.title(contrast))] if self.several else []

    def sizes_heading(self, contrast: Contrast | None = None) -> Heading:
        """Of one contrast's rows, or of all. The right side comes first."""
        if contrast and not contrast.is_effect:
            return Heading("Analysed")
        if self.several and self.by_arm:
            names = self.arm_titles[0], f"this {self.nouns.arm}"
        elif self.several and contrast is None:
            names = "second", "first named"
        else:
            contrast = contrast or self.all[0]
            names = self.side_title(contrast.right), self.side_title(contrast.left)
        right, left = (textwrap.fill(shortened(name, 2 * _HEADING_WIDTH), _HEADING_WIDTH) for name in names)
        gap = " " if len(right + left) < 14 else "\n"
        return Heading(f"Analysed,\n{right} /{gap}{left}", names)

    def pool_sentences(self) -> list[str]:
        sides = (side for contrast in self.effects for side in (contrast.left, contrast.right))
        pools = [side for side in dict.fromkeys(sides) if side.is_pool]
        members = [self.listed([self.arms[arm] for arm in pool.arms]) for pool in pools]
        defined = "; ".join(f"“{self.side(pool)}” pools {arms}" for pool, arms in zip(pools, members, strict=True))
        return (
            [f"{defined}.", f"A pool is the plain average of its {self.nouns.arms}, whatever their sizes."]
            if pools
            else []
        )

    def listed(self, items: Sequence[str]) -> str:
        """Of phrases that hold arms' names: "Exercise and Exercise and CBT" would be a riddle."""
        if len(items) > 1 and any(" and " in arm or "," in arm for arm in self.arms):
            return f"{'; '.join(items[:-1])}; and {items[-1]}" if len(items) > 2 else ", and ".join(items)
        return listed(items)


def adjustment_of(results: Sequence[Result]) -> Adjustment | None:
    """With one result left in a family, the adjusted figures are the plain ones."""
    return next((row.adjusted.adjustment for row in results if row.adjusted and row.adjusted.comparisons > 1), None)


def adjustment_names(results: Iterable[Result]) -> str:
    """Such as "Dunnett's or Bonferroni's". Methods of different kinds have different adjustments."""
    used = (adjustment_of([row]) for row in results)
    return listed(dict.fromkeys(f"{each.name}'s" for each in used if each), last="or")


def adjustment_sentence(results: Sequence[Result], with_p: bool = False) -> str:
    """For a legend or a caption."""
    if not (names := adjustment_names(results)):
        return ""
    nouns = nouns_of(results[0].record.paired is not None)
    what = "Intervals and p-values" if with_p else "Intervals"
    return f"{what} are adjusted for multiple comparisons between {nouns.arms} ({names} method)."
