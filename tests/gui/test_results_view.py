"""The summary's order, its scrolling, and the keys of the plots."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLabel

from prepost_gui.views.chart import ChartView
from support import DROPOUT, UNBALANCED


def test_the_summary_leads_with_the_finding_and_one_figure(person):
    person.drop(DROPOUT)
    summary = person.find("Summary")
    (figure,) = person.visible(ChartView)

    def top(words):
        label = next(each for each in summary.findChildren(QLabel) if each.isVisible() and words in each.text())
        return label.mapTo(summary, QPoint()).y()

    assert top("with Drug than") < top("beneath the figure") < figure.mapTo(summary, QPoint()).y() < top("Caution")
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
