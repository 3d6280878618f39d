"""What a shift of the imputed values (delta) did, and what it left alone."""

from collections.abc import Sequence

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import listed, quoted
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import Trial


def shift_notes(trial: Trial, outcome: Outcome, primary: Result) -> list[Note]:
    if not outcome.delta or primary.unavailable:
        return []
    notes = list(outcome.chosen_scale.shift_notes(outcome.delta))
    if not primary.record.shift and np.isnan(trial.followups).any():
        text = "The shift (delta) is not in the primary result."
        if primary.record.missing not in IMPUTING:
            text += " To test the finding with it, make a regression method primary."
        notes.append(Note(text, "warning"))
    if primary.record.shift and any(contrast.right.arms != (0,) for contrast in trial.contrasts):
        text = (
            f"The shift (delta) goes to every arm but {quoted(trial.arms[0])}, whichever side of a comparison it is "
            "on. So it can strengthen a comparison that it was meant to test. The tipping points shift one side at a "
            "time."
        )
        notes.append(Note(text, "warning"))
    return notes


def unshifted_notes(trial: Trial, outcome: Outcome, primary: Result, fitted: Sequence[Result]) -> list[Note]:
    """Only a method that imputes can be shifted."""
    if not outcome.delta or primary.unavailable or not np.isnan(trial.followups).any():
        return []
    shifted = {row.method for row in fitted if row.record.shift}
    if not shifted:
        return [Note("The shift (delta) changed no method's result.", "model")]
    others = dict.fromkeys(METHODS[row.method].name for row in fitted if row.method not in shifted)
    return [Note(f"The shift (delta) is not in the results of {listed(others)}.", "model")] if others else []
