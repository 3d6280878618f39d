import json
import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.crossover.planned import PLANS, drawn, reached
from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.within_person import (
    CorrelatedValues,
    WithinPersonDesign,
    WithinPersonGoal,
    parallel_total,
    plan_within_person,
)
from prepost_core.planning.within_person_cautions import power_with_chance_dropout, within_person_cautions
from prepost_core.report.planner.within_person_document import within_person_document
from support import REFERENCE

R = json.loads((REFERENCE / "within_person_power.json").read_text(encoding="utf-8"))
QUADRATURE = 1e-4  # the accuracy that difference_power claims
PLAIN = WithinPersonDesign(5, 15)
CORRELATED = WithinPersonDesign(5, CorrelatedValues((15, 15), 0.8))


def planned(design, method="anova-post", **goal):
    sizes = plan_within_person(design, WithinPersonGoal(method=method, **goal))
    return next(size for size in sizes if size.method == method)


@pytest.mark.parametrize("case", R["plain"])
def test_a_paired_trial_has_the_size_and_power_of_power_t_test(case):
    design = WithinPersonDesign(case["effect"], case["sd"], periods=False)
    size = planned(design, alpha=case["alpha"], power=case["power"])
    assert (size.n_total, size.n_per_sequence) == (math.ceil(case["paired"]), None)
    assert planned(design, alpha=case["alpha"], people=12).power == pytest.approx(case["paired_power_of_12"])


@pytest.mark.parametrize("case", R["plain"])
def test_a_crossover_has_those_of_comparing_two_sequences_period_differences(case):
    design = WithinPersonDesign(case["effect"], case["sd"])
    size, each = planned(design, alpha=case["alpha"], power=case["power"]), math.ceil(case["per_sequence"])
    assert (size.n_total, size.n_per_sequence) == (2 * each, each)
    assert planned(design, alpha=case["alpha"], people=12).power == pytest.approx(case["crossover_power_of_12"])


@pytest.mark.parametrize("case", R["other"])
def test_margins_and_the_baselines_adjustment_have_the_power_that_r_integrates(case):
    design = WithinPersonDesign(case["effect"], 1, periods=case["sequences"] == 2, margin=case["margin"] or None)
    designs = [design]
    if case["sides"] == 1:
        designs = [replace(design, better="higher"), replace(design, effect=-design.effect, better="lower")]
    if case["sides"] == 2:
        designs = [replace(design, hypothesis="equivalence")]
    for each in designs:
        size = planned(each, "ancova1" if case["adjusted"] else "anova-post", people=case["people"])
        assert size.power == pytest.approx(case["power"], abs=QUADRATURE)


def test_two_sds_and_a_correlation_give_the_sd_of_a_difference():
    covariance = np.array([[4, 0.6 * 2 * 3], [0.6 * 2 * 3, 9]])
    sd = math.sqrt([-1, 1] @ covariance @ [-1, 1])
    found = planned(WithinPersonDesign(1, CorrelatedValues((2, 3), 0.6)), people=20)
    assert found.power == pytest.approx(planned(WithinPersonDesign(1, sd), people=20).power)


def test_dropouts_are_added_to_each_sequence():
    completers = math.ceil(R["plain"][0]["per_sequence"])
    assert planned(PLAIN, dropout=0.2).n_total == 2 * math.ceil(completers / 0.8)
    assert planned(PLAIN, dropout=0.25, people=16).power == pytest.approx(R["plain"][0]["crossover_power_of_12"])


@pytest.mark.parametrize(
    ("name", "method"),
    [("Small crossover", "ancova1"), ("Small paired trial", "anova-post"), ("Non-inferiority", "anova-post")],
)
def test_simulated_trials_of_the_planned_size_reach_their_power(name, method):
    trials, design = 400, PLANS[name][0]
    size = planned(design, method)
    error = math.sqrt(size.power * (1 - size.power) / trials)
    assert reached(design, size, trials) == pytest.approx(size.power, abs=3 * error)


