"""The repeated-measures ANOVA and the mixed model's test. answers.R gives R's figures."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.plan import Plan
from reports import VISITS, pain
from support import random_trial, run

R = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))
COLUMNS = ["pain_0", "pain_6w", "pain_3m", "pain_6m"]


def asked(methods=("ancova1",), **options):
    return Plan(methods, group_by_time=True, **options)


def of_frame(frame, plan=None, **options):
    return pain(plan or asked(), frame.to_csv(index=False), **options).analyses[0].group_by_time


@pytest.mark.parametrize(
    ("case", "missing", "scale"),
    [
        ("as measured", "complete", "difference"),
        ("as measured", "impute", "difference"),
        ("ratio", "complete", "ratio"),
        ("locf", "locf", "difference"),
    ],
)
def test_three_unequal_arms_agree_with_car(case, missing, scale):
    plan = asked(missing=missing, imputations=5, fill_baseline=True)
    found = pain(plan, scale=scale).analyses[0].group_by_time
    anova = found.anova
    figures = {
        "n": [found.record.analysed],
        "squares": [term.squares for term in anova.terms],
        "error_squares": [term.error_squares for term in anova.terms],
        "f": [term.plain.f for term in anova.terms],
        "p": [term.plain.p for term in anova.terms],
        "epsilon": [anova.time.epsilon],
        "p_corrected": [anova.time.p, anova.arm_by_time.p],
        "mauchly_w": [anova.mauchly.w],
        "mauchly_p": [anova.mauchly.p],
    }
    assert figures == {key: pytest.approx(values, rel=1e-8, abs=0) for key, values in R[case].items()}


@pytest.mark.parametrize("seed", range(3))
def test_with_two_times_it_is_the_t_test_of_the_changes(seed):
    frame = random_trial(seed, control=3 + 10 * seed, treatment=4)
    found = run(frame, group_by_time=True, population="homogeneous").group_by_time
    t = stats.ttest_ind(*(arm.post - arm.pre for _, arm in frame.groupby("arm")))
    term = found.anova.arm_by_time
    assert (term.plain.f, term.p) == pytest.approx((t.statistic**2, t.pvalue))
    assert term.eta_squared == pytest.approx(t.statistic**2 / (t.statistic**2 + t.df))
    assert (term.epsilon, term.p_corrected, found.anova.mauchly) == (None, None, None)
    assert found.mixed[0].result.p == pytest.approx(t.pvalue)


def test_on_complete_data_the_mixed_test_with_compound_symmetry_is_the_anovas():
    found = of_frame(pd.read_csv(VISITS).dropna(), asked(("rm",), covariance=("compound",)))
    assert vars(found.mixed[0].result) == pytest.approx(vars(found.anova.arm_by_time.plain))
    assert "Compound symmetry" in found.mixed[0].caution or "same spread" in found.mixed[0].caution


def test_with_a_pooled_covariance_it_is_hotellings_test_of_the_changes():
    frame = pd.read_csv(VISITS).dropna().query("arm != 'Exercise'")
    first, second = (np.diff(arm[COLUMNS]) for _, arm in frame.groupby("arm"))
    n, gap = len(frame), first.mean(axis=0) - second.mean(axis=0)
    pooled = sum((len(each) - 1) * np.cov(each.T) for each in (first, second)) / (n - 2)
    t_squared = gap @ np.linalg.solve(pooled, gap) * len(first) * len(second) / n
    test = of_frame(frame, asked(("rm",), covariance=("pooled",))).mixed[0].result
    assert (test.f, test.df1, test.df2) == pytest.approx((t_squared * (n - 4) / (3 * (n - 2)), 3, n - 4))


def test_a_shift_a_change_of_unit_and_the_order_of_rows_change_no_p():
    frame = pd.read_csv(VISITS)
    other = frame.assign(**{name: 1e6 + 1e-2 * frame[name] for name in COLUMNS}).iloc[::-1]
    first, second = ([term.p for term in of_frame(each).anova.terms] for each in (frame, other))
    assert second == pytest.approx(first, rel=1e-5, abs=0)


def test_json_has_the_mixed_test_only_if_rm_is_listed_with_kenward_roger():
    rows = findings_json(pain(asked(("default",), covariance=("default", "pooled"))))["group_by_time"]
    assert [(row["model"], row["test"], row["n"], row.get("covariance")) for row in rows] == [
        *(("rm-anova", test, 92, None) for test in ("arm", "time", "arm-by-time")),
        ("rm", "arm-by-time", 132, "by-arm"),
        ("rm", "arm-by-time", 132, "pooled"),
    ]
    assert [(row["df1"], row["df2"]) for row in rows[:3]] == [(2, 89), (3, 267), (6, 267)]
    assert [row["mauchly_w"] is None for row in rows] == [True, False, False, True, True]
    assert len(findings_json(pain(asked(("rm",), variance=("satterthwaite",))))["group_by_time"]) == 3
    assert findings_json(pain(Plan(("rm",))))["group_by_time"] == []


def test_ancova_stands_beside_it_though_it_was_not_listed():
    analysis = pain(asked(("rank-change",))).analyses[0]
    usual = pain(Plan(("ancova1",))).analyses[0]
    assert [row.headline for row in analysis.group_by_time.ancova] == [e.primary.headline for e in usual.treatments]
    assert {row.method for row in analysis.comparisons} == {"rank-change"}


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"baseline": None}, "this outcome has none"),
        ({"cluster": "age"}, "assumes that people are independent"),
        ({"responder": ("fall", 2)}, "yes/no"),
    ],
)
def test_a_design_that_can_have_none_says_why(options, reason):
    rows = run(group_by_time=True, **options).group_by_time.to_rows()
    assert [(row["f"], reason in row["unavailable"]) for row in rows] == [(None, True)] * 3


def test_too_few_people_with_every_value_leave_the_mixed_test_standing():
    frame = pd.read_csv(VISITS)
    kept = frame.dropna().groupby("arm").head(1).index
    for start, visit in enumerate(COLUMNS[1:]):
        frame.loc[frame.index[start::3].difference(kept), visit] = np.nan
    found = of_frame(frame, asked(("rm",), covariance=("pooled",)))
    assert found.anova.reason.startswith("Only 3 people have a value at every visit.")
    assert found.mixed[0].result.df1 == 6


def test_an_arm_with_nobody_complete_is_left_out():
    frame = pd.read_csv(VISITS)
    without = of_frame(frame[frame.arm != "Exercise"]).anova
    frame.loc[frame.arm == "Exercise", "pain_3m"] = np.nan
    found = of_frame(frame, asked(("rm",)))
    assert found.anova.terms == without.terms
    assert "Nobody in “Exercise”" in found.mixed[0].result.reason


def test_a_singular_covariance_costs_only_mauchlys_test():
    frame = pd.read_csv(VISITS).dropna()
    anova = of_frame(frame.assign(pain_6w=frame.pain_0 + 1, pain_3m=frame.pain_0 + 2)).anova
    assert anova.time.epsilon == pytest.approx(1 / 3)  # the lower bound: only one contrast varies
    assert "Mauchly's test needs more people" in anova.mauchly.reason


def test_changes_that_are_all_alike_leave_nothing_to_test():
    frame = random_trial(1).round(1)
    found = run(frame.assign(post=frame.pre + 0.1 + (frame.arm == "Drug")), group_by_time=True).group_by_time
    assert "everyone changed alike" in found.anova.reason


@pytest.mark.parametrize(
    ("sizes", "spread", "lost", "caution"),
    [
        ((40, 40), 1, 0, None),
        ((40, 20), 1, 0, "unequal in size"),
        ((40, 40), 3, 0, "vary much more"),
        ((40, 40), 1, 5, "leaves out 10 of 80"),
    ],
)
def test_it_cautions_where_it_is_known_to_mislead(sizes, spread, lost, caution):
    frame = random_trial(2, *sizes)
    noise = np.random.default_rng(0).normal(size=len(frame))
    frame["post"] = frame.pre + noise * np.where(frame.arm == "Drug", spread, 1)
    frame.loc[frame.groupby("arm").head(lost).index, "post"] = np.nan
    notes = [note for note in run(frame, group_by_time=True).notes if "repeated-measures ANOVA" in note]
    assert [caution in note for note in notes] == ([True] if caution else [])


@pytest.mark.parametrize("method", ["ancova1", "mmrm"])
def test_carrying_values_forward_always_brings_one_warning(method):
    notes = pain(asked((method,), missing="locf")).analyses[0].remarks
    assert [note.kind for note in notes if "never changed again" in note.text] == ["warning"]


@pytest.mark.parametrize(("sizes", "cautioned"), [((60, 20), True), ((60, 60), False)])
def test_skew_cautions_the_mixed_test_unless_it_cancels_between_the_arms(sizes, cautioned):
    frame = random_trial(3, *sizes)
    frame["post"] = frame.pre + np.random.default_rng(0).exponential(size=len(frame))
    analysis = run(frame, group_by_time=True, methods="rm,win", primary="win")
    assert bool(analysis.group_by_time.mixed[0].caution) == cautioned
    assert any("mixed model's test of group by time" in note for note in analysis.notes) == cautioned
