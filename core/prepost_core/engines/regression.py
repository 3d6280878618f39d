"""A fitted two-arm regression: its residuals, its leverages and any linear contrast."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prepost_core.engines.least_squares import Moments, applied, inner, product, solve
from prepost_core.model.arrays import Floats, Pair


class Arm:
    """One arm's columns (..., k, n) and response (..., n), centred on their own means."""

    def __init__(self, columns: Floats, response: Floats, weights: Floats | None = None) -> None:
        self.size = response.shape[-1]
        self.weights = weights
        total = float(self.size if weights is None else weights.sum())
        shares = np.full(self.size, 1 / total) if weights is None else weights / total
        column_means, response_mean = inner(columns, shares), inner(response, shares)
        self.columns = columns - column_means[..., None]
        self.response = response - response_mean[..., None]
        weighted = self.weighted(self.columns)
        scatter = weighted @ np.swapaxes(self.columns, -1, -2)
        cross = inner(weighted, self.response[..., None, :])
        squares = np.diagonal(scatter, axis1=-2, axis2=-1) + total * column_means**2
        self.moments = Moments(total, column_means, response_mean, scatter, cross, squares)

    def weighted(self, values: Floats) -> Floats:
        return values if self.weights is None else values * self.weights

    def distances(self, metric: Floats) -> Floats:
        """Each person's squared distance from the arm's means."""
        if metric.shape[-1] == 0:
            return np.zeros(self.size)
        terms = product(metric, self.columns)
        terms *= self.columns
        return terms[..., 0, :] if metric.shape[-1] == 1 else np.asarray(terms.sum(axis=-2))

    def combined(self, coefficients: Floats) -> Floats:
        """Each person's centred columns times the coefficients."""
        if coefficients.shape[-1] == 0:
            return np.zeros(self.size)
        return product(coefficients[..., None, :], self.columns)[..., 0, :]


@dataclass(frozen=True)
class Population:
    """The people whose average the arms are adjusted to."""

    centre: Floats
    covariance: Floats
    size: float


@dataclass(frozen=True)
class Contrast:
    """Weights on each arm's response mean and on each arm's slopes."""

    means: tuple[float, float]
    slopes: Pair


class Regression:
    def __init__(self, arms: tuple[Arm, Arm], separate_slopes: bool, population: Population | None = None) -> None:
        self.arms = arms
        self.separate_slopes = separate_slopes
        self._population = population
        centre = None if population is None else population.centre
        self.solution = solve(arms[0].moments, arms[1].moments, separate_slopes, centre)
        self.size = arms[0].size + arms[1].size
        self.width = arms[0].columns.shape[-2]
        self.df = self.size - 2 - self.width * (2 if separate_slopes else 1)

    @cached_property
    def population(self) -> Population:
        if self._population:
            return self._population
        scatter = sum(
            arm.moments.scatter + arm.size * offset[..., :, None] * offset[..., None, :]
            for arm, offset in zip(self.arms, self.solution.offsets, strict=True)
        )
        centre = self.arms[0].moments.column_means - self.solution.offsets[0]
        return Population(centre, np.asarray(scatter) / (self.size - 1), self.size)

    @cached_property
    def residuals(self) -> list[Floats]:
        return [
            arm.response - arm.combined(slopes) if self.width else arm.response
            for arm, slopes in zip(self.arms, self.solution.slopes, strict=True)
        ]

    @cached_property
    def residual_variance(self) -> Floats:
        return np.asarray(sum(inner(residuals, residuals) for residuals in self.residuals) / self.df)

    @cached_property
    def leverages(self) -> list[Floats]:
        leverages = []
        for arm, inverse in zip(self.arms, self.solution.inverses, strict=True):
            leverage = arm.distances(inverse)
            leverage += 1 / arm.moments.weight
            leverages.append(arm.weighted(leverage))
        return leverages

    def effect(self) -> Contrast:
        control, treatment = self.solution.offsets
        return Contrast((-1, 1), (control, -treatment))

    def adjusted_mean(self, arm: int, shift: Floats | float = 0.0) -> Contrast:
        """The arm's mean at the centre, or that far from it."""
        weights, nothing = shift - self.solution.offsets[arm], np.zeros(self.width)
        return Contrast((0, 1), (nothing, weights)) if arm else Contrast((1, 0), (weights, nothing))

    def slope(self, column: int) -> Contrast:
        """The common slope, or the control arm's."""
        return Contrast((0, 0), (np.eye(self.width)[column], np.zeros(self.width)))

    def slope_difference(self, column: int) -> Contrast:
        unit = np.eye(self.width)[column]
        return Contrast((0, 0), (-unit, unit))

    def estimate(self, contrast: Contrast) -> Floats:
        parts = zip(self.arms, contrast.means, contrast.slopes, self.solution.slopes, strict=True)
        return np.asarray(
            sum(share * arm.moments.response_mean + inner(weights, slopes) for arm, share, weights, slopes in parts)
        )

    def influence(self, contrast: Contrast) -> list[Floats]:
        """Per arm, the weight of each person's response in the estimate."""
        shared = contrast.slopes[0] + contrast.slopes[1]
        weights = contrast.slopes if self.separate_slopes else (shared, shared)
        parts = zip(self.arms, contrast.means, weights, self.solution.inverses, strict=True)
        influences = []
        for arm, share, slope_weights, inverse in parts:
            influence = arm.combined(applied(inverse, slope_weights))
            influence += share / arm.moments.weight
            influences.append(arm.weighted(influence))
        return influences
