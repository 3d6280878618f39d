"""Table 1's tests of balance, and its row for each kind of baseline. answers.R gives R's figures."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from reports import PAIN, VISITS, block_of, pain, words_of
from support import findings_of, settings_for

R = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))["balance"]
ASKED = Plan(("ancova1",), balance_tests=True)
TWO_ARMS = {"treatments": ("Exercise",)}


def trial():
    frame = pd.read_csv(VISITS)
    return frame.assign(older=np.where(frame.age > 50, "yes", "no"), young=(frame.age < 33) * 1, all_one="A")


def balance_of(plan=ASKED, frame=None, **roles):
    return pain(plan, (trial() if frame is None else frame).to_csv(index=False), roles)


def table_1(findings):
    return block_of(findings, "Baseline characteristics")


def of_outcomes(frame, *outcomes, plan=ASKED):
    settings = settings_for(plan=replace(plan, methods=("default",)), control="Usual care", all_arms=True)
    return findings_of(frame.to_csv(index=False), replace(settings, outcomes=outcomes))


@pytest.mark.parametrize(
    ("answer", "test", "plan", "roles"),
    [
        ("welch-f", "welch-f", ASKED, {}),
        ("welch-t", "welch-t", ASKED, TWO_ARMS),
        ("kruskal-wallis", "kruskal-wallis", replace(ASKED, primary="rank-post"), {}),
        ("chi-square", "chi-square", ASKED, {"factors": ("site",)}),
        ("uncorrected", "chi-square", ASKED, {"table1": ("older",), **TWO_ARMS}),
        ("fisher", "fisher", ASKED, {"covariates": ("young",), **TWO_ARMS}),
    ],
)
def test_each_kind_of_row_gets_its_test_as_r_gives_it(answer, test, plan, roles):
    row = findings_json(balance_of(plan, **roles))["balance_tests"][-1]
    assert row["test"] == test
    assert [row[key] for key in ("statistic", "df1", "df2", "p") if row[key] is not None] == pytest.approx(R[answer])


def test_a_skewed_column_is_tested_by_ranks():
    frame = trial().assign(crp=lambda each: np.exp(each.pain_0 / 5))
    test = balance_of(frame=frame, table1=("crp",)).analyses[0].balance_tests[-1].result
    assert (test.test, test.p) == ("kruskal-wallis", pytest.approx(R["kruskal-wallis"][-1]))


def test_a_whole_factor_has_one_p_on_its_first_row():
    frame = trial()
    frame.loc[0, "older"] = None
    findings = balance_of(frame=frame, factors=("site",), table1=("older", "age"))
    table = table_1(findings)
    assert [bool(row[-1].text) for row in table.rows] == [1, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]
    assert [table.rows[index][-1].numbers[0] for index in (0, 2)] == pytest.approx(
        [R["welch-f"][-1], R["chi-square"][-1]]
    )
    assert "Welch's F test for means and Pearson's chi-square test for counts" in table.footnotes[0]
    assert "CONSORT advises against these tests" in table.footnotes[0]
    assert "no p-values" not in table.footnotes[0]
    assert "Baseline characteristics were compared between the arms by Welch's F" in words_of(findings, "manuscript")


def test_they_are_off_by_default():
    findings = balance_of(Plan(("ancova1",)))
    assert findings_json(findings)["balance_tests"] == []
    assert table_1(findings).headings[-1].text != "p"


def test_a_row_that_has_no_test_or_a_rough_one_says_why():
    frame = trial().assign(dose=lambda each: np.where(each.arm == "Exercise", 2.5, each.age))
    table = table_1(balance_of(frame=frame, table1=("all_one", "young", "dose")))
    assert [row[-1].numbers[0] is None for row in table.rows[2:] if row[-1].text] == [True, False, True]
    assert [note[:32] for note in table.footnotes[1:]] == [
        "[a] There is no test, because ev",
        "[b] A count expected by chance i",
        "[c] There is no test, because an",
    ]


def test_with_clusters_there_are_none():
    findings = balance_of(cluster="age")
    assert [row["p"] for row in findings_json(findings)["balance_tests"]] == [None]
    assert table_1(findings).headings[-1].text != "p"
    assert "There are no p-values. Tests of balance take people as independent" in table_1(findings).footnotes[0]
    assert "were compared between the arms" not in words_of(findings, "manuscript")


def test_the_baseline_of_an_outcome_of_ranks_is_a_median():
    frame = trial()
    table = table_1(balance_of(Plan(primary="win")))
    quartiles = frame[frame.arm == "Usual care"].pain_0.quantile([0.5, 0.25, 0.75])
    assert table.rows[0][0].text == "Pain, median (IQR)"
    assert table.rows[0][1].numbers == pytest.approx(tuple(quartiles))
    assert "analysed by ranks" in table.footnotes[0]


def test_a_responder_and_its_number_share_one_baseline():
    relief = replace(PAIN, label="Relief", responder=Responder("fall", 10))
    frame = trial().dropna(subset="pain_0")
    assert [row[0].text for row in table_1(of_outcomes(frame, relief, PAIN)).rows] == ["Pain, mean (SD)"]
    assert [row[0].text for row in table_1(of_outcomes(frame, relief)).rows] == ["Measurement behind Relief, mean (SD)"]


def test_a_yes_no_baseline_is_a_count_of_the_event_even_if_nobody_had_it():
    frame = trial().assign(later=lambda each: np.where(each.id % 2, "yes", "no"), never="no", nor="no")
    frame = frame.assign(second=frame.later, third=frame.later, fourth=frame.later)
    outcomes = [
        Outcome("older", "later", label="Pain", event="no"),
        Outcome("never", "second", label="Rash", event="yes"),
        Outcome("nor", "third", label="Nausea", event="yes"),
        Outcome("age", "fourth", label="Falls", event="yes"),
    ]
    rows = table_1(of_outcomes(frame, *outcomes)).rows
    assert [(row[0].text, row[1].numbers[0]) for row in rows] == [
        ("Pain: no, n (%)", sum(frame.older[frame.arm == "Usual care"] == "no")),
        ("Rash: yes, n (%) [a]", 0),
        ("Nausea: yes, n (%) [a]", 0),
        ("Baseline value for Falls, mean (SD)", pytest.approx(frame.age[frame.arm == "Usual care"].mean())),
    ]


def test_welchs_test_of_values_that_nearly_all_tie_is_cautioned():
    frame = trial().assign(code=lambda each: each.young + 1)
    baseline, code = balance_of(frame=frame, covariates=("code",), **TWO_ARMS).analyses[0].balance_tests
    assert baseline.result.caution is None
    assert "far too small" in code.result.caution
