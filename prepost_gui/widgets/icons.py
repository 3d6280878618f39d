"""A few line icons, drawn in the theme's colours so that they are sharp at any scale and need no image plugin."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QPushButton

from prepost_gui.widgets import theme
from prepost_gui.widgets.basics import describe, literal, styled

# On a grid of 24. "line" joins points; "arc" has a centre, a radius, and perhaps a first angle and a sweep.
_STROKES = {
    "trial": "line 12 3 12 11; line 5 15 5 11 19 11 19 15; arc 5 18 3; arc 19 18 3; line 9 3 15 3",
    "comparisons": "line 3 8 21 8; line 17 4 21 8 17 12; line 3 16 21 16; line 7 12 3 16 7 20",
    "people": "arc 9 8 3.5; arc 9 21 6.5 0 180; arc 16 8 3.5 -75 150; arc 16 21 6.5 0 75",
    "adjustment": "line 3 7 6 7; arc 9 7 3; line 12 7 21 7; line 3 17 12 17; arc 15 17 3; line 18 17 21 17",
    "dropouts": "line 12 4 4 4 4 20 12 20; line 10 12 21 12; line 17 8 21 12 17 16",
    "methods": "line 3 7 5 9 9 4; line 13 7 21 7; line 3 17 5 19 9 14; line 13 17 21 17",
    "errors": "line 3 7 3 17; line 21 7 21 17; line 3 12 9 12; line 15 12 21 12; arc 12 12 3",
    "open": "line 3 19 3 5 9 5 11 8 19 8 19 11; line 3 19 6 11 22 11 19 19 3 19",
    "save": "line 4 4 17 4 20 7 20 20 4 20 4 4; line 8 4 8 9 15 9; line 8 20 8 14 16 14 16 20",
    "undo": "line 8 4 3 9 8 14; line 3 9 15 9; arc 15 14.5 5.5 -90 180; line 15 20 10 20",
    "redo": "line 16 4 21 9 16 14; line 21 9 9 9; arc 9 14.5 5.5 90 180; line 9 20 14 20",
    "up": "line 7 15 12 9 17 15",
    "down": "line 7 9 12 15 17 9",
    "right": "line 9 7 15 12 9 17",
}
_PIXELS = 96


def draw_icon(painter: QPainter, name: str, box: QRectF, colour: str) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / 24, box.height() / 24)
    painter.setPen(QPen(QColor(colour), 2, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
    for kind, *texts in map(str.split, _STROKES[name].split(";")):
        numbers = list(map(float, texts))
        if kind == "line":
            painter.drawPolyline(list(map(QPointF, numbers[::2], numbers[1::2])))
        else:
            x, y, radius, start, sweep = [*numbers, 0, 360][:5]
            painter.drawArc(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), int(16 * start), int(16 * sweep))
    painter.restore()


def _icon(name: str) -> QIcon:
    icon = QIcon()
    for mode, colour in ((QIcon.Mode.Normal, theme.scheme().accent), (QIcon.Mode.Disabled, theme.scheme().faint)):
        pixmap = QPixmap(_PIXELS, _PIXELS)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            draw_icon(painter, name, QRectF(pixmap.rect()), colour)
        icon.addPixmap(pixmap, mode)
    return icon


class IconButton(QPushButton):
    def __init__(self, icon: str, name: str, action: Callable[[], object], text: str = "", help: str = "") -> None:
        super().__init__(_icon(icon), literal(f" {text}" if text else ""), autoDefault=False)
        self._drawn = icon, theme.scheme()
        styled(describe(self, name, help or ("" if text else name)), "quiet")
        self.clicked.connect(lambda: action())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self._drawn[1] is not theme.scheme():
            self._drawn = self._drawn[0], theme.scheme()
            self.setIcon(_icon(self._drawn[0]))
        super().changeEvent(event)
