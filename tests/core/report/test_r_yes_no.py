"""The R script of yes/no outcomes, and of values that were filled in once."""

import numpy as np
import pandas as pd
import pytest

from in_r import assert_agreement, compared_in_r
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import RULES, Responder
from yes_no_trials import FACTORIAL, FOUR_ARMS, counted_trial, event, findings_for, pain_trial, responder

VISITS = ("early", "post")
MARGIN = {"margin": 0.15, "better": "higher"}
FEW_DRAWS = 20  # for the comparison of approaches, where the test is about something else


def with_gaps(frame):
    return frame.assign(pre=frame.pre.mask(frame.index % 17 == 3), age=frame.age.mask(frame.index % 19 == 5))


def exact_figures(findings, folder):
    figures = compared_in_r(findings, folder)
    assert not figures.note.str.contains("failed").any(), set(figures.note)
    figures = figures[~figures.note.str.contains("random")]
    assert_agreement(figures)
    return figures[figures.note == ""].index


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_r_carries_values_forward(tmp_path, scale):
    plan = Plan(methods=("ancova1", "anova-change", "anova-post"), missing="locf", imputations=FEW_DRAWS)
    outcome = Outcome("pre", "post", visits=VISITS, scale=scale)
    findings = findings_for(with_gaps(pain_trial()), outcome, plan, covariates=("age",), subgroup="sex")
    assert sum(findings.analyses[0].primary.record.filled_once) > 10
    found = exact_figures(findings, tmp_path)
    assert {"1 locf: ancova1 hc2 visit 2 se", "1 subgroup 2 se"} <= set(found)


@pytest.mark.parametrize("primary", ["logistic", "proportions"])
@pytest.mark.parametrize("hypothesis", ["non-inferiority", "equivalence"])
def test_every_pair_of_arms_with_a_margin_and_subgroups(tmp_path, primary, hypothesis):
    outcome, plan = responder(visits=VISITS, hypothesis=hypothesis, **MARGIN), Plan(primary=primary, level=0.9)
    roles = {"compare": "pairs", "covariates": ("age",), "factors": ("site",), "subgroup": "sex"}
    found = exact_figures(findings_for(with_gaps(pain_trial(FOUR_ARMS[:3])), outcome, plan, **roles), tmp_path)
    for part, number in {"ci_low_adjusted": 30, "p_fisher": 6, "margin p": 3, "subgroup . ci_low": 6}.items():
        assert found.str.contains(f"^1 .*{part}").sum() == number, part  # later ones stand beside it


@pytest.mark.parametrize(("events", "needed"), [(15, 5), (5, None)])
def test_r_repeats_the_number_needed_to_treat(tmp_path, events, needed):
    figures = compared_in_r(findings_for(counted_trial((5, 50), (events, 50)), event()), tmp_path)
    assert_agreement(figures)
    assert [figures.r.get(f"1 {fit} nnt") for fit in ("logistic hc2", "proportions")] == [needed, needed]
    assert figures.index.str.contains("nnt_at_").sum() == 4


@pytest.mark.parametrize("rule", RULES)
def test_r_applies_each_rule_to_the_numbers(tmp_path, rule):
    frame = pain_trial(size=70)
    if rule.startswith("rise"):
        frame = frame.assign(post=(2 * frame.pre - frame.post).round(1))
    frame.loc[0, "pre"] = 0
    threshold = 25 if "percent" in rule else 2 if RULES[rule].of_change else 6
    found = exact_figures(findings_for(frame, responder(Responder(rule, threshold))), tmp_path)
    assert found.str.contains("events_treatment").sum() == 5
    assert pd.read_csv(tmp_path / "my analysis-data.csv").followup1_1.nunique() > 30


@pytest.mark.parametrize("missing", ["locf", "no-event"])
@pytest.mark.parametrize("outcome", [responder(visits=VISITS), event("pre")], ids=["responder", "event"])
def test_a_yes_no_outcome_is_filled_in_once(tmp_path, missing, outcome):
    plan = Plan(missing=missing, imputations=2)
    findings = findings_for(with_gaps(pain_trial()), outcome, plan, covariates=("age",), subgroup="sex")
    assert exact_figures(findings, tmp_path).str.contains(f"{missing}: logistic.* se").sum() == 1


def test_a_factorial_trial_with_a_level_that_has_one_value(tmp_path):
    frame = pain_trial(FOUR_ARMS, size=55, dropout=0)
    frame.loc[:8, ["site", "cured"]] = "East", "Yes"
    findings = findings_for(frame, event("pre", **MARGIN), Plan(holm=True), factors=("site", "sex"), **FACTORIAL)
    found = exact_figures(findings, tmp_path)
    assert (found.str.contains("logistic.* se").sum(), found.str.contains("holm").sum()) == (9, 4)


def test_clusters_with_a_margin_and_subgroups(tmp_path):
    roles = {"cluster": "clinic", "factors": ("site",), "subgroup": "sex"}
    findings = findings_for(pain_trial(FOUR_ARMS[:3], size=72), responder(**MARGIN), **roles)
    found = exact_figures(findings, tmp_path)
    assert (found.str.contains("logistic cr2.* df").sum(), found.str.contains("subgroup . df").sum()) == (6, 4)


@pytest.mark.parametrize("counts", [[(0, 20), (0, 31), (31, 31), (3, 9)], [(12, 12), (7, 7), (0, 5), (1, 400)]])
def test_arms_with_no_events_or_nothing_else(tmp_path, counts):
    findings = findings_for(counted_trial(*counts), event(hypothesis="equivalence", **MARGIN), compare="pairs")
    found = exact_figures(findings, tmp_path)
    assert (found.str.contains("p_pearson").sum(), found.str.contains("margin p").sum()) == (6, 6)


@pytest.mark.parametrize(("scale", "missing", "delta"), [("difference", "jump", 2.0), ("ratio", "impute", 0.3)])
def test_a_responder_over_imputations(tmp_path, scale, missing, delta):
    outcome = responder(visits=VISITS, scale=scale, delta=delta)
    plan = Plan(methods=("logistic",), missing=missing, imputations=100)
    figures = compared_in_r(findings_for(with_gaps(pain_trial(size=60)), outcome, plan, covariates=("age",)), tmp_path)
    # A ratio's error is that of its log.
    is_ratio = figures.index.str.contains("ratio.* estimate")
    figures.loc[is_ratio, ["r", "prepost"]] = np.log(figures.loc[is_ratio, ["r", "prepost"]])
    assert_agreement(figures)
    assert figures.note[figures.index.str.endswith(" se")].str.contains("random").sum() == 9


def test_a_script_with_nothing_to_compare_still_runs(tmp_path):
    frame = counted_trial((0, 12), (5, 12)).assign(clinic=np.arange(24) // 2)
    findings = findings_for(frame, event(), cluster="clinic")
    assert not compared_in_r(findings, tmp_path).index.str.contains("logistic").any()
    assert "is unavailable" in (tmp_path / "my analysis.R").read_text()
