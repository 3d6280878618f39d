"""A warning for the report, with the remedies that the window offers as buttons."""

from dataclasses import dataclass

from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Answer, Question


@dataclass(frozen=True)
class Doubt:
    text: str  # reports print it, so it holds no ID
    answers: tuple[Answer, ...] = ()
    flags: str = ""  # the remedy on the command line, where it takes more than naming another column
    rows: tuple[int, ...] = ()  # for the window to show together
    evidence: str = ""  # a column that is not in use, without which it would not be raised
    exhaustive: bool = False  # one of its answers must be true, so it cannot be left open

    @property
    def note(self) -> Note:
        if self.flags:
            return FlaggedNote(self.text, "warning", f"(On the command line: {self.flags}.)")
        return Note(self.text, "warning")

    @property
    def question(self) -> Question:
        return Question(self.text, self.answers, rows=self.rows, exhaustive=self.exhaustive)


def typed(argument: str) -> str:
    """As it is given on a command line."""
    return argument if argument.replace("_", "").isalnum() else f'"{argument}"'
