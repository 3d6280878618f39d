"""Remarks that travel with the results into the window, the command line and the report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """Whole sentences for a clinician. Reports print them, so they hold no identifier and no row.

    warning: a number may mislead. advice: the design suggests another choice.
    data: how the file was understood. model: what a method did.
    """

    text: str
    kind: Literal["warning", "advice", "data", "model"]

    @property
    def with_flags(self) -> str:
        """For a terminal, JSON and Python."""
        return self.text


@dataclass(frozen=True)
class FlaggedNote(Note):
    """A note whose remedy takes a flag, which has no place in a report."""

    command_line: str

    @property
    def with_flags(self) -> str:
        return f"{self.text} {self.command_line}"
