"""What cannot be done when each person had every treatment, and why."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.advising.advice import unfitted_notes
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.within_person.design import layout_of
from prepost_core.analysis.fitting.within_person.entries import with_another
from prepost_core.methods.selection import resolved
from prepost_core.model.messages.errors import DataError, SettingsError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, quoted
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.catalogue import MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Pairing, Trial

_UNAVAILABLE = "unavailable in a crossover or paired trial"
NO_STANDARDISED = Unavailable(
    f"An effect in SDs is {_UNAVAILABLE}, because its interval takes the treatments' values as independent."
)
# By the Plan's switch.
_SWITCHED_OFF = {
    "fill_baseline": f"Filling in baselines and covariates is {_UNAVAILABLE}: everyone's mean, set against a person's "
    "own value under another treatment, would be a false difference. Nothing was filled in.",
    "sensitivity": f"The sensitivity analysis is {_UNAVAILABLE}, because its imputation and weighting take a person's "
    "values under different treatments as independent.",
    "group_by_time": f"The repeated-measures ANOVA is {_UNAVAILABLE}, because it takes each treatment to have had "
    "different people. The treatments are compared at each visit by itself.",
    "balance_tests": f"Tests of baseline balance are {_UNAVAILABLE}: each person is compared with themselves, so "
    "differences between people cannot favour a treatment.",
    "common_effects": f"One effect of a covariate for all visits is {_UNAVAILABLE}: each visit has its own model.",
}


def check_crossover(trial: Trial, pairing: Pairing, outcome: Outcome) -> None:
    """Refuses what leaves no result to give."""
    if trial.event:
        raise SettingsError(
            f"{quoted(outcome.name)} is a yes/no outcome. Those are {_UNAVAILABLE}, because the methods for them take "
            "each treatment to have had different people. Remove it, or analyse the number behind it."
        )
    layout = attempt(layout_of, trial, with_another(pairing, np.ones(trial.size, bool)))
    if isinstance(layout, Unavailable):
        raise DataError(layout.reason)


def possible_plan(asked: Plan, trial: Trial) -> Plan:
    return replace(
        resolved(asked, trial.outline),
        fill_baseline=False,
        sensitivity=False,
        group_by_time=False,
        balance_tests=False,
        common_effects=False,
    )


def unavailable_notes(trial: Trial, outcome: Outcome, asked: Plan, plan: Plan) -> list[Note]:
    """One for each thing that was asked for and not done."""
    texts = [text for switch, text in _SWITCHED_OFF.items() if getattr(asked, switch)]
    if asked.missing != plan.missing:
        texts.append(
            f"{capitalised(MISSING[asked.missing].name)} is {_UNAVAILABLE}, because it takes no account of a person's "
            f"values under the other treatments. The analysis uses the {trial.observed} values only."
        )
    if outcome.delta:
        texts.append(f"A shift (delta) of imputed values is {_UNAVAILABLE}, where nothing is imputed.")
    if asked.standardised:
        texts.append(NO_STANDARDISED.reason)
    if trial.subgroup:
        texts.append(
            f"Subgroups by {quoted(trial.subgroup.name)} are {_UNAVAILABLE}, because their model takes each treatment "
            "to have had different people."
        )
    return [*unfitted_notes(trial, asked, plan), *(Note(text, "warning") for text in texts)]
