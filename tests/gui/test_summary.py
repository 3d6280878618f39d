"""The Summary of many outcomes, its cautions and the badge on Checks."""

import numpy as np
from PySide6.QtWidgets import QTabBar

from support import random_trial
from whole_paper import named, paper_as_study


def open_paper(person, tmp_path, *outcomes):
    person.drop(paper_as_study(tmp_path, *outcomes))


def checks_tab(person):
    (tabs,) = person.visible(QTabBar)
    index = next(index for index in range(tabs.count()) if tabs.tabText(index) == "Checks")
    badge = tabs.tabButton(index, QTabBar.ButtonPosition.RightSide)
    return badge.text() if badge and badge.isVisible() else "", tabs.accessibleTabName(index)


def test_the_summary_opens_on_the_finding_and_a_table_of_all_outcomes(person, tmp_path):
    open_paper(person, tmp_path)
    text = person.reads()
    assert text.index("1.23 cm lower") < text.index("Six-minute walk") < text.index("Caution (CRP)")
    assert text.count("leaves out 5") == 1
    assert text.index("Caution (CRP)") < text.index("The primary outcome") < text.index("The whole confidence interval")


def test_severe_skew_has_a_badge_and_a_button_that_mends_it(person, tmp_path):
    open_paper(person, tmp_path, named("CRP"))
    assert checks_tab(person) == ("2", "Checks, 2 cautions")
    person.click("Use the ratio scale")
    assert person.window.session.outcome.scale == "ratio"
    assert "highly skewed" not in person.reads()
    assert checks_tab(person) == ("", "Checks")


def test_many_dropouts_offer_the_sensitivity_analysis(person, tmp_path):
    frame = random_trial(3, 50, 50)
    frame.loc[np.linspace(0, 99, 48).astype(int), "post"] = np.nan
    frame.to_csv(tmp_path / "trial.csv", index=False)
    person.open_to_results(tmp_path / "trial.csv")
    person.click("Add the sensitivity analysis")
    person.tab("Dropouts")
    assert "The missing values are unknown" in person.reads()


def test_the_export_can_hold_every_outcome(person, tmp_path):
    open_paper(person, tmp_path, named("Pain"), named("ODI"))
    person.click("Export PDF…")
    person.turn_to("Export PDF")
    person.click("Every outcome in full")
    assert person.window.session.settings.report.every_outcome
