"""Multivariate normal imputation of follow-ups, as a chain of regressions, and Rubin's rules.

Visit j is Yj = x′βj + Σ(k < j) φjk Yk + σj ε, flat in the coefficients and in log σj. After a person's last visit the
chain is run forwards. Gaps before it are drawn by data augmentation, with a chain for each imputation. Jumping to the
reference is the control's chain, run from the person's earlier values less their own arm's means plus the control's
(Carpenter, Roger and Kenward 2013). Values are shaped (imputation, visit, person), and the control is arm 0.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Gaps:
    """Which values are missing, and from which arm's model each comes."""

    seen: Bools  # (visit, person)
    arm: Ints
    from_control: bool  # the visits after a person's last
    jumps: bool = False

    @property
    def after(self) -> Bools:
        return ~np.logical_or.accumulate(self.seen[::-1])[::-1]

    @property
    def within(self) -> Bools:
        return ~self.seen & ~self.after

    @property
    def jumpers(self) -> Bools:
        return np.asarray(self.after[-1] & (self.arm > 0) & self.jumps)

    def drawn_after(self, arm: int) -> Bools:
        return np.asarray(self.after & ((arm == 0) if self.from_control else (self.arm == arm)))

    def predicted(self, arm: int) -> Bools:
        """(visit, person): whose value this arm's model must be able to predict."""
        before = ~self.after
        from_first_gap = np.logical_or.accumulate(self.within) & (self.arm == arm)
        for_means = self.jumpers & ((self.arm == arm) | (arm == 0))
        return np.asarray(self.drawn_after(arm) | (before & (from_first_gap | for_means)))


@dataclass(frozen=True)
class _Draw:
    coefficients: Floats  # (imputation, column), in orthonormal coordinates
    slopes: Floats  # (imputation, earlier visit)
    sd: Floats  # (imputation, 1)


class VisitRegression:
    """Of one visit on the earlier ones and on fixed columns of full rank, shaped (column, person fitted)."""

    def __init__(self, visit: int, people: Ints, design: Floats, has_gaps: bool) -> None:
        self.visit, self._people, self._has_gaps = visit, people, has_gaps
        self._orthonormal, self._triangle = np.linalg.qr(design.T)
        self.df = len(people) - len(design) - visit

    def coordinates(self, design: Floats) -> Floats:
        return np.linalg.solve(self._triangle.T, design).astype(float)

    def draw(self, values: Floats, generator: np.random.Generator) -> _Draw:
        count = len(values)
        known = values[: count if self._has_gaps else 1, : self.visit + 1][..., self._people]
        fitted = known @ self._orthonormal
        residuals = known - fitted @ self._orthonormal.T
        scatter = residuals @ np.swapaxes(residuals, 1, 2)
        root = np.linalg.inv(np.linalg.cholesky(scatter[:, :-1, :-1]))
        explained = np.matvec(root, scatter[:, :-1, -1])
        squares = np.maximum(scatter[:, -1, -1] - np.vecdot(explained, explained), 0)
        sd = np.sqrt(squares[:, None] / generator.chisquare(self.df, (count, 1)))
        slopes = np.vecmat(explained + sd * generator.standard_normal((count, self.visit)), root)
        centre = fitted[:, -1] - np.vecmat(slopes, fitted[:, :-1])
        return _Draw(centre + sd * generator.standard_normal((count, fitted.shape[-1])), slopes, sd)


@dataclass(frozen=True)
class Route:
    """People who are predicted by one regression."""

    regression: VisitRegression
    people: Ints
    coordinates: Floats  # (column, person)


Routes = list[list[list[Route]]]  # by the arm whose model it stands for, then by visit


class _Parameters:
    """One draw of every regression, made when it is first needed. All arms that use a regression share it."""

    def __init__(self, routes: Routes, values: Floats, generator: np.random.Generator) -> None:
        self._routes, self._values, self._generator = routes, values, generator
        self._drawn: dict[VisitRegression, _Draw] = {}

    def predict(self, arm: int, visit: int, who: Bools, earlier: Floats) -> Iterator[tuple[Ints, Floats, _Draw]]:
        for route in self._routes[arm][visit]:
            if (chosen := who[route.people]).any():
                if route.regression not in self._drawn:
                    self._drawn[route.regression] = route.regression.draw(self._values, self._generator)
                draw, people = self._drawn[route.regression], route.people[chosen]
                fixed = draw.coefficients @ route.coordinates[:, chosen]
                yield people, fixed + np.vecmat(draw.slopes, earlier[:, :visit, people]), draw

    def means(self, arm: int, who: Bools) -> Floats:
        """`who` is (visit, person). Zero elsewhere."""
        means = np.zeros_like(self._values)
        for visit, wanted in enumerate(who):
            for people, mean, _ in self.predict(arm, visit, wanted, means):
                means[:, visit, people] = mean
        return means


