"""What the report calls the covariates, the factors and their levels."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from prepost_core.model.messages.words import shortened
from prepost_gui.panels.form import FormPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import describe
from prepost_gui.widgets.controls import Choice, Text
from prepost_gui.widgets.named_rows import NamedRows, Row, with_name


def nameable(session: Session) -> list[str]:
    roles = session.settings.roles
    columns = *roles.covariates, *roles.factors, roles.subgroup, *roles.table1, *roles.stratified_by, roles.cluster
    return list(dict.fromkeys(filter(None, columns)))


class ColumnNamesPanel(FormPanel):
    """One column at a time, because a factor may have a hundred levels."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._column = ""
        self._none = self.rows.add_hint("Tick a covariate, a category or a column of Table 1 first.")
        self._columns = self.bind(self.rows.add("Column", Choice()), lambda: self._column, self._show)
        self._columns.setAccessibleName("Column to name")
        self._naming = QWidget()
        line = QHBoxLayout(self._naming)
        line.setContentsMargins(0, 0, 0, 0)
        name = describe(Text("name"), "Name of the column", "What the report calls it.")
        self._unit = describe(Text("unit"), "Unit of the column", "Such as years.")
        for box, field, share in ((name, "name", 3), (self._unit, "unit", 1)):
            line.addWidget(self.bind(box, partial(self._read, field), partial(self._write, field)), share)
        self.rows.add_labelled("Called", self._naming)
        self._levels = NamedRows("level")
        self._levels.renamed.connect(self._rename_level)
        self.rows.addRow(self._levels)

    def _show(self, column: str) -> None:
        self._column = column
        self.refresh()

    def _read(self, field: str) -> object:
        return getattr(self.session.settings.roles.called(self._column), field)

    def _write(self, field: str, value: object) -> None:
        self.session.edit(self.session.settings.with_column_name(self._column, **{field: value}))

    def _rename_level(self, level: str, name: str) -> None:
        self._write("levels", with_name(self.session.settings.roles.called(self._column).levels, level, name))

    def prepare(self) -> None:
        roles, columns, computed = self.session.settings.roles, nameable(self.session), self.session.computed
        if self._column not in columns:
            self._column = next(iter(columns), "")
        self._columns.set_options((column, shortened(column, 60)) for column in columns)
        self.rows.setRowVisible(self._none, not columns)
        for row in (self._columns, self._naming):
            self.rows.setRowVisible(row, bool(columns))
        levels = computed.review.levels.get(self._column, ()) if computed else ()
        self._unit.setVisible(self._column in roles.covariates or not (levels or self._column == roles.cluster))
        names = dict(roles.called(self._column).levels)
        self._levels.show_rows([Row(level, names.get(level, "")) for level in levels])
