import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

from person import Person
from prepost_gui.main_window import MainWindow
from prepost_gui.widgets import theme


@pytest.fixture(scope="session", autouse=True)
def dressed(qapp):
    theme.dress(qapp)
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def start(qtbot, user_folder):
    """Opens windows, and afterwards checks that none logged an error or left a thread behind."""
    windows, threads = [], set(threading.enumerate())

    def start():
        windows.append(MainWindow())
        windows[-1].resize(1366, 700)
        windows[-1].show()
        return Person(qtbot, windows[-1])

    yield start
    for window in windows:
        window.close_without_asking()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [
        widget for widget in QApplication.topLevelWidgets() if widget.isVisible() and widget.inherits("QDialog")
    ]
    assert set(threading.enumerate()) <= threads
    assert not (user_folder / "prepost-errors.log").exists()


@pytest.fixture
def person(start):
    return start()
