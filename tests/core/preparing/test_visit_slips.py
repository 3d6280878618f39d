"""A visit label that is too far from any other to be mended is still named."""

from answering import built
from prepost_core.model.settings.outcome import Outcome
from support import notes_of, random_trial, settings_for

SETTINGS = settings_for(Outcome("Week 0", "Week 12", "y"), id="id", time="visit")


def long_trial():
    wide = random_trial(3).rename(columns={"pre": "Week 0", "post": "Week 12"}).reset_index(names="id")
    return wide.melt(["id", "arm"], ["Week 0", "Week 12"], "visit", "y")


def test_a_rare_label_in_place_of_the_follow_up_is_named():
    rows = long_trial()
    rows.loc[len(rows) - 1, "visit"] = "Week 21"
    assert "“Week 21” is on very few rows" in notes_of(built(rows.to_csv(index=False), SETTINGS))


def test_a_further_visit_of_one_person_is_not():
    rows = long_trial()
    rows.loc[len(rows)] = [0, rows.arm[0], "Week 21", 80.0]
    assert "Week 21" not in notes_of(built(rows.to_csv(index=False), SETTINGS))
