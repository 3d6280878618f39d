"""The warning about a value that looks like a code for missing, in a form that later steps can recognise."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from prepost_core.model.messages.notes import FlaggedNote, Note


@dataclass(frozen=True)
class SuspectedCodes(FlaggedNote):
    """It goes once the user has said whether the values are real."""

    in_outcome: bool = field(default=False, compare=False)  # and not only in a covariate


def as_of_the_outcome(notes: Iterable[Note]) -> list[Note]:
    return [replace(note, in_outcome=True) if isinstance(note, SuspectedCodes) else note for note in notes]


def outcome_has_suspected_code(notes: Iterable[Note]) -> bool:
    """Of a trial's notes. If so, the shape of the outcome's values says little about the outcome."""
    return any(isinstance(note, SuspectedCodes) and note.in_outcome for note in notes)
