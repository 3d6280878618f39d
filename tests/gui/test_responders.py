"""Responder outcomes, and each outcome's own primary method, in the window."""

import pytest

from in_the_grid import column
from person import MARGIN
from prepost_core.model.settings.responder import Responder
from support import random_trial, saved

FRAME = random_trial(3, 40, 40).round(1)


@pytest.fixture
def opened(person, tmp_path):
    person.drop(saved(FRAME, tmp_path))
    person.type("Outcome name", "Score")
    return person


def begin(person, button, rule, threshold):
    person.click(button)
    person.turn_to("Responders")
    person.choose("Rule", rule)
    person.type("Threshold", threshold, finish=False)


def finish(person, button):
    person.click(button)
    person.front = person.window
    person.wait()


def add_responder(person):
    begin(person, "Add a responder outcome", "rose by at least …", "12.05")
    finish(person, "Add the outcome")


def add_number(person):
    person.click("Add outcome")
    person.choose("Baseline", "pre")
    person.choose("Follow-up", "post")


def names(person):
    return [each.name for each in person.window.session.settings.outcomes]


def primaries(person):
    return [each.plan.primary for each in person.window.session.findings.analyses]


def test_the_dialog_counts_all_arms_together_and_refuses_a_rule_that_nobody_meets(opened):
    begin(opened, "Add a responder outcome", "rose by at least …", "12.05")
    assert f"In all arms together, {(FRAME.post - FRAME.pre > 12.05).sum()} of 80 people meet" in opened.reads()
    for text, refusal in (("200", "Nobody meets"), ("20%", "For a percentage"), ("-2", "sign"), ("x", "as a number")):
        opened.type("Threshold", text, finish=False)
        assert refusal in opened.reads()
        assert not opened.find("Add the outcome").isEnabled()
    finish(opened, "Cancel")
    assert names(opened) == ["Score"]


def test_a_responder_follows_its_number_and_can_be_changed_undone_and_removed(opened):
    add_number(opened)
    opened.choose("Outcome", "1.")
    add_responder(opened)
    assert names(opened) == ["Score", "Score rise of 12.05 or more", "post"]
    assert primaries(opened) == ["ancova1", "logistic", "ancova1"]
    begin(opened, "Change the responder rule", "was at least", "95")
    finish(opened, "Change the rule")
    session = opened.window.session
    assert (session.outcome.name, session.outcome.responder) == ("Score of 95 or more", Responder("at-least", 95))
    assert session.trial.followup.sum() == (FRAME.post >= 95).sum()
    opened.menu("Undo change")
    assert session.outcome.responder == Responder("rise", 12.05)
    opened.click("Remove outcome")
    assert names(opened) == ["Score", "post"]


def test_a_typed_name_outlasts_a_change_of_rule_and_the_rule_goes_with_its_columns(opened):
    add_responder(opened)
    opened.type("Outcome name", "Relief")
    begin(opened, "Change the responder rule", "rose by at least … %", "15%")
    finish(opened, "Change the rule")
    assert names(opened) == ["Score", "Relief"]
    opened.choose("Follow-up", "pre")
    assert "cleared the outcome's name and responder rule" in opened.reads()


def test_rules_and_own_methods_survive_describing_and_reloading(opened):
    add_responder(opened)
    opened.click("Two-proportion test is primary")
    before = opened.window.session.settings.outcomes
    opened.click("Describe your trial…")
    assert column(opened, "Kind") == ["number", "rose by at least 12.05"]
    opened.click("Show results")
    opened.menu("Reload the data file")
    assert opened.window.session.settings.outcomes == before
    assert primaries(opened) == ["ancova1", "proportions"]


def test_each_outcome_has_its_own_primary_method_until_one_is_used_for_all(opened):
    add_responder(opened)
    add_number(opened)
    assert not opened.find("Mann-Whitney on change").isChecked()
    opened.click("Mann-Whitney on change is primary")
    assert primaries(opened) == ["ancova1", "logistic", "rank-change"]
    assert "rank-change" not in opened.window.session.findings.analyses[0].plan.methods
    opened.click("Use this primary method for all outcomes")
    assert primaries(opened) == ["rank-change", "logistic", "rank-change"]
    opened.choose("Baseline", "None")
    assert "cleared the outcome's own method" in opened.reads()
    assert primaries(opened) == ["rank-change", "logistic", "ancova1"]


def test_values_that_all_tie_are_refused_as_soon_as_ranks_become_primary(person, tmp_path):
    person.open_to_results(saved(FRAME.assign(post=FRAME.pre + 2), tmp_path))
    person.click("Mann-Whitney on change is primary")
    assert "all the values tie" in person.reads()


def on_show(person):
    return {each.accessibleName() for each in person.visible()}


def test_responders_are_one_click_from_the_results_of_a_number(person, tmp_path):
    person.open_to_results(saved(FRAME, tmp_path))
    assert "Add a responder outcome" in on_show(person)
    person.menu("Count responders (NNT)…")
    person.turn_to("Responders")
    person.choose("Rule", "rose by at least …")
    person.type("Threshold", "12.05")
    finish(person, "Add the outcome")
    assert "Add a responder outcome" not in on_show(person)
    assert any(words.endswith(": responders at each threshold") for words in on_show(person))
    text = person.reads()
    assert text.index("The number needed to treat for") < text.index("Each arm's observed percentage")


def test_the_margin_is_labelled_in_full_and_points_to_the_responder_rule(opened):
    opened.find(MARGIN)
    assert f"{MARGIN} To show A margin is not the smallest important change" in opened.reads()
    begin(opened, "Set a responder rule…", "rose by at least …", "12.05")
    finish(opened, "Add the outcome")
    outcomes = opened.window.session.settings.outcomes
    assert [(each.margin, each.responder) for each in outcomes] == [(None, None), (None, Responder("rise", 12.05))]


def test_standard_errors_offer_only_what_the_outcome_in_view_can_have(opened):
    of_numbers = {"Estimators", "Spread is the same in all arms", "Resamples", "Covariance, for the mixed models"}
    opened.tick("Estimators", "Robust (HC3)")
    opened.tick("Estimators", "Resampling (bootstrap)")
    estimators = opened.find("Estimators")
    hidden = [estimators.item(row).text() for row in range(estimators.count()) if estimators.isRowHidden(row)]
    assert hidden == ["Cluster-robust (CR2)"]
    opened.unfold_everything()
    assert of_numbers <= on_show(opened)
    add_responder(opened)
    assert not of_numbers & on_show(opened)
    assert {"Small arms", "Confidence level, %"} <= on_show(opened)
    assert "hc3" in opened.window.session.settings.plan.variance
    opened.click("Two-proportion test is primary")
    assert "Two-proportion test has no standard error" in opened.reads()
