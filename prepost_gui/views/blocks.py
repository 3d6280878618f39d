"""A scrolling page of a Document's blocks."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLocale, QMimeData, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from prepost_core.report.document import Block, Chart, Flow, Paragraph, Remarks, Table
from prepost_core.report.writers import html
from prepost_core.report.writers.clipboard import clipboard_forms
from prepost_gui.widgets import theme
from prepost_gui.widgets.basics import button, plain_label

if TYPE_CHECKING:
    from prepost_gui.views.chart import ChartView

Part = Block | str  # a string is a section's title


class BlocksView(QScrollArea):
    save_chart = Signal(object)
    _parts: Sequence[Part] = ()

    def __init__(self, name: str) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(name)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self._charts: list[ChartView] = []  # kept, because a plot is slow to create
        self._page = QWidget()
        self._layout = QVBoxLayout(self._page)
        self._layout.setContentsMargins(16, 12, 16, 12)
        self._layout.setSpacing(9)
        self.setWidget(self._page)

    def show_parts(self, parts: Sequence[Part]) -> None:
        if parts != self._parts:
            self._parts = parts
            self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._parts:
            QTimer.singleShot(0, self, self._draw)  # by then the plots have the new palette too
        super().changeEvent(event)

    def _draw(self) -> None:
        position = self.verticalScrollBar().value()
        while item := self._layout.takeAt(0):
            if widget := item.widget():
                widget.hide()
                if widget not in self._charts:
                    widget.setParent(None)
                    widget.deleteLater()
        spare = iter(self._charts.copy())
        for part in self._parts:
            for widget in self._chart(part, next(spare, None)) if isinstance(part, Chart) else self._text(part):
                self._layout.addWidget(widget)
                widget.show()
        self._layout.addStretch(1)
        QTimer.singleShot(0, self, partial(self.verticalScrollBar().setValue, position))

    def _rich(self, markup: str) -> QLabel:
        label = QLabel(markup, textFormat=Qt.TextFormat.RichText, wordWrap=True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return label

    def _text(self, part: str | Paragraph | Remarks | Table | Flow) -> list[QWidget]:
        colours = theme.colours()
        if isinstance(part, str):
            return [plain_label(part, bold=True, scale=1.25)]
        if isinstance(part, Paragraph):
            return [self._rich(html.paragraph_html(part, colours))]
        if isinstance(part, Remarks):
            return [self._rich(html.remarks_html(part, colours))]
        if isinstance(part, Flow):
            return [self._rich(html.flow_html(part, colours))]
        copy = button(
            "Copy table", lambda: _copy(part, copy), "Then paste it into Word or Excel.", f"Copy table: {part.title}"
        )
        return [_title_bar(part.title, copy), self._rich(html.table_html(part, colours))]

    def _chart(self, chart: Chart, view: "ChartView | None") -> list[QWidget]:
        if view is None:
            from prepost_gui.views.chart import ChartView

            view = ChartView()
            view.setParent(self._page)
            self._charts.append(view)
        view.setFixedHeight(view.natural_height(chart))
        view.show_chart(chart)
        save = button("Save plot…", lambda: self.save_chart.emit(chart), name=f"Save plot: {chart.title}")
        return [_title_bar(chart.title, save), view, *self._text(Paragraph(chart.caption, "small"))]


def _title_bar(title: str, action: QPushButton) -> QWidget:
    bar = QWidget()
    layout = QHBoxLayout(bar)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(plain_label(title, bold=True), 1)
    layout.addWidget(action)
    return bar


def _copy(table: Table, pressed: QPushButton) -> None:
    content = QMimeData()
    for name, form in clipboard_forms(table, QLocale.system().decimalPoint()).items():
        content.setData(name, form.encode())
    QGuiApplication.clipboard().setMimeData(content)
    pressed.setText("Copied")
    QTimer.singleShot(2000, pressed, partial(pressed.setText, "Copy table"))
