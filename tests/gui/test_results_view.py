"""The summary's order, its scrolling, and the keys of the plots."""

from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from person import MARGIN
from prepost_gui.views.chart import ChartView
from support import DROPOUT, UNBALANCED, random_trial, squeezed


def test_the_summary_leads_with_the_finding_and_one_figure(person):
    person.drop(DROPOUT)
    summary = person.find("Summary")
    (figure,) = person.visible(ChartView)

    def top(words):
        label = next(each for each in summary.findChildren(QLabel) if each.isVisible() and words in each.text())
        return label.mapTo(summary, QPoint()).y()

    assert top("with Drug than") < top("may be biased") < figure.mapTo(summary, QPoint()).y() < top("(ANCOVA II) can")
    assert figure.mapTo(summary, figure.rect().bottomLeft()).y() < summary.height()


def test_new_results_start_at_the_top(person):
    person.drop(DROPOUT)
    for tab in ("All methods", "Summary"):
        person.tab(tab)
        person.find(tab).verticalScrollBar().setValue(150)
        assert person.find(tab).verticalScrollBar().value() > 0
    person.click("cRM is primary")
    for tab in ("Summary", "All methods"):
        person.tab(tab)
        assert person.find(tab).verticalScrollBar().value() == 0


def test_a_legend_has_each_arms_own_marker_and_a_line_only_if_the_plot_does(person):
    person.drop(UNBALANCED)
    person.tab("Plots")
    (view,) = person.visible(ChartView)
    plots, seen = person.find("Plots"), set()
    for _ in range(plots.count()):
        person.click("Next plot")
        drawn = [item.opts for item in view.plot.getPlotItem().items if "symbol" in getattr(item, "opts", ())]
        for entry in view.legend.entries:
            alike = [opts for opts in drawn if opts["pen"].color() == entry.marker["pen"].color()]
            assert {opts["symbol"] for opts in alike} == {entry.marker["symbol"]}
            seen.add((plots.currentText(), entry.marker["symbol"], entry.line is not None))
    assert len({symbol for _, symbol, _ in seen}) == 2
    assert {lined for title, _, lined in seen if "Q-Q" in title} == {False}
    assert {lined for title, _, lined in seen if "against baseline" in title and "Resid" not in title} == {True}


def test_twelve_arms_each_have_a_marker_and_a_name_that_fits(person, tmp_path):
    arms = ["Placebo", *(f"Compound {5 * dose} mg" for dose in range(1, 12))]
    random_trial(1, 60, 60).assign(arm=arms * 10).to_csv(tmp_path / "doses.csv", index=False)
    person.drop(tmp_path / "doses.csv")
    view = person.visible(ChartView)[0]
    assert [entry.name for entry in view.legend.entries] == arms
    assert len({(entry.marker["symbol"], entry.marker["brush"].color().name()) for entry in view.legend.entries}) == 12
    person.tab("Plots")
    person.choose("Plots", "Outcome: change by arm")
    (view,) = person.visible(ChartView)
    (ticks,) = view.plot.getAxis("bottom")._tickLevels
    assert [text.replace("\n", " ").partition(" (n")[0] for _, text in ticks] == arms
    widest = max(view.fontMetrics().horizontalAdvance(line) for _, text in ticks for line in text.split("\n"))
    assert widest < view.plot.getViewBox().width() / 12


def test_a_verdict_on_a_margin_stays_above_the_figure(person):
    person.drop(UNBALANCED)
    person.choose("Better is", "Lower")
    person.type(MARGIN, "2")
    text = person.reads("Summary")
    assert text.index("Non-inferiority") < text.index("over time")


def test_the_results_paragraph_copies_by_itself(person):
    person.drop(UNBALANCED)
    person.tab("Write-up")
    person.click("Copy text: Results")
    copied = squeezed(QGuiApplication.clipboard().text())
    QGuiApplication.clipboard().clear()
    assert "was −3.4 (95% CI" in copied
    assert f"Results {copied} References" in person.reads("Write-up")


def test_a_figure_takes_its_height_from_the_window_as_it_is_now(person):
    person.drop(UNBALANCED)
    (figure,) = person.visible(ChartView)
    heights = [figure.height()]
    for size in ((910, 500), (1366, 700)):
        person.window.resize(*size)
        person.wait()
        heights.append(figure.height())
    assert heights[0] == heights[2] > heights[1]
