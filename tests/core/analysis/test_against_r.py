"""Each figure against R's, from reference/answers.json."""

import math
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from support import DROPOUT, R, assert_effect, findings_of, row
from support import run as run_with_any_df

ADJUSTED = {"covariate": "age", "factor": "site"}


def run(frame=None, **options):
    """R's answers here have the residual df."""
    return run_with_any_df(frame, df="residual", **options)


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel)


@pytest.mark.parametrize("index", [0, 1])
def test_arm_summaries(index):
    analysis, expected = run(sensitivity=True, **ADJUSTED), R["arms"][index]
    arm = analysis.arms[index]
    for part in ("baseline", "followup", "change"):
        summary, wanted = getattr(arm, part), expected[part]
        assert (summary.n, summary.mean, summary.sd, *summary.interval) == close(
            (wanted["n"], wanted["mean"], wanted["sd"], *wanted["interval"])
        )
    assert (arm.correlation, arm.slope) == close((expected["correlation"], expected["slope"]))
    rows = analysis.characteristics.rows
    age = next(each for each in rows if each.name == "age").summaries[index]
    assert (age.mean, age.sd) == close((expected["age"]["mean"], expected["age"]["sd"]))
    assert [each.counts[index] for each in rows if each.name == "site"] == expected["sites"]
    dropouts = analysis.first.sensitivity.dropouts.rows[0].summaries[2 * index + 1]
    assert dropouts.mean == close(expected["dropout_baseline"]["mean"])


@pytest.mark.parametrize("method", ["ancova1", "ancova2"])
def test_coefficients_and_adjusted_means(method):
    analysis, expected = run(methods=method, variance="hc2"), R["models"][method]
    coefficients = analysis.primary.coefficients
    assert [each.estimate for each in coefficients] == close(expected["coefficients"])
    assert [each.effect.se for each in coefficients] == close(expected["se"])
    assert analysis.primary.spreads[0].followup == close(expected["residual_variance"])
    for field, key in (("estimate", "means"), ("ci_low", "means_low"), ("ci_high", "means_high")):
        assert [getattr(mean, field) for mean in analysis.adjusted_means.means] == close(expected[key])


def test_adjusted_means_with_covariates():
    means = run(**ADJUSTED).adjusted_means.means
    assert [mean.estimate for mean in means] == close(R["adjusted_means"]["means"])
    assert [mean.ci_low for mean in means] == close(R["adjusted_means"]["means_low"])


def test_crm_coefficients_and_covariance_match_gls():
    analysis, expected = run(methods="crm", variance="satterthwaite", covariance="pooled"), R["crm_pooled"]
    assert [each.estimate for each in analysis.primary.coefficients] == close(expected["coefficients"], 1e-5)
    assert [each.effect.se for each in analysis.primary.coefficients] == close(expected["se"], 1e-5)
    (spread,) = analysis.primary.spreads
    assert [spread.baseline, spread.covariance, spread.covariance, spread.followup] == close(
        expected["covariance"], 1e-4
    )
    means = [sum(expected["coefficients"][:2]), sum(expected["coefficients"])]
    assert [mean.estimate for mean in analysis.adjusted_means.means] == close(means, 1e-6)


def test_diagnostics():
    found, expected = run().diagnostics, R["diagnostics"]
    assert_effect(found.slope_differences[0], expected["slopes"])
    assert found.spread_by_arm.sds == close(expected["sds"])
    assert found.spread_by_arm.p == close(expected["brown_forsythe"])
    assert found.spread_along_baseline.p == close(expected["breusch_pagan"])
    assert found.normality.p == close(expected["shapiro"], 1e-6)
    assert found.unusual.largest_shift == close(expected["largest_shift"])


def test_an_outlier_is_the_one_that_r_finds():
    frame = pd.read_csv(DROPOUT)
    frame.loc[frame.id == R["outlier"]["id"], "post"] += 60
    unusual = run(frame).diagnostics.unusual
    assert frame.id[unusual.outlying].tolist() == R["outlier"]["outlying"]
    assert frame.id[unusual.influential].tolist() == R["outlier"]["influential"]


def test_percent_change_comes_with_its_warning():
    analysis = run(methods="ancova1,percent-change")
    assert_effect(row(analysis, "percent-change").effect, R["percent_change"])
    assert row(analysis, "percent-change").efficiency is None
    assert any("not symmetric" in note for note in analysis.notes)


def test_efficiency_is_a_ratio_of_variances():
    analysis = run()
    assert row(analysis, "anova-post").efficiency == close((analysis.primary.se / row(analysis, "anova-post").se) ** 2)


