"""What the dialogs share."""

from PySide6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from prepost_gui.widgets.basics import button, place_on_screen, scrolling


class Dialog(QDialog):
    """It fits a small screen."""

    def __init__(self, title: str, parent: QWidget, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        place_on_screen(self, width, height)
        self.bottom = QHBoxLayout()

    def arrange(self, content: QWidget, actions: list[QWidget], options: QWidget | None = None) -> None:
        """Options on the left, content on the right, and the actions below with Close."""
        top = QHBoxLayout()
        if options:
            holder = QWidget()
            column = QVBoxLayout(holder)
            column.setContentsMargins(0, 0, 4, 0)
            column.addWidget(options)
            column.addStretch(1)
            pane = scrolling(holder)
            pane.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * 52)
            top.addWidget(pane)
        top.addWidget(content, 1)
        self.bottom.addStretch(1)
        for action in (*actions, button("Close", self.reject)):
            self.bottom.addWidget(action)
        layout = QVBoxLayout(self)
        layout.addLayout(top, 1)
        layout.addLayout(self.bottom)
