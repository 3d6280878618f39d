"""A Chart, drawn with pyqtgraph."""

from collections.abc import Sequence
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPalette, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QVBoxLayout, QWidget

from prepost_core.model.words import shortened
from prepost_core.report.document import Chart, Layer, Style
from prepost_gui.widgets import theme

_SYMBOLS = {"circle": "o", "triangle": "t1", "square": "s", "diamond": "d"}
_DASHES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_LONGEST_TICK = 36


class ChartView(QWidget):
    row_hovered = Signal(object)  # its number in the file, or None
    row_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._under_mouse: Any = None
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setAntialiasing(True)
        self.plot.setMouseEnabled(False, False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.hideButtons()
        self.plot.wheelEvent = lambda event: event.ignore()  # so that the page scrolls
        self._item = self.plot.getPlotItem()
        self._item.layout.setContentsMargins(4, 10, 16, 4)
        self._legend = pg.LegendItem(colCount=4, verSpacing=-4)
        self._item.layout.addItem(self._legend, 4, 1, Qt.AlignmentFlag.AlignHCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)

    def natural_height(self, chart: Chart) -> int:
        line = self.fontMetrics().height()
        return round(line * (1.5 * len(chart.values) + 4.5)) if chart.values else 19 * line

    def show_chart(self, chart: Chart) -> None:
        palette = self.palette()
        ink = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text)
        self.plot.setBackground(palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base))
        self.setAccessibleName(chart.title)
        self.setAccessibleDescription(chart.caption)
        self._item.clear()
        self._item.setRange(xRange=(chart.x.low, chart.x.high), yRange=(chart.y.low, chart.y.high), padding=0)
        for layer in chart.layers:
            self._item.addItem(self._graphic(layer), ignoreBounds=True)
        self._set_axis("bottom", chart.x.label, chart.x.ticks, ink, ruled=True)
        self._set_axis("left", chart.y.label, chart.y.ticks, ink, ruled=not chart.values)
        self._set_axis("right", "", chart.values, ink, ruled=False)
        self._item.showAxis("right", bool(chart.values))
        self._legend.clear()
        self._legend.setVisible(bool(chart.legend))
        self._legend.setMaximumHeight(2 * self.fontMetrics().height() if chart.legend else 0)
        has_points = any(layer.kind == "points" for layer in chart.layers)
        for name, style in chart.legend:
            symbol = {
                f"symbol{key.capitalize()}": value for key, value in self._symbol(style, 1.2).items() if key != "symbol"
            }
            sample = pg.PlotDataItem(
                pen=self._pen(style, 1), symbol=_SYMBOLS[style.symbol] if has_points else None, **symbol
            )
            # pyqtgraph reads labels as HTML.
            self._legend.addItem(
                sample,
                f'<span style="color:{ink.name()}">&nbsp;{escape(shortened(name, _LONGEST_TICK))}&nbsp;&nbsp;</span>',
            )

    def _set_axis(self, side: str, label: str, ticks: Sequence[tuple[float, str]], ink: QColor, ruled: bool) -> None:
        axis = self._item.getAxis(side)
        shown = [(position, shortened(text, 60 if side == "right" else _LONGEST_TICK)) for position, text in ticks]
        axis.enableAutoSIPrefix(False)
        axis.setTicks([shown])
        axis.setPen(pg.mkPen(theme.colours().muted if ruled else None))
        axis.setTextPen(ink)
        axis.setStyle(
            tickFont=self.font(), tickLength=4 if ruled else 0, hideOverlappingLabels=False, textFillLimits=[(0, 10)]
        )
        axis.setLabel(escape(shortened(label, 90)) if label else None, color=ink.name())
        metrics = self.fontMetrics()
        room = metrics.height() + 6 if label else 0
        if side == "bottom":
            axis.setHeight(metrics.height() + 10 + room)
        else:
            axis.setWidth(max((metrics.horizontalAdvance(text) for _, text in shown), default=0) + 16 + room)

    def _colour(self, style: Style, opacity: int = 255) -> QColor:
        colour = QColor(style.on_dark if theme.is_dark() else style.colour)
        colour.setAlpha(opacity)
        return colour

    def _pen(self, style: Style, size: float) -> Any:
        return pg.mkPen(self._colour(style), width=2 * size, style=_DASHES[style.dash])

    def _symbol(self, style: Style, size: float) -> dict[str, Any]:
        hollow = style.symbol == "circle"
        return {
            "symbol": _SYMBOLS[style.symbol],
            "size": 4 + 4 * size,
            "pen": pg.mkPen(self._colour(style), width=1.3 if hollow else 0.5),
            "brush": pg.mkBrush(self._colour(style, 0 if hollow else 255 if size > 1 else 190)),
        }

    def _graphic(self, layer: Layer) -> Any:
        x, y = list(layer.x), list(layer.y)
        if layer.kind == "line":
            return pg.PlotCurveItem(x, y, pen=self._pen(layer.style, layer.size), antialias=True)
        if layer.kind == "area":
            area = QGraphicsPolygonItem(QPolygonF([QPointF(*point) for point in zip(x, y, strict=True)]))
            area.setPen(pg.mkPen(None))
            area.setBrush(self._colour(layer.style, 50))
            return area
        points = pg.ScatterPlotItem(x, y, **self._symbol(layer.style, layer.size), antialias=True)
        if layer.rows:
            points.setPointData(list(layer.rows))
            points.opts.update(hoverable=True, hoverSize=14, tip=lambda x, y, data: f"Row {data:,}")
            points.sigHovered.connect(self._hovered)
            points.sigClicked.connect(self._clicked)
        return points

    def _hovered(self, item: Any, points: Any, event: Any) -> None:
        # Each arm's points report separately, and one with nothing must not undo the other.
        if len(points):
            self._under_mouse = item
            self.row_hovered.emit(int(points[0].data()))
        elif item is self._under_mouse:
            self._under_mouse = None
            self.row_hovered.emit(None)

    def _clicked(self, item: Any, points: Any, event: Any) -> None:
        self.row_clicked.emit(int(points[0].data()))
