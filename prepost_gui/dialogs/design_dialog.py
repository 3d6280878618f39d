"""What the planner and the simulator share: the design's numbers on the left, a Document on the right."""

from PySide6.QtWidgets import QWidget

from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.results.analysis import Analysis
from prepost_core.planning.pilot import design_from
from prepost_core.report.document import Document, Paragraph
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.base import Dialog
from prepost_gui.dialogs.design_form import DesignForm
from prepost_gui.state.session import Session
from prepost_gui.views.blocks import BlockOrTitle, BlocksView
from prepost_gui.widgets import prompts
from prepost_gui.widgets.basics import button, commit_typing


class DesignDialog(Dialog):
    def __init__(
        self, title: str, session: Session, files: FileCommands, exports: ExportCommands, parent: QWidget
    ) -> None:
        super().__init__(title, parent, 1260, 780)
        self._session, self.files, self._exports = session, files, exports
        self._document: Document | None = None
        self.form = DesignForm()
        self._view = BlocksView(f"{title}: results")
        self._view.save_chart.connect(lambda chart: exports.save_chart(chart, self))
        self._from_data = button(
            "Fill in from the open data",
            self._fill,
            "Takes what these data say of the outcome, and any clusters. The effect stays yours to choose.",
        )
        self.form.rows.addRow(self._from_data)
        self._export = button("Export PDF…", self._save)
        self.arrange(self._view, [self._export], self.form)
        session.changed.connect(self._offer_data)
        self._offer_data()

    def _offer_data(self) -> None:
        self._from_data.setEnabled(self._session.findings is not None)

    def _fill(self) -> None:
        if findings := self._session.findings:
            try:
                dropout = self.show_pilot(findings.analyses[self._session.outcome_index])
            except PrePostError as error:
                prompts.tell(self, "These data cannot be used", str(error))
                return
            self.filled_from_data(dropout)
            self.form.edited.emit()

    def show_pilot(self, analysis: Analysis) -> float:
        """Returns the share of dropouts."""
        design, dropout = design_from(analysis)
        self.form.show_measures(design)
        return dropout

    def filled_from_data(self, dropout: float) -> None:
        """For a dialog that has a use for the share of dropouts."""

    def show_document(self, document: Document) -> None:
        self._document = document
        self._export.setEnabled(True)
        parts: list[BlockOrTitle] = []
        for index, section in enumerate(each for each in document.sections if each.id != "provenance"):
            if index > 0:
                parts.append(section.title)
            parts += section.blocks
        self._view.show_parts(parts)

    def show_message(self, text: str) -> None:
        self._document = None
        self._export.setEnabled(False)
        self._view.show_parts([Paragraph(text, "finding")])

    def all_accepted(self) -> bool:
        """Nothing leaves the dialog while a box shows other text than the value in use."""
        commit_typing(self)
        if box := self.form.refused():
            prompts.tell(self, f"Mend “{box.accessibleName()}” first", box.problem)
            box.setFocus()
        return box is None

    def _save(self) -> None:
        if self.all_accepted() and self._document:
            self._exports.save_document(self._document, self)
