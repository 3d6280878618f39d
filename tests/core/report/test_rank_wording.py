"""What the report says of the rank methods. The figures are R's, from tests/reference/designs.json, or pandas'."""

import pandas as pd
import pytest

from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from reports import EIGHT, block_of, pain, tables_of, words_of
from support import REFERENCE, findings_of, settings_for


def crp(method, **outcome):
    outcome = Outcome("CRP_baseline", "CRP_12wk", label="CRP", unit="mg/L", method=method, **outcome)
    return findings_of(EIGHT, settings_for(outcome, arm="Group", control="Control", covariates=("Age",)))


def test_the_shift_leads_and_ancova_on_ranks_stands_beside_it():
    findings = crp("rank-change")
    text = words_of(findings, "summary")
    assert (
        "weeks (Mann-Whitney test) was −0.8 mg/L for Manual therapy versus Control (95% CI −2.5 to 0.5; p = 0.18)."
        in text
    )
    assert "which ANCOVA on ranks adjusts for. As a supplementary analysis, we used" in text
    assert "the win probability was 42% for Manual therapy" in text
    assert "a person in the Manual therapy arm has a higher value than a person in the Control arm" in text
    (beside,) = findings_json(findings)["beside"]
    assert beside["treatments"][0]["primary"]["estimate"] == pytest.approx(0.424211792)


@pytest.mark.parametrize(
    ("better", "words"),
    [
        ("higher", "42% for Manual therapy versus Control (95% CI 30% to 56%"),
        ("lower", "58% for Manual therapy versus Control (95% CI 44% to 70%"),
    ],
)
def test_the_win_probability_is_the_chance_of_doing_better(better, words):
    findings = crp("win", better=better)
    assert f"the win probability was {words}" in words_of(findings, "summary")
    assert "a person in the Manual therapy arm does better than" in words_of(findings, "summary")
    assert "0.42 (0.30 to 0.56)" in words_of(findings, "results")


def test_tables_and_figures_show_medians_and_quartiles():
    findings = crp("rank-post")
    control = pd.read_csv(EIGHT).query("Group == 'Control'").CRP_12wk.quantile([0.5, 0.25, 0.75]).tolist()
    (table,) = tables_of(findings, "results")
    column = table.texts()[0].index("Control,\nMedian (IQR)")
    assert table.rows[1][column].numbers == pytest.approx(control)
    chart = block_of(findings, "profiles")
    assert chart.title == "Median CRP over time"
    assert list(chart.layers[1].y) == pytest.approx(control[1:])
    assert "The median (interquartile range) CRP at 12 weeks was" in words_of(findings, "manuscript")


def test_the_exact_and_the_asymptotic_p_are_both_given():
    findings = findings_of(REFERENCE / "synthetic" / "small.csv", settings_for(plan=Plan(("rank-post",))))
    assert block_of(findings, "Mann-Whitney tests").texts()[1][-2:] == ["0.628", "0.596"]
    assert "Mann-Whitney p-values were exact" in words_of(findings, "manuscript")
    assert "intervals are approximate" not in words_of(findings)


def test_the_verdict_follows_p_when_ties_put_the_interval_on_zero():
    scores = {"Placebo": [1] * 20 + [2] * 25 + [3] * 5, "Drug": [1] * 10 + [2] * 27 + [3] * 13}
    content = "arm,post\n" + "".join(f"{arm},{each}\n" for arm, values in scores.items() for each in values)
    findings = findings_of(content, settings_for(Outcome(None, "post"), Plan(("rank-post",))))
    primary, text = findings.analyses[0].primary, words_of(findings, "summary")
    assert primary.ci_low == 0
    assert primary.p < 0.05
    assert "The test points to higher values with Drug than with Placebo, although the interval touches zero." in text
    assert "compatible" not in text
    assert not findings.analyses[0].beside


def test_several_arms_and_visits_have_bonferroni_and_no_average():
    findings = pain(Plan(("rank-change",)))
    text = words_of(findings, "summary", "results", "manuscript")
    assert "Each comparison used only its own two arms" in text
    assert "The Kruskal-Wallis test that all three arms are alike gave χ²(2)" in text
    assert "Bonferroni's method" in text
    assert "Dunnett" not in text
    assert "Average" not in text


def test_an_interval_that_ends_on_zero_is_read_on_its_one_side():
    settings = settings_for(Outcome(None, "Satisfaction"), Plan(("rank-post",)), arm="Group", control="Control")
    text = words_of(findings_of(EIGHT, settings), "summary")
    assert "(95% CI 0.0 to 1.0; p = 0.18)" in text
    assert "compatible with a tendency to higher values or no effect at all." in text
