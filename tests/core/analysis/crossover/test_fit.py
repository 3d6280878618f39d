"""The fit within people, against identities and against R's model with an indicator for each person (answers.R)."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

from fitted_crossovers import THREE, crossover_rows, said, within
from support import REFERENCE, row

R = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))


def differences(frame):
    """Drug minus placebo, for each person."""
    by_arm = {arm: rows.set_index("id")[["pre", "post", "period"]] for arm, rows in frame.groupby("arm")}
    return (by_arm["Drug"] - by_arm["Placebo"]).dropna()


def figures(effect):
    return effect.estimate, effect.se, effect.df


@pytest.mark.parametrize("variance", ["ols", "cr2"])
def test_follow_up_without_periods_is_the_paired_t_test(variance):
    frame = crossover_rows().drop(index=[3, 10])
    found = row(within(frame, period=None, variance=variance, level=0.9), "anova-post")
    test = stats.ttest_1samp(differences(frame).post, 0)
    expected = test.pvalue, test.df, *test.confidence_interval(0.9)
    assert (found.p, found.df, found.ci_low, found.ci_high) == pytest.approx(expected, rel=1e-9)


def test_ancova_is_the_regression_of_differences():
    frame = crossover_rows(23).drop(index=[3, 10])
    each = differences(frame)
    model = sm.OLS(each.post, sm.add_constant(each[["pre", "period"]])).fit()
    analysis = within(frame)
    assert figures(analysis.primary) == pytest.approx((model.params.const, model.bse.const, model.df_resid), rel=1e-9)
    (period,) = analysis.crossover.period_effects
    assert (period.estimate, period.p) == pytest.approx((model.params.period, model.pvalues.period), rel=1e-9)
    assert (analysis.primary.variance, analysis.primary.record.analysed) == ("ols", 21)


@pytest.mark.parametrize("method", R)
@pytest.mark.parametrize("variance", ["ols", "cr2"])
def test_three_unbalanced_treatments_agree_with_lm_and_club_sandwich(method, variance):
    frame = pd.read_csv(REFERENCE / "synthetic" / "crossover-three.csv")
    frame = frame[(frame.index + 1) % 9 != 0]
    frame = frame.assign(post=frame.post.mask((frame.id == 1) & (frame.period == 2)))
    analysis = within(frame, arm="treatment", compare="pairs", all_arms=True, primary=method, variance=variance)
    *against_control, pair = (each.primary for each in analysis.treatments)
    expected, found = R[method], [*against_control, *analysis.crossover.period_effects]
    assert [each.estimate for each in found] == pytest.approx(expected["estimate"], rel=1e-9)
    assert [each.se for each in found] == pytest.approx(expected[f"{variance}_se"], rel=1e-9)
    assert [each.df for each in found] == pytest.approx(np.broadcast_to(expected[f"{variance}_df"], 4), rel=1e-9)
    overall = next(test.result for test in analysis.overall if test.method == method)
    assert (overall.f, overall.p) == pytest.approx(expected[f"{variance}_overall"], rel=1e-8)
    assert [pair.record.analysed, *pair.record.sizes] == expected["people"]
    if variance == "cr2":
        assert figures(pair) == pytest.approx(expected["cr2_pair"], rel=1e-9)


def test_covariates_on_the_ratio_scale_at_each_visit():
    frame = crossover_rows(treatments=THREE).drop(index=[1, 8, 30])
    options = {"covariate": ["sleep", "age"], "factor": ["room", "sex"], "visits": ["early", "post"]}
    analysis = within(frame, all_arms=True, scale="ratio", variance="ols", **options)
    for visit in ("early", "post"):
        terms = "C(arm, Treatment('Placebo')) + C(period) + np.log(pre) + sleep + room + C(id)"
        model = smf.ols(f"np.log({visit}) ~ {terms}", frame).fit()
        (found,) = (each for each in analysis.main_rows("ancova1") if (each.visit, each.treatment) == (visit, "Low"))
        term = "C(arm, Treatment('Placebo'))[T.Low]"
        assert figures(found) == pytest.approx((np.exp(model.params[term]), model.bse[term], model.df_resid), rel=1e-9)
    assert analysis.primary.record.covariates == ("sleep", "room")


def test_with_complete_pairs_the_adjusted_means_are_the_plain_ones():
    analysis = within(crossover_rows(), period=None, primary="anova-post")
    for mean, arm in zip(analysis.primary_means.means, analysis.arms, strict=True):
        assert (mean.estimate, *mean.interval) == pytest.approx((arm.followup.mean, *arm.followup.interval))


def test_the_adjusted_means_differ_by_the_effect():
    analysis = within(crossover_rows(17).drop(index=4))
    control, treated = analysis.primary_means.means
    assert treated.estimate - control.estimate == pytest.approx(analysis.primary.estimate)


@pytest.mark.parametrize(("people", "how"), [(14, "exact"), (60, "asymptotic")])
def test_the_rank_p_is_mann_and_whitneys_or_the_signed_rank(people, how):
    frame = crossover_rows(people)
    frame = frame.assign(post=frame.post + np.sqrt(frame.index) / 1000)  # SciPy's exact tests take no ties
    each, crossed, paired = differences(frame), within(frame), within(frame, period=None)
    for method, values in {"anova-post": each.post, "anova-change": each.post - each.pre}.items():
        sequences = values[each.period > 0], -values[each.period < 0]
        expected = stats.mannwhitneyu(*sequences, use_continuity=False, method=how).pvalue
        assert row(crossed, method).to_dict()["p_rank"] == pytest.approx(expected)
        assert row(paired, method).to_dict()["p_rank"] == pytest.approx(stats.wilcoxon(values, method=how).pvalue)
    assert row(crossed, "ancova1").details is None


def test_two_treatments_in_three_periods_have_no_rank_p():
    analysis = within(crossover_rows(treatments=THREE).query("arm != 'High'"))
    assert [each.details for each in analysis.results if not each.unavailable] == [None] * 3
    assert "no rank test" in said(analysis)


@pytest.mark.parametrize(("first", "second", "is_cautioned"), [(9, 6, False), (10, 6, True), (6, 10, True)])
def test_unequal_sequences_point_to_cr2(first, second, is_cautioned):
    orders = [("Placebo", "Drug") if id < first else ("Drug", "Placebo") for id in range(first + second)]
    analysis = within(crossover_rows(len(orders), orders=orders), variance="ols,cr2")
    assert ("CR2" in (analysis.primary.caution or "")) == ("10 and 6 people" in said(analysis)) == is_cautioned
    assert row(analysis, "ancova1", "cr2").caution is None
    assert ("rank test's p-value is too small" in said(analysis)) == is_cautioned


def test_a_slightly_smaller_sequence_is_cautioned_if_it_varies_far_more():
    frame = crossover_rows(24, orders=[*[("Placebo", "Drug")] * 14, *[("Drug", "Placebo")] * 10])
    frame["post"] += np.random.default_rng(1).normal(0, 15, len(frame)) * np.where(frame.id > 14, 1, 0)
    assert "vary far more in the smaller" in within(frame).primary.caution


def test_a_pool_counts_each_person_once():
    pool = {"pool": {"Any dose": ["Low", "High"]}, "contrast": [("Any dose", "Placebo")]}
    frame = crossover_rows(treatments=THREE)
    pooled, singly = within(frame, **pool).primary, within(frame, all_arms=True).treatments
    assert (pooled.n_control, pooled.n_treatment, pooled.variance) == (24, 24, "cr2")
    assert pooled.estimate == pytest.approx(np.mean([each.primary.estimate for each in singly]))


def test_the_residuals_are_those_of_the_model_with_indicators():
    frame = crossover_rows().drop(index=5)
    residuals = within(frame).diagnostics.residuals["ancova1"].values
    expected = smf.ols("post ~ arm + period + pre + C(id)", frame.query("id != 3")).fit().resid
    assert np.sort(residuals) == pytest.approx(np.sort(expected))
