"""How the file was read, and the means to overrule it."""

import re
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QWidget

from prepost_core.model.settings.catalogue import DECIMAL_MARKS, ENCODINGS, SEPARATORS
from prepost_core.model.settings.file_choices import ASSUMPTIONS, CONVERSIONS, SHAPES
from prepost_core.model.source import Source
from prepost_gui.dialogs.merge_arms import MergeArmsDialog
from prepost_gui.panels.form import FormPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import button, describe
from prepost_gui.widgets.controls import Choice, Option, Text

_FIELDS = {
    "sheet": ("Sheet", "Which sheet holds the trial."),
    "header_row": ("Column names", "The row that holds the column names."),
    "separator": ("Separator", "What stands between the values on a line."),
    "decimal": ("Decimal mark", "For numbers that are stored as text."),
    "encoding": ("Encoding", "Change this if accented or non-Latin letters look wrong."),
}
_HEADER_ROWS = {0: "None", **{row: f"Row {row}" for row in range(1, 101)}}


class ReadingBar(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setHorizontalSpacing(6)
        self._boxes: dict[str, tuple[QLabel, Choice]] = {}
        for position, (field, (title, help)) in enumerate(_FIELDS.items()):
            label, box = self._boxes[field] = QLabel(title), self.bind_field(Choice(), "reading", field)
            describe(box, title, help)
            box.setMinimumContentsLength(5)
            grid.addWidget(label, 0, position)
            grid.addWidget(box, 1, position)
        codes = self.bind(
            Text("such as 999; -99"), lambda: "; ".join(session.settings.roles.missing_codes), self._set_codes
        )
        describe(
            codes, "Missing codes", "Values that mean missing, in every column in use. Put semicolons between them."
        )
        codes.setMaximumWidth(self.fontMetrics().horizontalAdvance("x") * 22)
        grid.addWidget(QLabel("Missing codes"), 0, len(_FIELDS))
        grid.addWidget(codes, 1, len(_FIELDS))
        self._merge = merge = button("", lambda: MergeArmsDialog(session, self).open())
        self.rows.addRow(grid)
        self._shape = self.bind(Choice(), lambda: session.settings.reading.shape, self._set_shape)
        describe(self._shape, "Shape", "How to rearrange a file that is not one table with a row for each person.")
        self._shape.setMaximumWidth(self.fontMetrics().horizontalAdvance("x") * 36)
        self._forget = button("Ask again", self._forget_answers)
        line = QHBoxLayout()
        line.setSpacing(6)
        for widget, stretch in (
            (QLabel("Shape"), 0),
            (self._shape, 1),
            (QWidget(), 1),
            (self._forget, 0),
            (merge, 0),
        ):
            line.addWidget(widget, stretch)
        self.rows.addRow(line)

    def _set_shape(self, shape: tuple[str, ...]) -> None:
        settings = self.session.settings
        self.session.edit(replace(settings, reading=replace(settings.reading, shape=shape)))

    def _forget_answers(self) -> None:
        self.session.edit(self.session.settings.with_roles(assumptions=(), conversions=()))

    def _show_answers(self, source: Source, can_read_again: bool) -> None:
        settings = self.session.settings
        offered = [(each,) for each in SHAPES if len(source.sheets) > 1 or "sheets" not in each]
        shapes = {
            shape: "; ".join(SHAPES.get(each, each) for each in shape)
            for shape in ((), *offered, settings.reading.shape)
        }
        self._shape.set_options((shape, name or "Automatic") for shape, name in shapes.items())
        self._shape.setEnabled(can_read_again)
        answers = [ASSUMPTIONS.get(each, each) for each in settings.roles.assumptions]
        answers += [CONVERSIONS.get(each.how, each.how) for each in settings.roles.conversions]
        describe(self._forget, "Ask again", f"Take back your answers: {'; '.join(dict.fromkeys(answers))}.")
        self._forget.setVisible(bool(answers))

    def _set_codes(self, text: str) -> None:
        # "999,9" is one code. "999, -99" and "999,-99" are two, as is "999,99".
        parts = re.split(r";|,(?!\d{1,2}\s*(?:;|$))", text) if ";" not in text else text.split(";")
        codes = tuple(dict.fromkeys(filter(None, map(str.strip, parts))))
        self.session.edit(self.session.settings.with_roles(missing_codes=codes))

    def prepare(self) -> None:
        if not (loaded := self.session.loaded):
            return
        merge = self.worded("Merge arms…")
        describe(self._merge, merge, self.worded("For labels that mean the same arm.")).setText(merge)
        source = loaded.table.source
        self._show_answers(source, loaded.data is not None)
        sheets = {name: name for name in source.sheets}
        named: list[dict[Any, str]] = [sheets, _HEADER_ROWS, SEPARATORS, DECIMAL_MARKS, ENCODINGS]
        for (field, (label, box)), names in zip(self._boxes.items(), named, strict=True):
            used = getattr(source.reading, field)
            detected = used is not None and getattr(self.session.settings.reading, field) is None
            automatic: Option = None, f"Auto: {names.get(used, used)}" if detected else "Automatic"
            box.set_options([automatic, *names.items()])
            applies = field == "decimal" or used is not None
            label.setVisible(applies)
            box.setVisible(applies)
            box.setEnabled(field == "decimal" or loaded.data is not None)
