"""Whether each person was randomized, or whole groups."""

from PySide6.QtWidgets import QButtonGroup

from prepost_core.model.description import Description
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.views.describing.parts import PagePart, column_choice, line_of, radio, say


class RandomizationPart(PagePart):
    def __init__(self) -> None:
        super().__init__()
        self._asked = False
        self._people = radio("Each person", "Each person was randomized", self.changed.emit)
        self._groups = radio("Groups of people, such as clinics:", "Groups were randomized", self.changed.emit)
        self._either = QButtonGroup(self)
        self._either.addButton(self._people)
        self._either.addButton(self._groups)
        self._column = column_choice("Cluster", "The column that names the groups that were randomized.", 22)
        self._column.edited.connect(self._choose_column)
        self.lines.addWidget(line_of(self._people, self._groups, self._column))
        self._hint = self.add_hint()

    def offer(self, table: Table, found: Description, roles: Roles) -> None:
        individual = roles.individual and roles.arm == found.arm
        self._asked = bool(found.cluster) or individual
        self._column.set_options(
            each for each in column_options(table) if each[0] not in (found.arm, found.layout.time)
        )
        self._column.show_value(roles.cluster or found.cluster)
        self._either.setExclusive(False)
        self._groups.setChecked(bool(roles.cluster))
        self._people.setChecked(not roles.cluster and (individual or not found.cluster))
        self._either.setExclusive(True)
        hint = (
            f"People who share a value of {quoted(found.cluster or '')} are nearly always in the same arm. If those "
            "groups were randomized, analysing each person alone would make the effect look more certain than it is."
        )
        say(self._hint, hint if found.cluster else "")

    def _choose_column(self) -> None:
        self._groups.setChecked(True)
        self.changed.emit()

    def unanswered(self) -> str | None:
        if self._groups.isChecked():
            return None if self._column.value() else "choose the column of the groups that were randomized"
        return None if self._people.isChecked() else "say who was randomized"

    def applied(self, settings: Settings) -> Settings:
        cluster = self._column.value() if self._groups.isChecked() else None
        restart = settings.roles.clusters_restart if cluster == settings.roles.cluster else None
        # An answer that was only preset must not silence a later search.
        individual = self._asked and self._people.isChecked()
        return settings.with_roles(cluster=cluster, clusters_restart=restart, individual=individual)
