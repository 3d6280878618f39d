"""The figures of the Plots tab."""

import pandas as pd
import pytest
from PySide6.QtCore import QPointF, Qt

from prepost_core.model.settings.outcome import Outcome
from prepost_gui.cli import main
from prepost_gui.views.chart import ChartView
from prepost_gui.views.sheet import SheetView
from reports import EIGHT, block_of, of_eight
from support import pdf_pages


def study_of(tmp_path, *names):
    flags = [
        flag for name in names for flag in (f"--baseline={name}_baseline", f"--followup={name}_12wk", f"--label={name}")
    ]
    study = tmp_path / "trial.prepost"
    assert main(["analyze", str(EIGHT), "--arm=Group", "--control=Control", *flags, f"--save={study}", "--json"]) == 0
    return study


def test_the_sheet_of_outcomes_is_drawn_and_saved(person, tmp_path):
    person.drop(study_of(tmp_path, "Pain", "ODI", "Grip"))
    person.tab("Plots")
    person.choose("Plots", "Each outcome by arm and visit")
    assert [view.accessibleName() for view in person.visible(ChartView)] == ["Pain", "ODI", "Grip"]
    (sheet,) = person.visible(SheetView)
    assert [entry.name for entry in sheet.legend.entries] == ["Control", "Manual therapy"]
    with person.answering("One column (85 mm)", tmp_path / "sheet.pdf"):
        person.click("Save plot…")
    assert "Grip" in pdf_pages(tmp_path / "sheet.pdf")[0]


def test_the_choice_of_a_box_or_the_mean_reaches_the_plot_and_the_settings(person, tmp_path):
    person.drop(study_of(tmp_path, "Pain"))
    person.tab("Plots")
    assert "Boxes show the median and quartiles" in person.reads()
    person.choose("Summary of the points", "Mean and CI")
    assert "Bars show the mean and its 95%" in person.reads()
    assert person.window.session.settings.report.points_with == "mean"
    person.click("Undo")
    assert person.find("Summary of the points").currentText() == "Box plot"


@pytest.mark.parametrize(
    ("id", "title"),
    [
        ("values", "Walk: each person, by"),
        ("before-after", "Walk: each person, before"),
        ("estimation", "Walk: change"),
    ],
)
def test_a_click_on_a_point_reveals_that_persons_row(person, tmp_path, id, title):
    person.drop(study_of(tmp_path, "Walk"))
    person.tab("Plots")
    person.choose("Plots", title)
    (view,) = person.visible(ChartView)
    frame, chart = pd.read_csv(EIGHT), block_of(of_eight(Outcome("Walk_baseline", "Walk_12wk")), id)
    values = (
        frame.Walk_12wk - frame.Walk_baseline
        if id == "estimation"
        else frame[["Walk_baseline", "Walk_12wk"]].max(axis=1)
    )
    y, x = max(point for layer in chart.layers if layer.rows for point in zip(layer.y, layer.x, strict=True))
    position = view.plot.mapFromScene(view.plot.getViewBox().mapViewToScene(QPointF(x, y)))
    person.qtbot.mouseClick(view.plot.viewport(), Qt.MouseButton.LeftButton, pos=position)
    assert person.find("Data cells").currentIndex().row() == values.idxmax()
