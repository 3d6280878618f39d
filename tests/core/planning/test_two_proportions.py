import json
import math
from dataclasses import replace

import pytest
from scipy import stats

from benchmarks.planned_risks import reached
from prepost_core.model.messages.errors import SettingsError
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import Goal, RiskDesign
from prepost_core.planning.sample_size import plan_sizes
from support import REFERENCE

R = json.loads((REFERENCE / "proportions_power.json").read_text(encoding="utf-8"))
PLAIN = RiskDesign((0.3, 0.5))
CLUSTERED = replace(PLAIN, cluster_size=20, icc=0.05)


def planned(design, method="proportions", **goal):
    return next(size for size in plan_sizes(design, Goal(method=method, **goal)) if size.method == method)


@pytest.mark.parametrize("method", ["proportions", "logistic"])
@pytest.mark.parametrize("case", R["equal"])
def test_equal_arms_have_the_size_and_power_of_power_prop_test(case, method):
    design = RiskDesign((case["control"], case["treatment"]))
    size = planned(design, method, alpha=case["alpha"], power=case["power"])
    assert size.n_control == size.n_treatment == math.ceil(case["n"])
    assert planned(design, method, alpha=case["alpha"], sizes=(50, 50)).power == pytest.approx(case["power_of_50"])


@pytest.mark.parametrize("case", R["other"])
def test_unequal_arms_and_margins_have_farrington_and_mannings_power(case):
    design = RiskDesign((case["control"], case["treatment"]))
    if case["null"]:
        design = replace(design, margin=abs(case["null"]), better="lower" if case["null"] > 0 else "higher")
    assert planned(design, sizes=(case["n_control"], case["n_treatment"])).power == pytest.approx(case["power"])


def test_logistic_regression_needs_more_when_the_smaller_arm_is_the_more_variable():
    se = math.sqrt(0.25 * 0.75 / 70 + 0.1 * 0.9 / 140)
    found = planned(RiskDesign((0.25, 0.1)), "logistic", sizes=(70, 140))
    assert found.power == pytest.approx(stats.norm.cdf(0.15 / se - stats.norm.isf(0.025)))
    assert found.power < R["other"][0]["power"]


def test_equivalence_must_rule_out_both_margins():
    design = RiskDesign((0.8, 0.8), margin=0.1, hypothesis="equivalence")
    assert planned(design, sizes=(250, 250)).power == pytest.approx(2 * R["other"][2]["power"] - 1)
    assert planned(design, sizes=(10, 10)).power == 0


def test_three_arms_share_the_significance_level():
    (case,) = (each for each in R["equal"] if each["alpha"] == 0.025)
    design = RiskDesign((case["control"], case["treatment"]), arms=3)
    assert planned(design, power=case["power"]).n_control == math.ceil(case["n"])


def test_dropouts_are_added_to_the_completers():
    assert planned(PLAIN, dropout=0.2).n_control == math.ceil(93 / 0.8)


def test_clusters_take_the_design_effect_of_those_who_stay_and_t():
    worth = 10 * 15 / (1 + 14 * 0.05)
    t = (0.2 - stats.t.isf(0.025, 18) * math.sqrt(2 * 0.24 / worth)) / math.sqrt((0.21 + 0.25) / worth)
    found = planned(CLUSTERED, "logistic", sizes=(200, 200), dropout=0.25)
    assert found.power == pytest.approx(stats.t.cdf(t, 0.46**2 / (0.21**2 + 0.25**2) * 9), abs=1e-3)
    assert planned(CLUSTERED, "logistic").n_control % 20 == 0


@pytest.mark.parametrize(
    ("design", "ratio", "method"),
    [
        (PLAIN, 1, "logistic"),
        (RiskDesign((0.25, 0.1)), 2, "logistic"),
        (RiskDesign((0.25, 0.1)), 2, "proportions"),
        (RiskDesign((0.8, 0.8), margin=0.15, better="higher"), 1, "logistic"),
    ],
)
def test_simulated_trials_of_the_planned_size_reach_their_power(design, ratio, method):
    trials, size = 1500, planned(design, method, ratio=ratio)
    found = reached(design, size, trials, named=method == "proportions")
    assert found == pytest.approx(size.power, abs=3 * math.sqrt(0.8 * 0.2 / trials))


@pytest.mark.parametrize(
    ("design", "sizes", "words"),
    [
        (RiskDesign((0.1, 0.3)), (100, 100), None),
        (RiskDesign((0.1, 0.3)), (99, 100), "under 10 people with the event."),
        (RiskDesign((0.7, 0.95)), (100, 100), "under 10 people without the event."),
        (replace(CLUSTERED, risks=(0.1, 0.3)), (120, 120), "once the clustering is allowed for"),
        (CLUSTERED, (100, 100), "under 6 clusters"),
    ],
)
def test_few_events_or_clusters_get_a_caution(design, sizes, words):
    cautions = plan_cautions(design, Goal(sizes=sizes), planned(design, "logistic", sizes=sizes))
    assert [words in each for each in cautions] == ([True] if words else [])


@pytest.mark.parametrize(
    ("design", "method", "words"),
    [
        (RiskDesign((30, 50)), "logistic", "such as 0.3"),
        (RiskDesign((0, 0.5)), "logistic", "above 0"),
        (RiskDesign((math.nan, 0.5)), "logistic", "above 0"),
        (RiskDesign((0.3, 0.3)), "logistic", "effect of zero"),
        (RiskDesign((0.3, 0.30001)), "logistic", "would not do"),
        (RiskDesign((0.8, 0.7), margin=0.1, better="higher"), "logistic", "at or beyond the margin"),
        (RiskDesign((0.7, 0.8), margin=0.1, better="lower"), "logistic", "at or beyond the margin"),
        (RiskDesign((0.8, 0.8), margin=10, better="higher"), "logistic", "0.1 for 10 percentage points"),
        (RiskDesign((0.8, 0.8), margin=0.1), "logistic", "needs a direction"),
        (PLAIN, "ancova1", "ANCOVA I does not suit a yes/no outcome"),
        (CLUSTERED, "proportions", "Two-proportion test does not suit a cluster trial"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(design, method, words):
    with pytest.raises(SettingsError, match=words):
        planned(design, method)


@pytest.mark.parametrize("risks", [(1e-9, 1e-9), (1e-9, 1 - 1e-9), (1 - 1e-9, 1 - 1e-9), (0.5, 0.5)])
@pytest.mark.parametrize("sizes", [(3, 3), (3, 10_000_000), (10_000_000, 3)])
@pytest.mark.parametrize("margin", [None, 1e-12, 0.5, 1 - 1e-13])
def test_extreme_plans_have_a_power(risks, sizes, margin):
    assert 0 <= planned(RiskDesign(risks, margin=margin, better="higher"), sizes=sizes).power <= 1
