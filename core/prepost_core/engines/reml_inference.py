"""Kenward-Roger, Satterthwaite and empirical inference for contrasts of a REML fit."""

import numpy as np

from prepost_core.engines.reml import RemlFit
from prepost_core.model.arrays import Floats


def reml_inference(fit: RemlFit, contrasts: Floats, estimator: str) -> tuple[Floats, Floats, Floats]:
    """Estimates, variances and df, each (trial, contrast), for contrasts shaped (contrast, coefficient)."""
    at = fit.at_maximum
    directions = contrasts @ at.phi
    if estimator == "empirical":
        variances = _empirical(fit, directions)
        df = np.full_like(variances, at.data.sizes.sum() - 2)
    else:
        variances = np.vecdot(directions, contrasts)
        gradients = np.vecdot(directions[:, None] @ at.p, directions[:, None])
        uncertainty = (fit.parameter_covariance @ gradients * gradients).sum(axis=1)
        # For a single contrast, Kenward and Roger's df reduce to Satterthwaite's.
        df = 2 * variances**2 / np.where(uncertainty > 0, uncertainty, np.nan)
        if estimator == "kr":
            variances = variances + 2 * np.vecdot(directions @ _kenward_roger_bias(fit), directions)
    return fit.coefficients @ contrasts.T, variances * at.data.scale[:, None] ** 2, df


def _kenward_roger_bias(fit: RemlFit) -> Floats:
    """Σ Wkl (Qkl − Pk Φ Pl). The parameters are linear, so there is no second-derivative term."""
    at, w = fit.at_maximum, fit.parameter_covariance
    mixed_basis = np.einsum("bkl,blgst->bkgst", w, at.sandwiched_basis)
    q = at.summed((at.weighted_basis @ mixed_basis).sum(axis=1, keepdims=True))[:, 0, :-1, :-1]
    mixed_p = np.einsum("bkl,blpq->bkpq", w, at.p)
    return np.asarray(q - (at.p @ at.phi[:, None] @ mixed_p).sum(axis=1))


def _empirical(fit: RemlFit, directions: Floats) -> Floats:
    """The sum of each person's squared contribution to the estimate (CR0)."""
    at = fit.at_maximum
    rows = at.data.rows
    to_residuals = np.einsum("bp,btpv->btv", at.to_residual, rows)
    to_design = np.einsum("bcp,btpv->cbtv", directions, rows[:, :, :-1])
    variances = np.zeros(directions.shape[:2])
    for index, group in enumerate(at.data.groups):
        weighted_residuals = at.weight[:, index] @ to_residuals @ group.values
        for contrast, design in enumerate(to_design):
            contributions = ((design @ group.values) * weighted_residuals).sum(axis=1)
            variances[:, contrast] += np.vecdot(contributions, contributions)
    return variances
