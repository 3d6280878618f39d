"""A yes/no outcome under each way of handling dropouts."""

from dataclasses import replace

import numpy as np
import pytest

from prepost_core.analysis.fitting.regression.imputation_model import Imputer
from prepost_core.model.progress import no_progress
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from yes_no_trials import analysis_for, event, pain_trial, responder, rows_of

IMPUTE = Plan(missing="impute", imputations=6)


@pytest.mark.parametrize(
    ("measure", "link"), [("risk-difference", float), ("risk-ratio", np.log), ("odds-ratio", np.log)]
)
def test_imputed_data_sets_are_pooled_by_rubins_rules_on_the_scale_of_the_interval(measure, link):
    frame = pain_trial()
    # This level has one value in only some of the data sets.
    frame.loc[:3, ["site", "pre", "post"]] = [["East", 8, value] for value in (5.9, 5.8, np.nan, 5.7)]
    analysis = analysis_for(frame, responder(), IMPUTE, factors=("site",))
    [block] = Imputer(analysis.trial.as_numbers(), IMPUTE, no_progress).blocks()
    assert 0 < (block[:, 0, 2] <= 6).sum() < 6
    completed = [analysis_for(frame.assign(post=each[0]), responder(), factors=("site",)) for each in block]
    estimates, se = np.array(
        [(link(r.estimate), r.se) for each in completed for r in rows_of(each, "logistic", measure)]
    ).T
    [row] = rows_of(analysis, "logistic", measure)
    assert link(row.estimate) == pytest.approx(estimates.mean())
    assert row.se**2 == pytest.approx((se**2).mean() + 7 / 6 * estimates.var(ddof=1))
    assert row.details == rows_of(analysis_for(frame, responder()), "logistic")[0].details


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_a_vast_shift_makes_no_treated_dropout_a_responder(scale):
    frame = pain_trial().query("arm == 'Drug' or post == post")
    shifted = analysis_for(frame, responder(delta=50.0, scale=scale), IMPUTE).primary
    as_none = analysis_for(frame, responder(), Plan(missing="no-event", imputations=2)).primary
    assert (shifted.estimate, shifted.se) == pytest.approx((as_none.estimate, as_none.se))
    assert shifted.record.shift == 50


@pytest.mark.parametrize("plan", [IMPUTE, replace(IMPUTE, missing="locf"), Plan(fill_baseline=True)])
@pytest.mark.parametrize(("rule", "left_out"), [(Responder("fall", 2), 4), (Responder("at-most", 6), 0)])
def test_no_change_is_judged_from_a_baseline_that_was_filled_in(plan, rule, left_out):
    frame = pain_trial()
    blank = frame.index[frame.post.notna()][:4]
    frame.loc[blank, "pre"] = np.nan
    record = analysis_for(frame, responder(rule), plan).primary.record
    assert sum(record.lost_for("no usable baseline")) == (~record.people[blank]).sum() == left_out


def test_with_nobody_to_impute_a_covariate_is_still_filled_in():
    frame = pain_trial(dropout=0).assign(age=lambda rows: rows.age.mask(rows.index < 3))
    row = analysis_for(frame, responder(), IMPUTE, covariates=("age",)).primary
    assert (row.record.analysed, row.record.missing, row.pooling) == (90, "complete", None)


def test_clusters_are_not_imputed():
    assert (
        "assumes that people are independent"
        in analysis_for(pain_trial(), responder(), IMPUTE, cluster="clinic").primary.unavailable
    )


@pytest.mark.parametrize(
    ("outcome", "plan", "methods"),
    [
        (event(), Plan(), {"complete": "logistic", "no-event": "logistic"}),
        (
            responder(),
            Plan(primary="proportions"),
            {"complete": "proportions", "impute": "logistic", "as-control": "logistic", "no-event": "proportions"},
        ),
    ],
)
def test_the_comparison_of_approaches_repeats_each_analysis(outcome, plan, methods):
    frame, plan = pain_trial(), replace(plan, imputations=6)
    found = analysis_for(frame, outcome, replace(plan, sensitivity=True)).first.sensitivity
    assert {approach: row.method for approach, row in found.by_approach.items()} == methods
    assert isinstance(found.tipping, Unavailable)
    for approach, method in methods.items():
        alone = analysis_for(frame, outcome, replace(plan, primary=method, missing=approach)).primary
        assert found.by_approach[approach].effect == alone.effect


def test_a_number_that_is_carried_forward_is_compared_with_the_other_approaches():
    analysis = analysis_for(pain_trial(), Outcome("pre", "post"), replace(IMPUTE, missing="locf"))
    found = analysis.first.sensitivity
    assert list(found.by_approach) == ["complete", "impute", "as-control", "weight", "locf"]
    assert (found.by_approach["locf"].effect, found.basis) == (analysis.primary.effect, "impute")
