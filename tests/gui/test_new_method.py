"""A method is one declaration: registering it is all that it takes."""

import json
import re

import pandas as pd
import pytest
from PySide6.QtWidgets import QCheckBox

from in_r import assert_agreement, compared_in_r
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RegressionModel
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan
from prepost_gui.cli import main
from support import COLUMNS, DROPOUT, findings_of, pdf_pages, settings_for

TOY = Method(
    "toy",
    "Half change",
    "Less half the baseline",
    "Compares follow-up less half of the baseline.",
    model=RegressionModel(lambda baseline, followup: followup - baseline / 2),
    r_formula="I(followup - baseline / 2) ~ arm",
    planned=lambda assumed: assumed.fixed_slope(0.5),
    manuscript="a comparison of the follow-up value less half the baseline",
)


@pytest.fixture
def expected(monkeypatch):
    monkeypatch.setitem(METHODS, TOY.id, TOY)
    means = pd.read_csv(DROPOUT).eval("half = post - pre / 2").groupby("arm").half.mean()
    return means["Drug"] - means["Placebo"]


def test_in_the_checklist(expected, person):
    person.drop(DROPOUT)
    person.unfold_everything()
    (tick,) = (box for box in person.visible(QCheckBox) if box.accessibleName().startswith(TOY.name))
    assert tick.isChecked()
    person.tab("All methods")
    assert re.search(rf"{TOY.name} HC2.{{0,20}} −{-expected:.2f}", person.reads())


def test_in_the_json_the_report_and_the_planner(expected, capsys, tmp_path):
    assert main(["analyze", str(DROPOUT), *COLUMNS, "--primary=toy", "--json", f"--pdf={tmp_path / 'a.pdf'}"]) == 0
    primary = json.loads(capsys.readouterr().out)["primary"]
    assert (primary["method"], primary["estimate"]) == ("toy", pytest.approx(expected))
    assert TOY.manuscript in " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert main(["plan", "--effect=3", "--sd-baseline=14", "--sd-followup=15", "--correlation=0.5"]) == 0
    assert TOY.name in capsys.readouterr().out


def test_in_the_r_script(expected, tmp_path):
    figures = compared_in_r(findings_of(settings=settings_for(plan=Plan(("toy",)))), tmp_path)
    assert_agreement(figures)
    assert figures.r["1 toy hc2 estimate"] == pytest.approx(expected)
