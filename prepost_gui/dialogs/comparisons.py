"""Naming a comparison by ticking arms into two sides, and describing a 2×2 factorial trial. No weight is shown."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from prepost_core.model.contrasts import Family
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import quoted, shortened
from prepost_core.model.settings.comparisons import as_factorial, with_contrast
from prepost_core.model.settings.roles import Pool, Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.family import choose_family
from prepost_core.reading.table import Table
from prepost_gui.dialogs.form_dialog import FormDialog
from prepost_gui.state.session import Session
from prepost_gui.state.within_person import worded
from prepost_gui.widgets.basics import describe, plain_label
from prepost_gui.widgets.controls import Check, Text

_LONGEST_NAME = 40


class _TwoColumns(FormDialog):
    """A line for each arm, with a tick in each of two columns. Each column has a name."""

    def __init__(
        self, title: str, action: str, session: Session, table: Table, arms: Sequence[str], parent: QWidget
    ) -> None:
        super().__init__(title, action, session, table, parent)
        self.arms = arms
        self.called = {arm: dict(session.settings.roles.arm_names).get(arm) or arm for arm in arms}
        self.names = Text(), Text()
        self.ticks: tuple[dict[str, Check], ...] = {}, {}

    def lay_out(self, hint: str, headings: tuple[str, str]) -> None:
        self.rows.add_hint(worded(hint, self.session.settings.roles.within_person))
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        grid.addWidget(plain_label("Called"), 1, 0)
        for row, arm in enumerate(self.arms, 2):
            caption = plain_label(shortened(self.called[arm], _LONGEST_NAME))
            caption.setWordWrap(False)
            grid.addWidget(caption, row, 0)
        for column, (heading, name, ticks) in enumerate(zip(headings, self.names, self.ticks, strict=True), 1):
            grid.setColumnStretch(column, 1)
            grid.addWidget(plain_label(heading, bold=True), 0, column)
            grid.addWidget(describe(name, f"{heading}: name"), 1, column)
            name.textChanged.connect(self.review)
            for row, arm in enumerate(self.arms, 2):
                ticks[arm] = describe(Check(""), f"{heading}: {self.called[arm]}")
                ticks[arm].edited.connect(partial(self.tick, column - 1, arm))
                grid.addWidget(ticks[arm], row, column, Qt.AlignmentFlag.AlignLeft)
        self.rows.addRow(grid)
        self.review()

    def tick(self, column: int, arm: str, ticked: bool) -> None:
        self.review()

    def column(self, index: int) -> Pool:
        ticked = tuple(arm for arm, tick in self.ticks[index].items() if tick.isChecked())
        return Pool(self.names[index].text().strip(), ticked)

    def checked(self, roles: Roles) -> tuple[Settings, Family]:
        try:
            family = choose_family(roles, self.arms, list(self.called.values()))
        except QuestionError as error:
            raise SettingsError(error.question.text) from None  # its flags mean nothing here
        return replace(self.session.settings, roles=roles), family


class SidesDialog(_TwoColumns):
    def __init__(self, session: Session, table: Table, arms: Sequence[str], parent: QWidget) -> None:
        super().__init__("Add a comparison", "Add", session, table, arms, parent)
        hint = "Tick the arms of each side. Arms on one side count equally, whatever their sizes."
        self.lay_out(hint, ("Compare", "Against"))

    def tick(self, column: int, arm: str, ticked: bool) -> None:
        if ticked:
            self.ticks[1 - column][arm].show_value(False)  # an arm has one side
        self.review()

    def _side(self, index: int) -> Pool:
        """Several arms need a name. Until one is typed, it is that of an earlier pool, or made of theirs."""
        side, box = self.column(index), self.names[index]
        earlier = (pool.name for pool in self.session.settings.roles.pools if set(pool.arms) == set(side.arms))
        usual = next(earlier, " or ".join(self.called[arm] for arm in side.arms))
        box.setPlaceholderText(usual)
        box.setEnabled(len(side.arms) > 1)
        return replace(side, name=side.name or usual)

    def proposal(self) -> tuple[Settings, str]:
        roles = self.session.settings.roles
        settings, family = self.checked(with_contrast(roles, self._side(0), self._side(1)))
        added = family.effects[-1]
        text = f"The effect will be {quoted(added.left.name)} minus {quoted(added.right.name)}."
        if not roles.contrasts:
            text += " The report will hold only the comparisons that you add."
        return settings, text


class FactorialDialog(_TwoColumns):
    def __init__(self, session: Session, table: Table, arms: Sequence[str], parent: QWidget) -> None:
        super().__init__("2×2 factorial trial", "Use this design", session, table, arms, parent)
        for name, example in zip(self.names, ("Exercise", "Diet"), strict=True):
            name.setPlaceholderText(f"such as {example}")
        hint = "Two treatments were each given or not. Name them, and tick the arms that had each."
        self.lay_out(hint, ("First treatment", "Second treatment"))

    def proposal(self) -> tuple[Settings, str]:
        roles = as_factorial(self.session.settings.roles, self.arms, [self.column(0), self.column(1)])
        settings, family = self.checked(roles)
        effects = [f"{quoted(each.left.name)} against {quoted(each.right.name)}" for each in family.effects]
        return settings, f"The report will give {', '.join(effects)}, and their interaction."
