"""The right of the window: questions above, and tabs of results below."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout, QWidget

from prepost_core.model.questions import Question
from prepost_core.report.document import Chart, Document, Section
from prepost_gui.dialogs.merge_arms import MergeArmsDialog
from prepost_gui.state.session import Session
from prepost_gui.views.blocks import BlocksView, Part
from prepost_gui.views.cards import QUIET_MILLISECONDS, Action, question_card
from prepost_gui.views.data import DataView
from prepost_gui.views.plots import PlotsView
from prepost_gui.widgets.basics import describe, plain_label, styled

# Each tab, with the sections that it shows.
_TABS = {
    "Summary": ("summary", "overview"),
    "All methods": ("methods", "models"),
    "Plots": (),
    "Checks": ("checks",),
    "People": ("participants", "baseline"),
    "Dropouts": ("missing",),
    "Subgroups": ("subgroups",),
    "Write-up": ("manuscript", "provenance"),
    "Data": (),
}
_NAMES = list(_TABS)
_ONLY_IF_PRESENT = "Dropouts", "Subgroups"
_MOST_CARDS = 3


class ResultsView(QWidget):
    save_chart = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "page").setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._session = session
        self._questions: list[tuple[str, Question]] = []
        self._cards = QVBoxLayout()
        self._cards.setSpacing(3)
        self._tabs = describe(QTabBar(expanding=False, documentMode=True, drawBase=False), "Results")
        self._tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that a click applies what was typed
        for name in _TABS:
            self._tabs.addTab(name)
        self._tabs.currentChanged.connect(self._show_tab)
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self._notice = plain_label()
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(self._notice)
        self._outdated = QTimer(self, singleShot=True, interval=QUIET_MILLISECONDS)
        self._outdated.timeout.connect(self._show_tab)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(self._cards)
        layout.addWidget(self._tabs)
        layout.addWidget(self._stack, 1)
        session.changed.connect(self._refresh)
        session.opened.connect(lambda: self.go_to("Summary"))
        self._refresh()

    @property
    def tab(self) -> str:
        return _NAMES[self._tabs.currentIndex()]

    def go_to(self, tab: str) -> None:
        self._tabs.setCurrentIndex(_NAMES.index(tab))

    def step(self, direction: int) -> None:
        visible = [index for index in range(len(_NAMES)) if self._tabs.isTabVisible(index)]
        self._tabs.setCurrentIndex(visible[(visible.index(self._tabs.currentIndex()) + direction) % len(visible)])

    def reveal(self, row: int, column: str | None = None) -> None:
        self.go_to("Data")
        if isinstance(page := self._page("Data"), DataView):
            page.reveal(row, column)

    def _refresh(self) -> None:
        session = self._session
        if session.jobs.running and session.computed:
            # The old results stay for a blink, under "Updating…", and then give way to a notice.
            if not self._outdated.isActive():
                self._outdated.start()
            return
        self._outdated.stop()
        self._show_questions()
        if session.document or not session.computed:
            for name in _ONLY_IF_PRESENT:
                self._offer_tab(name, bool(session.document and self._sections(session.document, name)))
        self._show_tab()

    def _offer_tab(self, name: str, offered: bool) -> None:
        index = _NAMES.index(name)
        if offered != self._tabs.isTabVisible(index):  # a call that changes nothing makes Qt skip its layout
            if index == self._tabs.currentIndex():
                self.go_to("Summary")
            self._tabs.setTabVisible(index, offered)

    def _sections(self, document: Document, tab: str | None = None) -> list[Section]:
        shown = [each for each in document.sections if each.outcome in (None, self._session.outcome_index)]
        return shown if tab is None else [each for id in _TABS[tab] for each in shown if each.id == id]

    def _page(self, name: str) -> QWidget:
        if name not in self._pages:
            page = DataView(self._session) if name == "Data" else PlotsView() if name == "Plots" else BlocksView(name)
            if isinstance(page, PlotsView):
                page.row_clicked.connect(self.reveal)
            if not isinstance(page, DataView):
                page.save_chart.connect(self._save_chart)
            self._pages[name] = page
            self._stack.addWidget(page)
        return self._pages[name]

    def _save_chart(self, chart: Chart) -> None:
        if self._session.document:
            self.save_chart.emit(chart)

    def _show_tab(self) -> None:
        session, name = self._session, _NAMES[self._tabs.currentIndex()]
        document = session.document
        if name != "Data" and document is None:
            self._notice.setText(
                "Working…" if session.jobs.running else "There are no results yet. See the message above."
            )
            self._stack.setCurrentWidget(self._notice)
            return
        page = self._page(name)
        if isinstance(page, DataView):
            page.refresh()
        elif isinstance(page, PlotsView) and document:
            page.show_charts(_charts(self._sections(document)))
        elif isinstance(page, BlocksView) and document:
            page.show_parts(self._parts(document, name))
        self._stack.setCurrentWidget(page)

    def _parts(self, document: Document, tab: str) -> list[Part]:
        sections = self._sections(document, tab)
        titled = len(sections) > 1
        parts: list[Part] = []
        for section in sections:
            parts += [section.title] * titled + list(section.blocks)
            if section.id == "summary":
                parts += [chart for chart in _charts(self._sections(document)) if chart.id == "forest"]
        return parts

    def _show_questions(self) -> None:
        session = self._session
        questions = [each for each in session.doubts.items() if each[0] != "outcome" or session.outcome_index == 0]
        if session.current:
            questions += [("", question) for question in session.current.review.suggestions.values()]
        if session.stopped:
            questions.insert(0, ("stopped", Question("The calculation was stopped, so there are no results.")))
        elif session.problem:
            questions.insert(0, ("problem", session.problem))
        questions = questions[:_MOST_CARDS]
        if questions == self._questions:
            return
        self._questions = questions
        while item := self._cards.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for about, question in questions:
            give, others = partial(session.answer, about), self._actions(about, question)
            self._cards.addWidget(question_card(question, give, others, about in ("problem", "stopped")))

    def _actions(self, about: str, question: Question) -> list[Action]:
        actions: list[Action] = []
        if question.cell:
            actions.append(("Show the cell", partial(self.reveal, *question.cell)))
        if question.offers_merge:
            actions.append(("Merge arms…", lambda: MergeArmsDialog(self._session, self).open()))
        if about == "stopped":
            actions.append(("Calculate", self._session.refresh))
        elif not (actions or question.answers) and about in self._session.doubts:
            actions.append(("OK", partial(self._session.settle_doubt, about)))
        return actions


def _charts(sections: list[Section]) -> list[Chart]:
    return [block for section in sections for block in section.blocks if isinstance(block, Chart)]
