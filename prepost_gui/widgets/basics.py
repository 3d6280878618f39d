"""Labels and buttons that treat their text as plain text."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton, QScrollArea, QTableView, QWidget

W = TypeVar("W", bound=QWidget)
_FRAME, _TITLE_BAR = 8, 36


def with_properties(widget: W, **names: str) -> W:
    """Sets each property by its value's name. Importing Qt's enumerations would take a tenth of the start-up."""
    for key, name in names.items():
        if not widget.setProperty(key, name):
            raise ValueError(f"{key} cannot be {name}")
    return widget


def tip(text: str) -> str:
    """Qt takes a tooltip for HTML, and wraps it only then."""
    return f"<p>{text.replace('&', '&amp;').replace('<', '&lt;')}</p>"


def describe(widget: W, name: str, help: str = "") -> W:
    widget.setAccessibleName(name)
    if help:
        widget.setToolTip(tip(help))
        widget.setAccessibleDescription(help)
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    area = with_properties(QScrollArea(widgetResizable=True), frameShape="NoFrame", focusPolicy="NoFocus")
    area.setWidget(content)
    return area


def place_on_screen(window: QWidget, width: int, height: int) -> None:
    """In the middle, and no larger than leaves room for the frame and the title bar."""
    room = window.screen().availableGeometry()
    width, height = min(width, room.width() - 2 * _FRAME), min(height, room.height() - _TITLE_BAR - _FRAME)
    above = _TITLE_BAR + (room.height() - _TITLE_BAR - _FRAME - height) // 2
    window.setGeometry(room.left() + (room.width() - width) // 2, room.top() + above, width, height)


def plain_label(text: str = "", bold: bool = False, scale: float = 1.0) -> QLabel:
    label = with_properties(QLabel(text, wordWrap=True), textFormat="PlainText")
    if bold or scale != 1:
        font = label.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        label.setFont(font)
    return label


def styled(widget: W, role: str) -> W:
    """`role` is one that the theme's style sheet knows, such as "muted", "caution" or "primary"."""
    widget.setProperty("role", role)
    return widget


def literal(text: str) -> str:
    """For buttons and menus, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object], help: str = "", name: str = "") -> QPushButton:
    pushed = QPushButton(literal(text), autoDefault=False)
    describe(pushed, name or text, help)
    pushed.clicked.connect(lambda: action())
    return pushed


def commit_typing(window: QWidget) -> None:
    """A shortcut or toolbar button takes no focus, so a half-typed value would be left behind."""
    for grid in window.findChildren(QTableView):
        for editor in grid.viewport().findChildren(QLineEdit):
            if editor.isVisible():
                grid.commitData(editor)
                grid.itemDelegate().closeEditor.emit(editor)
    for text in window.findChildren(QLineEdit):
        text.editingFinished.emit()