def test_confidence_level():
    primary = run(level=0.9).primary
    assert [primary.ci_low, primary.ci_high] == close(R["level_90"])


def test_ratio_scale():
    analysis = run(scale="ratio", methods="ancova1,percent-change")
    ends = {key: math.exp(R["ratio"][key]) for key in ("estimate", "ci_low", "ci_high")}
    assert_effect(analysis.primary.effect, R["ratio"] | ends)
    assert_effect(row(analysis, "percent-change").effect, R["percent_change"])
    control, treatment = analysis.adjusted_means.means
    assert treatment.estimate / control.estimate == close(ends["estimate"])


@pytest.mark.parametrize(
    ("options", "key", "bounds", "shown"),
    [
        ({"margin": 2, "better": "lower"}, "lower_2", (2,), True),
        ({"margin": 4, "better": "higher"}, "higher_4", (-4,), False),
        ({"margin": 6, "hypothesis": "equivalence"}, "equivalence_6", (-6, 6), None),
    ],
)
def test_margins(options, key, bounds, shown):
    margin = run(**options).first.margin
    assert (margin.p, margin.bounds) == (close(R["margin"][key]), bounds)
    assert margin.shown == (R["margin"][key] < 0.025)
    assert shown in (None, margin.shown)


@pytest.mark.parametrize("margin", [1.25, 0.8])
def test_a_ratio_margin_may_be_given_either_way_up(margin):
    assert run(scale="ratio", margin=margin, better="higher").first.margin.bounds == close((0.8,))


def test_standardised_effect():
    assert asdict(run(standardised=True).first.standardised) == close(R["standardised"])


def test_holm():
    outcomes = Outcome("pre", "post"), Outcome("pre", "post", scale="ratio"), Outcome("pre", "age")
    findings = findings_of(
        DROPOUT, Settings(roles=Roles("arm", "Placebo"), outcomes=outcomes, plan=Plan(holm=True, df="residual"))
    )
    assert [analysis.first.holm_p for analysis in findings.analyses] == close(R["holm"])


def test_subgroups():
    subgroups = run(subgroup="site", covariate="age").first.subgroups
    assert list(subgroups.by_level) == list(R["subgroups"]["levels"])
    for level, expected in R["subgroups"]["levels"].items():
        assert_effect(subgroups.by_level[level].effect, expected)
    assert subgroups.interaction_p == close(R["subgroups"]["interaction_p"])


def test_a_site_of_one_counts_as_zero_and_is_announced():
    frame = pd.read_csv(DROPOUT)
    frame.loc[frame.id == R["lone_site"]["id"], "site"] = "Island"
    analysis = run(frame, factor="site")
    assert_effect(analysis.primary.effect, R["lone_site"]["effect"])
    assert any("leverage 1" in note for note in analysis.notes)
    assert "“Island”" in row(analysis, "ancova2").unavailable
    assert "Merge" in row(analysis, "ancova2").unavailable


@pytest.mark.parametrize("method", ["ancova1", "ancova2"])
def test_weighting(method):
    assert_effect(run(methods=method, missing="weight", **ADJUSTED).primary.effect, R["weight"][method], 1e-7)


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"missing": "impute"}, "impute"),
        ({"missing": "impute", "delta": 5}, "delta_5"),
        ({"missing": "as-control"}, "as_control"),
    ],
)
def test_imputation_matches_mice_within_monte_carlo_error(options, key):
    # With 4,000 imputations on each side, these are about four Monte Carlo errors.
    primary, expected = run(methods="ancova1", imputations=4000, **options, **ADJUSTED).primary, R["imputation"][key]
    assert primary.estimate == pytest.approx(expected["estimate"], abs=0.07)
    assert primary.se == pytest.approx(expected["se"], abs=0.03)
    assert primary.df == pytest.approx(expected["df"], abs=3)
    assert (primary.n_control, primary.n_treatment) == (50, 80)


@pytest.mark.parametrize(("options", "key"), [({}, "tipping"), ({"margin": 2, "better": "lower"}, "tipping_margin_2")])
def test_tipping_point(options, key):
    shared = {"methods": "ancova1", "missing": "impute", "imputations": 4000, **ADJUSTED}
    tipping = run(**shared, **options).first.sensitivity.tipping
    assert tipping.holds
    assert tipping.shift == pytest.approx(R["imputation"][key], abs=0.4)
    assert run(**shared, delta=tipping.shift).primary.ci_high == pytest.approx(options.get("margin", 0), abs=1e-8)
    assert np.interp(tipping.shift, tipping.shifts, tipping.ci_highs) == pytest.approx(tipping.boundary, abs=1e-3)
