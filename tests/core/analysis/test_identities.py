"""What algebra says must hold, on random trials with complete data."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from support import random_trial, row, run

trials = st.builds(random_trial, st.integers(0, 10**6), st.integers(6, 40), st.integers(6, 40))
EXACT = {"variance": "ols,hc0,hc1,hc2,hc3,ahc,kr,satterthwaite,empirical", "covariance": "all"}
few = settings(max_examples=15)


@few
@given(trials)
def test_methods_that_must_agree(frame):
    analysis = run(frame, **EXACT)
    change, rm = row(analysis, "anova-change", "ols"), row(analysis, "rm", "kr", "pooled")
    assert (rm.estimate, rm.se, rm.df) == pytest.approx((change.estimate, change.se, change.df), rel=1e-6)
    assert row(analysis, "rm", "kr", "by-arm").estimate == pytest.approx(change.estimate)
    for structure, twin in (("pooled", "ancova1"), ("shared-baseline", "ancova2")):
        ancova = row(analysis, twin)
        assert row(analysis, "crm", "kr", structure).estimate == pytest.approx(ancova.estimate, abs=1e-6 * ancova.se)
    welch = stats.ttest_ind(frame.post[frame.arm == "Drug"], frame.post[frame.arm == "Placebo"], equal_var=False)
    post = row(analysis, "anova-post", "hc2")
    assert post.estimate / post.se == pytest.approx(welch.statistic)


@few
@given(trials)
def test_swapping_the_arms_flips_the_sign(frame):
    for first, second in zip(run(frame, **EXACT).results, run(frame, control="Drug", **EXACT).results, strict=True):
        assert (-second.estimate, second.p) == pytest.approx((first.estimate, first.p), rel=1e-5)


@few
@given(trials, st.sampled_from([1e-6, 0.37, 2.5e4]), st.sampled_from([0, -80, 1e6]))
def test_order_shift_and_unit_change_no_p_value(frame, unit, shift):
    changed = frame.sample(frac=1, random_state=1).assign(
        pre=(frame.pre + shift) * unit, post=(frame.post + shift) * unit
    )
    for first, second in zip(run(frame, **EXACT).results, run(changed, **EXACT).results, strict=True):
        assert (second.estimate / unit, second.p) == pytest.approx((first.estimate, first.p), rel=1e-5)


@few
@given(trials, st.sampled_from(["ols", "hc0", "hc1", "hc2", "hc3"]))
def test_regressions_match_statsmodels(frame, estimator):
    frame = frame.assign(age=np.random.default_rng(1).normal(50, 9, len(frame)))
    treated = (frame.arm == "Drug").to_numpy(float)[:, None]
    centred = (frame[["pre", "age"]] - frame[["pre", "age"]].mean()).to_numpy()
    analysis = run(frame, covariate="age", variance=estimator, methods="ancova1,ancova2", df="residual")
    for method, columns in (("ancova1", [centred]), ("ancova2", [centred, centred * treated])):
        design = sm.add_constant(np.hstack([treated, *columns]))
        fit = sm.OLS(frame.post.to_numpy(), design).fit(
            cov_type="nonrobust" if estimator == "ols" else estimator.upper()
        )
        result = row(analysis, method)
        assert (result.estimate, result.se, result.df) == pytest.approx((fit.params[1], fit.bse[1], fit.df_resid))


def test_seven_constant_leading_digits_cost_no_accuracy():
    frame = random_trial(3).round(2)
    crowded = frame.assign(pre=107.868 + frame.pre * 1e-6, post=107.868 + frame.post * 1e-6)
    assert [each.p for each in run(crowded).results] == pytest.approx([each.p for each in run(frame).results], rel=1e-6)


def test_a_correlation_near_one_still_converges():
    frame = random_trial(4)
    frame["post"] = frame.pre + (frame.post - frame.pre) * 1e-2  # a correlation of 0.99997
    analysis = run(frame, population="homogeneous")
    assert row(analysis, "crm").estimate == pytest.approx(row(analysis, "ancova1").estimate, rel=1e-5)
