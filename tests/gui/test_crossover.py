"""Trials in which each person had every treatment, from opening the file to reopening the study."""

import re

import pandas as pd
import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel
from scipy.stats import ttest_rel

from made_up_crossovers import by_visit, crossover
from prepost_gui.panels.sidebar import Sidebar
from prepost_gui.views.chart import ChartView
from support import REFERENCE, saved

TWO = REFERENCE / "synthetic" / "crossover-two.csv"
BY_R = -4.38875306, 1.55663092  # lm(post ~ treatment + factor(period) + pre + factor(id))
EVERY_TREATMENT = "Each person had every treatment"


def estimate_and_error(person):
    primary = person.window.session.findings.analyses[0].primary
    return primary.estimate, primary.se


def summary_of(person, step):
    return person.find(f"Step: {step}").summary


def test_it_is_proposed_and_nothing_is_estimated_until_it_is_confirmed(person):
    person.drop(TWO)
    assert person.window.session.findings is None
    assert person.find(EVERY_TREATMENT).isChecked()
    boxes = "Person", "Treatment", "Period", "Sequence"
    assert [person.find(name).currentText() for name in boxes] == ["id", "treatment", "period", "None"]
    assert "22 people" in person.reads()
    person.click("Show results")
    assert estimate_and_error(person) == pytest.approx(BY_R)
    assert summary_of(person, "Trial").startswith("2 treatments, crossover")
    assert summary_of(person, "People") == "22, none excluded"
    assert len(person.visible(ChartView)) == 1
    assert "Each line joins one participant's values" in person.reads()
    assert "Results by treatment and by participant" in person.reads()


def test_a_long_file(person, tmp_path):
    person.open_to_results(saved(by_visit(pd.read_csv(TWO)), tmp_path))
    assert estimate_and_error(person) == pytest.approx(BY_R)


def test_without_periods_the_follow_ups_get_the_paired_t_test(person):
    person.drop(TWO)
    person.choose("Period", "None")
    assert "choose the period" in person.reads()
    person.click("Show results")
    person.click("ANOVA on follow-up is primary")
    pairs = pd.read_csv(TWO).pivot(index="id", columns="treatment", values="post").dropna()
    primary = person.window.session.findings.analyses[0].primary
    assert primary.p == pytest.approx(ttest_rel(pairs.Drug, pairs.Placebo).pvalue)


def test_the_proposal_can_be_declined_and_taken_up_again(person):
    person.drop(TWO)
    person.click("Each person was randomized")
    assert "41 people" in person.reads()
    person.click(EVERY_TREATMENT)
    assert "22 people" in person.reads()
    person.click("Show results")
    assert estimate_and_error(person) == pytest.approx(BY_R)


def test_where_only_the_order_of_the_rows_shows_it_the_user_must_say(person):
    person.drop(REFERENCE / "misleading" / "crossover-unknown-id.csv")
    person.click("Control: 0")
    assert not person.find("Show results").isEnabled()
    assert "say whether each person had every treatment" in person.reads()
    person.click(EVERY_TREATMENT)
    person.click("Show results")
    assert person.window.session.trial.pairing.people == 48


def as_parallel(person):
    person.drop(TWO)
    person.click("Each person was randomized")
    person.click("Show results")


def test_the_side_panel_finds_the_columns_and_clears_what_cannot_apply(person):
    as_parallel(person)
    person.choose("Dropouts", "Predict from their own arm")
    person.click("ANCOVA II is primary")
    session, before = person.window.session, person.window.session.settings
    person.choose("Randomized", EVERY_TREATMENT)
    assert estimate_and_error(person) == pytest.approx(BY_R)
    assert "cleared the way of handling dropouts and the choice of methods" in session.notice
    person.click("Undo")
    assert session.settings == before
    assert person.find("Arm").currentText() == "treatment"
    person.click("Redo")
    assert estimate_and_error(person) == pytest.approx(BY_R)


def test_the_side_panel_speaks_of_treatments_and_offers_only_what_applies(person):
    person.open_to_results(REFERENCE / "synthetic" / "crossover-three.csv")
    person.unfold_everything()
    shown = [each for each in person.visible() if person.window.findChild(Sidebar).isAncestorOf(each)]
    texts = [text for each in shown for text in (each.accessibleName(), each.accessibleDescription())]
    texts += [each.text() for each in shown if isinstance(each, QLabel | QAbstractButton)]
    texts += [each.currentText() for each in shown if isinstance(each, QComboBox)]
    unsuited = r"\barms?\b|Dropouts|Subgroups|responder|Group by time|balance|standardised|Fill in|Resamples"
    assert [text for text in texts if re.search(unsuited, text, re.IGNORECASE)] == []
    estimators = person.find("Estimators")
    assert [estimators.item(row).text() for row in range(1, estimators.count())] == [
        "Model-based (OLS)",
        "Robust, by person (CR2)",
    ]


