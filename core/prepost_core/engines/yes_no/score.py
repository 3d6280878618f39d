"""Miettinen and Nurminen's (1985) score test of two proportions, and the intervals that invert it.

With p̂ the observed proportions, p̃ the likeliest that have the difference δ or the ratio R, and v = p̃(1 − p̃)/n,

    z(δ) = (p̂1 − p̂0 − δ) / √[(v1 + v0) N/(N − 1)]
    z(R) = (p̂1 − R p̂0) / √[(v1 + R² v0) N/(N − 1)]
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import brentq

_EDGE = 1e-15  # keeps a proportion off 0 and 1, where the likelihood's slope is infinite
_FURTHEST_LOG_RATIO = 100.0  # from the estimate. No interval reaches so far


@dataclass(frozen=True)
class TwoProportions:
    """Arm 1 is compared with arm 0. Each has at least one person."""

    events1: int
    people1: int
    events0: int
    people0: int

    @property
    def risk1(self) -> float:
        return self.events1 / self.people1

    @property
    def risk0(self) -> float:
        return self.events0 / self.people0

    @property
    def difference(self) -> float:
        return self.risk1 - self.risk0

    @property
    def log_ratio(self) -> float:
        """It needs an event in each arm, as do the ratio's z and interval."""
        return math.log(self.risk1 / self.risk0)

    @property
    def least_observed(self) -> int:
        return min(self.events1, self.events0, self.people1 - self.events1, self.people0 - self.events0)

    @property
    def least_expected(self) -> float:
        """The smallest of the four counts that no effect would give."""
        people, events = self.people1 + self.people0, self.events1 + self.events0
        return min(self.people1, self.people0) * min(events, people - events) / people

    @property
    def _factor(self) -> float:
        people = self.people1 + self.people0
        return people / (people - 1)

    def z_of_difference(self, difference: float) -> float:
        risk0 = likeliest_risk0(self.events1, self.people1, self.events0, self.people0, difference)
        return self._z(self.difference - difference, risk0 + difference, risk0, ratio=1.0)

    def z_of_log_ratio(self, log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        risk0 = self._likeliest_with_ratio(ratio)
        return self._z(self.risk1 - ratio * self.risk0, ratio * risk0, risk0, ratio)

    def difference_interval(self, level: float) -> tuple[float, float]:
        return _interval(self.z_of_difference, self.difference, (-1.0, 1.0), level)

    def log_ratio_interval(self, level: float) -> tuple[float, float]:
        limits = self.log_ratio - _FURTHEST_LOG_RATIO, self.log_ratio + _FURTHEST_LOG_RATIO
        return _interval(self.z_of_log_ratio, self.log_ratio, limits, level)

    @property
    def p(self) -> float:
        """Of no effect, which is the same test for the difference and the ratio."""
        return _two_sided(self.z_of_difference(0.0))

    @property
    def p_pearson(self) -> float:
        """Pearson's chi-square is z(0)², without the factor N/(N − 1)."""
        return _two_sided(self.z_of_difference(0.0) * math.sqrt(self._factor))

    @property
    def p_fisher(self) -> float:
        from scipy.stats import fisher_exact

        table = [[self.events1, self.people1 - self.events1], [self.events0, self.people0 - self.events0]]
        return float(fisher_exact(np.array(table)).pvalue)

    def _z(self, gap: float, risk1: float, risk0: float, ratio: float) -> float:
        if gap == 0:
            return 0.0
        variance = risk1 * (1 - risk1) / self.people1 + ratio**2 * risk0 * (1 - risk0) / self.people0
        return gap / math.sqrt(variance * self._factor) if variance > 0 else math.copysign(math.inf, gap)

    def _likeliest_with_ratio(self, ratio: float) -> float:
        """p̃0, as the smaller root of a p² − b p + c."""
        a = ratio * (self.people1 + self.people0)
        b = ratio * (self.people1 + self.events0) + self.people0 + self.events1
        c = self.events1 + self.events0
        return 2 * c / (b + math.sqrt(max(b**2 - 4 * a * c, 0.0)))


def likeliest_risk0(events1: float, people1: float, events0: float, people0: float, difference: float) -> float:
    """p̃0 at δ, as the root of the likelihood's slope. The cubic's closed form loses half its digits for rare events."""

    def slope(risk0: float) -> float:
        return _slope(events1, people1, risk0 + difference) + _slope(events0, people0, risk0)

    low, high = max(0.0, -difference), min(1.0, 1 - difference)
    if high - low <= 2 * _EDGE or slope(low + _EDGE) <= 0:
        return low
    if slope(high - _EDGE) >= 0:
        return high
    return float(brentq(slope, low + _EDGE, high - _EDGE, xtol=_EDGE))


def wilson_interval(events: int, people: int, level: float) -> tuple[float, float]:
    """The score interval of one proportion: (x + z²/2 ± z √[x(n − x)/n + z²/4]) / (n + z²)."""
    z = _critical(level)
    centre, reach = events + z**2 / 2, z * math.sqrt(events * (people - events) / people + z**2 / 4)
    low, high = (centre - reach) / (people + z**2), (centre + reach) / (people + z**2)
    return 0.0 if events == 0 else low, 1.0 if events == people else high


def _slope(events: float, people: float, risk: float) -> float:
    return events / risk - (people - events) / (1 - risk)


def _critical(level: float) -> float:
    return float(special.ndtri((1 + level) / 2))


def _two_sided(z: float) -> float:
    return float(2 * special.ndtr(-abs(z)))


def _interval(
    z_at: Callable[[float], float], estimate: float, limits: tuple[float, float], level: float
) -> tuple[float, float]:
    """The values that the test does not reject."""
    critical = _critical(level)

    def excess(value: float) -> float:
        return min(abs(z_at(value)) - critical, critical)  # capped, since z is infinite at a difference of ±1

    low, high = (limit if limit == estimate else float(brentq(excess, estimate, limit, xtol=_EDGE)) for limit in limits)
    return low, high
