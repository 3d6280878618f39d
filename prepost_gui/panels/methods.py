"""The Methods step: a checklist of those that the trial can have, with one of them primary."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton

from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS, listed_methods
from prepost_core.methods.selection import plan_for, resolved
from prepost_core.model.settings.catalogue import DEFAULT
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.settings import Settings
from prepost_gui.panels.form import FormPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import describe, literal, plain_label, styled
from prepost_gui.widgets.controls import Check


def shown_plan(session: Session) -> Plan:
    return resolved(plan_for(session.settings, session.outcome), session.settings.outline(session.outcome))


def summary(session: Session) -> str:
    plan = shown_plan(session)
    others = len(plan.methods) - 1
    return METHODS[plan.primary].name + (f", and {others} more" if others else "")


def _ticked(settings: Settings, plan: Plan) -> set[str]:
    """For any of the outcomes, which may differ in their number of visits."""
    return {id for outcome in settings.outcomes for id in resolved(plan, settings.outline(outcome)).methods}


def _with_methods(settings: Settings, wanted: set[str]) -> Settings:
    """While the usual ones are all ticked they go unnamed, so that they follow a change of design."""
    usual = _ticked(settings, Plan())
    if usual <= wanted:
        extra = [id for id in METHODS if id in wanted - usual]
        return settings.with_plan(methods=(DEFAULT, *extra))
    return settings.with_plan(methods=tuple(id for id in METHODS if id in wanted))


def _caption(method: Method) -> str:
    return f"{method.name} (not advised)" if method.warning else f"{method.plain} ({method.name.split(' on ')[0]})"


class MethodsPanel(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(0)
        grid.setColumnStretch(0, 1)
        grid.addWidget(styled(plain_label("Primary"), "muted"), 0, 0, 1, 2, Qt.AlignmentFlag.AlignRight)
        group = QButtonGroup(self)
        self._lines: dict[str, tuple[Check, QRadioButton]] = {}
        for row, method in enumerate(METHODS.values(), 1):
            tick = Check("")
            tick.setMinimumWidth(1)  # a long name must not widen the panel
            self.bind(tick, partial(self._is_chosen, method.id), partial(self._tick, method.id))
            help = "The one method that you report. Choose it before seeing the results."
            primary = describe(QRadioButton(), f"{method.name} is primary", help)
            primary.toggled.connect(partial(self._make_primary, method.id))
            group.addButton(primary)
            grid.addWidget(tick, row, 0)
            grid.addWidget(primary, row, 1)
            self._lines[method.id] = tick, primary
        self.rows.addRow(grid)

    def _is_chosen(self, method: str) -> bool:
        return method in shown_plan(self.session).methods

    def _tick(self, method: str, ticked: bool) -> None:
        settings = self.session.settings
        chosen = _ticked(settings, settings.plan)
        if method == shown_plan(self.session).primary:
            self.session.remark("This is the primary method. Make another one primary first.")
        else:
            self.session.edit(_with_methods(settings, chosen | {method} if ticked else chosen - {method}))

    def _make_primary(self, method: str, chosen: bool) -> None:
        settings = self.session.settings
        if chosen and method != shown_plan(self.session).primary:
            wanted = _ticked(settings, settings.plan) | {method}
            self.session.edit(_with_methods(settings, wanted).with_plan(primary=method))

    def prepare(self) -> None:
        primary = shown_plan(self.session).primary
        outline = self.session.settings.outline(self.session.outcome)
        listed = listed_methods(outline)
        for id, (tick, radio) in self._lines.items():
            method = METHODS[id].worded_for(outline)
            describe(tick, method.name, method.help).setText(literal(_caption(method)))
            for widget in (tick, radio):
                widget.setVisible(id in listed or id == primary)
        with QSignalBlocker(self._lines[primary][1]):
            self._lines[primary][1].setChecked(True)