def impute(
    start: Floats, gaps: Gaps, routes: Routes, count: int, generator: np.random.Generator, tick: Callable[[], None]
) -> Floats:
    """`start` is (visit, person), with any finite value where one is missing."""
    values = np.tile(start, (count, 1, 1))
    for _ in range(augmentation_rounds(gaps)):
        tick()
        _redraw_gaps(values, gaps, _Parameters(routes, values.copy(), generator), generator)
    parameters = _Parameters(routes, values, generator)
    earlier = values
    if gaps.jumpers.any():
        before = ~gaps.after & gaps.jumpers
        own = sum(parameters.means(arm, before & (gaps.arm == arm)) for arm in range(1, len(routes)))
        earlier = values - own + parameters.means(0, before)
    drawn = [gaps.drawn_after(arm) for arm in range(len(routes))]
    for visit in range(len(start)):
        for arm, who in enumerate(drawn):
            for people, mean, draw in parameters.predict(arm, visit, who[visit], earlier):
                noise = draw.sd * generator.standard_normal(mean.shape)
                values[:, visit, people] = earlier[:, visit, people] = mean + noise
    return values


def augmentation_rounds(gaps: Gaps) -> int:
    """A chain forgets its start at about the rate of the share of gaps. The root of that leaves room."""
    within, before = gaps.within, ~gaps.after
    if not within.any():
        return 0
    arms = gaps.arm == np.unique(gaps.arm)[:, None, None]
    share = ((within & arms).sum(axis=-1) / np.maximum((before & arms).sum(axis=-1), 1)).max()
    return min(max(math.ceil(2 * math.log(1e-3) / math.log(min(share, 0.99))), 15), 100)


def _redraw_gaps(values: Floats, gaps: Gaps, parameters: _Parameters, generator: np.random.Generator) -> None:
    """Each gap given all the person's other visits: every regression that it enters pulls on it."""
    before = ~gaps.after
    for visit, missing in enumerate(gaps.within):
        everyone = np.flatnonzero(missing)
        precision, pull = np.zeros((2, len(values), len(everyone)))
        for arm in np.unique(gaps.arm[everyone]).tolist():
            for later in range(visit, len(before)):
                who = missing & before[later] & (gaps.arm == arm)
                for people, mean, draw in parameters.predict(arm, later, who, values):
                    weight = (-1.0 if later == visit else draw.slopes[:, [visit]]) / draw.sd
                    places = np.searchsorted(everyone, people)
                    precision[:, places] += weight**2
                    pull[:, places] += weight * (values[:, later, people] - mean) / draw.sd
        values[:, visit, everyone] += pull / precision + generator.standard_normal(pull.shape) / np.sqrt(precision)


@dataclass(frozen=True)
class Pooled:
    """Each is shaped like one imputation's estimates."""

    estimate: Floats
    variance: Floats
    df: Floats  # Barnard and Rubin's
    missing_information: Floats
    estimate_error: Floats  # Monte Carlo standard errors
    se_error: Floats


def pool(estimates: Floats, variances: Floats, complete_df: Floats | float) -> Pooled:
    """Rubin's rules over the first axis."""
    count = len(estimates)
    spread = estimates.var(axis=0, ddof=1)
    between = (1 + 1 / count) * spread
    total = variances.mean(axis=0) + between
    positive = np.where(total > 0, total, 1)
    share = between / positive
    observed_df = (complete_df + 1) / (complete_df + 3) * complete_df * (1 - share)
    df = observed_df / (1 + observed_df * share**2 / (count - 1))
    total_error = (variances / positive).var(axis=0, ddof=1) / count + 2 * share**2 / (count - 1)
    information = share + (1 - share) * 2 / (df + 3)
    se_error = np.sqrt(total_error * positive) / 2
    return Pooled(
        estimate=estimates.mean(axis=0),
        variance=total,
        df=df,
        missing_information=information,
        estimate_error=np.sqrt(spread / count),
        se_error=se_error,
    )


def pooled_covariance(estimates: Floats, covariances: Floats) -> Floats:
    """Rubin's total, from (imputation, estimate) and (imputation, estimate, estimate)."""
    return np.asarray(covariances.mean(axis=0) + (1 + 1 / len(estimates)) * np.cov(estimates, rowvar=False))
