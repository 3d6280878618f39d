"""The steps of the sidebar: arms, visits, clusters, names, and the methods that follow the design."""

import docx
import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from person import MARGIN
from prepost_core.model.settings.plan import Plan
from prepost_gui.widgets.folding import FoldButton
from support import DROPOUT, REFERENCE

SYNTHETIC = REFERENCE / "synthetic"
VISITS = "pain_6w", "pain_3m", "pain_6m"


def lines(person):
    return {
        each.accessibleName()[6:]: each.summary
        for each in person.visible(FoldButton)
        if "Step" in each.accessibleName()
    }


def methods_on_show(person):
    return {each.accessibleName() for each in person.visible(QCheckBox)}


def primary(person):
    return person.window.session.findings.analyses[0].primary


@pytest.fixture
def visits(person, tmp_path):
    """Two arms and three follow-ups."""
    frame = pd.read_csv(SYNTHETIC / "arms-and-visits.csv").query("arm != 'Exercise and CBT'")
    frame.to_csv(tmp_path / "visits.csv", index=False)
    person.drop(tmp_path / "visits.csv")
    person.click("Show results")
    return frame


def ancova(frame, visit):
    whole = frame.dropna(subset=["pain_0", visit])
    design = np.column_stack([np.ones(len(whole)), whole.arm != "Usual care", whole.pain_0])
    return np.linalg.lstsq(design, whole[visit])[0][1]


def test_each_step_folds_to_a_line_and_the_methods_and_variance_options_are_on_show(person):
    person.drop(DROPOUT)
    on_show = {each.accessibleName() for each in person.visible()}
    assert {"ANCOVA I", "Spread is the same in all arms", "Choose estimators", "Small arms"} <= on_show
    assert not {"Arm", "Estimators"} & on_show
    person.click("Name the outcome…")
    person.qtbot.keyClicks(person.window.focusWidget(), "Weight\r")
    person.tick("Numbers, such as age", "age")
    person.choose("Dropouts", "Predict from their own arm")
    assert lines(person) == {
        "Trial": "2 arms, Weight",
        "People": "130, none excluded",
        "Adjustment": "baseline, age",
        "Dropouts": "28 (multiple imputation)",
        "Methods": "ANCOVA I, and 5 more",
        "Standard errors": "HC2, 95% CI",
    }


def test_the_adjustment_step_claims_no_adjustment_that_the_primary_method_lacks(person):
    person.open_to_results(REFERENCE / "traps" / "binary.csv")
    person.click("“1” is the event")  # too few for logistic regression
    assert primary(person).method == "proportions"
    assert lines(person)["Adjustment"] == "primary is unadjusted"


def test_a_file_with_no_spare_column_shows_no_empty_list_of_covariates(person):
    person.open_to_results(REFERENCE / "traps" / "binary.csv")
    person.find("Randomization stratified by")
    on_show = {each.accessibleName() for each in person.visible()}
    assert not {"Numbers, such as age", "Categories, such as site"} & on_show


def test_the_tab_key_follows_the_steps_however_late_they_were_opened(person):
    person.drop(DROPOUT)
    person.find(MARGIN)
    person.find("Name of visit pre")
    person.window.activateWindow()
    person.find("Step: Trial").setFocus()
    reached = []
    while "Step: Methods" not in reached and len(reached) < 60:
        person.qtbot.keyClick(person.window.focusWidget(), Qt.Key.Key_Tab)
        reached.append(person.window.focusWidget().accessibleName())
    wanted = ["Arm", "Name of arm Drug", "Randomized", "Unit", "Name of visit pre", MARGIN, "Step: People"]
    assert [name for name in reached if name in wanted] == wanted


def test_visits_are_ticked_reordered_and_renamed(person, visits):
    session = person.window.session
    assert primary(person).estimate == pytest.approx(ancova(visits, "pain_6m"))
    person.type("Name of visit pain_3m", "3 months")
    person.choose("Primary visit", "3 months")
    assert (primary(person).visit, primary(person).estimate) == ("3 months", pytest.approx(ancova(visits, "pain_3m")))
    person.click("Use visit pain_3m")
    assert "The primary visit is now “6 months”" in person.reads()
    person.click("Use visit pain_3m")
    assert session.outcome.visits == VISITS
    person.click("Move visit pain_6m up")
    assert [visit.name for visit in session.trial.visits] == ["6 weeks", "6 months", "3 months"]
    for visit in ("pain_6m", "pain_3m", "pain_6w"):
        person.click(f"Use visit {visit}")
    assert "An outcome needs a follow-up" in person.reads()
    assert person.find("Use visit pain_6w").isChecked()
    assert primary(person).estimate == pytest.approx(ancova(visits, "pain_6w"))


