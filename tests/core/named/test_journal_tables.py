"""Tables 1 and 2, and that of the changes, go into a journal as they are."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from reports import EIGHT, pain, tables_of
from support import findings_of, settings_for

DATA = pd.read_csv(EIGHT)


def measure(stem, **more):
    return Outcome(f"{stem}_baseline", f"{stem}_12wk", visits=(f"{stem}_6wk", f"{stem}_12wk"), **more)


def report(*outcomes, plan=Plan(), **roles):
    settings = settings_for(None, plan, arm="Group", control="Control", **roles)
    return findings_of(EIGHT, replace(settings, outcomes=outcomes))


@pytest.fixture(scope="module")
def three():
    outcomes = measure("Pain", label="Pain (VAS)", unit="cm"), measure("Walk", unit="m"), measure("ODI")
    return report(*outcomes, table1=("Age", "Sex"))


def test_table_2_heads_each_arm_once_and_marks_one_primary_row(three):
    (table,) = tables_of(three, "results")
    assert [(each.over, each.text) for each in table.headings[1:5]] == [
        (arm, text) for arm in ("Control", "Manual therapy") for text in ("n", "Mean (SD)")
    ]
    assert [(row[0].text, row[0].indent) for row in table.rows[:5]] == [
        ("Pain (VAS, cm)", 0),
        ("Baseline", 1),
        ("6 weeks", 1),
        ("12 weeks (primary)", 1),
        ("Walk (m)", 0),
    ]
    assert (list(table.subheadings), str(table.texts()).count("primary")) == ([0, 4, 8], 1)
    assert table.footnotes[0].endswith("No adjustment was made for multiple outcomes or time points.")


@pytest.mark.parametrize("section", ["results", "changes"])
def test_an_outcome_has_the_same_decimals_throughout(three, section):
    """The change in Walk at 6 weeks has a lower limit of 0.4, which once took a decimal of its own."""
    (table,) = tables_of(three, section)
    ends, found = [*table.subheadings[1:], len(table.rows)], []
    columns = [index for index, each in enumerate(table.headings) if "(" in each.text]
    for start, end in zip(table.subheadings, ends, strict=True):
        text = " ".join(row[column].text for row in table.rows[start:end] for column in columns)
        found.append({len(decimals) for decimals in re.findall(r"\d+\.?(\d*)", text)})
    assert found == [{2}, {0}, {1}]


def test_the_average_is_shown_only_if_it_is_primary(three):
    assert "Average" not in str([table.texts() for id in ("results", "changes") for table in tables_of(three, id)])
    assert "average" in {row["visit"] for row in findings_json(three)["comparisons"]}
    (table,) = tables_of(report(measure("Pain", average=True)), "results")
    assert table.rows[-1][0].text == "Average (primary)"


@pytest.mark.parametrize(("primary", "shown"), [("ancova1", False), ("mmrm", True)])
def test_the_number_analysed_has_a_column_only_if_it_is_not_the_n_beside_it(primary, shown):
    (table,) = tables_of(report(measure("Pain"), plan=Plan(primary=primary)), "results")
    assert ("Analysed" in table.texts()[0]) == shown


def test_the_ratio_scale_shows_geometric_means():
    (table,) = tables_of(report(measure("CRP", scale="ratio")), "results")
    values = DATA.CRP_12wk[DATA.Group == "Control"].dropna()
    assert table.headings[2].text.split() == ["Geometric", "mean", "(GSD)"]
    assert table.rows[-1][2].numbers == pytest.approx((stats.gmean(values), stats.gstd(values)))


def test_the_changes_of_several_outcomes_stand_side_by_side(three):
    (table,) = tables_of(three, "changes")
    pairs = DATA[DATA.Group == "Manual therapy"].dropna(subset="Pain_12wk")
    test = stats.ttest_rel(pairs.Pain_12wk, pairs.Pain_baseline)
    size, change, p, _ = (
        cell for cell, heading in zip(table.rows[2], table.headings, strict=True) if heading.over == "Manual therapy"
    )
    assert size.numbers == (len(pairs),)
    assert change.numbers[1:] == pytest.approx(tuple(test.confidence_interval()))
    assert p.numbers == pytest.approx((test.pvalue, test.statistic, test.df))


def test_table_1_indents_levels_beneath_their_factor(three):
    (table,) = tables_of(three, "baseline")
    assert [(row[0].text, row[0].indent) for row in table.rows[2:]] == [
        ("ODI, mean (SD)", 0),
        ("Age, mean (SD)", 0),
        ("Sex, n (%)", 0),
        ("F", 1),
        ("M", 1),
    ]
    assert list(table.subheadings) == [4]
    assert table.rows[5][1].numbers[0] == np.sum((DATA.Sex == "F") & (DATA.Group == "Control"))


@pytest.mark.parametrize(
    ("plan", "marked"),
    [
        (Plan(), ["Complete cases (primary)"]),
        (Plan(missing="impute"), ["Multiple imputation (primary)"]),
        (Plan(primary="mmrm"), ["Mixed model of follow-up values (primary)"]),
        (Plan(primary="rank-post"), []),
    ],
)
def test_the_sensitivity_table_marks_the_primary_row(plan, marked):
    findings = pain(replace(plan, sensitivity=True, imputations=5))
    table = tables_of(findings, "missing")[0]
    assert [table.rows[index][0].text for index in table.emphasised] == marked
    assert ("primary analysis is not among" in table.footnotes[0]) == (not marked)
    for index in table.emphasised:
        assert table.rows[index][3].numbers[0] == findings.analyses[0].primary.estimate
