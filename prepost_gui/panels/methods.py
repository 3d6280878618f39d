"""The checklist of methods, and the choice of standard errors."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QLabel, QRadioButton, QToolTip

from prepost_core.methods.registry import METHODS, listed_methods
from prepost_core.methods.selection import resolved
from prepost_core.model.catalogue import COVARIANCES, DEFAULT, POPULATIONS, VARIANCES
from prepost_core.model.settings import MAX_SEED, RESAMPLE_RANGE, Plan, Shape
from prepost_gui.panels.form import Form
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import describe, tip
from prepost_gui.widgets.controls import Check, Checklist, Number, Whole


def _toggled(chosen: Iterable[str], id: str, ticked: bool, order: Iterable[str]) -> tuple[str, ...]:
    wanted = set(chosen) | {id} if ticked else set(chosen) - {id}
    return tuple(each for each in order if each in wanted)


class MethodsPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        grid.addWidget(QLabel("Primary"), 0, 1)
        group = QButtonGroup(self)
        self._primaries: dict[str, QRadioButton] = {}
        for row, method in enumerate((METHODS[id] for id in listed_methods(Shape())), 1):
            text = f"{method.plain} ({method.name.split(' on ')[0]})"
            tick = Check(f"{method.name} (not advised)" if method.warning else text, method.help)
            tick.setAccessibleName(method.name)
            self.bind(tick, partial(self._is_chosen, method.id), partial(self._tick, method.id))
            primary = QRadioButton()
            describe(
                primary,
                f"{method.name} is primary",
                "The one method that you report. Choose it before seeing the results.",
            )
            primary.toggled.connect(partial(self._make_primary, method.id))
            group.addButton(primary)
            grid.addWidget(tick, row, 0)
            grid.addWidget(primary, row, 1, Qt.AlignmentFlag.AlignHCenter)
            self._primaries[method.id] = primary
        self.rows.addRow(grid)

    @property
    def _plan(self) -> Plan:
        return resolved(self.session.settings.plan)

    def _is_chosen(self, method: str) -> bool:
        return method in self._plan.methods

    def _tick(self, method: str, ticked: bool) -> None:
        settings = self.session.settings
        if method == self._plan.primary:
            QToolTip.showText(QCursor.pos(), "This is the primary method. Make another one primary first.", self)
            self.refresh()
        else:
            self.session.edit(settings.with_plan(methods=_toggled(self._plan.methods, method, ticked, METHODS)))

    def _make_primary(self, method: str, chosen: bool) -> None:
        settings = self.session.settings
        if chosen and method != self._plan.primary:
            self.session.edit(
                settings.with_plan(primary=method, methods=_toggled(self._plan.methods, method, True, METHODS))
            )

    def prepare(self) -> None:
        self._primaries[self._plan.primary].setChecked(True)


class ErrorsPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.rows.setVerticalSpacing(0)
        self._radios: dict[str, QRadioButton] = {}
        for population in POPULATIONS.values():
            radio = self._radios[population.id] = QRadioButton(population.plain)
            describe(radio, population.plain, f"{population.name.capitalize()}. {population.help}")
            radio.toggled.connect(partial(self._choose, population.id))
            self.rows.addRow(radio)
        bootstrap = self.rows.add("", Check("Also check by resampling (bootstrap)", VARIANCES["bootstrap"].help))
        self.bind(bootstrap, lambda: "bootstrap" in session.settings.plan.variance, self._tick_bootstrap)

    def _choose(self, population: str, chosen: bool) -> None:
        if chosen:
            self.session.edit(self.session.settings.with_plan(population=population))

    def _tick_bootstrap(self, ticked: bool) -> None:
        settings = self.session.settings
        variance = _toggled(settings.plan.variance, "bootstrap", ticked, (DEFAULT, *VARIANCES))
        self.session.edit(settings.with_plan(variance=variance or (DEFAULT,)))

    def prepare(self) -> None:
        self._radios[self.session.settings.plan.population].setChecked(True)


def estimator_lists() -> tuple[Checklist, Checklist]:
    """For variance estimators and for covariance structures."""
    lists = []
    for declared in (VARIANCES, COVARIANCES):
        checklist = Checklist(len(declared) + 1)
        named = ((each.id, f"{each.plain} ({each.name})") for each in declared.values())
        checklist.set_options([(DEFAULT, "Recommended for each method"), *named])
        with QSignalBlocker(checklist):
            for row, each in enumerate(declared.values(), 1):
                checklist.item(row).setToolTip(tip(each.help))
        lists.append(checklist)
    return lists[0], lists[1]


class EstimatorsPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        level = add("Confidence level, %", Number(), "95 is usual. Use 90 for two one-sided tests at 5%.")
        self.bind(level, lambda: 100 * session.settings.plan.level, self._set_level)
        resamples = add("Resamples", Whole(*RESAMPLE_RANGE, 1000), "How often the bootstrap redraws the people.")
        field(resamples, "plan", "resamples")
        field(
            add("Seed", Whole(0, MAX_SEED), "The same seed gives the same resamples and imputations."), "plan", "seed"
        )
        variances, covariances = estimator_lists()
        help = "Each method gets a row for each ticked one that applies to it. The first row is its main result."
        for label, checklist, name in (
            ("Standard errors", variances, "variance"),
            ("Covariance, for RM and cRM", covariances, "covariance"),
        ):
            self.bind(add(label, checklist, help), partial(self._listed, name), partial(self._list, name))

    def _listed(self, name: str) -> object:
        return getattr(self.session.settings.plan, name)

    def _list(self, name: str, ticked: tuple[str, ...]) -> None:
        self.session.edit(self.session.settings.with_plan(**{name: ticked or (DEFAULT,)}))
        self.refresh()

    def _set_level(self, percent: float | None) -> None:
        share = 0.95 if percent is None else percent if percent < 1 else round(percent / 100, 10)
        self.session.edit(self.session.settings.with_plan(level=min(max(share, 0.5), 0.9999)))
        self.refresh()
