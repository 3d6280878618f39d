"""How far the treatment arm's imputed values must shift to change the finding."""

import math

import numpy as np
from scipy.optimize import brentq

from prepost_core.analysis.fitting.imputation_model import pool
from prepost_core.analysis.fitting.inference import NotEstimableError, critical_t
from prepost_core.analysis.fitting.regression_fits import RegressionMethods
from prepost_core.engines import sandwich
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import fits
from prepost_core.model.arrays import Floats
from prepost_core.model.progress import Progress
from prepost_core.model.results import TippingPoint
from prepost_core.model.settings import Plan

_CURVE_POINTS = 41


class _ShiftedAnalysis:
    """Each imputation's estimate is linear in the shift and its variance quadratic, so three fits give all."""

    def __init__(self, methods: RegressionMethods, method: str, plan: Plan, progress: Progress) -> None:
        sample, estimator = methods.sample(method), fits(METHODS[method], plan)[0].variance
        self.unit = float(np.nanstd(sample.trial.followup)) or 1.0
        estimates, variances = [], []
        for block in methods.imputer.blocks(plan.imputations, plan.seed, progress):
            model = sample.fit(block + self.unit * np.array([-1, 0, 1])[:, None, None] * methods.imputer.shifted)
            methods.require_defined(sample, model, estimator)
            estimates.append(model.solution.effect)
            variances.append(sandwich.effect_variance(model, estimator))
        self._estimates, self._variances = np.hstack(estimates), np.hstack(variances)
        self._df, self._level = model.df, plan.level

    def at(self, shifts: Floats | float) -> tuple[Floats, Floats, Floats]:
        """The pooled estimate and the ends of its interval."""
        x = np.asarray(shifts)[..., None] / self.unit
        below, middle, above = self._estimates
        estimates = middle + x * (above - below) / 2
        below, middle, above = self._variances
        variances = middle + x * (above - below) / 2 + x**2 * ((above + below) / 2 - middle)
        estimate, variance, df = pool(estimates, variances, self._df)
        reach = critical_t(df, self._level) * np.sqrt(variance)
        return estimate, estimate - reach, estimate + reach


def find_tipping_point(
    methods: RegressionMethods,
    method: str,
    plan: Plan,
    acceptable: tuple[float, float] | None,
    logged: bool,
    progress: Progress,
) -> TippingPoint:
    dropouts = int(methods.imputer.shifted.sum())
    if not dropouts:
        raise NotEstimableError("Nobody in the treatment arm lacks a follow-up value, so there is none to shift.")
    analysis = _ShiftedAnalysis(methods, method, plan, progress)
    low, high = acceptable or ((0.0, math.inf) if analysis.at(0.0)[0] > 0 else (-math.inf, 0.0))

    def clearance(shifts: Floats | float) -> Floats:
        _, ci_low, ci_high = analysis.at(shifts)
        return np.asarray(np.minimum(ci_low - low, high - ci_high))

    holds = bool(clearance(0.0) > 0)
    roots = []
    for sign in (-1, 1):
        grid = sign * analysis.unit * np.append(0, np.geomspace(1e-3, 1e3, 120))
        if len(changed := np.flatnonzero((clearance(grid) > 0) != holds)):
            ends = grid[changed[0] - 1], grid[changed[0]]
            roots.append(float(brentq(lambda x: float(clearance(x)), *ends, xtol=1e-12 * analysis.unit)))
    shift = min(roots, key=abs, default=None)

    _, ci_low, ci_high = analysis.at(shift or 0.0)
    boundary = low if ci_low - low < high - ci_high else high
    reach = math.copysign(max(1.5 * abs(shift or 0), analysis.unit / 2), shift or 1)
    shifts = np.sort(np.linspace(-reach / 3 if shift else -reach, reach, _CURVE_POINTS))
    curves = analysis.at(shifts)
    estimates, lows, highs = (np.exp(np.clip(curve, -700, 700)) if logged else curve for curve in curves)
    return TippingPoint(
        dropouts, math.exp(boundary) if logged else boundary, holds, shift, shifts, estimates, lows, highs
    )
