"""The right of the window: questions above, and tabs of results below."""

from functools import partial
from itertools import takewhile

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from prepost_core.model.messages.questions import Question
from prepost_core.model.messages.words import count
from prepost_core.report.document import Block, Chart, Document, Figure, Paragraph, Remarks, Section, TableBlock
from prepost_gui.state.open_questions import first_to_answer
from prepost_gui.state.session import Session
from prepost_gui.state.within_person import worded
from prepost_gui.views.blocks import BlockOrTitle, BlocksView
from prepost_gui.views.cards import QUIET_MILLISECONDS
from prepost_gui.views.data import DataView
from prepost_gui.views.plots import PlotsView, plots_of
from prepost_gui.views.questions import QuestionsView
from prepost_gui.widgets import prompts
from prepost_gui.widgets.basics import describe, plain_label, styled
from prepost_gui.widgets.controls import Check

# Each tab, with the sections that it shows.
_TABS = {
    "Summary": ("summary", "populations", "events", "periods", "primary", "secondary"),
    "Over time": ("group-by-time", "over-time", "results", "changes"),
    "Change": ("group-by-time", "changes", "results"),
    "All methods": ("methods", "models", "overview"),
    "Plots": (),
    "Checks": ("checks",),
    "People": ("participants", "baseline", "attendance"),
    "Dropouts": ("missing",),
    "Subgroups": ("subgroups",),
    "Write-up": ("manuscript", "baseline", "results", "changes", "provenance"),
    "Data": (),
}
_OF_ALL_METHODS = "overview"  # the one section that needs every method of every outcome. It has no figure
# The Summary shows the first that there is, by its section and its own id.
_LEADING_FIGURES = ("periods", "joined"), ("over-time", "profiles"), ("means", "profiles")
_CHANGE_COLUMNS = (
    "Show each arm's change in the table of results (Table 2)",
    "Table 2 then gives each arm's change from baseline beside its means.",
)
_TAB_STYLES = ("", 1.0), ("tight", 1.0), ("tight", 0.92), ("tighter", 0.87), ("tighter", 0.8)  # role, size of type
_INSET = 6  # pixels
_NAMES = list(_TABS)
# The section without which a tab is not offered.
_ONLY_IF_PRESENT = {"Over time": "over-time", "Change": "changes", "Dropouts": "missing", "Subgroups": "subgroups"}


