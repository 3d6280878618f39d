"""Imputation and weighting where the data are thin, and over several visits."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.analysis.fitting.regression.imputation_model import Imputer
from prepost_core.model.messages.questions import Offer
from prepost_core.model.progress import no_progress
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial, Visit
from support import REFERENCE, outside, random_trial, row, run

TRAPS = REFERENCE / "traps"
MEANS = np.array([[0, 1, 2.0], [3, 6, 9]])
COVARIANCES = [0.4 + 0.6 * np.eye(3), 4 * 0.8 ** np.abs(np.arange(3) - np.arange(3)[:, None])]


def said(analysis):
    return " ".join(analysis.notes)


def conditional(mean, covariance, known, values):
    slopes = np.linalg.solve(covariance[np.ix_(known, known)], covariance[known]).T
    return mean + slopes @ (values - mean[known]), np.diag(covariance - slopes @ covariance[known])


@pytest.mark.parametrize(
    ("missing", "mean", "covariance"),
    [("impute", MEANS[1], 1), ("jump", np.array([3, 1, 2.0]), 0), ("as-control", MEANS[0], 0)],
)
def test_draws_follow_the_conditional_normal_that_each_approach_defines(missing, mean, covariance):
    """The last person drops out after one visit, and the one before has a gap at the second."""
    generator, arm = np.random.default_rng(1), np.repeat([0, 1], 1000)
    # Exact sample moments leave only the imputations' own error.
    noise = [np.linalg.qr(np.c_[np.ones(1000), generator.normal(size=(1000, 4))])[0][:, 1:] * 1000**0.5 for _ in MEANS]
    values = np.vstack(
        [m + z[:, 1:] @ np.linalg.cholesky(c).T for m, c, z in zip(MEANS, COVARIANCES, noise, strict=True)]
    )
    values = np.vstack([values, [5, np.nan, 8], [5, np.nan, np.nan]])
    arm, baseline = np.append(arm, [1, 1]), np.concatenate([noise[0][:, 0], noise[1][:, 0], [0, 0]])
    trial = Trial(("Placebo", "Drug"), arm, baseline, values.T, arm, tuple(map(Visit, "abc")), 2)
    drawn = np.concatenate(list(Imputer(trial, Plan(missing=missing, imputations=600), no_progress).blocks()))
    after = conditional(mean, COVARIANCES[covariance], [0], [5])
    gap = conditional(MEANS[1], COVARIANCES[1], [0, 2], [5, 8])
    for values, (means, variances), visit in (
        (drawn[..., -1], after, 1),
        (drawn[..., -1], after, 2),
        (drawn[..., -2], gap, 1),
    ):
        assert values[:, visit].mean() == pytest.approx(means[visit], abs=4 * (variances[visit] / 600) ** 0.5)
        assert values[:, visit].var() == pytest.approx(variances[visit], rel=4 * (2 / 600) ** 0.5)


def test_with_one_follow_up_jump_is_as_control():
    assert run(missing="jump").primary.effect == run(missing="as-control").primary.effect


def test_a_shift_goes_to_visits_after_the_last_and_not_to_gaps():
    frame = random_trial(1).assign(late=lambda f: f.post + np.random.default_rng(5).normal(size=50))
    frame.loc[25:30, "post"] = np.nan
    options = {"visits": ["post", "late"], "missing": "impute", "methods": "anova-post"}
    assert run(frame, **options, delta=5).primary.estimate == run(frame, **options).primary.estimate
    frame.loc[25:27, "late"] = np.nan
    moved = run(frame, **options, delta=5).primary.estimate - run(frame, **options).primary.estimate
    assert moved == pytest.approx(5 * 3 / 30)


def test_a_level_without_completers_keeps_its_factor_in_the_model():
    lost = run(pd.read_csv(TRAPS / "level-lost-in-one-arm.csv"), factor="stage", missing="impute")
    assert lost.primary.record.dropout_model.covariates == ("stage",)
    assert "imputed from a regression over all arms" in said(lost)
    blank = pd.read_csv(TRAPS / "stage-one-blank.csv")
    assert "no completer in any arm" in said(run(blank, factor="stage", missing="impute"))
    assert "the weighted result leaves them out" in said(run(blank, factor="stage", missing="weight"))


def test_a_thin_arm_is_imputed_from_all_arms_and_a_thin_trial_not_at_all():
    frame = random_trial(1)
    frame.loc[6:19, "post"] = np.nan
    analysis = run(frame, missing="impute")
    assert analysis.primary.record.dropout_model.shared
    assert "“Placebo” has too few completers" in said(analysis)
    assert "too few completers" in run(frame.iloc[3:24], missing="impute").primary.unavailable


def test_a_visit_that_repeats_another_is_named_as_the_obstacle():
    frame = random_trial(1).assign(late=lambda f: f.post + 1)
    frame.loc[25:30, "post"] = np.nan
    assert "two visits repeat each other" in run(frame, visits=["post", "late"], missing="impute").primary.unavailable


def test_separation_by_a_number_makes_weighting_unavailable():
    frame = random_trial(1).assign(fit=[0, 1] * 25)
    frame.loc[::6, "post"] = np.nan
    assert "no best fit" in run(frame, missing="weight", covariate="fit").primary.unavailable
    assert run(frame, missing="weight", factor="fit").primary.estimate is not None


def test_missing_information_is_near_the_share_missing_and_the_error_matches_other_seeds():
    frame = random_trial(1, 200, 200)
    frame.loc[::4, "post"] = np.nan
    runs = [
        run(frame, methods="anova-change", missing="impute", imputations=50, seed=seed).primary for seed in range(25)
    ]
    assert np.mean([each.pooling.missing_information for each in runs]) == pytest.approx(0.21, abs=0.05)
    for name, error in (("estimate", "estimate_error"), ("ci_low", "limit_error")):
        spread = np.std([getattr(each, name) for each in runs], ddof=1)
        assert getattr(runs[0].pooling, error) == pytest.approx(spread, rel=0.45)


def test_a_borderline_interval_asks_for_more_imputations():
    options = {"methods": "ancova1", "missing": "impute"}
    shift = run(**options).first.sensitivity.tipping.shift
    (offer,) = (note for note in run(**options, delta=shift).remarks if isinstance(note, Offer))
    assert "could change the conclusion" in offer.text
    assert offer.remedy.apply(Settings()).plan.imputations == 1000
    assert "could change" not in said(run(**options, delta=shift + 20))


def test_there_is_a_tipping_point_for_each_arm_and_conclusion():
    options = {"methods": "ancova1", "missing": "impute", "margin": 8, "hypothesis": "equivalence"}
    found = run(**options).first.sensitivity
    points = {
        (each.conclusion, *each.shifted.arms): each
        for each in (found.tipping, found.tipping_control, *found.further_tipping)
    }
    assert set(points) == {
        (name, arm) for name in ("margin", "lower margin", "upper margin", "no effect") for arm in (0, 1)
    }
    assert run(**options, delta=points["lower margin", 1].shift).primary.ci_low == pytest.approx(-8)
    assert run(**options, delta=points["upper margin", 1].shift).primary.ci_high == pytest.approx(8)
    # The control's dropouts are the treatment's when the arms are swapped.
    swapped = run(control="Drug", methods="ancova1", missing="impute", imputations=4000).first.sensitivity.tipping
    control = run(methods="ancova1", missing="impute", imputations=4000).first.sensitivity.tipping_control
    assert control.shift == pytest.approx(swapped.shift, abs=0.5)


@pytest.mark.parametrize("missing", ["as-control", "jump"])
def test_imputing_from_the_control_cannot_support_a_margin(missing):
    analysis = run(missing=missing, margin=2, better="lower")
    assert "cannot support non-inferiority" in analysis.first.margin.caveat
    assert analysis.first.margin.caveat in analysis.notes


def test_people_lost_to_a_covariate_are_counted_and_can_be_kept():
    frame = random_trial(1).assign(age=np.random.default_rng(5).normal(60, 9, 50))
    frame.loc[:6, "age"], frame.loc[10, "pre"] = np.nan, np.nan
    assert "7 people are left out only because a covariate is missing" in said(run(frame, covariate="age"))
    assert "--fill-baseline" in said(run(frame, covariate="age"))
    filled = run(frame, covariate="age", fill_baseline=True)
    assert filled.primary.se == pytest.approx(
        run(frame.fillna(frame[["pre", "age"]].mean()), covariate="age").primary.se
    )
    # In cRM the baseline is a response, and is never filled in.
    only_age = run(frame.fillna({"age": frame.age.mean()}), covariate="age")
    assert row(filled, "crm").se == pytest.approx(row(only_age, "crm").se)


@pytest.mark.parametrize(
    ("missing", "expected"), [("impute", (-2.788, 1.117)), ("jump", (-2.173, 1.138)), ("as-control", (-2.370, 1.117))]
)
def test_the_antidepressant_trial_over_four_visits(missing, expected):
    frame = pd.read_sas(outside("trials/antidepressant.sas7bdat"), encoding="latin-1")
    layout = {"arm": "THERAPY", "control": "PLACEBO", "id": "PATIENT", "time": "VISIT", "value": "HAMDTL17"}
    visits = {"baseline": "basval", "followup": 7, "visits": [4, 5, 6, 7]}
    primary = run(frame, **layout, **visits, methods="ancova1", missing=missing, imputations=1500).primary
    assert primary.estimate == pytest.approx(expected[0], abs=0.04)
    assert primary.se == pytest.approx(expected[1], abs=0.02)
