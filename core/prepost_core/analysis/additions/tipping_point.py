"""How far one side's imputed values must shift to change a conclusion."""

import math
from collections.abc import Callable
from functools import partial
from itertools import compress

import numpy as np
from scipy.optimize import brentq

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, critical_t, distribution, required
from prepost_core.analysis.fitting.method_results import of_contrasts, weights_of
from prepost_core.analysis.fitting.regression.coefficients import Draws
from prepost_core.analysis.fitting.regression.estimators import estimator_for
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.engines.imputation import pool, pooled_covariance
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import specifications
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast, Side
from prepost_core.model.messages.words import quoted
from prepost_core.model.results.additions import Conclusion, TippingPoint
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import At, values_at

_CURVE_POINTS = 41


_Step = tuple[Side | None, int]  # whose imputed values are shifted, and by how many units
_UNSHIFTED: _Step = (None, 0)


class ShiftedAnalysis:
    """Each imputation's estimates are linear in a shift and their covariance quadratic, so three fits give all."""

    def __init__(self, regressions: RegressionFitter, method: Method, at: At) -> None:
        self.sample, _ = regressions.sample(method, at)
        trial, plan, imputer = self.sample.trial, regressions.plan, required(regressions.imputer)
        name, self.level = specifications(method, plan, trial.outline)[0].variance, plan.level
        self.unit = float(np.nanstd(trial.followup)) or 1.0
        contrasts = [each for each in self.sample.contrasts if each.is_effect]
        sides = {side for contrast in contrasts for side in (contrast.left, contrast.right)}
        cells = {side: imputer.after_last(np.isin(trial.arm, side.arms)) for side in sides}
        self.dropouts = {side: int(np.count_nonzero(values_at(each, at))) for side, each in cells.items()}
        shifts: dict[_Step, Floats | float] = {_UNSHIFTED: 0.0}
        for side in filter(self.dropouts.get, sides):
            shifts |= {(side, sign): sign * self.unit * cells[side] for sign in (-1, 1)}
        draws = {step: Draws() for step in shifts}
        for block in imputer.blocks():
            for step, shift in shifts.items():
                model = self.sample.fit(block + shift)
                self.estimator = estimator_for(self.sample, model, name, plan.df)
                draws[step].add(model.estimate(model.effects()), self.estimator.effect_covariance())
        weights = weights_of(contrasts, self.sample.arms)
        sound = ~self.estimator.rests_on_one(model.of_means(weights))
        self.compared = list(compress(contrasts, sound))
        self._df = self.estimator.df(model.of_means(weights))[sound]
        fitted = {step: of_contrasts(weights[sound], *each.arrays()) for step, each in draws.items()}
        self._estimates = {step: estimates for step, (estimates, _) in fitted.items()}
        self._covariances = {step: covariances for step, (_, covariances) in fitted.items()}
        self.adjustment = trial.family.adjustment if len(self.compared) > 1 else None

    def _curve(self, fitted: dict[_Step, Floats], shifted: Side, shift: Floats | float) -> Floats:
        below, middle, above, x = fitted[shifted, -1], fitted[_UNSHIFTED], fitted[shifted, 1], shift / self.unit
        return np.asarray(middle + x * (above - below) / 2 + x**2 * ((above + below) / 2 - middle))

    def plain_level(self, contrast: Contrast, shifted: Side, shift: float) -> float:
        """The confidence level of this comparison alone that gives its simultaneous interval."""
        if self.adjustment is None:
            return self.level
        estimates, covariances = (self._curve(each, shifted, shift) for each in (self._estimates, self._covariances))
        df = pool(estimates, np.diagonal(covariances, axis1=1, axis2=2), self._df).df[self.compared.index(contrast)]
        largest = distribution(self.adjustment, self.compared, pooled_covariance(estimates, covariances))
        return 1 - float(largest.plain_alpha(np.array(df), 1 - self.level))

    def interval(
        self, contrast: Contrast, shifted: Side, level: float, shifts: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The pooled estimate and the ends of its interval, at each shift."""
        index, steps = self.compared.index(contrast), [_UNSHIFTED, (shifted, -1), (shifted, 1)]
        estimates = self._curve({step: self._estimates[step][:, [index]] for step in steps}, shifted, shifts)
        variances = self._curve({step: self._covariances[step][:, index, [index]] for step in steps}, shifted, shifts)
        pooled = pool(estimates, np.maximum(variances, 0), self._df[index])
        reach = critical_t(pooled.df, level) * np.sqrt(pooled.variance)
        return pooled.estimate, pooled.estimate - reach, pooled.estimate + reach


def tipping_points(
    analysis: ShiftedAnalysis | Unavailable, contrast: Contrast, outcome: Outcome
) -> tuple[TippingPoint | Unavailable, TippingPoint | Unavailable, tuple[TippingPoint, ...]]:
    """For the main conclusion, of the left side's dropouts and of the right's. Then the other conclusions'."""
    if isinstance(analysis, Unavailable):
        return analysis, analysis, ()
    conclusions: dict[Conclusion, tuple[float, float] | None] = {}
    if acceptable := acceptable_range(outcome):
        conclusions["margin"] = acceptable
        if outcome.hypothesis == "equivalence":
            conclusions |= {"lower margin": (acceptable[0], math.inf), "upper margin": (-math.inf, acceptable[1])}
    conclusions["no effect"] = None
    left, right, *others = (
        attempt(_tipping_point, analysis, contrast, shifted, name, limits)
        for name, limits in conclusions.items()
        for shifted in (contrast.left, contrast.right)
    )
    return left, right, tuple(each for each in others if isinstance(each, TippingPoint))


def _tipping_point(
    analysis: ShiftedAnalysis,
    contrast: Contrast,
    shifted: Side,
    name: Conclusion,
    limits: tuple[float, float] | None,
) -> TippingPoint:
    labels = analysis.sample.trial.arms
    if absent := contrast.absent(analysis.sample.arms):
        raise NotEstimableError(f"Nobody in {quoted(labels[absent[0]])} has the follow-up.")
    if contrast not in analysis.compared:
        raise NotEstimableError(analysis.estimator.why_alone(contrast))
    if not analysis.dropouts[shifted]:
        raise NotEstimableError(f"Nobody in {quoted(shifted.name)} dropped out, so there is nobody to shift.")
    level = analysis.plain_level(contrast, shifted, 0.0)
    low, high = limits or (0.0, math.inf)
    if limits is None and analysis.interval(contrast, shifted, level, np.zeros(1))[0][0] <= 0:
        low, high = -math.inf, 0.0

    def clearance(level: float, shifts: Floats | float) -> Floats:
        _, ci_low, ci_high = analysis.interval(contrast, shifted, level, np.atleast_1d(shifts))
        return np.asarray(np.minimum(ci_low - low, high - ci_high))

    holds = bool(clearance(level, 0.0)[0] > 0)
    shift = _nearest_root(partial(clearance, level), analysis.unit)
    # The allowance for the family moves a little with the shift.
    for _ in range(2 if analysis.adjustment and shift else 0):
        level = analysis.plain_level(contrast, shifted, shift or 0.0)
        shift = _nearest_root(partial(clearance, level), analysis.unit)

    _, ci_low, ci_high = analysis.interval(contrast, shifted, level, np.array([shift or 0.0]))
    boundary = low if ci_low[0] - low < high - ci_high[0] else high
    reach = math.copysign(max(1.5 * abs(shift or 0), analysis.unit / 2), shift or 1)
    shifts = np.sort(np.linspace(-reach / 3 if shift else -reach, reach, _CURVE_POINTS))
    curves = analysis.interval(contrast, shifted, level, shifts)
    link = analysis.sample.trial.scale.link
    estimates, lows, highs = map(link.values, curves)
    boundary = link.value(boundary)
    return TippingPoint(
        shifted=shifted,
        conclusion=name,
        dropouts=analysis.dropouts[shifted],
        boundary=boundary,
        holds=holds,
        shift=shift,
        shifts=shifts,
        estimates=estimates,
        ci_lows=lows,
        ci_highs=highs,
    )


def _nearest_root(clearance: Callable[[Floats | float], Floats], unit: float) -> float | None:
    roots = []
    for sign in (-1, 1):
        grid = sign * unit * np.append(0, np.geomspace(1e-3, 1e3, 120))
        clear = clearance(grid) > 0
        if len(changed := np.flatnonzero(clear != clear[0])):
            ends = grid[changed[0] - 1], grid[changed[0]]
            roots.append(float(brentq(lambda x: float(clearance(x)[0]), *ends, xtol=1e-12 * unit)))
    return min(roots, key=abs, default=None)
