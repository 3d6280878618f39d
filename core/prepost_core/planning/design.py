"""What is assumed about a future trial. Pairs are the control, then each treatment arm. Nothing heavy is imported."""

import math
from dataclasses import dataclass, replace

from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS, default_methods
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import listed
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Outline
from prepost_core.model.settings.roles import MAX_ARMS

MAX_PEOPLE = 10_000_000
MAX_CLUSTER_SIZE = 100_000
FEWEST = 3  # people or clusters in an arm
RAREST = 1e-9  # a risk nearer to 0 or 1 leaves too few digits for its variance


def suits(method: Method, outline: Outline) -> bool:
    allows_for_clusters = "cr2" in method.variances or method.model.models_clusters
    return method.listed(outline) and (allows_for_clusters or not outline.clustered)


def methods_for(outline: Outline) -> tuple[str, ...]:
    """Those that such a trial can be planned for."""
    return tuple(id for id in default_methods(outline) if METHODS[id].planned and suits(METHODS[id], outline))


@dataclass(frozen=True, kw_only=True)
class CommonDesign:
    """What does not depend on the kind of outcome."""

    arms: int = 2  # with the control
    cluster_size: int = 1  # people in each cluster. 1 means that people are randomized
    icc: float = 0.0  # of the baseline and of the follow-up alike
    margin: float | None = None  # without one, the aim is to show a difference
    hypothesis: str = Outcome.hypothesis
    better: str | None = None

    @property
    def outline(self) -> Outline:
        return Outline(clustered=self.cluster_size > 1)

    @property
    def outcome(self) -> Outcome:
        return Outcome(better=self.better, margin=self.margin, hypothesis=self.hypothesis)

    def total(self, control: int, treatment: int) -> int:
        return control + (self.arms - 1) * treatment

    def check(self) -> None:
        if not 2 <= self.arms <= MAX_ARMS:
            raise SettingsError(f"A trial must have from 2 to {MAX_ARMS} arms, counting the control.")
        if not 1 <= self.cluster_size <= MAX_CLUSTER_SIZE:
            raise SettingsError(f"A cluster must have from 1 to {MAX_CLUSTER_SIZE:,} people.")
        if not 0 <= self.icc < 1:
            raise SettingsError("The intracluster correlation must be at least 0 and below 1, such as 0.05.")
        self.outcome.check()

    def check_sizes(self, sizes: tuple[int, int], most: int, kept: float = 1.0) -> None:
        """`kept` is the share who will not drop out."""
        each = self.cluster_size
        fewest = FEWEST * each if self.outline.clustered else FEWEST / kept
        if not all(fewest <= size <= most for size in sizes):
            raise SettingsError(f"Each arm must have from {math.ceil(fewest):,} to {most:,} people.")
        if odd := next((size for size in sizes if size % each), None):
            raise SettingsError(
                f"{odd:,} people do not make whole clusters of {each:,}. "
                f"Enter {odd - odd % each:,} or {odd - odd % each + each:,}."
            )


@dataclass(frozen=True)
class Design(CommonDesign):
    """For an outcome that is a number."""

    effect: float  # of every treatment arm
    sd_baseline: float
    sd_followup: tuple[float, float]
    correlation: tuple[float, float]
    baseline_mean: float = 0.0  # these two change no result; they make a simulated trial look real
    control_mean: float = 0.0

    @property
    def methods(self) -> tuple[str, ...]:
        return methods_for(self.outline)

    def check(self) -> None:
        if not all(1e-30 < sd < 1e30 for sd in (self.sd_baseline, *self.sd_followup)):
            raise SettingsError("Each standard deviation must be a number above zero.")
        if not all(abs(correlation) < 1 for correlation in self.correlation):
            raise SettingsError("Each correlation must lie between −1 and 1, such as 0.7.")
        if not (math.isfinite(self.effect) and abs(self.effect) < 1e6 * min(self.sd_followup)):
            raise SettingsError("The effect must be a number in the same units as the standard deviations.")
        super().check()