def test_the_method_without_baselines_says_why_it_stays(person):
    person.open_to_results(TWO)
    person.click("ANOVA on follow-up")
    assert "always shown" in person.window.session.notice
    assert person.find("ANOVA on follow-up").isChecked()


def test_the_warning_of_a_parallel_analysis_leads_there(person):
    as_parallel(person)
    person.click(EVERY_TREATMENT)
    assert estimate_and_error(person) == pytest.approx(BY_R)


def with_columns_by_period():
    rows = pd.read_csv(TWO)
    frame = rows.pivot(index="id", columns="period", values=["pre", "post"])
    frame.columns = [f"{visit}_period{period}" for visit, period in frame.columns]
    first = rows[rows.period == 1].set_index("id").treatment
    return frame.assign(group=first.map({"Drug": "Drug-Placebo", "Placebo": "Placebo-Drug"})).reset_index()


WIDE = pd.read_csv(TWO.with_name("crossover-two-wide.csv"))
ROW_EACH = {"by treatment": WIDE, "no IDs": WIDE.drop(columns="id"), "by period": with_columns_by_period()}


@pytest.mark.parametrize("name", ROW_EACH)
def test_a_row_for_each_person(person, tmp_path, name):
    person.drop(saved(ROW_EACH[name], tmp_path))
    assert person.window.session.findings is None
    person.click("Yes, each person had every treatment")
    assert person.window.session.findings is None
    assert person.find(EVERY_TREATMENT).isChecked()
    assert "22 people" in person.reads()
    person.click("Show results")
    assert estimate_and_error(person) == pytest.approx(BY_R)


OTHER = {"Drug": "Placebo", "Placebo": "Drug", "Drug-Placebo": "Placebo-Drug", "Placebo-Drug": "Drug-Placebo", "2": "1"}


@pytest.mark.parametrize(
    ("column", "rows", "says"),
    [("treatment", [5], "twice"), ("period", [5], "two treatments in period"), ("sequence", [4, 5], "their sequence")],
)
def test_a_person_whose_rows_contradict_each_other_is_named_and_can_be_excluded(person, tmp_path, column, rows, says):
    frame = crossover().astype({"period": str})
    frame.loc[rows, column] = frame.loc[rows, column].map(OTHER)
    person.open_to_results(saved(frame, tmp_path))
    session = person.window.session
    assert session.findings is None
    assert "Person “3”" in person.reads()
    assert says in person.reads()
    person.click("Exclude this person")
    assert session.findings.analyses[0].primary.record.analysed == 23
    assert summary_of(person, "People") == "23, and 1 excluded"


def test_excluding_a_person_takes_all_their_rows_and_the_study_keeps_it(start, tmp_path):
    person = start()
    person.open_to_results(TWO)
    person.click("Exclude a person")
    person.turn_to("Exclude a person")
    person.type("ID", "3")
    person.type("Reason", "Withdrew consent")
    person.click("Every analysis, the primary one too")
    person.click("Exclude")
    person.front = person.window
    assert "Placebo, then Drug: 9 people, and 1 excluded" in person.reads()
    assert "values under two treatments: 3 people" in person.reads()
    person.tab("Data")
    cells = person.find("Data cells").model()
    statuses = [cells.index(row, 0).data() for row in range(5)]
    assert statuses[:3] == ["Analysed", "Analysed", "Left out: values under one treatment only"]
    assert all("Withdrew consent" in status for status in statuses[3:])
    without = estimate_and_error(person)
    with person.answering("Only columns in use", tmp_path / "study"):
        person.click("Save study")
    person.click("Undo")
    assert estimate_and_error(person) == pytest.approx(BY_R) != without

    later = start()
    later.drop(tmp_path / "study.prepost")
    assert estimate_and_error(later) == without
    later.click("Describe your trial…")
    assert later.find(EVERY_TREATMENT).isChecked()
    later.click("Show results")
    assert not later.window.session.unsaved
