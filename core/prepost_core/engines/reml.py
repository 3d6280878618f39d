"""Restricted maximum likelihood for a covariance that is linear in its parameters.

Names follow Kenward and Roger (1997): phi is the covariance of the coefficients and P[k] is
X′Σ⁻¹BkΣ⁻¹X, here without their minus sign. Axes: b trial, g group, k and l parameter, s t u visit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prepost_core.engines.visit_data import VisitData
from prepost_core.model.arrays import Bools, Floats

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 30
_CONVERGED = 1e-14  # Newton decrement: the squared distance to the maximum, in standard errors
_SINGULAR = 1e-12  # an eigenvalue of a matrix scaled to a unit diagonal
_VANISHED = 1e-14  # a variance, as a share of the residual variance


@dataclass(frozen=True)
class _Inverse:
    matrix: Floats  # finite but meaningless where not positive
    log_determinant: Floats
    positive: Bools


def _invert(matrix: Floats) -> _Inverse:
    """Never raises, so that one degenerate trial cannot spoil a batch."""
    diagonal = np.diagonal(matrix, axis1=-2, axis2=-1)
    scale = np.sqrt(np.where(diagonal > 0, diagonal, 1))
    outer = scale[..., :, None] * scale[..., None, :]
    values, vectors = np.linalg.eigh(matrix / outer)
    positive = values[..., 0] > _SINGULAR
    values = np.where(positive[..., None], values, 1)
    inverse = (vectors / values[..., None, :]) @ np.swapaxes(vectors, -1, -2) / outer
    return _Inverse(inverse, np.log(values * scale**2).sum(axis=-1), positive)


class Likelihood:
    """The restricted likelihood and its derivatives at theta, in the data's scaled units."""

    def __init__(self, data: VisitData, basis: Floats, theta: Floats, cross: Floats) -> None:
        self.data, self.basis, self.theta, self._cross = data, basis, theta, cross
        visits = basis.shape[-1]
        # A missing visit gets unit variance, which adds nothing to the determinant, then zero weight.
        sigma = np.einsum("bk,gkst->bgst", theta, basis) + np.eye(visits) * (1 - data.mask)
        inverse = _invert(sigma)
        self.weight = inverse.matrix * data.mask
        normal = self.summed(self.weight[:, None])[:, 0]
        information = _invert(normal[:, :-1, :-1])
        self.phi = information.matrix
        self.beta = np.matvec(self.phi, normal[:, :-1, -1])
        self.to_residual = np.concatenate([-self.beta, np.ones((len(theta), 1))], axis=1)
        alive = (np.diagonal(sigma, axis1=-2, axis2=-1) > _VANISHED).all(axis=(1, 2))
        valid = inverse.positive.all(axis=1) & information.positive & alive
        squares = np.vecdot(normal[:, -1], self.to_residual)
        deviance = inverse.log_determinant @ data.sizes + information.log_determinant + squares
        self.deviance = np.where(valid, deviance, np.inf)

    def summed(self, weights: Floats) -> Floats:
        """Σ over people of [X y]′ A [X y], for matrices A shaped (b, any, g, s, t)."""
        trials, count = weights.shape[:2]
        width = self.data.width + 1
        return (weights.reshape(trials, count, -1) @ self._cross).reshape(trials, count, width, width)

    def _by_visit(self, matrix: Floats) -> Floats:
        """Σ over a group's people of [X y] M [X y]′, shaped (b, g, s, t)."""
        return np.asarray(np.matvec(self._cross, matrix.reshape(len(matrix), -1))).reshape(self.weight.shape)

    @cached_property
    def weighted_basis(self) -> Floats:
        """Σ⁻¹Bk, shaped (b, k, g, s, t)."""
        return np.asarray(self.weight[:, None] @ np.swapaxes(self.basis, 0, 1))

    @cached_property
    def sandwiched_basis(self) -> Floats:
        """Σ⁻¹BkΣ⁻¹."""
        return np.asarray(self.weighted_basis @ self.weight[:, None])

    @cached_property
    def _p_with_outcome(self) -> Floats:
        return self.summed(self.sandwiched_basis)

    @property
    def p(self) -> Floats:
        return self._p_with_outcome[..., :-1, :-1]

    @cached_property
    def derivatives(self) -> tuple[Floats, Floats, Floats]:
        """The score, the expected information and the observed information."""
        fitted = self._by_visit(np.pad(self.phi, ((0, 0), (0, 1), (0, 1))))
        residual = self._by_visit(self.to_residual[:, :, None] * self.to_residual[:, None, :])
        sizes = self.data.sizes[:, None, None] * np.eye(self.basis.shape[-1])
        phi_p = self.phi[:, None] @ self.p
        moved = np.matvec(self._p_with_outcome, self.to_residual[:, None])
        score = (
            np.einsum("bkpp->bk", phi_p)
            + np.vecdot(moved, self.to_residual[:, None])
            - np.einsum("bkgss,g->bk", self.weighted_basis, self.data.sizes)
        ) / 2
        expected = (self._traces(sizes - 2 * self.weight @ fitted) + _paired(phi_p, np.swapaxes(phi_p, -1, -2))) / 2
        pull = moved[..., :-1]
        observed = self._traces(self.weight @ residual) - pull @ self.phi @ np.swapaxes(pull, 1, 2) - expected
        return score, expected, observed

    def _traces(self, matrix: Floats) -> Floats:
        """Σ over groups of tr(Σ⁻¹Bk Σ⁻¹Bl M)."""
        traces = _paired(np.swapaxes(self.weighted_basis, -1, -2), self.weighted_basis @ matrix[:, None])
        return (traces + np.swapaxes(traces, 1, 2)) / 2


