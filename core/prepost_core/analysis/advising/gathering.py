"""The rows' cautions as notes, and each note once."""

from collections.abc import Sequence

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note, Weight
from prepost_core.model.results.result import Result
from prepost_core.model.trial import Trial


def caution_notes(trial: Trial, headlines: Sequence[Result], comparisons: Sequence[Result]) -> list[Note]:
    """One that concerns other visits alone says so."""
    notes = [Note(row.caution, "warning", weight=Weight.GRAVE) for row in headlines if row.caution]
    at_primary = {row.caution for row in comparisons if row.at == trial.primary_visit}
    for row in comparisons:
        if not row.caution:
            continue
        is_quoted = (row.method, row.at) == (headlines[0].method, trial.primary_visit) and not row.leads
        if is_quoted or METHODS[row.method].warning:
            notes.append(Note(row.caution, "warning"))
        elif row.caution in at_primary:
            notes.append(Note(row.caution, "model"))
        else:
            notes.append(Note(f"Away from the primary visit: {row.caution}", "model"))
    return notes


def distinct(notes: list[Note], said: Sequence[Note] = ()) -> tuple[Note, ...]:
    """Without those that were `said` already."""
    first: dict[str, Note] = {}
    for note in notes:
        first.setdefault(note.text, note)
    known = {note.text for note in said}
    return tuple(note for note in first.values() if note.text not in known)
