"""The power to compare two proportions, by the normal approximation.

With d the true difference, V = Σ p(1 − p)/n its variance, and V0 the same at the likeliest risks that differ by δ,

    power = Φ((|d − δ| − z·√V0) / √V)

With δ = 0 and equal arms this is R's power.prop.test. With a margin for δ it is Farrington and Manning's (1990)
formula. Clusters multiply both variances by the design effect, and put t on the clusters' df in place of z and Φ.
"""

import math

import numpy as np
from scipy import special

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.analysis.fitting.inference import critical_t
from prepost_core.engines.yes_no.score import likeliest_risk0
from prepost_core.methods.declaration import Method
from prepost_core.methods.planning_variance import Pair
from prepost_core.model.arrays import Floats
from prepost_core.planning.design import Goal, RiskDesign


def independent_worth(design: RiskDesign, goal: Goal, randomized: Pair) -> Floats:
    """How many independent people each arm's completers are worth. Dropout thins clusters, and leaves their number."""
    kept = 1 - goal.dropout
    design_effect = 1 + (design.cluster_size * kept - 1) * design.icc if design.outline.clustered else 1
    return np.asarray(np.array(randomized) * kept / design_effect)


def _df(design: RiskDesign, randomized: Pair, parts: Floats) -> float:
    """Satterthwaite's for the arms' parts of the variance, or CR2's own, which takes the arms as alike, if fewer."""
    if not design.outline.clustered:
        return math.inf
    clusters = np.array(randomized) / design.cluster_size
    return float(min(each.sum() ** 2 / (each**2 / (clusters - 1)).sum() for each in (parts, 1 / clusters)))


def risk_power(design: RiskDesign, goal: Goal, method: Method, randomized: Pair) -> float:
    """Of one treatment arm against the control, with Bonferroni's adjustment."""
    risks, sizes = np.array(design.risks), independent_worth(design, goal, randomized)
    events, parts = risks * sizes, risks * (1 - risks) / sizes
    se, df = math.sqrt(parts.sum()), _df(design, randomized, parts)
    critical = float(critical_t(df, 1 - goal.alpha / (design.arms - 1)))

    def chance_to_rule_out(difference: float) -> float:
        control = likeliest_risk0(events[1], sizes[1], events[0], sizes[0], difference)
        null = np.array([control, control + difference])
        claimed = math.sqrt((null * (1 - null) / sizes).sum())
        if method.variances:
            # It tests with the arms' own variance, but gives way to the score test if events are few: plan for both.
            claimed = max(claimed, se)
        return float(special.stdtr(df, (abs(design.effect - difference) - critical * claimed) / se))

    ends = acceptable_range(design.outcome) or (0.0,)
    misses = sum(1 - chance_to_rule_out(end) for end in ends if math.isfinite(end))
    return max(1 - misses, 0.0)
