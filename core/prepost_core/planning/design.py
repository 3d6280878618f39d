"""What is assumed about a future trial. Pairs are control, then treatment. Nothing heavy is imported."""

import math
from dataclasses import dataclass

from prepost_core.model.errors import SettingsError

MAX_PEOPLE = 10_000_000


@dataclass(frozen=True)
class Design:
    effect: float
    sd_baseline: float
    sd_followup: tuple[float, float]
    correlation: tuple[float, float]
    baseline_mean: float = 0.0  # these two change no result; they make a simulated trial look real
    control_mean: float = 0.0

    def check(self) -> None:
        if not all(1e-30 < sd < 1e30 for sd in (self.sd_baseline, *self.sd_followup)):
            raise SettingsError("Each standard deviation must be a number above zero.")
        if not all(abs(correlation) < 1 for correlation in self.correlation):
            raise SettingsError("Each correlation must lie between −1 and 1, such as 0.7.")
        if not (math.isfinite(self.effect) and abs(self.effect) < 1e6 * min(self.sd_followup)):
            raise SettingsError("The effect must be a number in the same units as the standard deviations.")


@dataclass(frozen=True)
class Goal:
    """With `sizes` given, the power is sought. Otherwise the sizes that reach `power` are."""

    power: float = 0.8
    alpha: float = 0.05
    ratio: float = 1.0  # treatment over control
    dropout: float = 0.0
    sizes: tuple[int, int] | None = None  # randomized, before dropout
    population: str = "heterogeneous"
    method: str = "ancova1"  # the one that the protocol's paragraph is about

    def check(self) -> None:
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
        if self.sizes:
            check_sizes(self.sizes, 3 / (1 - self.dropout), MAX_PEOPLE)


def check_sizes(sizes: tuple[int, int], fewest: float, most: int) -> None:
    if not all(fewest <= size <= most for size in sizes):
        raise SettingsError(f"Each arm must have from {math.ceil(fewest)} to {most:,} people.")


@dataclass(frozen=True)
class Scenario:
    title: str
    design: Design
    sizes: tuple[int, int]


def _weight_loss(treatment_correlation: float) -> Design:
    return Design(-3, 14, (15, 15), (0.9, treatment_correlation), 88, 86)


# Section 4 of Wan's paper.
SCENARIOS = {
    "homogeneous": Scenario("Paper: same spread", _weight_loss(0.9), (90, 90)),
    "heterogeneous-balanced": Scenario("Paper: different spread", _weight_loss(0.7), (90, 90)),
    "heterogeneous-unbalanced": Scenario("Paper: unequal arms", _weight_loss(0.7), (60, 120)),
}
