"""Notes for whoever sets the methods side by side. The finding needs none of them."""

from collections.abc import Sequence

import numpy as np

from prepost_core.analysis.advising.advice import unadjusted_notes
from prepost_core.analysis.advising.dropouts import all_values_notes
from prepost_core.analysis.advising.filling_once import filling_notes
from prepost_core.analysis.advising.record_notes import dropped_notes, unhandled_notes
from prepost_core.analysis.advising.shifts import unshifted_notes
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, listed, quoted, verb
from prepost_core.model.results.fit_record import Filled, FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


def comparison_notes(
    trial: Trial, outcome: Outcome, plan: Plan, headlines: Sequence[Result], comparisons: Sequence[Result]
) -> list[Note]:
    effects = [row for row in headlines if row.contrast.is_effect]
    record, fitted = effects[0].record, [row for row in comparisons if not row.unavailable]
    at_primary = [row for row in fitted if row.at == trial.primary_visit]
    methods = [METHODS[id] for id in dict.fromkeys(row.method for row in at_primary)]
    notes = []
    if not all(row.unavailable for row in effects):
        notes += all_values_notes(trial, plan, record, fitted)
    return [
        *notes,
        *unadjusted_notes(trial, methods, "model"),
        *_dropped_elsewhere(plan, record, at_primary),
        *_filled_notes(at_primary),
        *filling_notes(trial, plan, fitted),
        *_completer_notes(trial, plan, at_primary),
        *unhandled_notes(trial, plan, methods, "model"),
        *unshifted_notes(trial, outcome, headlines[0], fitted),
    ]


def _dropped_elsewhere(plan: Plan, primary: FitRecord, fitted: Sequence[Result]) -> list[Note]:
    notes = []
    for row in {row.method: row for row in fitted if row.method != plan.primary}.values():
        others = (each for each in row.record.dropped if each not in primary.dropped)
        notes += dropped_notes(others, f"In {METHODS[row.method].name}, ")
    return notes


def _filled_notes(fitted: Sequence[Result]) -> list[Note]:
    filling = {row.method: row.record.filled for row in fitted if row.record.filled}
    notes = []
    for filled in dict.fromkeys(filling.values()):
        methods = listed(METHODS[id].name for id, own in filling.items() if own == filled)
        notes.append(Note(f"For {methods}, {listed(map(_filled, filled), 100)}.", "model"))
    return notes


def _filled(filled: Filled) -> str:
    what = "missing baseline value" if filled.name is None else "blank"
    subject = count(filled.people, what) + ("" if filled.name is None else f" in {quoted(filled.name)}")
    treated = "treated as a separate category" if filled.is_factor else "replaced by the overall mean"
    return f"{subject} {verb(filled.people, 'was', 'were')} {treated}"


def _completer_notes(trial: Trial, plan: Plan, fitted: Sequence[Result]) -> list[Note]:
    if plan.missing != "complete" or not np.isnan(trial.followup).any():
        return []
    centre = "mean baseline" if trial.has_baseline else "mean covariate values"
    centred = [METHODS[id] for id in dict.fromkeys(row.method for row in fitted if row.record.is_adjusted)]
    return [
        Note(f"{method.name} estimates the effect at the {centre} of the people analysed.", "model")
        for method in centred
        if method.model.separate_slopes
    ]
