"""Each question about a margin or a design, answered in the window, leads to the right number."""

import pytest

from support import REFERENCE

MISLEADING = REFERENCE / "misleading"


def test_a_margin_typed_in_points(person, tmp_path):
    text = (MISLEADING / "margin-in-points.csv").read_text(encoding="utf-8")
    (tmp_path / "trial.csv").write_text(text.replace("score0,cured", "pre,post").replace("Standard", "Control"))
    person.drop(tmp_path / "trial.csv")
    session = person.window.session
    if session.describing:
        person.click("Show the results")
    person.choose("Better is", "Higher")
    assert "0.1 for 10 percentage points" in person.find("Margin").placeholderText()
    person.type("Margin", "10")
    assert session.findings is None
    person.click("I meant 10 percentage points")
    assert session.outcome.margin == pytest.approx(0.1)
    assert "Non-inferiority was not shown" in person.reads()
