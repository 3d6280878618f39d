"""Each arm's risk as the mean of everyone's prediction under that arm, and what compares the risks.

A function f of the risks has the slope ua = ∂f/∂ra in each. Its gradient in the coefficients is Σ ua ∂ra/∂β, and
drawing other people would add the sample variance of Σ ua pai, divided by n.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from prepost_core.model.arrays import Floats


@dataclass(frozen=True)
class Quantity:
    """A function of the coefficients, in each fit of a batch."""

    values: Floats
    gradients: Floats  # (fit, coefficient)
    sampling_variance: Floats | float = 0.0  # what comes from who was in the trial


class StandardisedRisks:
    """The coefficients are one for each arm, then one for each of the `columns`, which are (person, column).

    `settled` is (fit, person): the predictions of people outside the fit, which are the same under every arm.
    """

    def __init__(self, coefficients: Floats, columns: Floats, settled: Floats) -> None:
        self._coefficients = coefficients
        arms = coefficients.shape[1] - columns.shape[1]
        fitted = expit(coefficients[:, :arms, None] + (coefficients[:, arms:] @ columns.T)[:, None, :])
        self._predictions = np.concatenate([fitted, np.repeat(settled[:, None, :], arms, axis=1)], axis=2)
        self._people = self._predictions.shape[2]
        self._risks = self._predictions.mean(axis=2)
        slopes = fitted * (1 - fitted) / self._people
        self._gradients = np.concatenate([slopes.sum(axis=2, keepdims=True) * np.eye(arms), slopes @ columns], axis=2)

    def of_risks(self, weights: Floats) -> Quantity:
        """Σ wa ra: one arm's risk, or a difference."""
        return self._quantity(self._risks @ weights, np.broadcast_to(weights, self._risks.shape))

    def of_log_risks(self, weights: Floats, pools: Floats) -> Quantity:
        """Σ wk log(risk of pool k), where each row of `pools` averages some arms."""
        pooled = self._risks @ pools.T
        return self._quantity(np.log(pooled) @ weights, weights / pooled @ pools)

    def of_coefficients(self, weights: Floats) -> Quantity:
        """Weights that are not given are zero."""
        weights = np.pad(weights, (0, self._coefficients.shape[1] - len(weights)))
        return Quantity(self._coefficients @ weights, np.broadcast_to(weights, self._coefficients.shape))

    def _quantity(self, values: Floats, slopes: Floats) -> Quantity:
        own = (slopes[:, None, :] @ self._predictions)[:, 0]
        gradients = (slopes[:, None, :] @ self._gradients)[:, 0]
        return Quantity(values, gradients, own.var(axis=1, ddof=1) / self._people)
