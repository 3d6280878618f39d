"""Input widgets with one interface: `show_value` never signals, and `edited` means that the user did it."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QSpinBox,
    QToolTip,
)

from prepost_core.model import catalogue
from prepost_core.reading.notation import typed_number
from prepost_gui.widgets.basics import describe, literal, tip

_HISTORY_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo

Option = tuple[Any, str]  # a value, and what the user sees


class Choice(QComboBox):
    edited = Signal(object)

    def __init__(self, options: Iterable[Option] = ()) -> None:
        super().__init__()
        self._options: list[Option] = []
        self._values: list[Any] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setPlaceholderText("Choose…")
        self.set_options(options)
        self.currentIndexChanged.connect(lambda _: self.edited.emit(self.value()))

    @classmethod
    def among(cls, choices: Iterable[catalogue.Choice]) -> "Choice":
        declared = list(choices)
        box = cls((each.id, each.plain) for each in declared)
        for index, each in enumerate(declared):
            box.setItemData(index, tip(f"{each.name.capitalize()}. {each.help}"), Qt.ItemDataRole.ToolTipRole)
        return box

    def set_options(self, options: Iterable[Option]) -> None:
        if (options := list(options)) != self._options:
            self._options, self._values = options, [value for value, _ in options]
            with QSignalBlocker(self):
                self.clear()
                self.addItems([text for _, text in options])

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def show_value(self, value: Any) -> None:
        if value and value not in self._values:  # as a study saved from the command line may spell it
            self.set_options([*self._options, (value, str(value))])
        with QSignalBlocker(self):
            self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))  # for long column labels
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change the analysis


class Check(QCheckBox):
    edited = Signal(object)

    def __init__(self, text: str, help: str = "") -> None:
        super().__init__(literal(text))
        describe(self, text, help)
        self.toggled.connect(self.edited.emit)

    def show_value(self, value: bool) -> None:
        with QSignalBlocker(self):
            self.setChecked(value)


class Whole(QSpinBox):
    edited = Signal(object)

    def __init__(self, low: int, high: int, step: int = 1) -> None:
        super().__init__(minimum=low, maximum=high, singleStep=step)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())  # digits as the report has them
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
        self.valueChanged.connect(self.edited.emit)

    def show_value(self, value: int) -> None:
        if value != self.value():
            with QSignalBlocker(self):
                self.setValue(value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Text(QLineEdit):
    edited = Signal(object)

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder, maxLength=500)
        self._shown = ""
        self.editingFinished.connect(self._finish)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self.text() == self._shown and any(map(event.matches, _HISTORY_KEYS)):
            event.ignore()  # once a text has been applied, Undo is the app's to do
            return False
        return super().event(event)

    def _finish(self) -> None:
        if self.text() != self._shown:
            self._shown = self.text()
            self.edited.emit(self.text().strip())

    def show_value(self, value: Any) -> None:
        if value != self._shown:  # else leave alone what is being typed
            self._shown = value
            self.setText(value)
            self.setCursorPosition(0)


class Number(Text):
    """Takes either decimal mark. Blank gives None, and anything else is put back."""

    def value(self) -> float | None:
        return typed_number(self._shown)

    def _finish(self) -> None:
        if self.text().strip() and typed_number(self.text()) is None:
            advice = f"“{self.text()}” is not a clear number. Type one such as 2.5 or 1200."
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tip(advice), self)
            self.setText(self._shown)
        elif self.text() != self._shown:
            self._shown = self.text()
            self.edited.emit(self.value())

    def show_value(self, value: Any) -> None:
        super().show_value("" if value is None else f"{value:.12g}")


class Checklist(QListWidget):
    edited = Signal(object)

    def __init__(self, rows: int) -> None:
        super().__init__()
        self._options: list[Option] = []
        self.setFixedHeight(rows * (self.fontMetrics().height() + 1) + 8)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(lambda _: self.edited.emit(self.value()))

    def set_options(self, options: Iterable[Option]) -> None:
        if (options := list(options)) != self._options:
            self._options = options
            with QSignalBlocker(self):
                self.clear()
                for _, text in options:
                    QListWidgetItem(text, self).setCheckState(Qt.CheckState.Unchecked)

    def value(self) -> tuple[Any, ...]:
        checked = Qt.CheckState.Checked
        return tuple(value for row, (value, _) in enumerate(self._options) if self.item(row).checkState() == checked)

    def show_value(self, values: Sequence[Any]) -> None:
        known = {value for value, _ in self._options}
        self.set_options([*self._options, *((value, str(value)) for value in values if value not in known)])
        with QSignalBlocker(self):
            for row, (value, _) in enumerate(self._options):
                self.item(row).setCheckState(Qt.CheckState.Checked if value in values else Qt.CheckState.Unchecked)


Control = Choice | Check | Whole | Text | Checklist
