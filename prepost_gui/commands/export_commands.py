"""Exporting reports and plots."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from prepost_core.model.progress import Progress
from prepost_core.model.settings.catalogue import EXPORTS, FIGURE_WIDTHS
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.session import Session
from prepost_gui.widgets import prompts
from prepost_gui.widgets.basics import commit_typing

if TYPE_CHECKING:
    from prepost_core.report.document import Document, Figure
    from prepost_core.report.writers.pdf import Rendered

_WIDTH_NAMES = {"page": "Full width", "column": "One column"}
_PLOT_KINDS = [("PNG picture, 600 dpi", ".png"), ("SVG vector drawing", ".svg"), ("PDF vector drawing", ".pdf")]


class ExportCommands(QObject):
    exported = Signal(object)  # the path

    def __init__(self, window: QWidget, session: Session, files: FileCommands) -> None:
        super().__init__(window)
        self._window, self._session, self._files = window, session, files
        self._queue: list[Callable[[], None]] = []  # a second export waits, and never replaces the first
        self._previews: dict[str, QDialog] = {}
        self.jobs = Jobs(self)

    def _when_there_are_results(self, action: Callable[[], object]) -> None:
        commit_typing(self._window)
        self._session.when_idle(partial(self._proceed, action))

    def _proceed(self, action: Callable[[], object]) -> None:
        from prepost_gui.state.open_questions import first_to_answer
        from prepost_gui.widgets.controls import refused_boxes

        session, title = self._session, "Before you export"
        if refused := refused_boxes(self._window):
            text = f"What was typed for “{refused[0].accessibleName()}” is not in the results. {refused[0].problem}"
            prompts.tell(self._window, title, f"{text}\n\nCorrect it, or press Esc in its box to give it up.")
        elif question := first_to_answer(session):
            labels = [answer.label for answer in question.answers]
            if (chosen := prompts.ask_or_go_back(self._window, title, question.text, labels)) is not None:
                session.answer("", question.answers[chosen])
                session.when_idle(partial(self._proceed, action))
        elif session.findings:
            action()
        else:
            prompts.tell(self._window, "Nothing to export", "There are no results yet. See the message above.")

    def preview(self, kind: str = "pdf") -> None:
        def show() -> None:
            from prepost_gui.dialogs.preview import PreviewDialog

            if kind not in self._previews:
                self._previews[kind] = PreviewDialog(self._session, self.export, kind, self._window)
            self._previews[kind].open()

        self._when_there_are_results(show)

    def export(self, kind: str, parent: QWidget | None = None, then: Callable[[], object] | None = None) -> None:
        self._when_there_are_results(partial(self._export, kind, parent or self._window, then))

    def _export(self, kind: str, parent: QWidget, then: Callable[[], object] | None) -> None:
        from prepost_core.report.exports import export
        from prepost_core.report.writers.r.script import data_path

        session, findings = self._session, self._session.findings
        if kind == "r":
            text = (
                "The analysed columns are saved beside the script as a CSV file. It has no IDs, but it is patient data."
            )
            if prompts.ask(parent, "The script comes with patient data", text, ["Continue"]) is None:
                return
        path = self._choose(parent, f"{self._files.stem()} {'analysis' if kind == 'r' else 'report'}", [EXPORTS[kind]])
        if not path or not findings or (kind == "r" and not prompts.may_replace(parent, data_path(path))):
            return
        sources = session.loaded.paths if session.loaded else []
        if session.study_path:
            sources.append(session.study_path)
        self._write(path, lambda: export(findings, kind, path, sources), then)

    def save_result_chart(self, chart: "Figure") -> None:
        """An answer given on the way may change the results, and then the plot as well."""

        from prepost_core.report.document import Sheet

        def save() -> None:
            sections = self._session.document.sections if self._session.document else ()
            in_view = (each for each in sections if each.outcome in (None, outcome) and each.is_made)
            shown = [block for each in in_view for block in each.blocks]
            shown += [plot for block in shown if isinstance(block, Sheet) for plot in block.plots]
            charts = (block for block in shown if isinstance(block, type(chart)))
            if now := next((each for each in charts if (each.id, each.title) == (chart.id, chart.title)), None):
                self.save_chart(now)

        outcome = self._session.outcome_index
        self._when_there_are_results(save)

    def save_chart(self, chart: "Figure", parent: QWidget | None = None) -> None:
        from prepost_core.report.writers.pdf import render_figure

        parent = parent or self._window
        widths = {f"{name} ({FIGURE_WIDTHS[id]:g} mm)": FIGURE_WIDTHS[id] for id, name in _WIDTH_NAMES.items()}
        chosen = prompts.ask(parent, "Save plot", "How wide will the journal print it?", list(widths))
        if chosen is not None and (path := self._choose(parent, re.sub(r"[\W_]+", " ", chart.title), _PLOT_KINDS)):
            render = partial(render_figure, chart, path.suffix[1:].lower(), list(widths.values())[chosen])
            self._write(path, partial(_store, render, path))

    def save_document(self, document: "Document", parent: QWidget) -> None:
        from prepost_core.report.writers.pdf import render_pdf

        if path := self._choose(parent, document.title, [EXPORTS["pdf"]]):
            self._write(path, partial(_store, partial(render_pdf, document), path))

    def _choose(self, parent: QWidget, stem: str, kinds: list[tuple[str, str]]) -> Path | None:
        return prompts.choose_target(parent, "Save as", self._files.preferences.folder, stem, kinds)

    def _write(self, path: Path, write: Callable[[], str | None], then: Callable[[], object] | None = None) -> None:
        def work(progress: Progress) -> str | None:
            progress("Exporting", 0)
            return write()

        def done(warning: str | None) -> None:
            self._next()
            paper = self._session.settings.report.paper if self._session.loaded else self._files.default_paper()
            self._files.preferences.note_export(path, paper)
            self.exported.emit(path)
            if then:
                then()
            if warning:
                prompts.tell(self._window, "Saved, with a warning", warning)

        def failed(message: str) -> None:
            self._next()
            prompts.tell(QApplication.activeWindow() or self._window, "Not saved", message)

        self._queue.append(partial(self.jobs.start, work, done, failed))
        if not self.jobs.running:
            self._next()

    def _next(self) -> None:
        if self._queue:
            self._queue.pop(0)()


def _store(render: "Callable[[], Rendered]", path: Path) -> str | None:
    from prepost_core.report.exports import store

    return store(render(), path)
