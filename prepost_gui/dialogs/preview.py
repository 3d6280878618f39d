"""The report's pages as they will print, with the choice of sections."""

import struct
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent, QPalette, QPixmap, QShowEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

from prepost_core.model.messages.words import count
from prepost_core.report.document import APPENDIX_SECTIONS, MAIN_SECTIONS, Document
from prepost_core.report.document_builder import for_export
from prepost_core.report.writers.pdf import render_pages
from prepost_gui.dialogs.base import Dialog
from prepost_gui.panels.report_details import ReportPanel
from prepost_gui.panels.table_one import TableOnePanel
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import button, commit_typing, describe, plain_label, styled
from prepost_gui.widgets.controls import Check, Checklist, Choice

Export = Callable[[str, QWidget, Callable[[], object]], None]
_PIXELS_PER_INCH = 80
_WIDEST_PAGE_INCHES = 8.5


class _Options(ReportPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.bind_field(self.rows.add("Paper", Choice([("a4", "A4"), ("letter", "US Letter")])), "report", "paper")
        self.rows.addRow(TableOnePanel(session))
        help = "The summary and the provenance are always included. The choice holds for Word and Excel too."
        self._parts = [
            (self.rows.add(name, Checklist(5), help), sections)
            for name, sections in (("Sections", MAIN_SECTIONS), ("Appendix", APPENDIX_SECTIONS))
        ]
        self._every_outcome = Check("Every outcome in full")
        help = "Otherwise the appendix gives the primary outcome in full, and the others in one table."
        self.bind_field(self.rows.add("", self._every_outcome, help), "report", "every_outcome")
        self._present: set[str] = set()
        for checklist, sections in self._parts:
            self.bind(checklist, partial(self._included, sections), partial(self._include, sections))

    def prepare(self) -> None:
        if document := self.session.document:
            self.rows.setRowVisible(self._every_outcome, len(self.session.settings.outcomes) > 1)
            printed = for_export(document, replace(self.session.settings.report, omitted_sections=()))
            self._present = {section.id for section in printed.sections}
            if "participants" in self.session.settings.report.omitted_sections:
                self._present.discard("attendance")  # it goes with the flow chart
            for checklist, sections in self._parts:
                checklist.set_options((id, name) for id, name in sections.items() if id in self._present)

    def _included(self, sections: dict[str, str]) -> list[str]:
        left = self._present - set(self.session.settings.report.omitted_sections)
        return [id for id in sections if id in left]

    def _include(self, sections: dict[str, str], ticked: tuple[str, ...]) -> None:
        before = self.session.settings.report.omitted_sections
        omitted = [id for id in before if id not in self._present or id not in sections]
        omitted += [id for id in sections if id in self._present and id not in ticked]
        self.session.edit(self.session.settings.with_report(omitted_sections=tuple(omitted)))


class _Page(QLabel):
    """Decodes its picture only once it scrolls into view, which keeps a long report small in memory."""

    def __init__(self, picture: bytes, ratio: float, name: str) -> None:
        super().__init__()
        describe(self, name)
        self._picture, self._ratio = picture, ratio
        width, height = struct.unpack(">II", picture[16:24])  # from the PNG's header
        self.setFixedSize(round(width / ratio), round(height / ratio))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture:
            pixmap = QPixmap()
            pixmap.loadFromData(self._picture)
            pixmap.setDevicePixelRatio(self._ratio)
            self._picture = b""
            self.setPixmap(pixmap)
        super().paintEvent(event)


class PreviewDialog(Dialog):
    def __init__(self, session: Session, export: Export, kind: str, parent: QWidget) -> None:
        """`kind` is the one that was asked for, "pdf" or "docx". The other is offered beside it."""
        super().__init__("Export PDF" if kind == "pdf" else "Export Word", parent, 1120, 800)
        self._session, self._export = session, export
        self._jobs = Jobs(self)
        self._shown: Document | None = None
        self._pages = describe(QScrollArea(alignment=Qt.AlignmentFlag.AlignHCenter), "Pages of the report")
        self._pages.setBackgroundRole(QPalette.ColorRole.Dark)
        self._state = plain_label()
        self._state.setWordWrap(False)
        self.bottom.addWidget(self._state)
        saving = {
            "pdf": button("Save PDF…", partial(self._save, "pdf")),
            "docx": button(
                "Save for Word…", partial(self._save, "docx"), "To edit. Word breaks the pages in its own way."
            ),
        }
        self._save_button = styled(saving.pop(kind), "primary")
        self.arrange(self._pages, [*saving.values(), self._save_button], _Options(session))
        self._save_button.setDefault(True)
        session.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._save_button.setFocus()
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or (whole := self._session.document) is None:
            return
        if whole is not self._shown:  # comparing them would make every section, on the window's thread
            self._shown, ratio = whole, self._sharpness()
            document = for_export(whole, self._session.settings.report)
            self._state.setText("Preparing the pages…")
            self._pages.setEnabled(False)
            density = ratio * min(_PIXELS_PER_INCH, (self._pages.width() - 40) / _WIDEST_PAGE_INCHES)
            self._jobs.start(lambda _: render_pages(document, density), self._show, self._state.setText)

    def _sharpness(self) -> float:
        return min(self.devicePixelRatioF(), 1.5)  # more costs memory, and a preview does not need it

    def _show(self, pictures: list[bytes]) -> None:
        position = self._pages.verticalScrollBar().value()
        sheet = QWidget()
        layout = QVBoxLayout(sheet)
        for number, picture in enumerate(pictures, 1):
            layout.addWidget(_Page(picture, self._sharpness(), f"Page {number}"))
        self._pages.setWidget(sheet)
        sheet.setAutoFillBackground(False)
        self._pages.setEnabled(True)
        self._pages.verticalScrollBar().setValue(position)
        self._state.setText(f"{count(len(pictures), 'page')}. The report names no patient and lists no rows.")

    def _save(self, kind: str) -> None:
        commit_typing(self)
        self._export(kind, self, self.accept)

    def done(self, result: int) -> None:
        self._jobs.cancel()
        self._shown = None
        self._pages.setWidget(QWidget())
        super().done(result)
