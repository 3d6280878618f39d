"""Columns of two values in the window: it asks which is the event, and shows only what suits them."""

import numpy as np
import pytest
from PySide6.QtWidgets import QScrollArea

from in_the_grid import cell, choose_in_cell, click_cell
from person import MARGIN
from prepost_core.analysis.findings import analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.study.study_file import Study, encode_study
from support import random_trial, saved, settings_for, table_of


def trial():
    frame = random_trial(3, 40, 40).rename(columns={"pre": "pain0", "post": "pain6"})
    frame.loc[[3, 50], "pain6"] = np.nan
    better = frame.pain6 > 93
    return frame.assign(healed=np.where(better, "Yes", "No"), home=(~better).astype(int), rash="No")


def risk_difference(frame, events):
    risks = events.groupby(frame.arm).mean()
    return pytest.approx(risks["Drug"] - risks["Placebo"])


def unadjusted(person):
    session = person.window.session
    rows = session.findings.analyses[session.outcome_index].results
    return next(row.estimate for row in rows if row.method == "proportions")


def on_show(person):
    person.unfold_everything()
    return {widget.accessibleName() for widget in person.visible()}


def options(person, name):
    box = person.find(name)
    return [box.itemText(index) for index in range(box.count())]


@pytest.fixture
def opened(person, tmp_path):
    person.drop(saved(trial(), tmp_path))
    return person


@pytest.fixture
def healed(opened):
    opened.click("Add outcome")
    opened.choose("Follow-up", "healed")
    opened.click("“Yes” is the event")
    return opened


def test_a_yes_no_column_is_on_offer_and_its_event_must_be_named(opened):
    assert opened.window.session.findings, "further columns of two values raise no doubt"
    opened.click("Describe your trial…")
    click_cell(opened, "pain6")
    click_cell(opened, "healed")
    assert not opened.find("Show results").isEnabled()
    assert "say which value of “healed” is the event" in opened.reads()
    choose_in_cell(opened, "healed", "Kind", "yes/no: count “No”")
    opened.click("Show results")
    assert opened.window.session.outcome.baseline is None
    assert unadjusted(opened) == risk_difference(trial(), trial().healed == "No")


def test_describing_the_trial_again_keeps_the_event_and_the_margin(healed):
    healed.choose("Better is", "More events")
    healed.type(f"{MARGIN}, in points", "7")
    before = healed.window.session.settings.outcomes
    healed.click("Describe your trial…")
    healed.click("Show results")
    assert healed.window.session.settings.outcomes == before


@pytest.mark.parametrize(("column", "event"), [("healed", "Yes"), ("home", "1"), ("rash", "Yes")])
def test_a_column_chosen_in_the_side_panel_shows_no_estimate_until_its_event_is_named(opened, column, event):
    opened.click("Add outcome")
    opened.choose("Follow-up", column)
    assert opened.window.session.findings is None
    assert "Which value is the event" in opened.reads()
    opened.choose("Yes/no", f"“{event}”")
    assert unadjusted(opened) == risk_difference(trial(), trial()[column].astype(str) == event)
    opened.menu("Undo change")
    assert opened.window.session.findings is None


def test_a_file_of_one_yes_no_pair_asks_at_once_and_may_stay_a_number(person, tmp_path):
    frame = random_trial(3, 40, 40)
    person.drop(saved(frame.assign(pre=(frame.pre > 80) * 1, post=(frame.post > 93) * 1), tmp_path))
    assert person.window.session.findings is None
    person.click("Analyse it as a number")
    assert person.window.session.findings.analyses[0].plan.primary == "ancova1"


def test_an_earlier_study_of_zeros_and_ones_keeps_its_numbers_with_an_offer(person, tmp_path):
    frame = random_trial(3, 40, 40)
    table, settings = table_of(frame.assign(post=(frame.post > 93) * 1).to_csv(index=False)), settings_for()
    results = findings_json(analyse_table(table, settings))
    (tmp_path / "old.prepost").write_bytes(encode_study(Study(table, settings, results)))
    person.drop(tmp_path / "old.prepost")
    person.click("Describe your trial…")
    person.click("Show results")
    assert findings_json(person.window.session.findings)["primary"] == results["primary"]
    person.click("Analyse as yes/no, with 1 as the event")
    assert unadjusted(person) == risk_difference(frame, frame.post > 93)


def test_a_third_value_is_shown_and_settled_by_a_button(person, tmp_path):
    frame = trial()
    frame.loc[5, "healed"] = "Unsure"
    person.drop(saved(frame, tmp_path))
    person.choose("Follow-up", "healed")
    person.click("“Yes” is the event")
    assert "row 7 holds “Unsure”" in person.reads()
    person.click("Show the cell")
    assert person.find("Data cells").currentIndex().data() == "Unsure (?)"
    person.click("Treat “Unsure” as missing")
    assert unadjusted(person) == risk_difference(frame.drop(5), frame.drop(5).healed == "Yes")


