"""From a file to a PDF. The figures are those of the paper's Table 3."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QTextBrowser

from prepost_gui.views.chart import ChartView
from prepost_resources import EXAMPLES
from support import DROPOUT, UNBALANCED, R, pdf_pages, random_trial

FINDING = (
    "Weight at follow-up was 3.4 kg lower with Drug than with Placebo (95% CI 0.9 to 5.9 lower; p = 0.008), adjusted"
)


def test_from_a_file_to_a_pdf(person, tmp_path):
    with person.answering(UNBALANCED):
        person.click("Open a file…")
    shown = [person.find(name).currentText() for name in ("Arm", "Control", "Baseline", "Follow-up")]
    assert shown == ["arm", "Placebo", "weight_0", "weight_6m"]
    assert "guessed" in person.reads()
    person.type("Outcome name", "Weight")
    person.type("Unit", "kg", finish=False)
    person.click("Export PDF…")
    assert FINDING in person.reads()
    person.turn_to("Export PDF")
    pages_before = len(person.find("Pages of the report").widget().children())
    person.tick("Appendix", "Figures")
    person.tick("Appendix", "Model details")
    assert len(person.find("Pages of the report").widget().children()) < pages_before
    person.choose("Planned", "Yes")
    person.type("Title", "Our trial", finish=False)
    with person.answering(tmp_path / "report v1.2"):
        person.click("Save PDF…")
    first, *rest = pdf_pages(tmp_path / "report v1.2.pdf")
    assert all(words in first for words in ("Our trial", FINDING, "chosen before the data were seen"))
    assert "−3.396 1.262" in " ".join(rest)
    assert "Q-Q" not in " ".join(rest)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.file)
def test_each_example_shows_every_tab_and_is_marked_synthetic(person, example):
    person.click(example.title)
    assert "synthetic" in person.reads()
    crossover = "within_person" in example.roles
    for tab, words in (
        ("All methods", "ANOVA on change" if crossover else "Kenward-Roger"),
        ("Plots", "Each point is one person's observed value"),
        ("Checks", "Look for outliers" if crossover else "Influential observations"),
        ("People", "In the primary analysis"),
        ("Write-up", "SHA-256"),
        ("Data", "Text table"),
    ):
        person.tab(tab)
        assert words in person.reads()


def test_options_change_the_results_and_can_be_undone(person):
    person.drop(UNBALANCED)
    person.tab("All methods")
    assert "−3.416 1.279" in person.reads()
    person.click("Spread is the same in all arms")
    assert "−3.416 1.415" in person.reads()
    person.menu("Undo change")
    assert "−3.416 1.279" in person.reads()
    assert person.find("Spread may differ between arms").isChecked()
    person.menu("Redo change")
    assert "−3.416 1.415" in person.reads()
    person.tick("Estimators", "Resampling (bootstrap)")
    person.click("Percent change")
    assert all(words in person.reads() for words in ("percentile interval", "not symmetric"))
    person.choose("Control", "Drug")
    assert "OLS [a] 120 / 60 3.416" in person.reads()


def test_there_is_always_one_primary_method(person):
    person.drop(UNBALANCED)
    person.click("ANCOVA I")
    assert person.find("ANCOVA I").isChecked()
    person.click("cRM")
    person.click("cRM is primary")
    assert person.find("cRM").isChecked()
    assert "Primary analysis: cRM" in person.reads()


def test_level_estimators_and_seed(person):
    person.drop(DROPOUT)
    person.choose("Small arms", "Never")
    person.type("Confidence level, %", "ninety")
    assert "Until then, 95 is used" in person.reads()
    person.type("Confidence level, %", "90,0")
    person.tick("Estimators", "Robust (HC3)")
    person.click("See whether the dropouts matter")
    person.type("Seed", "42")
    person.tab("All methods")
    assert "{:.2f} to {:.2f}".format(*R["level_90"]).replace("-", "−") in person.reads()
    assert "HC3" in person.reads()
    person.tab("Write-up")
    assert "seed 42" in person.reads()


def test_a_table_copies_for_word_and_excel(person):
    person.drop(UNBALANCED)
    person.tab("All methods")
    person.click("Copy table: Difference, Drug minus Placebo, at follow-up, by each method")
    copied = QGuiApplication.clipboard().mimeData()
    assert "ANCOVA I\tHC2\t60 / 120\t-3.416\t1.279" in copied.text()
    assert "<table" in copied.html()
    QGuiApplication.clipboard().clear()


def test_pointing_at_a_person_names_the_row_and_plots_save(person, tmp_path):
    frame = random_trial(1)
    frame.loc[30, ["pre", "post"]] = 130, 20
    frame.to_csv(tmp_path / "trial.csv", index=False)
    person.drop(tmp_path / "trial.csv")
    person.tab("Plots")
    person.choose("Plots", "Follow-up against baseline")
    for name, start in (("plot.png", b"\x89PNG"), ("plot.svg", b"<svg"), ("plot.pdf", b"%PDF")):
        with person.answering("Full width (175 mm)", tmp_path / name):
            person.click("Save plot…")
        assert (tmp_path / name).read_bytes().startswith(start)
    (view,) = person.visible(ChartView)
    position = view.plot.mapFromScene(view.plot.getViewBox().mapViewToScene(QPointF(130, 20)))
    for nudge in (30, 1):
        person.qtbot.wait(30)
        person.qtbot.mouseMove(view.plot.viewport(), position - QPoint(nudge, 0))
    person.qtbot.waitUntil(lambda: "Row 32 of the file" in person.reads())
    person.qtbot.mouseClick(view.plot.viewport(), Qt.MouseButton.LeftButton, pos=position)
    grid = person.find("Data cells")
    assert (grid.currentIndex().row(), grid.currentIndex().data()) == (30, "Analysed; influential")


def test_a_method_that_fails_leaves_the_others_on_every_tab(person, tmp_path):
    random_trial(1).assign(pre=70).to_csv(tmp_path / "flat.csv", index=False)
    person.drop(tmp_path / "flat.csv")
    person.choose("Baseline", "pre")
    person.choose("Add a follow-up", "post")
    person.click("Show results")
    assert "could not be done. The baseline is constant" in person.reads()
    for tab in ("All methods", "Plots", "Checks", "People", "Write-up", "Data"):
        person.tab(tab)
        assert "nan" not in person.reads().split()
    person.click("ANOVA on follow-up is primary")
    person.tab("Summary")
    assert "with Drug than with Placebo" in person.reads()


def test_labels_stay_text(person, tmp_path):
    random_trial(1).replace({"Drug": "<b>R&D</b>"}).to_csv(tmp_path / "trial.csv", index=False)
    person.drop(tmp_path / "trial.csv")
    assert "with <b>R&D</b> than" in person.reads()
    (view,) = person.visible(ChartView)
    assert "<b>R&D</b>" in [entry.name for entry in view.legend.entries]
    person.type("Unit", "<i>kg</i>")
    assert "<i>kg</i>" in view.plot.getAxis("left").label.toPlainText()


def test_a_locked_target_is_explained_and_unharmed(person, tmp_path):
    (tmp_path / "report.docx").write_bytes(b"earlier")
    (tmp_path / "report.docx").chmod(0o444)
    person.drop(UNBALANCED)
    with person.answering(tmp_path / "report.docx", "Yes", "OK") as said:
        person.menu("Export Word report…")
    assert "read-only" in said[-1]
    assert (tmp_path / "report.docx").read_bytes() == b"earlier"


def test_word_excel_and_r(person, tmp_path):
    person.drop(UNBALANCED)
    for item, answers in (
        ("Word report", [tmp_path / "a"]),
        ("Excel tables", [tmp_path / "a"]),
        ("R script", ["Continue", tmp_path / "a"]),
    ):
        with person.answering(*answers):
            person.menu(f"Export {item}…")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-data.csv", "a.R", "a.docx", "a.xlsx"]


@pytest.mark.parametrize(
    ("item", "words"), [("Choosing a method", "Kenward-Roger"), ("User guide", "Export"), ("About PrePost", "offline")]
)
def test_offline_help(person, item, words):
    person.menu(item)
    person.turn_to(item)
    assert words in person.visible(QTextBrowser)[0].toPlainText()
    assert person.visible(QPushButton)
