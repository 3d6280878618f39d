"""The variance of one treatment's effect in a future trial, for the methods to declare theirs by.

Each method compares follow-up less some slope b times baseline. With s the baseline SD, that leaves arm j the
variance σj² + b²s² − 2bρjσjs. Pairs are the control, then each treatment arm.
"""

from dataclasses import dataclass

Pair = tuple[float, float]


@dataclass(frozen=True)
class PlannedVariance:
    left: Pair  # one person's variance, after the slope
    df: Pair  # what each arm has to estimate that with
    # A chance difference at baseline multiplies an arm's part by 1 + sway t²/slope_df, with t on slope_df.
    sway: Pair = (0.0, 0.0)
    slope_df: Pair = (1.0, 1.0)
    centring: float = 0.0  # added to the effect's variance by not knowing the mean baseline


@dataclass(frozen=True)
class Assumed:
    sd_baseline: float
    sd_followup: Pair
    correlation: Pair
    units: Pair  # the people analysed, or the clusters
    treatments: int = 1
    same_spread: bool = False  # as the analysis will assume
    unit_worth: float = 1.0  # in independent people, for estimating a slope

    @property
    def total(self) -> float:
        return self.units[0] + self.treatments * self.units[1]

    @property
    def _slopes(self) -> Pair:
        control, treatment = (rho * sd for rho, sd in zip(self.correlation, self.sd_followup, strict=True))
        return control / self.sd_baseline, treatment / self.sd_baseline

    def _left(self, arm: int, slope: float) -> float:
        unexplained = (1 - self.correlation[arm] ** 2) * self.sd_followup[arm] ** 2
        return unexplained + ((slope - self._slopes[arm]) * self.sd_baseline) ** 2

    def fixed_slope(self, slope: float) -> PlannedVariance:
        return PlannedVariance((self._left(0, slope), self._left(1, slope)), (self.units[0] - 1, self.units[1] - 1))

    def common_slope(self) -> PlannedVariance:
        share = self.units[0] / self.total
        known = self.fixed_slope(share * self._slopes[0] + (1 - share) * self._slopes[1])
        spare = self.total * self.unit_worth - self.treatments - 1
        kept, plain = 1 - 1 / spare, 1 / self.units[0] + 1 / self.units[1]
        sway = self.units[0] * share * plain, self.units[1] * (1 - share) * plain
        return PlannedVariance(known.left, (kept * known.df[0], kept * known.df[1]), sway, (spare, spare))

    def slope_by_arm(self) -> PlannedVariance:
        control, treatment = self.units
        return PlannedVariance(
            (self._left(0, self._slopes[0]), self._left(1, self._slopes[1])),
            (control - 2, treatment - 2),
            (1 - control / self.total, 1 - treatment / self.total),
            (control - 1, treatment - 1),
            ((self._slopes[1] - self._slopes[0]) * self.sd_baseline) ** 2 / self.total,
        )
