"""What a laptop at 150% shows whole."""

import pytest
from PySide6.QtWidgets import QLabel, QScrollArea, QTabBar, QTableView

from prepost_gui.dialogs.filter_rows import FilterDialog
from prepost_gui.views.chart import ChartView
from prepost_resources import EXAMPLES
from reports import EIGHT
from support import UNBALANCED


@pytest.fixture
def small(person):
    person.window.resize(910, 500)
    return person


def open_three_arms(person):
    person.menu(next(each.title for each in EXAMPLES if each.file == "arms-and-visits.csv"))


def test_every_tab_keeps_its_whole_name_beside_a_badge(small):
    open_three_arms(small)
    session = small.window.session
    session.edit(session.settings.with_plan(sensitivity=True))
    small.choose("Subgroups by", "site")
    (tabs,) = small.visible(QTabBar)
    tabs.parent()._badge.setNum(2)
    tabs.setTabButton(5, QTabBar.ButtonPosition.RightSide, tabs.parent()._badge)
    small.window.resize(911, 500)
    small.wait()
    assert sum(map(tabs.isTabVisible, range(tabs.count()))) == 10
    assert tabs.sizeHint().width() <= tabs.width()


def test_a_plot_scrolls_before_its_rows_collide_or_its_label_is_cut(small):
    open_three_arms(small)
    small.tab("Plots")
    (view,) = small.visible(ChartView)
    small.choose("Plots", "Forest plot of the methods")
    assert view.plot.getViewBox().height() >= 14 * view.fontMetrics().height()
    caption = next(each for each in small.visible(QLabel) if "Each method's estimate" in each.text())
    assert caption.y() > view.geometry().bottom()
    small.choose("Plots", "Pain: change and effect")
    assert view.plot.getViewBox().height() > 0.9 * view.fontMetrics().horizontalAdvance("Change from baseline (points)")


def test_the_table_of_methods_shows_its_last_column(small):
    small.drop(UNBALANCED)
    small.tab("All methods")
    table = next(each for each in small.visible(QScrollArea) if each.accessibleName().endswith("by each method"))
    assert table.horizontalScrollBar().maximum() == 0


def test_footnotes_stay_on_the_page_when_their_table_scrolls(small):
    open_three_arms(small)
    small.tab("All methods")
    note = next(each for each in small.visible(QLabel) if "SE, standard error" in each.text())
    assert note.width() < small.find("All methods").width()
    more = next(each for each in small.visible() if each.accessibleName().startswith("More columns"))
    bar = small.find(more.accessibleName().replace("More columns", "Table")).horizontalScrollBar()
    small.click(more.accessibleName())
    assert bar.value() > 0
    bar.setValue(bar.maximum())
    assert more.text() == "← First columns"
    small.click(more.accessibleName())
    assert (bar.value(), more.text()) == (0, "More columns →")
    small.window.resize(1600, 700)
    small.wait()
    assert not any(each.accessibleName().startswith("More columns") for each in small.visible())


def test_the_grid_begins_in_sight_and_cuts_no_cell_short(small):
    small.drop(EIGHT)
    (grid,) = small.visible(QTableView)
    assert grid.viewport().visibleRegion().boundingRect().height() >= grid.rowHeight(0)
    assert all(grid.sizeHintForColumn(column) <= grid.columnWidth(column) for column in range(1, 7))


def test_a_dialog_fits_and_opens_with_the_keyboard_in_its_first_box(small):
    small.drop(UNBALANCED)
    small.menu("Add a per-protocol analysis…")
    small.front = small.window.findChild(FilterDialog)
    assert small.front.focusWidget().accessibleName() == "Column"
    assert small.front.height() <= 428  # beneath its title bar, and above the task bar
    small.click("Cancel")
