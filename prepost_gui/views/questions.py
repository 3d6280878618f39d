"""The problem and the open questions above the results, each with its answers."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from prepost_core.model.messages.questions import Question
from prepost_gui.dialogs.merge_arms import MergeArmsDialog
from prepost_gui.state.open_questions import Asked, open_questions
from prepost_gui.state.session import Session
from prepost_gui.state.within_person import worded
from prepost_gui.views.cards import Action, question_card
from prepost_gui.widgets.basics import styled

_MOST_CARDS = 3
_SHARE_OF_THE_HEIGHT = 0.45
_SHARE_IF_ALONE = 0.8  # with no results or cells to look at meanwhile


class QuestionsView(QScrollArea):
    """As tall as its cards, but it leaves most of a small screen to what they are about."""

    reveal = Signal(object)  # a question with a cell or rows to look at

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Questions")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._session = session
        self._shown: list[Asked] = []
        self._left: set[str] = set()  # the texts of those that the user chose to leave
        self._page = styled(QWidget(), "page")
        self._cards = QVBoxLayout(self._page)
        self._cards.setContentsMargins(0, 4, 6, 2)
        self._cards.setSpacing(3)
        self.setWidget(self._page)
        session.opened.connect(self._left.clear)
        self.hide()

    def sizeHint(self) -> QSize:
        needed = self._page.heightForWidth(self.width())
        room = (self.parentWidget() or self).height()
        alone = self._session.document is None and not any(each.cell or each.rows for _, each in self._shown)
        share = _SHARE_IF_ALONE if alone else _SHARE_OF_THE_HEIGHT
        return QSize(self.width(), min(needed, round(room * share)))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def refresh(self) -> None:
        session = self._session
        questions = [each for each in open_questions(session) if each[1].text not in self._left]
        if session.stopped:
            questions.insert(0, ("stopped", Question("The calculation was stopped, so there are no results.")))
        elif session.problem:
            questions.insert(0, ("problem", session.problem))
        if questions[:_MOST_CARDS] == self._shown:
            return
        self._shown = questions[:_MOST_CARDS]
        while item := self._cards.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for about, question in self._shown:
            give, others = partial(session.answer, about), self._actions(about, question)
            card = question_card(question, give, others, about in ("problem", "stopped"))
            self._cards.addWidget(card)
            card.show()
        self.setVisible(bool(self._shown))
        self.updateGeometry()

    def _actions(self, about: str, question: Question) -> list[Action]:
        actions: list[Action] = []
        reveal = partial(self.reveal.emit, question)
        if question.rows:
            actions.append(("Show both rows" if len(question.rows) == 2 else "Show these rows", reveal))
        elif question.cell:
            actions.append(("Show the cell", reveal))
        if question.offers_merge:
            text = worded("Merge arms…", self._session.settings.roles.within_person)
            actions.append((text, lambda: MergeArmsDialog(self._session, self).open()))
        if about == "stopped":
            actions.append(("Calculate", self._session.refresh))
        elif about in self._session.doubts and not question.answers:
            actions.append(("OK", partial(self._session.settle_doubt, about)))
        elif not (about or question.exhaustive):
            actions.append(("Leave it as it is", partial(self._leave, question)))
        return actions

    def _leave(self, question: Question) -> None:
        """Its warning stays in the results."""
        self._left.add(question.text)
        self.refresh()
