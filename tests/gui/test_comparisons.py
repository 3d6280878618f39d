"""Choosing what is compared, the change within each arm, and an outcome with no baseline, in the window."""

import pytest
from PySide6.QtWidgets import QTabBar

from reports import EIGHT, FACTORIAL, VISITS, factorial_trial, shown
from support import DROPOUT, pdf_pages, run


@pytest.fixture
def four_arms(person, tmp_path):
    factorial_trial().to_csv(tmp_path / "trial.csv", index=False)
    person.drop(tmp_path / "trial.csv")
    return person


def is_on_show(person, name):
    return any(each.accessibleName() == name for each in person.visible())


def in_dialog(person, button, title, ticks, names=()):
    person.click(button)
    person.turn_to(title)
    for tick in ticks:
        person.click(tick)
    for box, name in names:
        person.type(box, name)


def finish(person, button):
    person.click(button)
    person.front = person.window


def test_two_arms_have_no_such_step(person):
    person.drop(DROPOUT)
    assert not is_on_show(person, "Step: Comparisons")


def test_every_pair_reaches_the_pdf(four_arms, tmp_path):
    four_arms.click("Every pair of arms")
    last = run(factorial_trial(), compare="pairs").treatments[-1].primary
    assert f"{shown(last.estimate)} higher with B than with A and B" in four_arms.reads()
    four_arms.click("Export PDF…")
    four_arms.turn_to("Export PDF")
    with four_arms.answering(tmp_path / "report.pdf"):
        four_arms.click("Save PDF…")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    assert ("Comparing six pairs of arms" in text, "Change within each arm" in text) == (True, True)


def test_arms_are_ticked_into_two_sides_and_never_stand_on_both(four_arms):
    in_dialog(four_arms, "Add a comparison", "Add a comparison", ["Compare: A", "Compare: B", "Compare: Placebo"])
    assert not four_arms.find("Add").isEnabled()
    four_arms.click("Against: Placebo")
    assert "“A or B” minus “Placebo”" in four_arms.reads()
    four_arms.type("Compare: name", "placebo")
    assert "already the name of an arm" in four_arms.reads()
    assert "--pool" not in four_arms.reads()
    four_arms.type("Compare: name", "One drug")
    finish(four_arms, "Add")
    expected = run(factorial_trial(), pool={"One drug": ["A", "B"]}, contrast=["One drug", "Placebo"]).primary
    assert f"{shown(-expected.estimate)} lower with One drug than with Placebo" in four_arms.reads()

    four_arms.click("Remove the comparison")
    assert "arms with one control" in four_arms.reads()
    assert four_arms.find("Each arm with the control").isChecked()


def test_a_factorial_is_offered_by_name(four_arms):
    names = [("First treatment: name", "A"), ("Second treatment: name", "B")]
    in_dialog(four_arms, "2×2 factorial", "factorial", ["First treatment: A", "Second treatment: B"], names)
    assert "one both" in four_arms.reads()
    four_arms.click("First treatment: A and B")
    four_arms.click("Second treatment: A and B")
    finish(four_arms, "Use this design")
    first, _, interaction = (each.primary for each in run(factorial_trial(), **FACTORIAL).treatments)
    assert f"{shown(-first.estimate)} lower with Any A than with No A" in four_arms.reads()
    assert f"its effect with No B) was {shown(interaction.estimate)}" in four_arms.reads()
    four_arms.click("Allow for several comparisons (Holm)")
    assert "After Holm's adjustment for testing the 2 comparisons" in four_arms.reads()

    four_arms.click("Every pair of arms")
    assert "cleared the comparisons that you named" in four_arms.reads()
    four_arms.click("Undo")
    assert "Any A than with No A" in four_arms.reads()


def test_leaving_out_an_arm_that_a_comparison_needs_says_so_with_a_way_back(four_arms):
    in_dialog(four_arms, "Add a comparison", "Add a comparison", ["Compare: A", "Against: B"])
    finish(four_arms, "Add")
    four_arms.click("Use arm B")
    assert "“B”, which is neither a pool nor among the arms compared" in four_arms.reads()
    four_arms.click("Compare each arm with the control")
    assert "arms with one control" in four_arms.reads()


def test_the_change_has_a_tab_and_a_tick_for_table_2(person):
    person.drop(DROPOUT)
    person.tab("Change")
    change = shown(run().changes[1].effect.estimate)
    assert "not in themselves treatment effects" in person.reads()
    assert person.reads().count(f"{change} (") == 1
    person.click("Show each arm's change in the table of results (Table 2)")
    assert person.reads().count(f"{change} (") == 2


def test_with_several_visits_the_change_stands_in_the_tab_over_time(person):
    person.drop(VISITS)
    person.click("Show results")
    (tabs,) = person.visible(QTabBar)
    assert "Change" not in [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]
    person.tab("Over time")
    assert "change from baseline within each arm" in person.reads()
    assert is_on_show(person, "Show each arm's change in the table of results (Table 2)")


def test_an_outcome_with_no_baseline_is_described_and_gets_only_the_methods_that_suit_it(person):
    person.drop(EIGHT)
    person.click("Add an outcome by pairing columns")
    person.choose("Add a follow-up", "Satisfaction")
    assert "choose the baseline" in person.reads()
    person.choose("Baseline", "None")
    person.click("Show results")
    assert "Satisfaction at follow-up was 0.57 higher with Manual therapy" in person.reads()
    assert "baseline" not in person.reads().casefold()
    assert (is_on_show(person, "ANCOVA I"), is_on_show(person, "cRM")) == (True, False)
    assert person.find("Baseline").currentText().startswith("None")


def test_the_baseline_can_be_taken_away_and_the_name_stays(person):
    person.drop(DROPOUT)
    person.type("Outcome name", "Weight")
    person.choose("Baseline", "None")
    expected = run(methods="anova-post").primary.estimate
    assert f"Weight at follow-up was {shown(abs(expected))} " in person.reads()


def test_named_comparisons_go_with_their_arm_column(person, tmp_path):
    frame = factorial_trial()
    frame.assign(diet=["Control", "Diet"] * (len(frame) // 2) + ["Diet"]).to_csv(tmp_path / "trial.csv", index=False)
    person.drop(tmp_path / "trial.csv")
    if is_on_show(person, "Show results"):
        person.click("Show results")
    in_dialog(person, "Add a comparison", "Add a comparison", ["Compare: A", "Against: B"])
    finish(person, "Add")
    person.choose("Arm", "diet")
    assert "cleared the named comparisons" in person.reads()
    assert "with Diet than with Control" in person.reads()


def test_the_step_names_the_adjustment_that_its_choice_brings(four_arms):
    four_arms.unfold_everything()
    four_arms.tab("Data")
    assert "between arms (Dunnett's method)" in four_arms.reads()
    four_arms.click("Every pair of arms")
    assert "between arms (Tukey's method)" in four_arms.reads()
