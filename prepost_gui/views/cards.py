"""A question or problem with its answers as buttons, and the bar that shows work in progress."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from prepost_core.model.words import shortened
from prepost_gui.state.jobs import Jobs
from prepost_gui.widgets.basics import button, describe, plain_label, with_properties

Action = tuple[str, Callable[[], object]]
QUIET_MILLISECONDS = 150  # work shorter than this shows no progress, so that nothing flickers


class Card(QFrame):
    def __init__(self, text: str, actions: Sequence[Action], blocking: bool = False) -> None:
        super().__init__()
        colour = "213, 94, 0" if blocking else "230, 159, 0"
        self.setStyleSheet(f"Card {{ background: rgba({colour}, 45); border-left: 4px solid rgb({colour}) }}")
        self.setAccessibleName(text)
        label = with_properties(plain_label(text), textInteractionFlags="TextSelectableByMouse")
        label.setMinimumWidth(1)
        buttons = QHBoxLayout()
        for name, action in actions:
            buttons.addWidget(button(shortened(name, 40 if len(actions) < 4 else 18), action, name=name))
        stacked = len(actions) > 2
        layout = QVBoxLayout(self) if stacked else QHBoxLayout(self)
        layout.setContentsMargins(12, 5, 6, 5)
        layout.addWidget(label, 1)
        layout.addLayout(buttons)
        if stacked:
            buttons.addStretch()


class BusyBar(QWidget):
    def __init__(self, jobs: Jobs, cancel: Callable[[], object] | None) -> None:
        super().__init__()
        self._task = plain_label()
        self._task.setWordWrap(False)
        self._bar = describe(QProgressBar(textVisible=False), "Progress")
        self._bar.setMaximumWidth(200)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addStretch(1)
        for widget in (self._task, self._bar, *([button("Cancel", cancel)] if cancel else [])):
            layout.addWidget(widget)
        self._delay = QTimer(self, singleShot=True, interval=QUIET_MILLISECONDS)
        self._delay.timeout.connect(self.show)
        jobs.running_changed.connect(self._set_running)
        jobs.progressed.connect(self._progress)
        self.hide()

    def _set_running(self, running: bool) -> None:
        if running:
            self._progress("Working", 0)
            self._delay.start()
        else:
            self._delay.stop()
            self.hide()

    def _progress(self, task: str, share: float) -> None:
        self._task.setText(f"{task}…")
        self._bar.setRange(0, 100 if share else 0)
        self._bar.setValue(round(100 * share))
