"""A line for each arm, visit or level: whether it is in use, what it is called, and perhaps its place."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QSizePolicy, QWidget

from prepost_gui.widgets.basics import describe, literal, plain_label, tip
from prepost_gui.widgets.controls import Check, Text
from prepost_gui.widgets.folding import order_tabs
from prepost_gui.widgets.icons import IconButton


class Row(NamedTuple):
    key: str  # as the file has it
    name: str = ""
    ticked: bool | None = None  # None if there is no choice
    movable: bool = False


class NamedRows(QWidget):
    ticked = Signal(str, bool)
    renamed = Signal(str, str)
    moved = Signal(str, int)  # up is -1

    def __init__(self, noun: str) -> None:
        super().__init__()
        self.noun = noun
        self._built: list[tuple[str, str, bool, bool]] = []
        self._captions: dict[str, Check | QLabel] = {}
        self._names: dict[str, Text] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._grid.setColumnStretch(0, 3)
        self._grid.setColumnStretch(1, 2)

    def show_rows(self, rows: Sequence[Row]) -> None:
        if (wanted := [(self.noun, row.key, row.ticked is None, row.movable) for row in rows]) != self._built:
            self._built = wanted
            self._rebuild(rows)
        for row in rows:
            self._names[row.key].show_value(row.name)
            self._names[row.key].setEnabled(row.ticked is not False)
            if isinstance(caption := self._captions[row.key], Check):
                caption.show_value(bool(row.ticked))

    def _rebuild(self, rows: Sequence[Row]) -> None:
        focus = QApplication.focusWidget()
        focused = focus.accessibleName() if focus and self.isAncestorOf(focus) else None
        old = [item.widget() for item in iter(partial(self._grid.takeAt, 0), None)]
        self._captions, self._names = {}, {}
        for line, row in enumerate(rows):
            for column, widget in enumerate(self._widgets(row)):
                self._grid.addWidget(widget, line, column)
                widget.show()
                if widget.accessibleName() == focused:
                    widget.setFocus()
        for gone in filter(None, old):
            gone.blockSignals(True)
            gone.hide()
            gone.deleteLater()
        order_tabs(self)
        self._elide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._elide()

    def _elide(self) -> None:
        """In the middle, because doses and visits differ at the end."""
        self._grid.activate()
        for key, caption in self._captions.items():
            box = isinstance(caption, Check)
            room = caption.width()
            if box:
                room -= self.fontMetrics().height() + 4
            text = self.fontMetrics().elidedText(key, Qt.TextElideMode.ElideMiddle, room)
            caption.setText(literal(text) if box else text)

    def _widgets(self, row: Row) -> list[QWidget]:
        what = f"{self.noun} {row.key}"
        caption: Check | QLabel
        if row.ticked is None:
            caption = plain_label(row.key)
            caption.setWordWrap(False)
        else:
            caption = describe(Check(row.key), f"Use {what}")
            caption.edited.connect(partial(self.ticked.emit, row.key))
        self._captions[row.key] = caption
        caption.setToolTip(tip(row.key))
        name = self._names[row.key] = describe(Text("call it…"), f"Name of {what}", "What the report calls it.")
        name.edited.connect(partial(self.renamed.emit, row.key))
        for widget in (caption, name):  # a long label must not widen the panel
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        movers = [
            IconButton(way, f"Move {what} {way}", partial(self.moved.emit, row.key, step))
            for way, step in (("up", -1), ("down", 1))
            if row.movable
        ]
        for mover in movers:
            mover.setFixedWidth(self.fontMetrics().height() + 4)
        return [caption, name, *movers]


def with_name(names: tuple[tuple[str, str], ...], key: str, name: str) -> tuple[tuple[str, str], ...]:
    """A blank name takes the pair away."""
    return tuple(pair for pair in (dict(names) | {key: name}).items() if pair[1])
