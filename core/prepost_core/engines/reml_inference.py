"""Kenward-Roger, Satterthwaite and empirical inference. Contrasts are shaped (contrast, visit × feature)."""

import numpy as np

from prepost_core.engines.reml import RemlFit
from prepost_core.model.arrays import Floats


def reml_inference(fit: RemlFit, contrasts: Floats, estimator: str, arms: int = 2) -> tuple[Floats, Floats, Floats]:
    """Estimates and df, each (trial, contrast), with the estimates' covariance between them."""
    at = fit.at_maximum
    directions = contrasts @ at.phi
    if estimator == "empirical":
        covariance = _empirical(fit, directions)
        df = np.full(directions.shape[:2], float(at.data.people - arms))
    else:
        covariance = directions @ contrasts.T
        gradients = np.vecdot(directions[:, None] @ at.p, directions[:, None])
        uncertainty = (fit.parameter_covariance @ gradients * gradients).sum(axis=1)
        # For a single contrast, Kenward and Roger's df reduce to Satterthwaite's.
        df = 2 * np.vecdot(directions, contrasts) ** 2 / np.where(uncertainty > 0, uncertainty, np.nan)
        if estimator == "kr":
            covariance = covariance + 2 * directions @ fit.kenward_roger_bias @ directions.mT
    return fit.coefficients @ contrasts.T, covariance * at.data.scale[:, None, None] ** 2, df


def kenward_roger_f(fit: RemlFit, contrasts: Floats) -> tuple[float, float] | None:
    """The first trial's scaled F and its second df, from section 4 of Kenward and Roger (1997), if they are sound."""
    q, at, w = len(contrasts), fit.at_maximum, fit.parameter_covariance[0]
    directions = contrasts @ at.phi[0]
    changes = np.linalg.solve(directions @ contrasts.T, directions @ at.p[0] @ directions.T)
    traces = np.trace(changes, axis1=1, axis2=2)
    a1, a2 = traces @ w @ traces, (w * (changes.reshape(len(w), -1) @ changes.mT.reshape(len(w), -1).T)).sum()
    with np.errstate(all="ignore"):  # judged below
        b, g = (a1 + 6 * a2) / (2 * q), ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2)
        c1, c2, c3 = np.array([g, q - g, q + 2 - g]) / (3 * q + 2 * (1 - g))
        mean = 1 / (1 - a2 / q)
        variance = 2 / q * (1 + c1 * b) / ((1 - c2 * b) ** 2 * (1 - c3 * b))
        df = 4 + (q + 2) / (q * variance / (2 * mean**2) - 1)
        scale = df / (mean * (df - 2))
    if not (scale > 0 and 2 < df < np.inf):
        return None
    estimates, covariance, _ = (part[0] for part in reml_inference(fit, contrasts, "kr"))
    return float(scale * estimates @ np.linalg.solve(covariance, estimates) / q), float(df)


def _empirical(fit: RemlFit, directions: Floats) -> Floats:
    """The sum of products of each person's contributions to the estimates (CR0)."""
    at = fit.at_maximum
    trials, count, _ = directions.shape
    coefficients = at.beta.reshape(trials, at.data.visits, -1)
    covariance = np.zeros((trials, count, count))
    for each in at.data.patterns:
        weighted = at.weight[:, *each.place] @ (each.outcomes - coefficients @ each.features)
        by_visit = directions.reshape(trials, count, at.data.visits, -1)
        contributions = sum(by_visit[:, :, t] @ each.features * weighted[:, [t]] for t in range(at.data.visits))
        covariance += np.asarray(contributions) @ np.asarray(contributions).mT
    return covariance