def test_the_checklist_follows_the_design_until_the_user_changes_it(person, visits):
    session = person.window.session
    person.choose("Primary visit", "Average")
    assert person.find("MMRM is primary").isChecked()
    assert primary(person).visit == "average"
    person.click("Percent change")
    for visit in VISITS[:2]:
        person.click(f"Use visit {visit}")
    assert "MMRM" not in methods_on_show(person)
    assert person.find("ANCOVA I is primary").isChecked()
    person.click("Use visit pain_6w")
    assert person.find("MMRM").isChecked()
    person.click("Percent change")
    assert session.settings.plan == Plan()


def test_mmrm_is_one_click_from_the_caution_that_offers_it(person, visits):
    person.tab("Over time")
    assert "Averaged over the three follow-up visits" in person.reads("Over time")
    person.tab("Summary")
    person.click("Use all visits (MMRM)")
    assert (primary(person).method, person.find("MMRM is primary").isChecked()) == ("mmrm", True)
    assert "Use all visits (MMRM)" not in {each.accessibleName() for each in person.visible()}
    person.click("Undo")
    assert person.window.session.settings.plan == Plan()


def test_the_dropouts_line_says_what_the_primary_method_does_with_them(person, visits):
    lacking = visits.pain_6m.isna().sum()
    assert lines(person)["Dropouts"] == f"{lacking} (left out)"
    person.click("Use all visits (MMRM)")
    assert lines(person)["Dropouts"] == f"{lacking} (other visits used)"
    person.click("Step: Dropouts")
    assert "MMRM uses every follow-up that a person has" in person.reads("Options")
    assert "Complete cases" not in person.reads("Options")
    assert not {"Dropouts", "Imputations"} & {each.accessibleName() for each in person.visible()}
    person.click("See whether the dropouts matter")
    assert person.find("Imputations").text() == "200"


def test_asking_whether_the_dropouts_matter_turns_to_the_answer_once(person):
    person.drop(DROPOUT)
    person.click("See whether the dropouts matter")
    assert "The missing values are unknown" in person.reads()
    person.tab("Summary")
    person.type("Imputations", "20")
    assert "The missing values are unknown" not in person.reads()


def test_without_dropouts_the_question_is_answered_at_once(person, tmp_path):
    pd.read_csv(DROPOUT).dropna().to_csv(tmp_path / "whole.csv", index=False)
    person.drop(tmp_path / "whole.csv")
    person.click("See whether the dropouts matter")
    assert "Nobody lacks the primary follow-up" in person.reads()


def test_an_outcome_called_after_its_columns_is_still_to_be_named_with_its_visits(person, visits):
    person.click("Name the outcome…")
    assert "Name of visit pain_6m" in {each.accessibleName() for each in person.visible()}
    person.qtbot.keyClicks(person.window.focusWidget(), "Back pain\r")
    person.wait()
    assert person.window.session.outcome.name == "Back pain"
    assert "Name the outcome…" not in {each.accessibleName() for each in person.visible()}


def test_all_arms_are_compared_until_some_are_chosen_and_each_has_a_name(person):
    person.drop(SYNTHETIC / "arms-and-visits.csv")
    person.click("Show results")
    assert not person.find("Step: Trial").isChecked()
    session = person.window.session
    person.type("Name of arm Exercise and CBT", "Both")
    assert session.trial.arms == ("Usual care", "Exercise", "Both")
    person.click("Use arm Exercise")
    person.click("Use arm Exercise and CBT")
    assert "One arm at least" in person.reads()
    assert session.trial.arms == ("Usual care", "Both")
    person.click("Use arm Exercise")
    person.choose("Control", "Exercise and CBT")
    assert session.trial.arms == ("Both", "Exercise", "Usual care")


def test_the_toolbar_switches_between_outcomes(person):
    person.drop(DROPOUT)
    person.click("Add outcome")
    person.choose("Baseline", "pre")
    person.choose("Follow-up", "age")
    assert "Secondary outcome: Age" in person.reads("Summary")
    person.choose("Results for", "1. post")
    assert "Outcome, primary" in person.reads("Summary")


