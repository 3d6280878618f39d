"""The power of the test that the analysis will really make.

The estimate is normal with variance V. Its squared standard error is taken as V χ²(ν)/ν, with ν from Satterthwaite's
rule on the arms' true variances, and the critical value is on the df that the analysis takes. So for a difference,
power = P(|t(ν, effect/√V)| > critical). With a small, more variable arm, ν is far below the analysis's df.
Where a slope is estimated, the power is averaged over the chance difference between the arms at baseline.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.analysis.fitting.inference import critical_t
from prepost_core.engines.multiplicity.dunnett import Dunnett
from prepost_core.engines.sandwich import uses_small_sample_df
from prepost_core.methods.declaration import Method
from prepost_core.methods.planning_variance import Assumed, Pair
from prepost_core.methods.selection import Specification, specifications
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.design import AnyDesign, Design, Goal, RiskDesign
from prepost_core.planning.risk_power import risk_power

_NORMAL_NODES, _NORMAL_WEIGHTS = np.polynomial.hermite_e.hermegauss(16)
_UNIFORM_NODES, _UNIFORM_WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class PlannedTest:
    """Each array runs over the differences at baseline, from the smallest."""

    variance: Floats  # of the estimate
    claimed: Floats  # what the squared standard error comes to, on average
    true_df: Floats  # ν
    df: Floats  # the analysis's
    control_share: Floats  # of the variance, which is the correlation between two treatments' estimates


def _satterthwaite(parts: Floats, df: Floats, known: float = 0.0) -> Floats:
    """From (arm, ...)"""
    return np.asarray((parts.sum(axis=0) + known) ** 2 / (parts**2 / df).sum(axis=0))


def planned_fit(design: Design, goal: Goal, method: Method) -> Specification:
    return specifications(method, Plan(population=goal.population), design.outline)[0]


def assumes_one_spread(design: Design, goal: Goal, method: Method) -> bool:
    fit = planned_fit(design, goal, method)
    return fit.variance == "ols" or fit.covariance == "pooled" or method.model.models_clusters


def planned_test(design: Design, goal: Goal, method: Method, randomized: Pair) -> PlannedTest:
    """Dropout thins the clusters of a cluster trial, and leaves their number."""
    if method.planned is None:
        raise SettingsError(f"{method.name} has no formula for its power. Choose another method.")
    kept, others = 1 - goal.dropout, design.arms - 1
    members, share = (design.cluster_size * kept, 1 / design.cluster_size) if design.outline.clustered else (1, kept)
    units = randomized[0] * share, randomized[1] * share
    same_spread, worth = goal.population == "homogeneous", members / (1 + (members - 1) * design.icc**2)
    planned = method.planned(
        Assumed(
            sd_baseline=design.sd_baseline,
            sd_followup=design.sd_followup,
            correlation=design.correlation,
            units=units,
            treatments=others,
            same_spread=same_spread,
            unit_worth=worth,
        )
    )
    by_arm = units, planned.left, planned.df, planned.sway, planned.slope_df
    sizes, left, arm_df, sway, slope_df = np.array(by_arm, float)[..., None]
    imbalance = sway * special.stdtrit(slope_df, (3 + _UNIFORM_NODES) / 4) ** 2 / slope_df
    weights = (1 + (members - 1) * design.icc) / members * (1 + imbalance) / sizes
    parts, all_df = left * weights, arm_df * [[1], [others]]
    variance, residual_df = parts.sum(axis=0) + planned.centring, np.full(len(_UNIFORM_NODES), all_df.sum())
    if assumes_one_spread(design, goal, method):
        # A standard error that is too small gives no power, only false positives, so it earns nothing here.
        claimed = np.maximum((left * all_df).sum() / residual_df * weights.sum(axis=0), variance)
        true_df = _satterthwaite(left * all_df, all_df)
        return PlannedTest(variance, claimed, true_df, residual_df, weights[0] / weights.sum(axis=0))
    if method.model.all_visits:
        df = _satterthwaite(parts, arm_df, planned.centring)
        return PlannedTest(variance, variance, df, df, parts[0] / variance)
    # The imbalance weights people unevenly, and a sandwich loses df by the weights' kurtosis.
    arm_df = arm_df * (1 + imbalance) ** 2 / (1 + 6 * imbalance + 3 * (1 - 2 / (sizes + 1)) * imbalance**2)
    df, estimator = residual_df, planned_fit(design, goal, method).variance
    if estimator == "cr2" or uses_small_sample_df(Plan.df, estimator, math.floor(min(units) + 1e-9)):
        df = _satterthwaite(weights, arm_df)  # Bell and McCaffrey's take the arms' variances as equal
    return PlannedTest(variance, variance, _satterthwaite(parts, arm_df, planned.centring), df, parts[0] / variance)


@lru_cache(4096)
def _plain_alpha(comparisons: int, correlation: float, df: float, alpha: float) -> float:
    return float(Dunnett(correlation + (1 - correlation) * np.eye(comparisons)).plain_alpha(np.array(df), alpha))


def power(design: AnyDesign, goal: Goal, method: Method, randomized: Pair) -> float:
    """Of one treatment arm against the control."""
    if isinstance(design, RiskDesign):
        return risk_power(design, goal, method, randomized)
    test, alpha, shares = planned_test(design, goal, method, randomized), goal.alpha, _UNIFORM_WEIGHTS / 2
    if design.arms > 2:  # the allowance changes so slowly that neighbouring sizes can share it
        correlation, df = min(round(float(test.control_share @ shares), 2), 0.99), float(f"{test.df @ shares:.2g}")
        alpha = _plain_alpha(design.arms - 1, correlation, df, alpha)
    critical = critical_t(test.df, 1 - alpha) * np.sqrt(test.claimed / test.variance)
    if acceptable := acceptable_range(design.outcome):
        low, high = ((end - design.effect) / np.sqrt(test.variance) for end in acceptable)
        squares = 2 * special.gammaincinv(test.true_df / 2, special.ndtr(_NORMAL_NODES)[:, None])
        reach = critical * np.sqrt(squares / test.true_df)
        inside = np.maximum(special.ndtr(high - reach) - special.ndtr(low + reach), 0)
        return float(_NORMAL_WEIGHTS @ inside @ shares / _NORMAL_WEIGHTS.sum())
    # t² is a noncentral F, which covers both tails and stays accurate far out in them.
    missed = special.ncfdtr(1, test.true_df, np.minimum(design.effect**2 / test.variance, 1e9), critical**2)
    return float(1 - np.nan_to_num(missed) @ shares)
