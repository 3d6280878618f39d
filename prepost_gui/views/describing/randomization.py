"""Whether people were randomized singly or in groups, were treated in groups, or each had every treatment."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup

from prepost_core.model.description import Description
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import column_options
from prepost_gui.state.within_person import EVERY_TREATMENT
from prepost_gui.views.describing.crossover_columns import CrossoverColumns
from prepost_gui.views.describing.parts import PagePart, column_choice, line_of, radio, say


class RandomizationPart(PagePart):
    design_chosen = Signal(object)  # whether each person had every treatment
    columns_chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._asked = False
        self._people = radio("Each person", "Each person was randomized", self.changed.emit)
        self._treated = radio("Each person, then treated in groups", "People were treated in groups", self.changed.emit)
        self._groups = radio("Whole groups, such as clinics", "Groups were randomized", self.changed.emit)
        self._crossed = radio(f"{EVERY_TREATMENT}: a crossover or paired trial", EVERY_TREATMENT, self.changed.emit)
        self._crossover, self._offered_crossed = CrossoverColumns(), False
        self._crossover.chosen.connect(self.columns_chosen)
        self._either = QButtonGroup(self)
        for choice in (self._people, self._treated, self._groups, self._crossed):
            self._either.addButton(choice)
        self._column = column_choice("Cluster", "The column that names the groups.", 22)
        self._column.edited.connect(self.changed.emit)
        self.lines.addWidget(line_of(self._people, self._treated, self._groups))
        self._which = line_of("The groups are named in", self._column)
        self.lines.addWidget(self._which)
        self.lines.addWidget(self._crossed)
        self.lines.addWidget(self._crossover)
        self._either.buttonToggled.connect(self._show_column)
        self._either.buttonToggled.connect(self._choose_design)
        self._hint = self.add_hint()

    def offer(self, table: Table, found: Description, roles: Roles) -> None:
        individual = roles.individual and roles.arm == found.arm
        self._asked = bool(found.cluster) or individual
        self._column.set_options(
            each for each in column_options(table) if each[0] not in (found.arm, found.layout.time)
        )
        self._column.show_value(roles.cluster or found.cluster)
        layout = found.layout
        self._crossover.offer(table, layout)
        self._offered_crossed = layout.within_person
        self._either.blockSignals(True)
        self._either.setExclusive(False)
        self._crossed.setChecked(layout.within_person and not layout.ids_may_restart)
        self._groups.setChecked(bool(roles.cluster) and not roles.treated_in_groups)
        self._treated.setChecked(bool(roles.cluster) and roles.treated_in_groups)
        self._people.setChecked(not (roles.cluster or layout.within_person) and (individual or not found.cluster))
        self._either.setExclusive(True)
        self._either.blockSignals(False)
        self._show_column()
        hint = (
            f"People who share a value of {quoted(found.cluster or '')} are nearly always in the same arm. If they "
            "were randomized or treated in those groups, analysing each person alone would make the effect look more "
            "certain than it is."
        )
        say(self._hint, hint if found.cluster else _crossover_hint(found, roles))

    def _choose_design(self, _: object, checked: bool) -> None:
        if checked and self._crossed.isChecked() != self._offered_crossed:
            self.design_chosen.emit(self._crossed.isChecked())

    @property
    def _has_groups(self) -> bool:
        return self._groups.isChecked() or self._treated.isChecked()

    def _show_column(self) -> None:
        self._which.setVisible(self._has_groups)
        self._crossover.setVisible(self._crossed.isChecked())

    def unanswered(self) -> str | None:
        if self._crossed.isChecked():
            return self._crossover.unanswered()
        if self._has_groups:
            return None if self._column.value() else "choose the column that names the groups"
        question = "say whether each person had every treatment" if self._offered_crossed else "say who was randomized"
        return None if self._people.isChecked() else question

    def applied(self, settings: Settings) -> Settings:
        if self._crossed.isChecked() and self._offered_crossed:
            settings = self._crossover.applied(settings)
        else:
            settings = settings.with_roles(within_person=False, period=None, sequence=None)
        cluster = self._column.value() if self._has_groups else None
        restart = settings.roles.clusters_restart if cluster == settings.roles.cluster else None
        # An answer that was only preset must not silence a later search.
        individual = self._asked and self._people.isChecked()
        return settings.with_roles(
            cluster=cluster,
            clusters_restart=restart,
            individual=individual,
            treated_in_groups=self._treated.isChecked(),
        )


def _crossover_hint(found: Description, roles: Roles) -> str:
    if roles.within_person or not found.layout.within_person:
        return ""
    seen = f"The IDs in {quoted(found.layout.id or '')} come again under each treatment."
    if found.layout.ids_may_restart:
        return f"{seen} If they are different people who share a number, choose “Each person”."
    return f"{seen} Each person will be compared with themselves."
