"""The columns from which one arm's missing values, or its chance of having them, are predicted."""

from prepost_core.analysis.fitting.design_columns import Columns, adjustment_columns, level_counts
from prepost_core.model.arrays import Bools
from prepost_core.model.notes import Note
from prepost_core.model.trial import Trial
from prepost_core.model.words import quoted


def predictors(trial: Trial, people: Bools, required: dict[str, Bools], model: str, notes: list[Note]) -> Columns:
    """Columns for `people`, less each factor with a level that lacks someone of a required kind."""
    columns = adjustment_columns(trial, people)
    for factor in trial.factors:
        present = level_counts(factor, people) > 0
        for kind, group in required.items():
            lacking = present & (level_counts(factor, group) == 0)
            if lacking.any():
                columns = columns.without(factor.name)
                level = factor.levels[int(lacking.argmax())]
                text = f"{quoted(factor.name)} was left out of the {model}: level {quoted(level)} has no {kind} there."
                notes.append(Note(text, "model"))
                break
    return columns