@pytest.mark.parametrize("periods", [True, False])
@pytest.mark.parametrize("method", ["ancova1", "anova-post"])
def test_the_protocol_gives_the_df_that_the_analysis_takes(method, periods):
    design, goal = replace(PLAIN, periods=periods), WithinPersonGoal(method=method, people=12)
    trial = drawn(design, 12, 0, 0, np.random.default_rng(1))
    df = analyse_trial(trial, design.outcome, Plan((method,), method)).primary.headline.df
    document = within_person_document(design, goal, plan_within_person(design, goal))
    assert f"on n − {12 - df:g} degrees of freedom" in document.sections[1].blocks[0].text


def test_a_small_trial_is_told_what_chance_dropout_costs():
    design, goal = WithinPersonDesign(1.4, 1), WithinPersonGoal(dropout=0.2, method="anova-post", people=10)
    size = planned(design, dropout=0.2, people=10)
    assert power_with_chance_dropout(design, goal, size) == pytest.approx(R["chance_dropout"], abs=QUADRATURE)
    assert f"the power is {int(100 * R['chance_dropout'])}%" in within_person_cautions(design, goal, size)[0]


def test_a_parallel_trial_is_sized_only_from_the_sd_between_people():
    assert parallel_total(CORRELATED, WithinPersonGoal()) == 2 * math.ceil(R["parallel_arm"])
    assert parallel_total(PLAIN, WithinPersonGoal()) is None
    assert parallel_total(CORRELATED, WithinPersonGoal(people=20)) is None


@pytest.mark.parametrize(
    ("design", "people", "words"),
    [(PLAIN, 10, None), (PLAIN, 8, "Under 10 people"), (CORRELATED, 30, "0.8 is optimistic"), (CORRELATED, 300, None)],
)
def test_few_people_or_a_high_correlation_get_a_caution(design, people, words):
    cautions = within_person_cautions(design, WithinPersonGoal(), planned(design, people=people))
    assert [words in each for each in cautions] == ([True] if words else [])


@pytest.mark.parametrize(
    ("design", "goal", "words"),
    [
        (replace(PLAIN, arms=3), {}, "two treatments only"),
        (replace(PLAIN, cluster_size=10), {}, "with clusters"),
        (replace(PLAIN, spread=0), {}, "above zero"),
        (replace(PLAIN, spread=math.nan), {}, "above zero"),
        (replace(PLAIN, spread=CorrelatedValues((15, -15), 0.5)), {}, "above zero"),
        (replace(PLAIN, spread=CorrelatedValues((15, 15), 1)), {}, "between −1 and 1"),
        (replace(PLAIN, effect=math.nan), {}, "must be a number"),
        (replace(PLAIN, effect=0), {}, "effect of zero"),
        (replace(PLAIN, effect=1e-4), {}, "would not do"),
        (replace(PLAIN, margin=5, better="lower"), {}, "at or beyond the margin"),
        (replace(PLAIN, margin=8), {}, "needs a direction"),
        (PLAIN, {"ratio": 2}, "no allocation ratio"),
        (PLAIN, {"power": 80}, "such as 0.8"),
        (PLAIN, {"people": 25}, "Enter 24 or 26"),
        (PLAIN, {"people": 0}, "from 6 to"),
        (PLAIN, {"people": 6, "dropout": 0.1}, "from 8 to"),
        (PLAIN, {"method": "anova-change"}, "Choose ANCOVA I or ANOVA on follow-up"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(design, goal, words):
    with pytest.raises(SettingsError, match=words):
        planned(design, **goal)


@pytest.mark.parametrize("margin", [None, 1e-9, 1, 1e9])
@pytest.mark.parametrize("alpha", [1e-6, 0.05, 0.5])
def test_power_never_falls_as_people_are_added_however_extreme_the_plan(alpha, margin):
    for effect in (0, 1e-9, 0.5, 40, 3000, 9e5):
        design = WithinPersonDesign(effect, 1, periods=False, margin=margin, better="higher")
        for method in ("ancova1", "anova-post"):
            powers = [planned(design, method, alpha=alpha, people=n).power for n in (3, 4, 10, 1000, 10_000_000)]
            assert np.diff([0, *powers, 1]).min() > -QUADRATURE
