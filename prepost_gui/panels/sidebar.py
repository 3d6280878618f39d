"""The numbered steps down the left of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from prepost_gui.panels.columns import ColumnsPanel, DataSummary
from prepost_gui.panels.form import Fold
from prepost_gui.panels.methods import ErrorsPanel, MethodsPanel
from prepost_gui.panels.more import more_options
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import plain_label


class Sidebar(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Options")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("x") * 52)
        self._content = QWidget()
        self._columns_heading = plain_label(bold=True)
        layout = QVBoxLayout(self._content)
        layout.setSpacing(2)
        layout.setContentsMargins(9, 4, 9, 4)
        for heading, panel in (
            (plain_label("1  Data", bold=True), DataSummary),
            (self._columns_heading, ColumnsPanel),
            (plain_label("3  Methods", bold=True), MethodsPanel),
            (plain_label("4  Standard errors", bold=True), ErrorsPanel),
        ):
            layout.addWidget(heading)
            layout.addWidget(panel(session))
            layout.addSpacing(2)
        layout.addWidget(Fold("More options", lambda: more_options(session), bold=True))
        layout.addStretch()
        self.setWidget(self._content)
        self._outcomes = 1
        session.opened.connect(self._scroll_to_top)
        session.changed.connect(self._refresh)
        self._refresh()

    def _scroll_to_top(self) -> None:
        self.verticalScrollBar().setValue(0)

    def _refresh(self) -> None:
        session, loaded = self._session, self._session.loaded
        self._content.setEnabled(not session.loading)
        if len(session.settings.outcomes) > self._outcomes:  # a new outcome's columns are chosen at the top
            self._scroll_to_top()
        self._outcomes = len(session.settings.outcomes)
        untouched = loaded and loaded.guessed and (session.doubts or session.settings == loaded.settings)
        self._columns_heading.setText("2  Columns (guessed: please check)" if untouched else "2  Columns")