class ResultsView(QWidget):
    save_chart = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "page").setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._session = session
        self._questions = QuestionsView(session)
        self._questions.reveal.connect(self._reveal_asked)
        self._tabs = describe(
            QTabBar(expanding=False, documentMode=True, drawBase=False, usesScrollButtons=False), "Results"
        )
        self._tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that a click applies what was typed
        self._tabs.setElideMode(Qt.TextElideMode.ElideRight)
        for name in _TABS:
            self._tabs.addTab(name)
        self._tabs_fitted: object = None
        self._tabs.currentChanged.connect(self._turn)
        self._badge = styled(QLabel(), "badge")
        self._pages: dict[str, QWidget] = {}
        self._wanted = ""  # the tab to turn to once the results are in
        self._leading = ""  # the section that was asked for by name, which heads its tab until the user leaves that
        self._stack = QStackedWidget()
        self._stack.setMinimumSize(1, 1)  # no tab may make the window outgrow the screen
        self._notice = plain_label()
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(self._notice)
        self._outdated = QTimer(self, singleShot=True, interval=QUIET_MILLISECONDS)
        self._outdated.timeout.connect(self._show_tab)
        self._change_columns = Check("")
        self._change_columns.edited.connect(self._show_change_columns)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_INSET, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._questions)
        layout.addWidget(self._tabs)
        indented = QHBoxLayout()
        indented.setContentsMargins(14, 0, 0, 0)
        indented.addWidget(self._change_columns)
        layout.addLayout(indented)
        layout.addWidget(self._stack, 1)
        session.changed.connect(self._refresh)
        session.opened.connect(self._start_afresh)
        session.tab_wanted.connect(self._want)
        session.section_wanted.connect(self._lead_with)
        self._refresh()

    @property
    def tab(self) -> str:
        return _NAMES[self._tabs.currentIndex()]

    def go_to(self, tab: str) -> None:
        self._tabs.setCurrentIndex(_NAMES.index(tab))

    def step(self, direction: int) -> None:
        visible = [index for index in range(len(_NAMES)) if self._tabs.isTabVisible(index)]
        self._tabs.setCurrentIndex(visible[(visible.index(self._tabs.currentIndex()) + direction) % len(visible)])

    def reveal(self, row: int, column: str | None = None, together: tuple[int, ...] = ()) -> None:
        self.go_to("Data")
        if isinstance(page := self._page("Data"), DataView):
            page.reveal(row, column, together)

    def _reveal_asked(self, question: Question) -> None:
        row, column = question.cell or (question.rows[0], None)
        self.reveal(row, column, question.rows)

    def _show_change_columns(self, shown: bool) -> None:
        self._session.edit(self._session.settings.with_report(change_columns=shown))

    def _show_points_with(self, summary: str) -> None:
        self._session.edit(self._session.settings.with_report(points_with=summary))

    def _want(self, tab: str) -> None:
        self._wanted, self._leading = tab, ""

    def _turn(self) -> None:
        self._leading = ""
        self._session.compare_methods(_OF_ALL_METHODS in _TABS[self.tab])
        self._show_tab()

    def _lead_with(self, section: str) -> None:
        tab = next(
            name for index, name in enumerate(_NAMES) if section in _TABS[name] and self._tabs.isTabVisible(index)
        )
        self.go_to(tab)
        self._leading = section
        self._show_tab()
        if isinstance(page := self._page(tab), BlocksView):
            page.start_at_top()

    def _turn_to_outcome(self, index: int) -> None:
        self._leading = ""
        self._session.select_outcome(index)

    def _start_afresh(self) -> None:
        self._leading = ""
        self.go_to("Summary")
        for page in self.findChildren(BlocksView):
            page.start_at_top()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._questions.updateGeometry()
        self._fit_tabs()

    def _fit_tabs(self) -> None:
        """The roomiest style in which every name is whole."""
        offered = [self._tabs.isTabVisible(index) for index in range(len(_NAMES))]
        if self._tabs_fitted == (state := (self.width(), offered, self._badge.text())):
            return
        self._tabs_fitted = state
        for role, size in _TAB_STYLES:
            styled(self._tabs, role).setStyleSheet(f"QTabBar {{ font-size: {size * self.font().pointSizeF():.2f}pt }}")
            if self._tabs.sizeHint().width() <= self.width() - _INSET:
                break

    def _refresh(self) -> None:
        session = self._session
        if session.jobs.running and session.computed:
            # The old results stay for a blink, under "Updating…", and then give way to a notice.
            if not self._outdated.isActive():
                self._outdated.start()
            return
        self._outdated.stop()
        self._questions.refresh()
        if session.document or not session.computed:
            present = self._section_ids()
            if "over-time" in present:  # that tab then holds the change, since a small screen has no room for both
                present.discard("changes")
            for name, section in _ONLY_IF_PRESENT.items():
                self._offer_tab(name, section in present)
        self._show_badge()
        self._fit_tabs()
        wanted, self._wanted = self._wanted, ""
        if wanted and self._tabs.isTabVisible(_NAMES.index(wanted)):
            self.go_to(wanted)
        self._show_tab()

    def _show_badge(self) -> None:
        """The number of checks that call for caution."""
        document, index = self._session.document, _NAMES.index("Checks")
        sections = self._sections(document, "Checks") if document else []
        number = _cautions_in([block for section in sections for block in section.blocks])
        if self._badge.text() == str(number):
            return
        self._badge.setNum(number)
        self._badge.adjustSize()
        self._tabs.setTabButton(index, QTabBar.ButtonPosition.RightSide, self._badge if number else None)
        self._tabs.setAccessibleTabName(index, f"Checks, {count(number, 'caution')}" if number else "Checks")

    def _offer_tab(self, name: str, offered: bool) -> None:
        index = _NAMES.index(name)
        if offered != self._tabs.isTabVisible(index):  # a call that changes nothing makes Qt skip its layout
            if index == self._tabs.currentIndex():
                self.go_to("Summary")
            self._tabs.setTabVisible(index, offered)

    def _sections(self, document: Document, tab: str | None = None) -> list[Section]:
        shown = [each for each in document.sections if each.outcome in (None, self._session.outcome_index)]
        return shown if tab is None else [each for id in _TABS[tab] for each in shown if each.id == id]

    def _section_ids(self) -> set[str]:
        document = self._session.document
        return {section.id for section in self._sections(document)} if document else set()

    def _page(self, name: str) -> QWidget:
        if name not in self._pages:
            page: DataView | PlotsView | BlocksView
            if name == "Data":
                page = DataView(self._session)
            elif name == "Plots":
                page = PlotsView()
                page.row_clicked.connect(self.reveal)
                page.points_with.edited.connect(self._show_points_with)
            else:
                page = BlocksView(name, self._may_copy)
                page.remedy_chosen.connect(partial(self._session.answer, ""))
                page.outcome_chosen.connect(self._turn_to_outcome)
            if not isinstance(page, DataView):
                page.save_chart.connect(self._save_chart)
            self._pages[name] = page
            self._stack.addWidget(page)
        return self._pages[name]

    def _may_copy(self) -> bool:
        """What is copied goes into a manuscript, so it waits for the same answers as an export."""
        if question := first_to_answer(self._session):
            prompts.tell(self, "Before you copy", f"{question.text}\n\nAnswer this above the results, then copy again.")
        return not question

    def _save_chart(self, chart: Figure) -> None:
        if self._session.document:
            self.save_chart.emit(chart)

    def _show_tab(self) -> None:
        session, name = self._session, _NAMES[self._tabs.currentIndex()]
        document = session.document
        self._change_columns.setVisible(name in ("Change", "Over time") and "changes" in self._section_ids())
        text, help = (worded(each, session.settings.roles.within_person) for each in _CHANGE_COLUMNS)
        describe(self._change_columns, text, help).setText(text)
        self._change_columns.show_value(session.settings.report.change_columns)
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
            page.points_with.show_value(session.settings.report.points_with)
            page.show_charts(plots_of([each for each in self._sections(document) if each.id != _OF_ALL_METHODS]))
        elif isinstance(page, BlocksView) and document:
            page.show_parts(self._parts(document, name))
        self._stack.setCurrentWidget(page)

    def _parts(self, document: Document, tab: str) -> list[BlockOrTitle]:
        sections = sorted(self._sections(document, tab), key=lambda each: each.id != self._leading)
        parts: list[BlockOrTitle] = []
        for section in sections:
            blocks = list(section.blocks)
            if section.id == "summary":
                blocks = _led_by_finding(blocks, self._sections(document), _is_qualified(self._session))
            if len(sections) > 1 and section.title not in (tab, *parts):
                parts.append(section.title)
            parts += [block for block in blocks if not (isinstance(block, Chart) and block in parts)]
        return parts


