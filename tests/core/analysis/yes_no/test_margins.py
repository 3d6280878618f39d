"""Margins on the risk difference, and the analyses that cannot have or support one."""

import pytest

from prepost_core.analysis.fitting.cautions import FEW_EVENTS
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from yes_no_trials import analysis_for, counted_trial, event, pain_trial, responder


@pytest.mark.parametrize("method", ["logistic", "proportions"])
@pytest.mark.parametrize("arms", [2, 3])
@pytest.mark.parametrize("terms", [{"better": "higher"}, {"better": "lower"}, {"hypothesis": "equivalence"}])
def test_a_margin_at_the_end_of_the_interval_has_the_one_sided_level_as_its_p(method, arms, terms):
    frame, plan = counted_trial(*[(30, 50), (44, 70), (20, 40)][:arms]), Plan(primary=method)
    effect = analysis_for(frame, event(), plan).primary.headline
    reach = {"higher": -effect.ci_low, "lower": effect.ci_high, None: max(-effect.ci_low, effect.ci_high)}
    for stretch, shown in ((1 + 1e-9, True), (1 - 1e-9, False)):
        margin = analysis_for(frame, event(margin=reach[terms.get("better")] * stretch, **terms), plan).first.margin
        assert (margin.shown, margin.caveat) == (shown, None)
        assert (margin.p, margin.plain_p) == pytest.approx((0.025, 0.025 / (arms - 1)))


def test_no_events_at_all_clear_only_a_margin_that_so_few_people_can():
    """With 30 an arm, the interval reaches 3.84 × 60/59 / (30 + 3.84 × 60/59), which is 0.115."""
    frame = counted_trial((0, 30), (0, 30))
    margins = [analysis_for(frame, event(margin=size, better="higher")).first.margin for size in (0.11, 0.12)]
    assert [(each.shown, each.caveat) for each in margins] == [(False, None), (True, None)]


@pytest.mark.parametrize(("cured", "is_said"), [(26, True), (25, False)])
def test_a_score_test_of_few_events_keeps_its_verdict_with_a_note(cured, is_said):
    analysis = analysis_for(
        counted_trial((25, 30), (cured, 30)), event(margin=0.3, better="higher"), Plan(primary="proportions")
    )
    assert (analysis.first.margin.shown, analysis.first.margin.caveat) == (True, None)
    assert ("passes a margin a little too often" in " ".join(analysis.notes)) == is_said


def test_unequal_numbers_of_clusters_get_a_note_at_a_margin():
    frame, outcome = pain_trial(size=72), event(margin=0.2, better="higher")
    split = frame.assign(clinic=frame.clinic + 100 * ((frame.arm == "Drug") & (frame.index > 72)))
    notes = [" ".join(analysis_for(each, outcome, cluster="clinic").notes) for each in (frame, split)]
    assert ["passes a margin a little too often" in each for each in notes] == [False, True]


@pytest.mark.parametrize(
    ("method", "control", "is_said"),
    [("logistic", (18, 180), True), ("logistic", (7, 70), False), ("proportions", (18, 180), False)],
)
def test_unequal_arms_get_a_note_at_a_margin_although_the_methods_agree(method, control, is_said):
    analysis = analysis_for(counted_trial(control, (6, 60)), event(margin=0.2, better="lower"), Plan(primary=method))
    assert (analysis.first.margin.shown, analysis.first.margin.caveat) == (True, None)
    assert ("passes a margin a little too often" in " ".join(analysis.notes)) == is_said


def test_few_events_undermine_the_verdict_of_logistic_regression():
    analysis = analysis_for(
        counted_trial((28, 30), (29, 30)), event(margin=0.2, better="higher"), Plan(primary="logistic")
    )
    assert analysis.first.margin.caveat == FEW_EVENTS


@pytest.mark.parametrize(
    ("outcome", "missing", "remedy"),
    [
        (Outcome("pre", "post", margin=1, better="lower"), "locf", "multiple imputation"),
        (responder(margin=0.2, hypothesis="equivalence"), "locf", "multiple imputation"),
        (event("pre", margin=0.2, better="higher"), "no-event", "complete cases"),
    ],
)
def test_values_filled_in_once_support_no_margin(outcome, missing, remedy):
    plan = Plan(missing=missing, imputations=5)
    caveat = analysis_for(pain_trial(), outcome, plan).first.margin.caveat
    assert caveat.endswith(f"cannot support {outcome.hypothesis}. Judge the margin with {remedy}.")
    assert analysis_for(pain_trial(dropout=0), outcome, plan).first.margin.caveat is None


@pytest.mark.parametrize("method", ["win", "rank-change"])
def test_ranks_have_no_margin_and_no_effect_in_sds(method):
    outcome, plan = Outcome("pre", "post", margin=1, better="lower"), Plan(primary=method, standardised=True)
    found = analysis_for(pain_trial(), outcome, plan).first
    assert all("compares ranks. Make a method of means" in each.reason for each in (found.margin, found.standardised))


def test_a_yes_no_outcome_has_no_effect_in_sds():
    assert (
        "yes/no outcome has no"
        in analysis_for(pain_trial(), event(), Plan(standardised=True)).first.standardised.reason
    )
