"""ANCOVA on ranks in a whole analysis, against statsmodels and algebra."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import special, stats

from support import DROPOUT, random_trial, run


def win(frame, **options):
    return run(frame, methods="win", **options)


def fractions(values, treated):
    values, treated = np.asarray(values, float), np.asarray(treated)
    wins = (np.sign(values[:, None] - values) + 1) / 2
    return np.average(wins, axis=1, weights=treated[:, None] != treated)


def by_statsmodels(frame, columns):
    treated = frame.arm == "Drug"
    design = np.column_stack([np.ones(len(frame)), treated, *(fractions(each, treated) for each in columns)])
    return sm.OLS(fractions(frame.post, treated), design).fit()


@pytest.mark.parametrize("reference", range(3))
def test_it_is_the_regression_of_win_fractions_whichever_level_is_left_out(reference):
    frame = pd.read_csv(DROPOUT)
    found = win(frame, covariate="age", factor="site", df="residual", level=0.9).primary
    frame = frame.dropna(subset=["pre", "post", "age", "site"])
    indicators = [frame.site == level for level in np.delete(frame.site.unique(), reference)]
    fit = by_statsmodels(frame, [frame.pre, frame.age, *indicators])
    theta = (fit.params[1] + 1) / 2
    se = fit.HC2_se[1] / (theta * (1 - theta))
    ends = special.expit(stats.t.interval(0.9, fit.df_resid, special.logit(theta), se))
    p = 2 * stats.t.sf(abs(special.logit(theta)) / se, fit.df_resid)
    expected = theta, se, fit.df_resid, p, *ends
    assert (found.estimate, found.se, found.df, found.p, found.ci_low, found.ci_high) == pytest.approx(expected)
    assert (found.record.covariates, found.record.adjusted_for_baseline) == (("age", "site"), True)


def test_with_nothing_to_adjust_for_it_is_u_over_the_pairs():
    frame = random_trial(1).round()
    u = stats.mannwhitneyu(frame.post[frame.arm == "Drug"], frame.post[frame.arm == "Placebo"]).statistic
    assert win(frame, baseline=None).primary.estimate == pytest.approx(u / 600)


def test_only_the_order_of_values_matters_and_swapping_the_arms_mirrors_it():
    frame = random_trial(2)
    plain, swapped = win(frame).primary, win(frame.assign(post=frame.post**3), control="Drug", scale="ratio").primary
    assert (swapped.estimate, swapped.ci_low, swapped.p) == pytest.approx(
        (1 - plain.estimate, 1 - plain.ci_high, plain.p)
    )


def test_a_third_arm_changes_neither_the_estimate_nor_the_df():
    two = random_trial(3, 50, 60)
    alone = win(two).primary
    first, second = (
        each.primary for each in win(pd.concat([two, two[:9].assign(arm="Other")]), all_arms=True).treatments
    )
    assert (first.effect, first.df, first.p_adjusted) == (alone.effect, 107, min(2 * alone.p, 1))
    assert (first.record.small_sample_df, second.record.small_sample_df) == (False, True)


def test_a_covariate_in_the_baseline_s_order_is_dropped_and_named():
    frame = random_trial(4).assign(curved=lambda f: np.exp(f.pre / 10))
    analysis = win(frame, covariate="curved")
    assert analysis.primary.estimate == pytest.approx(win(frame).primary.estimate)
    assert analysis.primary.record.covariates == ()
    assert any("“curved” was dropped" in note for note in analysis.notes)


def test_a_factor_that_tells_only_one_pair_apart_is_dropped_from_that_comparison():
    two = random_trial(5).assign(site=["N", "S"] * 25)
    frame = pd.concat([two, two[:20].assign(arm="Other", post=two.post + 1, site=["N", "E"] * 10)], ignore_index=True)
    frame.loc[frame.arm == "Placebo", "site"] = ["S", "W"] * 10
    analysis = win(frame, factor="site", all_arms=True)
    assert [each.primary.record.covariates for each in analysis.treatments] == [("site",), ()]
    assert any("for “Other”, “site” was not adjusted for" in note for note in analysis.notes)


def test_a_site_s_only_patient_counts_as_zero_in_the_standard_error():
    frame = random_trial(6).assign(site=["N", "S"] * 24 + ["N", "Lone"])
    analysis = win(frame, factor="site")
    fit = by_statsmodels(frame, [frame.pre, frame.site == "S", frame.site == "Lone"])
    weights, leverages = np.linalg.pinv(fit.model.exog)[1], fit.get_influence().hat_matrix_diag
    variance, theta = np.sum((weights * fit.resid)[:-1] ** 2 / (1 - leverages[:-1])), (fit.params[1] + 1) / 2
    assert analysis.primary.se == pytest.approx(np.sqrt(variance) / (theta * (1 - theta)))
    assert any("ANCOVA on ranks fits 1 person exactly" in note for note in analysis.notes)


def test_an_effect_that_rests_on_one_person_has_no_result():
    frame = random_trial(7).assign(site=["N"] * 21 + ["S"] * 29)
    assert "depends on a person whom the model fits exactly" in win(frame, factor="site").primary.unavailable


@pytest.mark.parametrize(
    ("treated", "pre", "post", "reason"),
    [
        (4, [3, 1, 4, 2, 2, 4, 1, 3], [1, 2, 3, 4, 5, 6, 7, 8], "win probability is 0 or 1"),
        (4, [1, 3, 5, 7, 2, 4, 6, 8], [2, 4, 6, 8, 3, 5, 7, 9], "follow exactly from the columns"),
        (4, [4, 5, 6, 8, 1, 2, 3, 7], [1, 2, 3, 5, 4, 6, 7, 8], "not between 0 and 1"),
        (1, [3, 1, 4, 2, 2, 4, 1, 3], [1, 2, 3, 8, 5, 6, 7, 4], "“Drug” has only one person"),
    ],
)
def test_degenerate_values_say_why_there_is_no_result(treated, pre, post, reason):
    frame = pd.DataFrame({"arm": ["Placebo"] * (8 - treated) + ["Drug"] * treated, "pre": pre, "post": post})
    assert reason in win(frame).primary.unavailable


@pytest.mark.parametrize(("others", "cautioned"), [(4, True), (5, False)])
def test_an_arm_with_few_people_off_the_commonest_value_is_cautioned(others, cautioned):
    frame = random_trial(8, 60, 20)
    frame.loc[12 : 79 - others, "post"] = 0
    assert ("far too narrow" in (win(frame).primary.caution or "")) == cautioned