def test_the_cluster_column(person):
    person.drop(SYNTHETIC / "clusters.csv")
    person.click("Each person was randomized")
    person.click("Show results")
    alone, listed = primary(person), methods_on_show(person)
    person.choose("Randomized", "Groups, by clinic")
    assert (primary(person).variance, lines(person)["Standard errors"]) == ("cr2", "CR2, 95% CI")
    assert primary(person).se > alone.se
    assert "Mixed model" in methods_on_show(person) - listed
    person.choose("Randomized", "Each person")
    assert primary(person).se == alone.se


def test_degrees_of_freedom_filling_in_and_jump_to_reference(person, visits):
    analysed = len(visits.dropna(subset=["pain_0", "pain_6m"]))
    person.choose("Small arms", "Never")
    assert primary(person).df == analysed - 3
    person.choose("Small arms", "Always")
    assert primary(person).df < analysed - 3
    person.choose("Dropouts", "Lose the benefit")
    assert primary(person).n_control + primary(person).n_treatment == len(visits)


def test_filling_in_keeps_those_without_a_baseline(person):
    person.drop(DROPOUT)
    person.click("Fill in missing baselines and covariates")
    assert primary(person).n_control + primary(person).n_treatment == pd.read_csv(DROPOUT).post.count()


def test_covariates_and_levels_take_names_that_the_results_use(person):
    person.drop(DROPOUT)
    level = pd.read_csv(DROPOUT).site[0]
    person.tick("Numbers, such as age", "age")
    person.tick("Categories, such as site", "site")
    person.choose("Subgroups by", "site")
    person.type("Name of the column", "Age at entry")
    person.choose("Column to name", "site")
    assert person.find("Name of the column").text() == ""
    person.type("Name of the column", "Hospital")
    person.type(f"Name of level {level}", "St Mary's")
    assert lines(person)["Adjustment"] == "baseline, Age at entry, Hospital"
    for tab, words in (("Subgroups", "St Mary's"), ("People", "Age at entry"), ("Write-up", "Hospital")):
        person.tab(tab)
        assert words in person.reads(tab)


def test_table_1_goes_to_word_with_the_columns_and_names_chosen_in_the_steps(person, tmp_path):
    person.drop(DROPOUT)
    level = pd.read_csv(DROPOUT).site[0]
    for column in ("age", "site"):
        person.tick("Describe in Table 1", column)
    person.type("Unit of the column", "years")
    person.choose("Column to name", "site")
    person.type(f"Name of level {level}", "Ely")
    person.tick("Numbers, such as age", "age")
    with person.answering(tmp_path / "direct.docx"):
        person.menu("Export Word report…")
    person.click("Export PDF…")
    person.turn_to("Export PDF")
    with person.answering(tmp_path / "previewed.docx"):
        person.click("Save for Word…")
    for name in ("direct", "previewed"):
        tables = docx.Document(tmp_path / f"{name}.docx").tables
        rows = [row.cells[0].text for table in tables for row in table.rows]
        assert any("Age" in text and "years" in text for text in rows)
        assert any("Ely" in text for text in rows)


def test_the_word_button_offers_table_1_and_names_for_its_codes(person, tmp_path):
    frame = pd.read_csv(DROPOUT)
    frame.assign(smoker=frame.index % 2).to_csv(tmp_path / "coded.csv", index=False)
    person.drop(tmp_path / "coded.csv")
    person.click("Export Word…")
    person.turn_to("Export Word")
    assert person.find("Save for Word…").isDefault()
    for column in ("smoker", "age"):
        person.tick("Describe in Table 1", column)
    averaged = person.find("As categories")
    assert [averaged.item(row).text() for row in range(averaged.count())] == ["age"]
    person.choose("Column to name", "smoker")
    person.type("Name of level 1", "Yes")
    with person.answering(tmp_path / "report.docx"):
        person.click("Save for Word…")
    tables = docx.Document(tmp_path / "report.docx").tables
    assert "smoker, n (%)" in [row.cells[0].text for table in tables for row in table.rows]


def test_mmrm_still_cautions_that_many_lack_the_primary_visit(person, visits):
    caution = f"({visits.pain_6m.isna().mean():.0%}) have no value at the primary visit. The analysis assumes"
    assert caution not in person.reads("Summary")
    person.click("Use all visits (MMRM)")
    assert caution in person.reads("Summary")
