"""How the file was read, and the means to overrule it."""

import re
from typing import Any

from PySide6.QtWidgets import QGridLayout, QLabel

from prepost_core.model.catalogue import DECIMAL_MARKS, ENCODINGS, SEPARATORS
from prepost_gui.dialogs.merge_arms import MergeArmsDialog
from prepost_gui.panels.form import Form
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


class ReadingBar(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        self._boxes: dict[str, tuple[QLabel, Choice]] = {}
        for position, (field, (title, help)) in enumerate(_FIELDS.items()):
            label, box = self._boxes[field] = QLabel(title), self.bind_field(Choice(), "reading", field)
            describe(box, title, help)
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
        merge = button(
            "Merge arms…", lambda: MergeArmsDialog(session, self).open(), "For labels that mean the same arm."
        )
        grid.addWidget(merge, 1, len(_FIELDS) + 1)
        self.rows.addRow(grid)

    def _set_codes(self, text: str) -> None:
        # "999,9" is one code. "999, -99" and "999,-99" are two, as is "999,99".
        parts = re.split(r";|,(?!\d{1,2}\s*(?:;|$))", text) if ";" not in text else text.split(";")
        codes = tuple(dict.fromkeys(filter(None, map(str.strip, parts))))
        self.session.edit(self.session.settings.with_roles(missing_codes=codes))

    def prepare(self) -> None:
        if not (loaded := self.session.loaded):
            return
        source = loaded.table.source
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
