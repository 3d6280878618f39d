"""What the parts of the page share."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QLayout, QRadioButton, QVBoxLayout, QWidget

from prepost_core.model.messages.words import shortened
from prepost_core.model.settings.settings import Settings
from prepost_gui.widgets.basics import describe, literal, plain_label, styled
from prepost_gui.widgets.controls import Choice

LONGEST = 44  # characters of a name, so that none widens the page


class PagePart(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lines = QVBoxLayout(self)
        self.lines.setContentsMargins(0, 0, 0, 0)
        self.lines.setSpacing(4)

    def unanswered(self) -> str | None:
        """What the user must still do here, as the end of "To see results, ..."."""
        raise NotImplementedError

    def applied(self, settings: Settings) -> Settings:
        raise NotImplementedError

    def add_hint(self, role: str = "muted") -> QLabel:
        hint = styled(plain_label(), role)
        hint.setMinimumWidth(1)
        hint.hide()
        self.lines.addWidget(hint)
        return hint


def say(hint: QLabel, text: str) -> None:
    hint.setText(text)
    hint.setVisible(bool(text))


def caption(text: str, bold: bool = False) -> QLabel:
    label = plain_label(shortened(text, LONGEST), bold)
    label.setWordWrap(False)
    return label


def line_of(*widgets: QWidget | str) -> QWidget:
    line = QWidget()
    layout = QHBoxLayout(line)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(10)
    for each in widgets:
        layout.addWidget(caption(each) if isinstance(each, str) else each)
    layout.addStretch()
    return line


def new_grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    grid.setVerticalSpacing(3)
    grid.setColumnStretch(3, 1)
    return grid


def radio(text: str, name: str, toggled: Callable[[], object]) -> QRadioButton:
    button = describe(QRadioButton(literal(text)), name)
    button.toggled.connect(lambda checked: checked and toggled())
    return button


def sized(widget: QWidget, characters: int) -> None:
    widget.setFixedWidth(widget.fontMetrics().horizontalAdvance("x") * characters)


def column_choice(name: str, help: str = "", width: int = 30) -> Choice:
    box = describe(Choice(), name, help)
    sized(box, width)
    return box


def empty(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.blockSignals(True)
            widget.hide()
            widget.deleteLater()
