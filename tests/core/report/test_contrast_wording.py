"""The report and the R script of every pair, of named contrasts and of a factorial."""

import re

import pandas as pd
import pytest

from in_r import assert_agreement, compared_in_r
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Pool
from prepost_core.report.document_builder import build_document
from reports import CLINICS, FACTORIAL, block_of, doses, factorial_trial, pain, shown, tables_of, words_of
from support import findings_of, settings_for

NAMED = {
    "pools": (Pool("Any exercise", ("Exercise", "Exercise and CBT")),),
    "contrasts": (("Any exercise", "Usual care"), ("Exercise", "Exercise and CBT")),
}


def factorial(plan=None, frame=None, **outcome):
    frame = factorial_trial() if frame is None else frame
    pools = tuple(Pool(name, tuple(arms)) for name, arms in FACTORIAL["pool"].items())
    settings = settings_for(
        Outcome("pre", "post", **outcome), plan, pools=pools, contrasts=tuple(FACTORIAL["contrast"])
    )
    return findings_of(frame.to_csv(index=False), settings)


def test_every_pair_is_in_the_finding_with_tukeys_figures_and_the_plain_ones_beside_them():
    findings = pain(roles={"compare": "pairs"})
    text, last = words_of(findings, "summary"), findings.analyses[0].treatments[2].primary
    assert (
        f"{shown(-last.estimate)} lower with Exercise and CBT than with Exercise "
        f"(95% CI {shown(-last.ci_low_adjusted)} lower to {shown(last.ci_high_adjusted)} higher"
    ) in text
    assert "Comparing three pairs of arms gives three chances of a false finding" in text
    assert f"and CBT than with Exercise (95% CI {shown(-last.ci_high)} to {shown(-last.ci_low)} lower" in text
    assert "by Tukey's method with Kramer's extension" in words_of(findings, "manuscript")
    assert "Dunnett" not in words_of(findings, "summary", "results", "over-time", "manuscript", "primary", "methods")
    assert build_document(findings).title == "Pain: all pairs of three arms"


def test_table_2_gives_each_pair_a_row_beneath_the_arms():
    findings = pain(roles={"compare": "pairs"})
    (table,) = tables_of(findings, "results")
    primary = [table.texts()[1 + row] for row in table.emphasised]
    assert [row[1] for row in primary[2:]] == [
        "Exercise and CBT",
        "Exercise vs Usual care",
        "Exercise and CBT vs Usual care",
        "Exercise and CBT vs Exercise",
    ]
    assert primary[-1][5].startswith(shown(findings.analyses[0].treatments[2].primary.estimate))


def test_named_contrasts_define_their_pools_and_say_that_nothing_adjusts_them():
    findings = pain(roles=NAMED | {"subgroup": "site"}, better="lower", margin=10)
    for section in ("summary", "results"):
        text = words_of(findings, section)
        assert "“Any exercise” pools Exercise, and Exercise and CBT. A pool is the plain average" in text
        assert "The intervals and p-values were not adjusted for making 2 comparisons." in text
    methods = words_of(findings, "manuscript")
    assert "With equal weight given to each arm, “any exercise” combined exercise, and exercise and CBT." in methods
    assert "No adjustment was made for multiple comparisons across treatment contrasts or time points." in methods
    assert "Exercise is worse than Exercise and CBT by the margin of" in words_of(findings, "summary")
    assert "not for a pool" in words_of(findings, "subgroups")


@pytest.mark.parametrize(("scale", "operator", "decimals"), [("difference", "minus", 1), ("ratio", "over", 3)])
def test_a_factorial_gives_its_interaction_apart_from_the_finding(scale, operator, decimals):
    findings = factorial(scale=scale)
    finding, interaction = next(build_document(findings).blocks()), findings.analyses[0].treatments[2].primary
    assert "interaction" not in finding.text
    text = words_of(findings, "summary")
    assert (
        f"The interaction (the effect of Any A with Any B, {operator} its effect with No B) was "
        f"{shown(interaction.estimate, decimals)} (95% CI {shown(interaction.ci_low, decimals)} to"
    ) in text
    assert "assumes that the interaction is small" in text
    assert "twice as wide" in text
    assert [name for _, name in block_of(findings, "arms").y.ticks] == ["Any B vs No B", "Any A vs No A"]
    assert "2×2 factorial" in words_of(findings, "manuscript")


def test_r_repeats_every_pair_under_each_kind_of_model(tmp_path):
    plan = Plan(("ancova1", "ancova2", "mmrm"), covariance=("pooled",), sensitivity=True, imputations=40)
    findings = pain(plan, roles={"compare": "pairs", "subgroup": "site"}, better="lower", margin=4)
    figures = compared_in_r(findings, tmp_path)
    assert min(assert_agreement(figures)) > 60
    assert "1 ancova2 ahc visit 3 comparison 3 p_adjusted" in figures.index


def test_r_repeats_pools_in_clusters(tmp_path):
    arms = sorted(set(pd.read_csv(CLINICS).arm) - {"Usual care"})
    roles = {"control": "Usual care", "cluster": "clinic", "pools": (Pool("Any", tuple(arms)),)}
    settings = settings_for(Outcome("sbp_0", "sbp_12m"), **roles, contrasts=(("Any", "Usual care"), tuple(arms)))
    exact, close = assert_agreement(compared_in_r(findings_of(CLINICS, settings), tmp_path))
    assert (exact > 30, close > 10) == (True, True)


def test_r_repeats_a_factorial_with_holm_and_the_bootstrap(tmp_path):
    plan = Plan(("ancova1", "ancova2"), variance=("default", "bootstrap"), resamples=500, holm=True, standardised=True)
    figures = compared_in_r(factorial(plan), tmp_path)
    assert assert_agreement(figures)[0] > 40
    assert {"1 ancova1 hc2 comparison 3 df", "1 comparison 2 holm p"} <= set(figures.index)


def test_what_is_of_all_the_arms_is_not_said_of_one_contrast():
    findings = pain(roles={"contrasts": NAMED["contrasts"][1:]})
    text = words_of(findings, "summary", "over-time", "manuscript", "methods")
    assert "the overall difference between arms" in text.casefold()
    assert not re.search("effect (differs|appears to differ|changed)|Same effect", text)
    assert "people in the 3 arms of the model" in text
    assert "All arms were analysed in one model." in text


@pytest.mark.parametrize(("contrast", "cautioned"), [(0, False), (1, True)])
def test_a_shift_that_also_moves_the_side_compared_against_gets_a_caution(contrast, cautioned):
    roles = NAMED | {"contrasts": (NAMED["contrasts"][contrast],)}
    findings = pain(Plan(("ancova1",), missing="impute", imputations=5), roles=roles, delta=5.0)
    assert ("can strengthen a comparison" in words_of(findings, "summary")) == cautioned


def test_many_pairs_are_left_to_the_table():
    findings = findings_of(doses(6).to_csv(index=False), settings_for(plan=Plan(("ancova1",)), compare="pairs"))
    text = words_of(findings, "summary")
    assert text.startswith("The outcome at follow-up has 15 comparisons, which the table of results gives")
    assert "95% CI" not in text
    assert len(tables_of(findings, "results")[0].rows) == 6 + 6 + 15


def test_the_interaction_of_a_yes_no_outcome_is_in_percentage_points_like_its_main_effects():
    frame = factorial_trial()
    findings = factorial(frame=frame.assign(post=(frame.post > 46) * 1))
    points = 100 * findings.analyses[0].treatments[2].primary.estimate
    assert f"with No B) was {shown(points, 0)} percentage points" in words_of(findings, "summary")
