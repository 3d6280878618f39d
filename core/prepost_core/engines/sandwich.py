"""Model-based and sandwich variances of a regression's contrasts."""

import numpy as np

from prepost_core.engines.least_squares import applied, inner
from prepost_core.engines.regression import Contrast, Regression
from prepost_core.model.arrays import Bools, Floats

_LEVERAGE_POWER = {"hc0": 0, "hc1": 0, "hc2": 1, "hc3": 2, "ahc": 1}


def fitted_exactly(leverages: Floats) -> Bools:
    """Leverage 1: the model passes through this person, whose residual then says nothing."""
    return leverages > 1 - 1e-8


def person_variances(model: Regression, estimator: str) -> list[Floats]:
    """Per arm, what the estimator takes as the variance of each person's response."""
    if estimator == "ols":
        return [model.residual_variance[..., None] * np.ones(arm.size) for arm in model.arms]
    variances = [np.square(residuals) for residuals in model.residuals]
    if estimator == "hc1":
        return [squares * (model.size / model.df) for squares in variances]
    if power := _LEVERAGE_POWER[estimator]:
        for squares, leverages in zip(variances, model.leverages, strict=True):
            unexplained = 1 - leverages
            if fitted_exactly(leverages.max()):
                unexplained[fitted_exactly(leverages)] = np.inf  # counts the term as zero
            squares /= unexplained if power == 1 else np.square(unexplained)
    return variances


def contrast_variance(model: Regression, contrast: Contrast, variances: list[Floats]) -> Floats:
    parts = zip(model.influence(contrast), variances, strict=True)
    return np.asarray(sum(inner(np.square(influence, out=influence), variance) for influence, variance in parts))


def effect_variance(model: Regression, estimator: str) -> Floats:
    variance = contrast_variance(model, model.effect(), person_variances(model, estimator))
    if estimator != "ahc":
        return variance
    interaction = model.solution.slopes[1] - model.solution.slopes[0]
    population = model.population
    return variance + inner(interaction, applied(population.covariance, interaction)) / population.size


def rests_on_one_person(model: Regression, contrast: Contrast) -> bool:
    """Whether someone with leverage 1 has a say in the estimate, so that a sandwich would miss it."""
    exact = fitted_exactly(np.concatenate(model.leverages))
    if not exact.any():
        return False
    influence = np.abs(np.concatenate(model.influence(contrast)))
    return bool(influence[exact].max() > 1e-7 * influence.max())
