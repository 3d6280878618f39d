"""What lies under "More options"."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from prepost_core.model.catalogue import HYPOTHESES, MISSING, SCALES
from prepost_core.model.settings import IMPUTATION_RANGE, Outcome
from prepost_gui.panels.form import Fold, Form
from prepost_gui.panels.methods import EstimatorsPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import button, plain_label
from prepost_gui.widgets.controls import Check, Checklist, Choice, Number, Text, Whole


class CovariatesPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add = self.rows.add
        self.rows.addRow(
            plain_label("Tick what the protocol names, such as the strata. Each must date from before randomization.")
        )
        self._lists = {
            "covariates": add("Numbers, such as age", Checklist(5), "Used by ANCOVA I, ANCOVA II and cRM."),
            "factors": add("Categories, such as site", Checklist(5), "Used by ANCOVA I, ANCOVA II and cRM."),
        }
        for kind, checklist in self._lists.items():
            self.bind(checklist, partial(self._ticked, kind), partial(self._tick, kind))
        self._subgroup = add("Subgroups by", Choice(), "An exploratory look at the effect in each level of a category.")
        self.bind_field(self._subgroup, "roles", "subgroup")

    def _ticked(self, kind: str) -> object:
        return getattr(self.session.settings.roles, kind)

    def _tick(self, kind: str, names: tuple[str, ...]) -> None:
        """A column is a number or a category, never both."""
        roles = self.session.settings.roles
        kept = {other: tuple(name for name in getattr(roles, other) if name not in names) for other in self._lists}
        self.session.edit(self.session.settings.with_roles(**kept | {kind: names}))

    def prepare(self) -> None:
        settings = self.session.settings
        taken = set(settings.with_roles(covariates=(), factors=(), subgroup=None).named_columns())
        taken -= {outcome.baseline for outcome in settings.outcomes} if len(settings.outcomes) > 1 else set()
        free = [option for option in self.column_options() if option[0] not in taken]
        for checklist in self._lists.values():
            checklist.set_options(free)
        self._subgroup.set_options([(None, "None"), *free])


class MissingPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        approach = add(
            "Dropouts", Choice.among(MISSING.values()), "What the regressions do about a missing follow-up value."
        )
        self.bind(approach, lambda: session.settings.plan.missing, self._choose)
        self._about = plain_label()
        self.rows.addRow(self._about)
        self._compare = Check(
            "Compare approaches; find the tipping point", "Adds the Dropouts tab, if anyone lacks a follow-up value."
        )
        self.bind(
            add("", self._compare),
            lambda: session.settings.plan.sensitivity or session.settings.plan.missing != "complete",
            lambda ticked: session.edit(session.settings.with_plan(sensitivity=ticked)),
        )
        field(add("Imputations", Whole(*IMPUTATION_RANGE, 100), "More give a steadier result."), "plan", "imputations")
        self._delta = add(
            "Shift (delta)",
            Number("0"),
            "Added to each imputed value in the treatment arm; to its logarithm on the ratio scale.",
        )
        self.bind(
            self._delta,
            lambda: session.outcome.delta or None,
            lambda delta: session.edit_outcome(delta=delta or 0.0),
        )

    def _choose(self, approach: str) -> None:
        settings = self.session.settings.with_plan(missing=approach)
        if not settings.plan.imputes:
            settings = replace(settings, outcomes=tuple(replace(each, delta=0.0) for each in settings.outcomes))
        self.session.edit(settings)

    def prepare(self) -> None:
        approach = MISSING[self.session.settings.plan.missing]
        self._about.setText(f"{approach.name.capitalize()}. {approach.help}")
        self._compare.setEnabled(approach.id == "complete")
        self._delta.setEnabled(self.session.settings.plan.imputes)


class EffectPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        self._whose = plain_label()
        self.rows.addRow(self._whose)
        better = Choice([(None, "Not stated"), ("lower", "Lower values"), ("higher", "Higher values")])
        field(
            add("Better is", better, "Lets the report say which arm did better. Non-inferiority needs it."),
            "outcome",
            "better",
        )
        scale = add("Scale", Choice.among(SCALES.values()), SCALES["ratio"].help)
        # A margin in the outcome's units means something else as a ratio.
        self.bind(scale, lambda: session.outcome.scale, lambda chosen: session.edit_outcome(scale=chosen, margin=None))
        help = "For non-inferiority or equivalence: the largest loss that would not matter to patients."
        self._margin = field(add("Margin", Number(), help), "outcome", "margin")
        self._aim = field(
            add("To show", Choice.among(HYPOTHESES.values()), "Non-inferiority, or equivalence."),
            "outcome",
            "hypothesis",
        )
        standardised = Check(
            "Also give the effect in SDs (standardised)", "The effect over the pooled SD at follow-up."
        )
        field(add("", standardised), "plan", "standardised")

    def prepare(self) -> None:
        outcome = self.session.outcome
        self._whose.setText(f"For {outcome.name or 'the new outcome'}:")
        self.rows.setRowVisible(self._whose, len(self.session.settings.outcomes) > 1)
        self._margin.setPlaceholderText("none; a ratio such as 1.25" if outcome.scale == "ratio" else "none")
        self._aim.setEnabled(outcome.margin is not None)


class OutcomesPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.rows.addRow(plain_label("Add an outcome, then choose its columns under “2 Columns”."))
        self._remove = button("Remove", self._remove_outcome, name="Remove outcome")
        self._promote = button("Make primary", self._make_primary, name="Make this the primary outcome")
        buttons = QHBoxLayout()
        for each in (button("Add", self._add_outcome, name="Add outcome"), self._remove, self._promote):
            buttons.addWidget(each)
        self.rows.addRow(buttons)
        self._holm = Check(
            "Allow for several tests (Holm)", "Adjusts the p-values of all the outcomes, the primary included."
        )
        self.bind_field(self.rows.add("", self._holm), "plan", "holm")

    def _set(self, outcomes: list[Outcome], shown: int) -> None:
        self.session.edit(replace(self.session.settings, outcomes=tuple(outcomes)))
        self.session.select_outcome(shown)

    def _add_outcome(self) -> None:
        outcomes, shown = list(self.session.settings.outcomes), self.session.outcome
        new = Outcome(shown.baseline, shown.followup) if self.session.settings.roles.time else Outcome()
        self._set([*outcomes, new], len(outcomes))

    def _others(self) -> list[Outcome]:
        return [
            each for index, each in enumerate(self.session.settings.outcomes) if index != self.session.outcome_index
        ]

    def _remove_outcome(self) -> None:
        self._set(self._others(), 0)

    def _make_primary(self) -> None:
        self._set([self.session.outcome, *self._others()], 0)

    def prepare(self) -> None:
        several = len(self.session.settings.outcomes) > 1
        self._remove.setEnabled(several)
        self._holm.setEnabled(several)
        self._promote.setEnabled(self.session.outcome_index > 0)


class ReportPanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        field(add("Title", Text(), "Printed at the top of the report."), "report", "title")
        field(add("Authors", Text(), "Printed under the title."), "report", "authors")
        field(
            add("Registration", Text("such as an ISRCTN number"), "The trial's registration number."),
            "report",
            "registration",
        )
        question = "Was the primary method chosen before anyone saw the data?"
        self.rows.addRow(plain_label(question))
        planned = Choice([(None, "Not stated"), (True, "Yes, it was planned"), (False, "No")])
        field(add("Planned", planned, f"{question} The report repeats your answer."), "report", "prespecified")


def more_options(session: Session) -> QWidget:
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(8, 0, 0, 0)
    for title, panel in (
        ("Covariates and subgroups", CovariatesPanel),
        ("Missing follow-up values", MissingPanel),
        ("Direction, scale and margin", EffectPanel),
        ("Several outcomes", OutcomesPanel),
        ("Confidence level and estimators", EstimatorsPanel),
        ("Title, authors and registration", ReportPanel),
    ):
        layout.addWidget(Fold(title, partial(panel, session)))
    return holder