@dataclass(frozen=True)
class RiskDesign(CommonDesign):
    """For a yes/no outcome. Its margin is on the risk difference, as a proportion."""

    risks: tuple[float, float]  # the shares of people who have the event

    @property
    def effect(self) -> float:
        return round(self.risks[1] - self.risks[0], 12)  # 0.7 against 0.8 must be at a margin of 0.1, not within it

    @property
    def outline(self) -> Outline:
        return replace(super().outline, has_baseline=False, yes_no=True)

    @property
    def methods(self) -> tuple[str, ...]:
        return default_methods(self.outline)

    def check(self) -> None:
        if not all(RAREST <= risk <= 1 - RAREST for risk in self.risks):
            raise SettingsError("Each proportion must lie above 0 and below 1 (100%), such as 0.3 (30%).")
        if self.margin is not None and self.margin >= 1:
            raise SettingsError("A margin for two proportions must be below 1, such as 0.1 for 10 percentage points.")
        super().check()


AnyDesign = Design | RiskDesign


@dataclass(frozen=True)
class Goal:
    """With `sizes` given, the power is sought. Otherwise the sizes that reach `power` are."""

    power: float = 0.8  # of each comparison with the control
    alpha: float = 0.05  # two-sided, over all the comparisons. A margin is tested at half of it
    ratio: float = 1.0  # each treatment arm over the control
    dropout: float = 0.0
    sizes: tuple[int, int] | None = None  # randomized, before dropout
    population: str = "heterogeneous"
    method: str = ANCOVA1.id  # the one that the protocol's paragraph is about

    def check_ranges(self) -> None:
        if not 1e-6 <= self.alpha <= 0.5:
            raise SettingsError("The significance level must be above 0 and at most 0.5, such as 0.05.")
        if not self.alpha < self.power < 1:
            raise SettingsError("The power must lie between the significance level and 1 (100%), such as 0.8 (80%).")
        if not 0.01 <= self.ratio <= 100:
            raise SettingsError(
                "The allocation ratio must lie between 0.01 and 100. Use 2 for twice as many on treatment."
            )
        if not 0 <= self.dropout < 1:
            raise SettingsError("The dropout must be at least 0 and below 1 (100%), such as 0.15 (15%).")

    def check(self, design: AnyDesign) -> None:
        self.check_ranges()
        if design.outline.clustered and design.cluster_size * (1 - self.dropout) < 1:
            raise SettingsError("This dropout leaves under one person in a cluster. Plan on larger clusters.")
        if self.method not in design.methods:
            kind = "a cluster trial" if design.outline.clustered else "a trial without clusters"
            if METHODS[self.method].of_events != design.outline.yes_no:
                kind = "a yes/no outcome" if design.outline.yes_no else "an outcome that is a number"
            others = listed((METHODS[id].name for id in design.methods), last="or")
            raise SettingsError(f"{METHODS[self.method].name} does not suit {kind}. Choose {others}.")
        if self.sizes:
            design.check_sizes(self.sizes, MAX_PEOPLE, 1 - self.dropout)


@dataclass(frozen=True)
class Scenario:
    title: str
    design: Design
    sizes: tuple[int, int]


def _weight_loss(treatment_correlation: float) -> Design:
    return Design(
        effect=-3,
        sd_baseline=14,
        sd_followup=(15, 15),
        correlation=(0.9, treatment_correlation),
        baseline_mean=88,
        control_mean=86,
    )


# Section 4 of Wan's paper.
SCENARIOS = {
    "homogeneous": Scenario("Paper: same spread", _weight_loss(0.9), (90, 90)),
    "heterogeneous-balanced": Scenario("Paper: different spread", _weight_loss(0.7), (90, 90)),
    "heterogeneous-unbalanced": Scenario("Paper: unequal arms", _weight_loss(0.7), (60, 120)),
}
