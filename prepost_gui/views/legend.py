"""A chart's key. Each sample is drawn as its series is, and the entries wrap onto as many lines as they need."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from prepost_gui.widgets import theme

_SAMPLE, _GAP = 38, 18


class LegendEntry(NamedTuple):
    name: str
    line: QPen | None
    marker: dict[str, Any] | None  # as a scatter plot takes it


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[LegendEntry] = ()

    def show_entries(self, entries: Sequence[LegendEntry]) -> None:
        self.entries = entries
        self.setAccessibleName(f"Key: {', '.join(entry.name for entry in entries)}")
        self._fit()
        self.update()

    def _width(self, entry: LegendEntry) -> int:
        return _SAMPLE + self.fontMetrics().horizontalAdvance(entry.name) + _GAP

    def _lines(self) -> list[list[LegendEntry]]:
        lines: list[list[LegendEntry]] = []
        for entry in self.entries:
            if not lines or sum(map(self._width, [*lines[-1], entry])) > self.width():
                lines.append([])
            lines[-1].append(entry)
        return lines

    def _fit(self) -> None:
        self.setFixedHeight(len(self._lines()) * (self.fontMetrics().height() + 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        height = self.fontMetrics().height() + 2
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.scheme().paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, line in enumerate(self._lines()):
                left = max((self.width() - sum(map(self._width, line)) + _GAP) / 2, 0)
                for entry in line:
                    _draw(painter, entry, QRectF(left, number * height, self._width(entry), height))
                    left += self._width(entry)


def _draw(painter: QPainter, entry: LegendEntry, box: QRectF) -> None:
    middle, half = QPointF(box.left() + _SAMPLE / 2 - 3, box.center().y()), QPointF(_SAMPLE / 2 - 3, 0)
    if entry.line:
        painter.setPen(entry.line)
        painter.drawLine(middle - half, middle + half)
    if entry.marker:
        painter.save()
        painter.translate(middle)
        drawSymbol(painter, **entry.marker)
        painter.restore()
    painter.setPen(QColor(theme.scheme().ink))
    painter.drawText(box.adjusted(_SAMPLE, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, entry.name)