def test_in_a_long_file_an_answer_on_every_row_is_no_baseline(person, tmp_path):
    wide = trial().drop(columns=["home", "rash"]).rename(columns={"pain0": "baseline", "pain6": "week 6"})
    long = wide.reset_index(names="id").melt(["id", "arm", "healed"], var_name="visit", value_name="pain")
    person.open_to_results(saved(long, tmp_path))
    person.choose("Measure", "healed")
    person.click("“Yes” is the event")
    assert person.window.session.outcome.baseline is None
    assert unadjusted(person) == risk_difference(wide, wide.healed == "Yes")
    person.click("Add outcome")
    person.choose("Measure", "pain")
    assert "Choose the baseline" in person.reads()


def test_an_event_goes_with_its_column_but_not_with_the_baseline(healed):
    session = healed.window.session
    healed.choose("Baseline", "pain0")
    assert session.outcome.event == "Yes"
    healed.choose("Follow-up", "home")
    assert "cleared the outcome's event" in healed.reads()
    assert session.outcome.awaits_event
    healed.choose("Baseline", "None")
    healed.choose("Follow-up", "pain6")
    assert (session.outcome.is_yes_no, session.outcome.baseline) == (False, "")


def test_the_margin_is_typed_in_points_and_goes_with_the_other_event(healed):
    healed.choose("Better is", "More events: it is good")
    healed.type(f"{MARGIN}, in points", "100")
    assert "below 100" in healed.reads()
    healed.type(f"{MARGIN}, in points", "7")
    outcome = healed.window.session.outcome
    assert (outcome.margin, outcome.better, healed.find(f"{MARGIN}, in points").text()) == (0.07, "higher", "7")
    healed.choose("Yes/no", "“No”")
    assert "cleared the outcome's direction and margin" in healed.reads()


def test_only_what_suits_the_outcome_in_view_is_on_show(healed):
    of_numbers = {"Scale", MARGIN, "Also give the effect in SDs (standardized)", "ANCOVA I"}
    of_numbers |= {"Mann-Whitney on change", "Add a responder outcome"}
    of_events = {"Logistic regression", "Two-proportion test", f"{MARGIN}, in points", "Yes/no"}
    assert on_show(healed) & (of_numbers | of_events) == of_events
    assert len(options(healed, "Dropouts")) == 3
    healed.choose("Dropouts", "Count them as having no event")
    healed.choose("Outcome", "1.")
    assert on_show(healed) & (of_numbers | of_events) == of_numbers
    assert healed.find("Dropouts").currentText() == "Use people who have the values"
    assert "non-responder imputation, does not suit this outcome" in healed.reads()


def test_choices_made_for_a_number_go_when_no_number_is_left(opened):
    opened.choose("Dropouts", "Predict from their own arm")
    opened.click("Mann-Whitney on change is primary")
    opened.choose("Follow-up", "healed")
    assert "choice of methods and the way of handling dropouts" in opened.reads()
    opened.click("“Yes” is the event")
    assert opened.window.session.findings.analyses[0].plan.methods == ("logistic", "proportions")


def test_the_checklist_shows_the_method_that_was_really_used(opened):
    opened.click("Add outcome")
    opened.choose("Follow-up", "rash")
    opened.click("“Yes” is the event")
    assert opened.find("Two-proportion test is primary").isChecked()
    assert "Logistic regression is unreliable with these data" in opened.reads()


def test_the_grid_promises_logistic_regression_only_where_it_is_named(opened):
    opened.choose("Follow-up", "rash")
    opened.click("“Yes” is the event")
    opened.menu("All outcomes…")
    name = opened.window.session.outcome.name
    assert cell(opened, name, "Analysis").data() == "Logistic, if enough events"
    for choice, shown, used in (
        ("Adjusted risks (Logistic regression)", "Logistic regression", "logistic"),
        ("Logistic, if enough events", "Logistic, if enough events", "proportions"),
    ):
        choose_in_cell(opened, name, "Analysis", choice)
        assert cell(opened, name, "Analysis").data() == shown
        opened.click("Show results")
        assert opened.window.session.findings.analyses[0].plan.primary == used
        opened.menu("All outcomes…")


def test_a_number_needed_to_treat_through_infinity_fits_the_window(opened):
    opened.choose("Follow-up", "healed")
    opened.click("“Yes” is the event")
    opened.menu("Number needed to treat")
    table = next(each for each in opened.visible(QScrollArea) if "measures of effect" in each.accessibleName())
    assert "to ∞ to" in table.widget().text()
    assert table.widget().width() <= table.width()
