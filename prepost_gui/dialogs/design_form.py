"""What the planner and the simulator share: the design's numbers on the left, a Document on the right."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from prepost_core.model.errors import PrePostError, SettingsError
from prepost_core.planning.design import Design
from prepost_core.planning.power import design_from
from prepost_core.report.document import Document, Paragraph
from prepost_gui.commands.export_commands import ExportCommands
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.dialogs.base import Dialog
from prepost_gui.panels.form import Rows
from prepost_gui.state.session import Session
from prepost_gui.views.blocks import BlocksView, Part
from prepost_gui.widgets import prompts
from prepost_gui.widgets.basics import button, commit_typing
from prepost_gui.widgets.controls import Check, Number


def required(box: Number) -> float:
    if (value := box.value()) is None:
        raise SettingsError(f"Enter a number for “{box.accessibleName()}”.")
    return value


class DesignForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows = Rows(self)
        add = self.rows.add
        self._means = 0.0, 0.0
        self.effect = add(
            "Effect",
            Number(),
            "Treatment minus control, in the outcome's units. Plan on the smallest that would matter.",
        )
        self._sd_baseline = add("SD at baseline", Number(), "The standard deviation between people.")
        self._sd = add("SD at follow-up", Number(), "Within an arm. If the arms differ, in the control arm.")
        self._correlation = add("Correlation", Number(), "Between baseline and follow-up. It is often 0.5 to 0.8.")
        self._differ = add("", Check("The treatment arm has its own SD and correlation"))
        self._treatment_sd = add("Treatment SD", Number(), "At follow-up.")
        self._treatment_correlation = add("Treatment correlation", Number(), "Between baseline and follow-up.")
        self._differ.edited.connect(self._show_rows)
        self._differ.edited.connect(self.edited)
        for box in self.findChildren(Number):
            box.edited.connect(self.edited)

    def _show_rows(self) -> None:
        for box in (self._treatment_sd, self._treatment_correlation):
            self.rows.setRowVisible(box, self._differ.isChecked())

    def show_design(self, design: Design) -> None:
        self._means = design.baseline_mean, design.control_mean
        boxes = self._sd_baseline, self._sd, self._treatment_sd, self._correlation, self._treatment_correlation
        for box, value in zip(boxes, (design.sd_baseline, *design.sd_followup, *design.correlation), strict=True):
            box.show_value(float(f"{value:.4g}"))
        self.effect.show_value(design.effect)
        self._differ.show_value(len(set(design.sd_followup)) + len(set(design.correlation)) > 2)
        self._show_rows()

    def design(self) -> Design:
        differ = self._differ.isChecked()
        sds = required(self._sd), required(self._treatment_sd if differ else self._sd)
        correlations = (
            required(self._correlation),
            required(self._treatment_correlation if differ else self._correlation),
        )
        return Design(required(self.effect), required(self._sd_baseline), sds, correlations, *self._means)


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
            "Takes the SDs and correlations. The effect stays yours to choose.",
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
                design, dropout = design_from(
                    findings.analyses[self._session.outcome_index], self.form.effect.value() or 0
                )
            except PrePostError as error:
                prompts.tell(self, "These data cannot be used", str(error))
                return
            self.form.show_design(design)
            self.filled_from_data(dropout)
            self.form.edited.emit()

    def filled_from_data(self, dropout: float) -> None:
        """For a dialog that has a use for the share of dropouts."""

    def show_document(self, document: Document) -> None:
        self._document = document
        self._export.setEnabled(True)
        parts: list[Part] = []
        for index, section in enumerate(each for each in document.sections if each.id != "provenance"):
            parts += [section.title] * bool(index) + list(section.blocks)
        self._view.show_parts(parts)

    def show_message(self, text: str) -> None:
        self._document = None
        self._export.setEnabled(False)
        self._view.show_parts([Paragraph(text, "finding")])

    def _save(self) -> None:
        commit_typing(self)
        if self._document:
            self._exports.save_document(self._document, self)
