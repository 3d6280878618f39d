"""Model-based and sandwich variances of a regression's contrasts, and their degrees of freedom."""

import numpy as np

from prepost_core.engines.least_squares import inner
from prepost_core.engines.regression import Contrasts, Regression
from prepost_core.model.arrays import Bools, Floats

SMALL_ARM = 50
_LEVERAGE_POWER = {"hc0": 0, "hc1": 0, "hc2": 1, "hc3": 2, "ahc": 1}
_EXACT = 1e-8  # a leverage this near to 1 is 1, but for rounding
_NO_SAY = 1e-7  # of the largest influence on an estimate. Less is rounding error


def fitted_exactly(leverages: Floats) -> Bools:
    """Leverage 1: the model passes through this person, whose residual then says nothing."""
    return leverages > 1 - _EXACT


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


def contrast_variances(model: Regression, contrasts: Contrasts, variances: list[Floats]) -> Floats:
    """(..., contrast)"""
    parts = zip(model.influence(contrasts), variances, strict=True)
    return np.asarray(sum(inner(np.square(weights, out=weights), each[..., None, :]) for weights, each in parts))


def contrast_covariance(model: Regression, contrasts: Contrasts, variances: list[Floats]) -> Floats:
    """(..., contrast, contrast)"""
    if len(contrasts) == 1:  # much faster, for the simulator's sake
        return contrast_variances(model, contrasts, variances)[..., None]
    parts = zip(model.influence(contrasts), variances, strict=True)
    return np.asarray(sum(weights * each[..., None, :] @ weights.mT for weights, each in parts))


def effect_covariance(model: Regression, estimator: str) -> Floats:
    """Of each treatment arm against the control. The adjusted HC adds γa′Sγb/n, with γ the differences in slopes."""
    covariance = contrast_covariance(model, model.effects(), person_variances(model, estimator))
    if estimator != "ahc":
        return covariance
    interactions = np.stack(model.slopes[1:], axis=-2) - model.slopes[0][..., None, :]
    population = model.population
    return np.asarray(covariance + interactions @ population.covariance @ interactions.mT / population.size)


def rests_on_one_person(model: Regression, contrasts: Contrasts) -> Bools:
    """Whether someone with leverage 1 has a say in each estimate, so that a sandwich would miss it."""
    exact = fitted_exactly(np.concatenate(model.leverages))
    if not exact.any():
        return np.zeros(len(contrasts), bool)
    influence = np.abs(np.hstack(model.influence(contrasts)))
    return np.asarray(influence[:, exact].max(axis=1) > _NO_SAY * influence.max(axis=1))


def uses_small_sample_df(rule: str, estimator: str, smallest_arm: int) -> bool:
    return estimator in ("hc2", "ahc") and (rule == "bell-mccaffrey" or (rule == "auto" and smallest_arm < SMALL_ARM))


def bell_mccaffrey_df(model: Regression, contrasts: Contrasts) -> Floats:
    """(Σ wi Mii)² / Σ wi wj Mij², with wi = ai² / (1 − hi) and M = I − H, for an unweighted model: (..., contrast).

    Hij is 1/n within an arm plus xi′S⁻¹xj, so Σ wi wj Hij² is made of sums the size of the scatter S.
    """
    total, squares, weighted_scatters = np.zeros(()), np.zeros(()), []
    for arm, influence, leverages, inverse in zip(
        model.arms, model.influence(contrasts), model.leverages, model.inverses, strict=True
    ):
        h = leverages[..., None, :]
        w = influence**2 / np.where(fitted_exactly(h), np.inf, 1 - h)
        lever = w @ arm.columns.mT
        total = total + inner(w, 1 - h)
        squares = squares + inner(w**2, 1 - 2 * h) + (w.sum(axis=-1) / arm.size) ** 2
        squares = squares + 2 * inner(lever @ inverse, lever) / arm.size
        columns = arm.columns[..., None, :, :]
        weighted_scatters.append(inverse[..., None, :, :] @ (columns * w[..., None, :] @ columns.mT))
    for each in weighted_scatters if model.separate_slopes else [np.asarray(sum(weighted_scatters))]:
        squares = squares + (each * each.mT).sum(axis=(-2, -1))
    return np.asarray(total**2 / np.where(squares > 0, squares, np.nan))