def _paired(first: Floats, second: Floats) -> Floats:
    """Inner products of every k with every l, over all later axes."""
    shape = *first.shape[:2], -1
    return np.asarray(first.reshape(shape) @ np.swapaxes(second.reshape(shape), 1, 2))


@dataclass(frozen=True)
class RemlFit:
    at_maximum: Likelihood
    parameter_covariance: Floats  # W: the inverse observed information
    converged: Bools
    covariances: Floats  # (trial, arm, visit, visit), in the outcome's units

    @property
    def coefficients(self) -> Floats:
        data = self.at_maximum.data
        return np.asarray(data.start + data.scale[:, None] * self.at_maximum.beta)


def fit_reml(data: VisitData, arm_basis: Floats) -> RemlFit:
    """Newton's method, with Fisher scoring far from the maximum and halved steps where needed."""
    basis = arm_basis[[group.arm for group in data.groups]] * data.mask[:, None]
    is_variance = np.einsum("akss->k", arm_basis) > 0
    theta = np.tile(is_variance.astype(float), (len(data.cross), 1))
    converged = np.zeros(len(theta), bool)
    active = np.arange(len(theta))
    here = Likelihood(data, basis, theta.copy(), data.cross)
    for iteration in range(_MAX_ITERATIONS):
        score, expected, observed = here.derivatives
        scoring, newton = _invert(expected), _invert(observed)
        scoring_step = np.matvec(scoring.matrix, score)
        near = newton.positive & (np.vecdot(score, scoring_step) < 1) & (iteration > 0)
        step = np.where(near[:, None], np.matvec(newton.matrix, score), scoring_step)
        arrived = near & (np.vecdot(score, step) < _CONVERGED)
        converged[active[arrived]] = True
        going = ~arrived & scoring.positive & np.isfinite(here.deviance)
        if not going.any():
            break
        active = active[going]
        here = _descend(data, basis, theta[active], step[going], here.deviance[going], data.cross[active])
        theta[active] = here.theta
    final = here if len(active) == len(theta) else Likelihood(data, basis, theta, data.cross)
    covariances = np.einsum("bk,akst->bast", theta, arm_basis) * data.scale[:, None, None, None] ** 2
    return RemlFit(final, _invert(final.derivatives[2]).matrix, converged, covariances)


def _descend(
    data: VisitData, basis: Floats, theta: Floats, step: Floats, deviance: Floats, cross: Floats
) -> Likelihood:
    """Halve each trial's step until its deviance does not rise. A trial that finds none turns invalid."""
    allowed = deviance + 1e-9 * (data.sizes.sum() + np.abs(deviance))  # room for rounding
    there = Likelihood(data, basis, theta + step, cross)
    worse = np.flatnonzero(there.deviance > allowed)
    if not len(worse):
        return there
    for _ in range(_MAX_HALVINGS):
        step[worse] /= 2
        worse = worse[Likelihood(data, basis, theta[worse] + step[worse], cross[worse]).deviance > allowed[worse]]
        if not len(worse):
            break
    there = Likelihood(data, basis, theta + step, cross)
    there.deviance[worse] = np.inf
    return there
