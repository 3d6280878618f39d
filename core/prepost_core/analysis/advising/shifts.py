"""What a shift of the imputed values (delta) did, and what it left alone."""

from collections.abc import Sequence

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import listed, quoted
from prepost_core.model.results.result import Result
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import Trial


def shift_notes(trial: Trial, outcome: Outcome, primary: Result, comparisons: Sequence[Result]) -> list[Note]:
    if not outcome.delta or primary.unavailable:
        return []
    fitted = [row for row in comparisons if not row.unavailable]
    notes = [*outcome.chosen_scale.shift_notes(outcome.delta), *_reach_notes(trial, primary, fitted)]
    if primary.record.shift and any(contrast.right.arms != (0,) for contrast in trial.contrasts):
        text = (
            f"The shift (delta) goes to every arm but {quoted(trial.arms[0])}, whichever side of a comparison it is "
            "on. So it can strengthen a comparison that it was meant to test. The tipping points shift one side at a "
            "time."
        )
        notes.append(Note(text, "warning"))
    return notes


def _reach_notes(trial: Trial, primary: Result, fitted: Sequence[Result]) -> list[Note]:
    """Only a method that imputes can be shifted."""
    shifted = list(dict.fromkeys(METHODS[row.method].name for row in fitted if row.record.shift))
    others = list(dict.fromkeys(METHODS[row.method].name for row in fitted if METHODS[row.method].name not in shifted))
    if not (others and np.isnan(trial.followups).any()):
        return []
    if primary.record.shift:
        return [Note(f"The shift (delta) is not in the results of {listed(others)}.", "model")]
    reach = f"It is only in those of {listed(shifted)}." if shifted else "It changed nothing."
    text = f"The shift (delta) is not in the primary result, nor in any other from {listed(others, last='or')}."
    return [Note(f"{text} {reach} To test the finding with it, make a regression method primary.", "warning")]
