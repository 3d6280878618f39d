"""A scrolling page of a Document's blocks."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLocale, QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QResizeEvent, QTextDocument, QTextOption
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from prepost_core.report.document import Block, Chart, Figure, Flow, Paragraph, Remark, Remarks, Sheet, TableBlock
from prepost_core.report.writers import html
from prepost_core.report.writers.clipboard import clipboard_forms
from prepost_gui.widgets import theme
from prepost_gui.widgets.basics import button, plain_label, styled

if TYPE_CHECKING:
    from prepost_gui.views.chart import ChartView

BlockOrTitle = Block | str  # a string is a section's title
_ROUNDING = 4  # pixels by which a table that fits can overshoot, all of them its last cell's padding
_ROOM_FOR_FULL_TYPE = 90  # letters
_MORE = "More columns →"
_FINDING_TYPE = 1.27  # of the usual size


class BlocksView(QScrollArea):
    save_chart = Signal(object)
    remedy_chosen = Signal(object)  # an Answer
    outcome_chosen = Signal(int)
    _parts: Sequence[BlockOrTitle] = ()

    def __init__(self, name: str, may_copy: Callable[[], bool] = lambda: True) -> None:
        super().__init__(widgetResizable=True)
        self._may_copy = may_copy
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(name)
        self._scheme = theme.scheme()
        self._charts: list[ChartView] = []  # kept, because a plot is slow to create
        self._page = styled(QWidget(), "page")
        self._layout = QVBoxLayout(self._page)
        self._layout.setContentsMargins(14, 10, 16, 16)
        self._layout.setSpacing(9)
        self.setWidget(self._page)

    def show_parts(self, parts: Sequence[BlockOrTitle]) -> None:
        if parts != self._parts:
            self._parts = parts
            self._draw()
            self.start_at_top()
        elif _remedies(parts) != _remedies(self._parts):  # the same words, with buttons made for other settings
            self._parts = parts
            self._draw()

    def start_at_top(self) -> None:
        self.verticalScrollBar().setValue(0)
        self.horizontalScrollBar().setValue(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for view in self._charts:
            view.fit_height(self.height())
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self._parts and self._scheme is not theme.scheme():
            QTimer.singleShot(0, self, self._draw)
        super().changeEvent(event)

    @property
    def _room(self) -> int:
        return self._page.rect().marginsRemoved(self._layout.contentsMargins()).width()

    def _draw(self) -> None:
        self._scheme = theme.scheme()
        self._layout.setEnabled(False)  # or Qt lays out the whole page again as each widget is shown
        while item := self._layout.takeAt(0):
            if widget := item.widget():
                widget.hide()
                if widget not in self._charts:
                    widget.setParent(None)
                    widget.deleteLater()
        spare = iter(self._charts.copy())
        for index, part in enumerate(self._parts):
            if isinstance(part, Chart):
                widgets = self._chart(part, next(spare, None))
            elif isinstance(part, Sheet):
                widgets = self._sheet(part)
            else:
                widgets = self._copyable_heading(part, self._parts[index + 1 :]) or self._text(part)
            for widget in widgets:
                self._layout.addWidget(widget)
                widget.resize(self._room, widget.height())  # so that a table is fitted once
                widget.show()
        self._layout.addStretch(1)
        self._layout.setEnabled(True)
        self._layout.invalidate()

    def _text(self, part: str | Paragraph | Remarks | TableBlock | Flow) -> list[QWidget]:
        colours = theme.colours()
        if isinstance(part, str):
            return [styled(plain_label(part, bold=True, scale=1.25), "heading")]
        if isinstance(part, Paragraph) and part.style == "finding":
            return [_boxed("finding", _Scaled(html.text_html(part.text), _FINDING_TYPE, self._room), 10)]
        if isinstance(part, Paragraph):
            return [_Text(html.paragraph_html(part, colours))]
        if isinstance(part, Remarks):
            title = [plain_label(part.title, bold=True)] if part.title else []
            return [*title, *map(self._remark, part.items)]
        if isinstance(part, Flow):
            return [self._figure_bar(part), _Wide(f"Figure: {part.title}", html.flow_html(part, colours))]
        copy = button(
            "Copy table",
            lambda: self._copy(clipboard_forms(part, QLocale.system().decimalPoint()), copy),
            "Then paste it into Word or Excel.",
            f"Copy table: {part.title}",
        )
        cells = _Wide(f"Table: {part.title}", html.table_html(part, colours))
        notes = (
            [_Scaled(html.notes_html(part, colours), 1, self._room)] if part.footnotes else []
        )  # they do not scroll with it
        cells.link_clicked.connect(lambda index: self.outcome_chosen.emit(int(index)))
        more = styled(button(_MORE, cells.turn, name=f"More columns: {part.title}"), "quiet")
        cells.at_end.connect(lambda ended: more.setText("← First columns" if ended else _MORE))
        more.hide()
        cells.overflows.connect(more.setVisible)  # its scroll bar may be far below
        return [_title_bar(part.title, copy, more), cells, *notes]

    def _remark(self, remark: Remark) -> QWidget:
        style = f"color:{theme.scheme().caution}" if remark.warning else ""
        lead = f'<b style="{style}">{html.text_html(remark.opening)}</b> ' if remark.opening else ""
        answer = remark.remedy
        remedy = button(answer.label, partial(self.remedy_chosen.emit, answer)) if answer else None
        return _boxed("problem" if remark.warning else "remark", _Text(lead + html.text_html(remark.text)), 4, remedy)

    def _chart(self, chart: Chart, view: "ChartView | None") -> list[QWidget]:
        if view is None:
            from prepost_gui.views.chart import ChartView

            view = ChartView()
            view.setParent(self._page)
            self._charts.append(view)
        view.show_chart(chart)
        view.fit_height(self.height())
        return [self._figure_bar(chart), view, *self._text(Paragraph(chart.caption, "small"))]

    def _sheet(self, sheet: Sheet) -> list[QWidget]:
        from prepost_gui.views.sheet import SheetView

        view = SheetView()
        view.show_sheet(sheet)
        return [self._figure_bar(sheet), view, *self._text(Paragraph(sheet.caption, "small"))]

    def _figure_bar(self, figure: Figure) -> QWidget:
        save = button("Save plot…", lambda: self.save_chart.emit(figure), name=f"Save plot: {figure.title}")
        return _title_bar(figure.title, save)

    def _copyable_heading(self, part: BlockOrTitle, following: Sequence[BlockOrTitle]) -> list[QWidget]:
        """Nothing unless the part heads paragraphs."""
        if not (isinstance(part, Paragraph) and part.style == "heading"):
            return []
        beneath = takewhile(lambda each: isinstance(each, Paragraph) and each.style != "heading", following)
        text = "\n".join(each.text for each in beneath if isinstance(each, Paragraph))
        copy = button("Copy text", lambda: self._copy({"text/plain": text}, copy), name=f"Copy text: {part.text}")
        return [_title_bar(part.text, copy)] if text else []

    def _copy(self, forms: Mapping[str, str], pressed: QPushButton) -> None:
        if not self._may_copy():
            return
        content = QMimeData()
        for name, form in forms.items():
            content.setData(name, form.encode())
        QGuiApplication.clipboard().setMimeData(content)
        if (usual := pressed.text()) != "Copied":
            pressed.setText("Copied")
            QTimer.singleShot(2000, pressed, partial(pressed.setText, usual))


class _Text(QLabel):
    """It gives no size hints, for which Qt would lay it out a dozen times. Its height follows from its width."""

    def __init__(self, markup: str) -> None:
        super().__init__(markup, textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def sizeHint(self) -> QSize:
        return QSize(1, 1)

    def minimumSizeHint(self) -> QSize:
        return QSize(1, 1)


class _Scaled(_Text):
    """Text that becomes smaller on a narrow page, as the tables do."""

    def __init__(self, markup: str, scale: float, room: int) -> None:
        super().__init__(markup)
        self._scale = scale
        self._set_type(room)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_type(self.width())

    def _set_type(self, room: int) -> None:
        font = theme.font_for(room, _ROOM_FOR_FULL_TYPE)
        font.setPointSizeF(font.pointSizeF() * self._scale)
        if font != self.font():
            self.setFont(font)


class _Grid(_Text):
    """A table, which takes its size from `fit` alone."""

    def __init__(self, markup: str) -> None:
        super().__init__(markup)
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.LinksAccessibleByMouse
        )

    def hasHeightForWidth(self) -> bool:
        return False

    def fit(self, room: int) -> None:
        """As wide as the room, or as its cells need."""
        self.setFont(theme.font_for(room, _ROOM_FOR_FULL_TYPE))
        whole_words = QTextOption()
        whole_words.setWrapMode(QTextOption.WrapMode.WordWrap)
        text = QTextDocument(documentMargin=0, defaultFont=self.font())
        text.setDefaultTextOption(whole_words)
        text.setHtml(self.text())
        text.setTextWidth(room)
        if text.size().width() > room + _ROUNDING:
            text.setTextWidth(text.size().width())  # so that a caption takes that width too
        self.resize(math.ceil(text.textWidth()), math.ceil(text.size().height()))


class _Wide(QScrollArea):
    """Scrolls sideways by itself, so that a wide table does not push the text off a small screen."""

    overflows = Signal(bool)
    at_end = Signal(bool)
    link_clicked = Signal(str)

    def __init__(self, name: str, markup: str) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(name)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._label = styled(_Grid(markup), "page")
        self._label.linkActivated.connect(self.link_clicked)
        self.setWidget(self._label)
        self.horizontalScrollBar().valueChanged.connect(self._say_where)

    def turn(self) -> None:
        """To the next columns, or from the last back to the first."""
        bar = self.horizontalScrollBar()
        bar.setValue(0 if bar.value() == bar.maximum() else bar.value() + self.width() // 2)

    def _say_where(self, position: int) -> None:
        self.at_end.emit(0 < position == self.horizontalScrollBar().maximum())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._label.fit(self.width())
        scrolls, policy = self._label.width() > self.width(), Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if scrolls else Qt.FocusPolicy.NoFocus)
        self.overflows.emit(scrolls)
        bar_height = self.horizontalScrollBar().sizeHint().height() if scrolls else 0
        self.setFixedHeight(self._label.height() + bar_height)
        super().resizeEvent(event)


def _remedies(parts: Sequence[BlockOrTitle]) -> list[object]:
    return [remark.remedy for part in parts if isinstance(part, Remarks) for remark in part.items]


def _boxed(role: str, label: QLabel, padding: int, action: QPushButton | None = None) -> QFrame:
    box = styled(QFrame(), role)
    layout = QHBoxLayout(box)
    layout.setContentsMargins(12, padding, 8, padding)
    layout.addWidget(label, 1)
    if action:
        layout.addWidget(action)
    return box


def _title_bar(title: str, action: QPushButton, other: QPushButton | None = None) -> QWidget:
    bar = QWidget()
    layout = QHBoxLayout(bar)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(plain_label(title, bold=True), 1)
    if other:
        layout.addWidget(other)
    layout.addWidget(styled(action, "quiet"))
    return bar
