"""How an outcome's effect is expressed and judged: direction, scale and margin."""

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.catalogue import HYPOTHESES, SCALES
from prepost_core.model.settings.outcome import Outcome
from prepost_gui.panels.form import FormPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.controls import Check, Choice, Number


class EffectPanel(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        better = Choice([(None, "Not stated"), ("lower", "Lower values"), ("higher", "Higher values")])
        add("Better is", better, "Lets the report say which arm did better. Non-inferiority needs it.")
        field(better, "outcome", "better")
        field(add("Scale", Choice.among(SCALES.values()), SCALES["ratio"].help), "outcome", "scale")
        help = "For non-inferiority or equivalence: the largest loss that would not matter to patients."
        self._margin = field(add("Margin", Number(check=self._check_margin), help), "outcome", "margin")
        self._aim = add("To show", Choice.among(HYPOTHESES.values()), "Non-inferiority, or equivalence.")
        field(self._aim, "outcome", "hypothesis")
        help = "The effect over the pooled SD at follow-up."
        field(add("", Check("Also give the effect in SDs (standardised)", help)), "plan", "standardised")

    def _check_margin(self, margin: float | None) -> str | None:
        try:
            Outcome(scale=self.session.outcome.scale, margin=margin, hypothesis="equivalence").check()
        except SettingsError as error:
            return str(error)
        return None

    def prepare(self) -> None:
        outcome = self.session.outcome
        findings = self.session.findings
        scale = findings.analyses[self.session.outcome_index].scale if findings else outcome.chosen_scale
        units = scale.measure.margin_hint(outcome.unit)
        self._margin.setPlaceholderText(f"none; {units}")
        self._aim.setEnabled(outcome.margin is not None)
