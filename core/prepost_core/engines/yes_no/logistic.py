"""Logistic regression by Newton's method, for a batch of responses that share one design.

Each step is a least-squares fit with rows scaled by √[p(1 − p)]. Taken as an ordinary regression, the last one gives
c′β the weights a = c′(X′X)⁻¹X′ on its residuals e. With h its leverages and w = a²/(1 − h),

    model-based variance = Σ a²        HC2 = Σ w e²        Bell and McCaffrey's df = (Σ a²)² / Σij wi wj (I − H)ij²
"""

import numpy as np
from scipy.special import expit, log_expit

from prepost_core.engines.sandwich import fitted_exactly
from prepost_core.model.arrays import Bools, Floats

_MOST_STEPS = 60
_MOST_HALVINGS = 20
_SETTLED = 1e-7  # a relative move in the log odds. The step after so small a one is rounding error
# Under separation the information about some direction falls by a factor of e at every step, and never settles.
# A maximum with less than this cannot be told from that, nor located.
_NO_INFORMATION = 1e-13
_ROUNDING = 1e-10  # of the log likelihood


def fit_logistic(design: Floats, events: Floats) -> tuple[Floats, Bools]:
    """From (person, column) of full rank and (fit, person): the coefficients, and which fits have a maximum."""
    basis, triangle = np.linalg.qr(design)
    signs = 2 * events - 1
    position = np.zeros((len(events), design.shape[1]))
    settled, running = np.zeros(len(events), bool), np.arange(len(events))
    for _ in range(_MOST_STEPS):
        log_odds = position[running] @ basis.T
        misses = expit(-signs[running] * log_odds)  # the chance of the value that the person does not have
        information = basis.T * (misses * (1 - misses))[:, None, :] @ basis
        informed = np.linalg.eigvalsh(information)[:, 0] > _NO_INFORMATION
        running, log_odds = running[informed], log_odds[informed]
        score = signs[running] * misses[informed] @ basis
        step = np.linalg.solve(information[informed], score[..., None])[..., 0]
        move = step @ basis.T
        position[running] += step * _safe_shares(signs[running], log_odds, move)[:, None]
        settled[running] = (np.abs(move) < _SETTLED * (1 + np.abs(log_odds))).all(axis=1)
        running = running[~settled[running]]
        if not len(running):
            break
    return np.linalg.solve(triangle, position.T).T.astype(float), settled


def _safe_shares(signs: Floats, log_odds: Floats, move: Floats) -> Floats:
    """How much of each step to take. An outlying covariate can make a whole one overshoot."""
    shares = np.ones(len(move))
    floor = log_expit(signs * log_odds).sum(axis=1) * (1 + _ROUNDING)
    for _ in range(_MOST_HALVINGS):
        worse = log_expit(signs * (log_odds + shares[:, None] * move)).sum(axis=1) < floor
        if not worse.any():
            break
        shares[worse] /= 2
    return shares


class LastStep:
    """The fit's last least-squares step. Arrays have a row for each fit."""

    def __init__(self, design: Floats, events: Floats, coefficients: Floats) -> None:
        log_odds, signs = coefficients @ design.T, 2 * events - 1
        scales = np.sqrt(expit(log_odds) * expit(-log_odds))
        self.residuals = signs * np.exp(-signs * log_odds / 2)  # Pearson's: (y − p)/√[p(1 − p)]
        self.basis, self._triangle = np.linalg.qr(scales[..., None] * design)
        self._leverages = np.vecdot(self.basis, self.basis)
        self.residual_df = design.shape[0] - design.shape[1]

    def influence(self, gradients: Floats) -> Floats:
        """a, from c."""
        return np.asarray((self.basis @ np.linalg.solve(self._triangle.mT, gradients[..., None]))[..., 0])

    def _weights(self, influence: Floats) -> Floats:
        return np.asarray(influence**2 / np.where(fitted_exactly(self._leverages), np.inf, 1 - self._leverages))

    def model_variance(self, influence: Floats) -> Floats:
        return np.asarray(np.vecdot(influence, influence))

    def hc2_variance(self, influence: Floats) -> Floats:
        return np.asarray(np.vecdot(self._weights(influence), self.residuals**2))

    def bell_mccaffrey_df(self, influence: Floats) -> Floats:
        """H = QQ′, so Σij wi wj Hij² is the sum of squares of Q′WQ."""
        weights = self._weights(influence)
        scatter = self.basis.mT * weights[:, None, :] @ self.basis
        squares = np.vecdot(weights**2, 1 - 2 * self._leverages) + np.square(scatter).sum(axis=(1, 2))
        return np.asarray(np.vecdot(weights, 1 - self._leverages) ** 2 / np.where(squares > 0, squares, np.nan))
