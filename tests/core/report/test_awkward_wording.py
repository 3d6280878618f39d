"""Sentences that hold for a tidy trial must still hold for an awkward one."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from reports import CLINICS, VISITS, block_of, pain, words_of
from support import DROPOUT, findings_of, random_trial, settings_for

ANCOVA = Plan(methods=("ancova1",))


@pytest.fixture(scope="module")
def empty_visit():
    frame = pd.read_csv(VISITS).assign(country="UK")
    frame.loc[frame.arm == "Exercise", "pain_6m"] = np.nan
    plan = Plan(methods=("ancova1", "mmrm"), fill_baseline=True)
    return pain(plan, frame.to_csv(index=False), {"factors": ("country",)})


@pytest.mark.parametrize(
    "sentence",
    [
        "The 2 arms with data alike",
        "“Exercise” has nobody at 6 months",
        "leaves out 68 who have no value at the primary visit",
        "“country” has only one level",
        "At visits where several arms could be compared, confidence intervals and p-values were adjusted by Dunnett's",
        "Only baseline and 6 weeks",
    ],
)
def test_an_arm_with_nobody_at_the_primary_visit(empty_visit, sentence):
    assert sentence in words_of(empty_visit)


def test_baseline_differences_are_chance_only_among_everyone_randomized():
    kept = pain(ANCOVA, roles={"filters": (Filter("site", ("North", "South")),)})
    assert "because allocation was randomized" in words_of(pain(ANCOVA), "baseline")
    assert "because allocation was randomized" not in words_of(kept, "baseline")
    assert "like those of others in their arm, after allowing for baseline" in words_of(kept, "summary")


def test_a_primary_analysis_without_a_result_is_not_the_one_to_report():
    roles = {"control": "Usual care", "all_arms": True, "cluster": "clinic"}
    text = words_of(findings_of(CLINICS, settings_for(Outcome("sbp_0", "sbp_12m"), Plan(missing="impute"), **roles)))
    assert "has no result. Do not choose another" in text
    assert not any(
        words in text for words in ("the one to report", "we also used", "because allocation was randomized")
    )


def test_the_table_of_methods_says_which_rows_were_weighted():
    plan = Plan(methods=("ancova1", "crm"), missing="weight", imputations=5)
    findings = findings_of(DROPOUT, settings_for(Outcome("pre", "post"), plan))
    assert "For ANCOVA I, missing follow-up values were handled by inverse probability" in words_of(findings, "methods")
    assert "was imputed for" not in words_of(findings, "manuscript")  # those left out have just been counted
    assert "different assumption" not in words_of(findings, "missing")  # most rows assume missing at random


def test_one_visits_column_does_not_name_the_whole_outcome():
    content = pd.read_csv(VISITS).rename(columns={"pain_6w": "w6", "pain_6m": "w26"}).to_csv(index=False)
    findings = pain(ANCOVA, content, visits=("w6", "w26"), followup="w26")
    assert block_of(findings, "profiles").title == "Mean outcome over time"


def test_table_1_counts_a_yes_no_baseline():
    frame = random_trial(1).assign(pre=np.arange(50) % 2, post=np.arange(50) % 3 // 2)
    table = block_of(findings_of(frame.to_csv(index=False), settings_for(Outcome("pre", "post"), ANCOVA)), "Baseline")
    assert table.rows[0][0].text == "Outcome: 1, n (%)"
    assert sum(cell.numbers[0] for cell in table.rows[0][1:]) == 25


@pytest.mark.parametrize(
    ("lowest", "title"), [(0, "Outcome: proportion with “1” over time"), (1, "Mean outcome over time")]
)
def test_the_figure_of_a_yes_no_outcome_shows_proportions_when_coded_0_and_1(lowest, title):
    frame = random_trial(1).assign(pre=lowest + np.arange(50) % 2, post=lowest + np.arange(50) % 3 // 2)
    findings = findings_of(frame.to_csv(index=False), settings_for(Outcome("pre", "post"), ANCOVA))
    assert block_of(findings, "profiles").title == title


def test_equal_arms_have_no_smaller_one():
    frame = random_trial(1).groupby("arm").head(8)
    findings = findings_of(frame.to_csv(index=False), settings_for(Outcome("pre", "post"), ANCOVA))
    assert "Each arm has only 8 people" in words_of(findings)


def test_a_nameless_event_needs_no_introduction():
    frame = random_trial(1).assign(pre=np.arange(50) % 2, post=np.arange(50) % 11 // 10)
    text = words_of(findings_of(frame.to_csv(index=False), settings_for(Outcome("pre", "post", event="1"))))
    assert text.startswith("The proportion with the outcome “1” was")
    assert "The event (“1”) occurred in" in text
    assert "logistic regression (Logistic regression)" not in text
