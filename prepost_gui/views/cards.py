"""A question or problem with its answers as buttons, and the bar that shows work in progress."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from prepost_core.model.messages.words import shortened
from prepost_gui.state.jobs import Jobs
from prepost_gui.widgets.basics import button, describe, plain_label, styled, with_properties

if TYPE_CHECKING:
    from prepost_core.model.messages.questions import Answer, Question

Action = tuple[str, Callable[[], object]]
_CHARACTERS_IN_A_LINE = 76  # what fits beside the settings on the smallest screen
QUIET_MILLISECONDS = 150  # work shorter than this shows no progress, so that nothing flickers


class Card(QFrame):
    def __init__(
        self, text: str, actions: Sequence[Action], blocking: bool = False, detail: QWidget | None = None
    ) -> None:
        super().__init__()
        styled(self, "problem" if blocking else "question")
        self.setAccessibleName(text)
        label = with_properties(plain_label(text), textInteractionFlags="TextSelectableByMouse")
        label.setMinimumWidth(1)
        stacked = len(actions) > 2 or detail is not None
        layout = QVBoxLayout(self) if stacked else QHBoxLayout(self)
        layout.setContentsMargins(12, 5, 6, 5)
        layout.addWidget(label, 1)
        if detail:
            beside = QHBoxLayout()
            beside.addWidget(detail)
            beside.addStretch()
            layout.addLayout(beside)
        lines = QVBoxLayout()
        layout.addLayout(lines)
        room = 0
        for name, action in actions:
            shown = shortened(name, 40)
            if room < len(shown):
                buttons, room = QHBoxLayout(), _CHARACTERS_IN_A_LINE
                lines.addLayout(buttons)
                buttons.addStretch(stacked)
            buttons.insertWidget(buttons.count() - 1, button(shown, action, name=name))
            room -= len(shown) + 4


def question_card(
    question: "Question", give: Callable[["Answer"], object], others: Sequence[Action] = (), blocking: bool = False
) -> Card:
    """With a button for each answer, which goes to `give`, and then the `others`."""
    from prepost_gui.views.question_details import FactorForm, PreviewGrid, ScoreForm

    if question.scoring:
        form = ScoreForm(question.scoring, give)
        return Card(question.text, [("Use these scores", form.submit), *others], blocking, form)
    answers = [(answer.label, partial(give, answer)) for answer in question.answers]
    if question.factors:
        factors = FactorForm(question.factors, give)
        convert = f"Convert to {question.factors.target}", factors.submit
        return Card(question.text, [convert, *answers, *others], blocking, factors)
    return Card(
        question.text, [*answers, *others], blocking, PreviewGrid(question.preview) if question.preview else None
    )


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
