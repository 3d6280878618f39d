"""y = Xβ + b(cluster) + e by REML, with Satterthwaite's df from the observed information, as lmerTest has them.

A cluster of n people has covariance σ²I + τ11′. Its mean has variance (σ² + nτ) / n and its n − 1 deviations have
σ², all independent. So the model is a weighted regression on one row for each cluster and a few rows for all the
deviations, however many people there are.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from prepost_core.model.arrays import Floats, Ints

_RATIOS = np.append(0, np.geomspace(1e-6, 1e8, 57))  # τ/σ²
_FLAT = 1e-7  # for each person: a slope of the likelihood below this is rounding error


@dataclass(frozen=True)
class RandomInterceptFit:
    coefficients: Floats
    covariance: Floats
    between: float  # τ
    within: float  # σ²
    gradients: Floats  # of the covariance, by each variance that is estimated: (variance, coefficient, coefficient)
    variance_covariance: Floats

    def df(self, contrasts: Floats) -> Floats:
        slopes = np.vecdot(contrasts @ self.gradients, contrasts)
        variances = np.vecdot(contrasts @ self.covariance, contrasts)
        return np.asarray(2 * variances**2 / (self.variance_covariance @ slopes * slopes).sum(axis=0))


class _Rows:
    def __init__(self, design: Floats, response: Floats, clusters: Ints) -> None:
        self.start = np.linalg.lstsq(design.T, response)[0]
        residuals = response - self.start @ design
        self.scale = float(residuals.std())
        values = np.vstack([design, residuals / self.scale])
        _, codes, sizes = np.unique(clusters, return_inverse=True, return_counts=True)
        means = np.array([np.bincount(codes, row) for row in values]) / sizes
        deviations = np.linalg.qr((values - means[:, codes]).T, mode="r")
        rows = np.vstack([(means * np.sqrt(sizes)).T, deviations])
        self.x, self.y = rows[:, :-1], rows[:, -1]
        self.sizes: Floats = np.append(sizes, np.zeros(len(deviations)))
        spare = (len(response) - len(sizes)) / len(deviations)
        self.counts = np.append(np.ones(len(sizes)), np.full(len(deviations), spare))  # the df that each stands for
        self.df = len(response) - len(design)

    def weighted(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Φ, β and the residuals."""
        phi = np.asarray(np.linalg.inv(self.x.T * weights @ self.x), float)
        beta = phi @ (self.x.T @ (weights * self.y))
        return phi, beta, self.y - self.x @ beta

    def profile(self, ratio: float) -> tuple[float, float, float]:
        """The deviance, its slope in τ/σ², and σ²."""
        weights = 1 / (1 + ratio * self.sizes)
        phi, _, residuals = self.weighted(weights)
        squares = weights @ residuals**2
        deviance = self.df * np.log(squares) - np.log(weights).sum() - np.linalg.slogdet(phi)[1]
        explained = np.vecdot(self.x @ phi, self.x) + self.df * residuals**2 / squares
        return float(deviance), float(self.sizes * weights @ (1 - weights * explained)), float(squares / self.df)


def fit_random_intercept(design: Floats, response: Floats, clusters: Ints) -> RandomInterceptFit | None:
    """The design is (coefficient, person) and of full rank. None if people within a cluster do not differ."""
    rows = _Rows(design, response, clusters)
    slopes = np.array([rows.profile(ratio)[1] for ratio in _RATIOS])
    flat = np.abs(slopes).max() < _FLAT * len(response)  # as when every cluster is one person
    candidates = [0.0] if flat or slopes[0] >= 0 else []
    for index in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0) & ~flat):
        ends = _RATIOS[index], _RATIOS[index + 1]
        candidates.append(float(brentq(lambda ratio: rows.profile(ratio)[1], *ends, xtol=1e-14)))
    if not candidates:
        return None
    ratio = min(candidates, key=lambda each: rows.profile(each)[0])
    within = rows.profile(ratio)[2]
    weights = 1 / (within * (1 + ratio * rows.sizes))
    phi, beta, residuals = rows.weighted(weights)

    # At the boundary τ is not estimated, and the df are those of least squares.
    changes = np.array([np.ones(len(weights)), rows.sizes][: 2 if ratio else 1]) * weights
    phi_p = np.array([phi @ (rows.x.T * (weights * change) @ rows.x) for change in changes])
    leverages = weights * np.vecdot(rows.x @ phi, rows.x)
    expected = (changes * (rows.counts - 2 * leverages) @ changes.T + np.einsum("kab,lba->kl", phi_p, phi_p)) / 2
    pull = changes * (weights * residuals) @ rows.x
    observed = changes * (weights * residuals**2) @ changes.T - pull @ phi @ pull.T - expected
    unit = rows.scale**2
    return RandomInterceptFit(
        coefficients=rows.start + rows.scale * beta,
        covariance=unit * phi,
        between=unit * within * ratio,
        within=unit * within,
        gradients=unit * phi_p @ phi,
        variance_covariance=np.asarray(np.linalg.inv(observed), float),
    )
