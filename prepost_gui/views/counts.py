"""Each arm's number with data, beneath a chart's visits."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from prepost_core.report.document import Chart
from prepost_gui.widgets import theme

_TITLE = "Number with data"
_INSET, _CELL, _WIDEST_NAME = 4, 80, 140


class Counts(QWidget):
    def __init__(self, across: Callable[[float], int]) -> None:
        """`across` gives the pixel of a position on the chart's axis."""
        super().__init__()
        self._across = across
        self._positions: Sequence[float] = ()
        self._rows: Sequence[tuple[str, Sequence[str]]] = ()

    def show_counts(self, chart: Chart) -> None:
        self._positions = [position for position, _ in chart.x.ticks]
        elided = self.fontMetrics().elidedText  # in the middle, because doses differ at the end
        self._rows = [
            (elided(name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME), counts) for name, counts in chart.counts
        ]
        spoken = "; ".join(f"{name} {', '.join(counts)}" for name, counts in chart.counts)
        self.setAccessibleName(f"{_TITLE}: {spoken}")
        self.setFixedHeight((len(self._rows) + 1) * self.fontMetrics().height() if self._rows else 0)
        self.update()

    def names_width(self) -> int:
        return max((self.fontMetrics().horizontalAdvance(name) + _INSET for name, _ in self._rows), default=0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.scheme().paper))
            painter.setPen(QColor(theme.scheme().muted))
            painter.drawText(QRect(_INSET, 0, self.width(), line), _TITLE)
            painter.setPen(QColor(theme.scheme().ink))
            for number, (name, counts) in enumerate(self._rows, 1):
                painter.drawText(QRect(_INSET, number * line, self.width(), line), name)
                for position, text in zip(self._positions, counts, strict=True):
                    box = QRect(self._across(position) - _CELL // 2, number * line, _CELL, line)
                    painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, text)
