"""Subgroups of a yes/no outcome, and those under ranks or values that were carried forward."""

import pytest

from prepost_core.analysis.fitting.cautions import FEW_EVENTS
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from yes_no_trials import FOUR_ARMS, analysis_for, event, pain_trial


@pytest.mark.parametrize("missing", ["complete", "no-event"])
@pytest.mark.parametrize(("method", "roles"), [("proportions", {}), ("logistic", {"cluster": "clinic"})])
def test_each_level_is_analysed_as_a_trial_of_its_own_two_arms(method, roles, missing):
    frame, roles = pain_trial(FOUR_ARMS[:3], size=72), roles | {"covariates": ("age",), "factors": ("sex",)}
    subgroups = (
        analysis_for(frame, event("pre"), Plan(missing=missing), subgroup="sex", **roles).treatments[1].subgroups
    )
    assert isinstance(subgroups.interaction_p, Unavailable)
    assert list(subgroups.by_level) == ["F", "M"]
    for level, row in subgroups.by_level.items():
        own = frame[(frame.sex == level) & (frame.arm != "Drug")]
        alone = analysis_for(own, event("pre"), Plan(primary=method, missing=missing), **roles).primary
        assert (row.method, row.n_control, row.details) == (method, alone.n_control, alone.details)
        assert (row.estimate, row.ci_low, row.p) == pytest.approx((alone.estimate, alone.ci_low, alone.p))


def test_a_level_that_one_arm_lacks_has_no_result_and_blanks_are_counted():
    frame = pain_trial(dropout=0)
    frame.loc[[0, 2], "sex"], frame.loc[[1, 3, 4], "sex"] = "X", ""
    subgroups = analysis_for(frame, event(), subgroup="sex").first.subgroups
    assert "Nobody in “Drug”" in subgroups.by_level["X"].unavailable
    assert subgroups.without_level == 3


def test_with_clusters_a_level_with_few_events_is_named():
    frame = pain_trial(size=72, dropout=0).assign(sex=lambda rows: (rows.index < 18).astype(int))
    assert f"In subgroup “1”: {FEW_EVENTS}" in analysis_for(frame, event(), cluster="clinic", subgroup="sex").notes


def test_values_that_are_carried_forward_count_in_subgroups_too():
    frame, outcome = pain_trial(), Outcome("pre", "post")
    carried = analysis_for(frame, outcome, Plan(missing="locf", imputations=5), subgroup="sex").first.subgroups
    by_hand = analysis_for(frame.assign(post=frame.post.fillna(frame.pre)), outcome, subgroup="sex").first.subgroups
    assert carried.interaction_p == pytest.approx(by_hand.interaction_p)
    assert sum(carried.by_level["F"].record.filled_once) == frame.post[frame.sex == "F"].isna().sum()


def test_under_ranks_the_subgroups_are_said_to_compare_means():
    for primary, is_said in (("win", True), ("ancova1", False)):
        analysis = analysis_for(pain_trial(), Outcome("pre", "post"), Plan(primary=primary), subgroup="sex")
        assert ("The subgroups compare means" in " ".join(analysis.notes)) == is_said
