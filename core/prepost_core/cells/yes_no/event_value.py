"""Which of a column's values was named as the event, and which is the other."""

from collections.abc import Sequence
from dataclasses import dataclass

from prepost_core.cells.labels import Labels, label_key
from prepost_core.cells.yes_no.tally import tally
from prepost_core.model.arrays import Bools
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.words import quoted
from prepost_core.reading.language.notation import means_no_number
from prepost_core.reading.language.yes_no_words import are_opposites, says_yes

_SAME_IN_A_PROGRAM = {"true": "1", "1": "true", "false": "0", "0": "false"}
_USUAL_CODES = ("9", "99", "999", "9999", "-9", "-99", "-999")


@dataclass(frozen=True)
class TwoValues:
    """As displayed."""

    event: str
    other: str | None  # None if every cell holds the event

    def note(self, columns: str) -> Note:
        event = f"In {columns}, {quoted(self.event)} counted as the event"
        if self.other is None:
            return Note(f"{event}.", "data")
        text = f"{event}, and {quoted(self.other)} as no event."
        if says_yes(self.other) is None and (means_no_number(self.other) or self.other in _USUAL_CODES):
            remedy = "If that means missing, declare it as a missing code."
            return FlaggedNote(f"{text} {remedy}", "warning", "(On the command line: --missing-code-in.)")
        if says_yes(self.other) is not None and says_yes(self.other) == says_yes(self.event):
            return Note(f"{text} The two seem to mean the same. If they do, correct one of them.", "warning")
        return Note(text, "data")


def real_values(named: str) -> list[str]:
    """Those that cannot mean missing. At a visit where nobody has "+", a "-" would otherwise pass for a gap."""
    return ["+", "-"] if named.strip() == "+" else [named]


def find_event(named: str, followups: Sequence[Labels], baseline: Sequence[Labels], rows: Bools) -> str | None:
    """As displayed. One that never occurs must be plainly the column's other value, or it could be a typing error."""
    for name in (named, _SAME_IN_A_PROGRAM.get(label_key(named), named)):
        if found := _among(followups, name):
            return found
    present = list(tally(followups, rows))
    if len(present) > 1:
        return None
    if not present or are_opposites(named, present[0]):
        return named
    # A baseline that is a number may hold a 1 by chance.
    return _among([each for each in baseline if len(each.levels) <= 2], named)


def _among(columns: Sequence[Labels], name: str) -> str | None:
    for labels in columns:
        if (code := labels.find(name)) is not None:
            return labels.levels[code]
    for labels in columns:
        for code_text, label in labels.column.value_labels.items():
            if label_key(name) in (label_key(code_text), label_key(label)):
                return label
    return None


def with_other_value(event: str, columns: Sequence[Labels], rows: Bools) -> TwoValues:
    """Of several, the event's opposite, or else the commonest."""
    others = [value for value, _ in tally(columns, rows).most_common() if label_key(value) != label_key(event)]
    opposites = [value for value in others if are_opposites(event, value)]
    return TwoValues(event, next(iter(opposites or others), None))
