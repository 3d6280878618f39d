"""Score intervals and the logistic fit, against published intervals, R, SciPy and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from prepost_core.engines.yes_no.logistic import LastStep, fit_logistic
from prepost_core.engines.yes_no.score import TwoProportions, wilson_interval

# The examples of Newcombe (Statistics in Medicine 1998; 17: 873), with Miettinen and Nurminen's interval.
PUBLISHED = {
    (56, 70, 48, 80): (0.0528, 0.3382),
    (9, 10, 3, 10): (0.1700, 0.8406),
    (6, 7, 2, 7): (0.0342, 0.8534),
    (5, 56, 0, 29): (-0.0326, 0.1933),
    (0, 10, 0, 20): (-0.1658, 0.2844),
    (0, 10, 0, 10): (-0.2879, 0.2879),
    (10, 10, 0, 20): (0.7156, 1.0),
    (10, 10, 0, 10): (0.6636, 1.0),
}
# R's chisq.test(correct = FALSE) and fisher.test.
P_VALUES = {
    (56, 70, 48, 80): (0.0080450813682, 0.0125211297492),
    (5, 32, 0, 31): (0.0218045423026, 0.0528233151184),
    (1, 7, 12, 300): (0.181587993967, 0.263572788441),
    (40, 100, 60, 100): (4.67773498105e-03, 7.05951549502e-03),
}


@pytest.mark.parametrize("counts", PUBLISHED)
def test_the_published_intervals_of_a_difference(counts):
    assert TwoProportions(*counts).difference_interval(0.95) == pytest.approx(PUBLISHED[counts], abs=5e-5)


@pytest.mark.parametrize("counts", P_VALUES)
def test_pearson_and_fisher(counts):
    table = TwoProportions(*counts)
    assert (table.p_pearson, table.p_fisher) == pytest.approx(P_VALUES[counts], rel=1e-9)


@pytest.mark.parametrize("counts", [(0, 9, 0, 14), (9, 9, 14, 14), (1, 1, 1, 1)])
def test_with_one_value_throughout_every_p_is_1(counts):
    table = TwoProportions(*counts)
    assert (table.p, table.p_pearson, table.p_fisher) == (1, 1, 1)


@pytest.mark.parametrize("counts", [(56, 70, 48, 80), (1, 7, 12, 300), (10, 10, 3, 20), (3, 10**6, 9, 10**6)])
def test_an_interval_reaches_no_effect_at_the_level_of_its_p(counts):
    table = TwoProportions(*counts)
    for ends in (table.difference_interval(1 - table.p), table.log_ratio_interval(1 - table.p)):
        assert min(map(abs, ends)) < 1e-8 * (ends[1] - ends[0])


def test_with_only_events_the_ratio_is_bounded_as_algebra_says():
    """Below 1 the likeliest risks are R and 1, so z² = n1 (1 − R)/R × (N − 1)/N."""
    low, high = np.exp(TwoProportions(12, 12, 8, 8).log_ratio_interval(0.95))
    square = stats.norm.ppf(0.975) ** 2 * 20 / 19
    assert (low, high) == pytest.approx((12 / (12 + square), (8 + square) / 8))


@pytest.mark.parametrize("events", [0, 3, 20])
def test_wilsons_interval(events):
    assert wilson_interval(events, 20, 0.9) == pytest.approx(stats.binomtest(events, 20).proportion_ci(0.9, "wilson"))


def test_a_batch_of_fits_and_their_last_steps_agree_with_statsmodels():
    generator = np.random.default_rng(1)
    design = np.column_stack([np.ones(60), np.arange(60) % 2, 1e4 * generator.lognormal(size=60)])
    events = (generator.random((5, 60)) < 0.4).astype(float)
    coefficients, has_maximum = fit_logistic(design, events)
    step = LastStep(design, events, coefficients)
    influence = step.influence(np.tile([0.0, 1.0, 0.0], (5, 1)))
    assert has_maximum.all()
    for index, values in enumerate(events):
        glm = sm.GLM(values, design, sm.families.Binomial()).fit(tol=1e-14)
        scaled = np.sqrt(glm.mu * (1 - glm.mu))[:, None] * design
        robust = sm.OLS(glm.resid_pearson, scaled).fit(cov_type="HC2")
        assert coefficients[index] == pytest.approx(glm.params, rel=1e-8)
        assert step.model_variance(influence)[index] == pytest.approx(glm.bse[1] ** 2, rel=1e-7)
        assert step.hc2_variance(influence)[index] == pytest.approx(robust.bse[1] ** 2, rel=1e-7)


def is_separated(design, events):
    """By linear programming: some coefficients put nobody on the wrong side of zero, and somebody on the right."""
    signed = design * (2 * events - 1)[:, None]
    return optimize.linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(len(signed)), bounds=(-1, 1)).fun < -1e-7


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_has_a_maximum_just_when_the_values_are_not_separated(seed):
    """The skew is moderate: a maximum that only a far outlier holds, at odds of e to the 30, counts as none."""
    generator = np.random.default_rng(seed)
    skewed = generator.lognormal(sigma=0.7, size=16).round(1)
    design = np.column_stack([np.ones(16), np.arange(16) % 2, np.arange(16) < 4, skewed])
    events = (generator.random((60, 16)) < np.where(skewed > 1, 0.7, 0.25)).astype(float)
    separated = [is_separated(design, each) for each in events]
    assert set(separated) == {True, False}
    assert (~fit_logistic(design, events)[1]).tolist() == separated
