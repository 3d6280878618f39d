"""A form whose controls mirror the session's settings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import describe, plain_label
from prepost_gui.widgets.controls import Check, Checklist, Control, Option

C = TypeVar("C", bound=Control)


class Rows(QFormLayout):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(3)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, label: str, control: C, help: str = "") -> C:
        if isinstance(control, Check):
            self.addRow(control)
            return control
        describe(control, label, help)
        if isinstance(control, Checklist):
            self.addRow(plain_label(label))
            self.addRow(control)
        else:
            self.addRow(label, control)
        return control


class Form(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rows = Rows(self)
        self._bound: list[tuple[Control, Callable[[], Any]]] = []
        session.changed.connect(self._refresh_if_visible)

    def bind(self, control: C, read: Callable[[], Any], write: Callable[[Any], object]) -> C:
        self._bound.append((control, read))
        control.edited.connect(write)
        return control

    def bind_field(self, control: C, part: str, field: str) -> C:
        """`part` is "outcome", for the one on show, or an attribute of Settings."""
        session = self.session

        def write(value: Any) -> None:
            if part == "outcome":
                session.edit_outcome(**{field: value})
            else:
                changed = replace(getattr(session.settings, part), **{field: value})
                session.edit(replace(session.settings, **{part: changed}))

        return self.bind(
            control, lambda: getattr(getattr(session if part == "outcome" else session.settings, part), field), write
        )

    def column_options(self) -> list[Option]:
        table = self.session.table
        return [(c.name, f"{c.name} ({c.label})" if c.label else c.name) for c in table.columns] if table else []

    def prepare(self) -> None:
        """Set the options and what is visible, before the values are shown."""

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        self.prepare()
        for control, read in self._bound:
            control.show_value(read())

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)


class Fold(QWidget):
    """A heading that opens to show its content, which is built only then."""

    def __init__(self, title: str, build: Callable[[], QWidget], bold: bool = False) -> None:
        super().__init__()
        self._build = build
        self._content: QWidget | None = None
        self._toggle = QToolButton(autoRaise=True, arrowType=Qt.ArrowType.RightArrow)
        self._toggle.setText(title)
        self._toggle.setCheckable(True)
        self._toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._toggle.setStyleSheet(
            f"QToolButton {{ border: 1px solid transparent; font-weight: {'bold' if bold else 600} }}"
            "QToolButton:focus { border-color: palette(highlight) }"
        )
        self._toggle.setAccessibleName(title)
        self._toggle.toggled.connect(self._open)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._toggle)

    def _open(self, opened: bool) -> None:
        self._toggle.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        if self._content is None:
            self._content = self._build()
            self._layout.addWidget(self._content)
            previous: QWidget = self._toggle
            for widget in self._content.findChildren(QWidget):  # else they would come last in the Tab order
                if (
                    widget.focusPolicy() & Qt.FocusPolicy.TabFocus
                    and not widget.focusProxy()
                    and widget.window() is self.window()
                ):
                    QWidget.setTabOrder(previous, widget)
                    previous = widget
        self._content.setVisible(opened)
        if opened:
            QTimer.singleShot(30, self, self._scroll_into_view)  # once the layout has made room

    def _scroll_into_view(self) -> None:
        area = self.parentWidget()
        while area and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if isinstance(area, QScrollArea):
            area.ensureWidgetVisible(self, 0, 8)