def _is_qualified(session: Session) -> bool:
    """Whether the finding would mislead without the paragraphs on its events, margin, exclusions or pools."""
    trial = session.trial
    excludes = trial is not None and (trial.removed_by_choice > 0 or trial.off_protocol is not None)
    outcome = session.outcome
    return outcome.is_yes_no or outcome.margin is not None or excludes or bool(session.settings.roles.pools)


def _led_by_finding(blocks: list[Block], sections: list[Section], qualified: bool) -> list[Block]:
    """The finding with its gravest cautions, then the table of all outcomes or else one figure, then the rest.

    A finding that is `qualified` keeps its paragraphs beside it.
    """
    styles = ("finding", "body") if qualified else ("finding",)

    def leads(block: Block) -> bool:
        return (isinstance(block, Paragraph) and block.style in styles) or (isinstance(block, Remarks) and block.grave)

    finding = list(takewhile(leads, blocks))
    tables = [block for block in blocks if isinstance(block, TableBlock)]
    shown, noun = (tables[:1], "table") if tables else (_leading_figures(sections)[:1], "figure")
    rest = [block for block in blocks[len(finding) :] if block not in shown]
    cautions = [block for block in rest if _cautions_in([block])]
    if shown and (number := _cautions_in(cautions)):  # they must not pass unseen
        pointer = f"See also the {count(number, 'caution').removeprefix('1 ')} beneath the {noun}."
        finding.append(Paragraph(pointer, "small"))
    rest = [block for block in rest if block not in cautions]
    if tables and any(isinstance(block, Paragraph) for block in rest):  # they would seem to be of every outcome
        paragraphs = [block for block in rest if isinstance(block, Paragraph)]
        remarks = [block for block in rest if not isinstance(block, Paragraph)]
        rest = [*remarks, Paragraph("The primary outcome", "heading"), *paragraphs]
    return [*finding, *shown, *cautions, *rest]


def _cautions_in(blocks: list[Block]) -> int:
    return sum(item.warning for block in blocks if isinstance(block, Remarks) for item in block.items)


def _leading_figures(sections: list[Section]) -> list[Chart]:
    blocks = {each.id: each.blocks for each in sections}
    return [
        block
        for section, figure in _LEADING_FIGURES
        for block in blocks.get(section, ())
        if isinstance(block, Chart) and block.id == figure
    ]
