"""A measure knows its value under no effect, the scale of its interval, its unit, its digits and its words.

The words here are true of any measure, so a new one needs only its fields. It overrides what it can say better.
"""

from dataclasses import dataclass

from prepost_core.model.measures.links import IDENTITY, Link
from prepost_core.model.messages.numerals import decimals_for, exact, number
from prepost_core.model.messages.words import capitalised, with_unit


@dataclass(frozen=True)
class Topic:
    """What a finding is about, in the report's words."""

    name: str  # "pain"
    when: str  # "at 6 weeks"
    subject: str  # "pain at 6 weeks"
    short_subject: str  # the same, less an "at follow-up" that says nothing
    quantity: str  # what the method compares: "follow-up", "change" or a name of its own
    proportion: str = ""  # of a yes/no outcome: "for pain at 6 weeks, the proportion of responders"


@dataclass(frozen=True, kw_only=True)
class Measure:
    """Above `no_effect`, a contrast's left side has the higher values."""

    id: str  # in the JSON
    name: str  # as it stands within a sentence
    no_effect: float = 0.0
    link: Link = IDENTITY
    operator: str = "versus"  # between the two sides of a contrast
    estimate_name: str = "estimate"
    in_outcome_units: bool = False
    table_power: int = 0  # tables and axes show it times ten to this power: 2 for percentage points

    @property
    def no_effect_name(self) -> str:
        return exact(self.no_effect)

    @property
    def explanation(self) -> str:
        """Follows a finding whose own words do not say which way it points.

        Here and in `methods_clause`, {left} and {right} stand for such words as "in the placebo arm".
        """
        return f"For the {self.name}, {self.no_effect_name} means no effect."

    def for_sentences(self, better: str | None) -> "Measure":
        """It may be worded otherwise when the better direction is known."""
        return self

    def derived(self, estimate: float, interval: tuple[float, float] | None) -> dict[str, float | None]:
        """Further figures for the JSON."""
        return {}

    def unit(self, outcome_unit: str) -> str:
        return outcome_unit if self.in_outcome_units else ""

    def tag(self, outcome_unit: str) -> str:
        """Beside an outcome's name, in a table of several."""
        return self.name

    def spoken_unit(self, outcome_unit: str) -> str:
        return self.unit(outcome_unit)

    def figure(self, value: float, decimals: int) -> str:
        """In a sentence, where it is in the spoken unit."""
        return number(value, decimals)

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        """Two significant digits of the interval's reach. With no interval, three of the estimate."""
        return decimals_for(estimate, 3) if low is None else decimals_for(estimate - low, 2)

    def kind(self, quantity: str) -> str:
        """In full, such as "difference in means"."""
        return self.name

    def term(self, quantity: str) -> str:
        """As a journal has it, such as "mean difference"."""
        return self.kind(quantity)

    def title(self) -> str:
        """Of a table or an axis that holds several methods' estimates."""
        return capitalised(self.name)

    def mean_name(self, quantity: str) -> str:
        """Of what the model gives for each arm."""
        return "mean" if quantity == "follow-up" else f"mean {quantity}"

    def footnote(self, quantity: str) -> str:
        """For a row among other methods' rows."""
        return f"This is the {self.name}, for which {self.no_effect_name} means no effect."

    def methods_clause(self, quantity: str) -> str:
        """For a manuscript. It begins in lower case, because the outcome's name may come first."""
        return ""

    # A finding reads: <subject> was <size> <sides> (<aside>95% CI <interval>; p = 0.01).

    def subject(self, topic: Topic) -> str:
        return f"The {self.name} for {topic.subject}"

    def short_subject(self, topic: Topic) -> str:
        """Within a sentence that has named the visits."""
        return f"the {self.name} for {topic.name}"

    def size(self, value: float, decimals: int, outcome_unit: str) -> str:
        return with_unit(self.figure(value, decimals), self.spoken_unit(outcome_unit))

    def sides(self, preposition: str, left: str, right: str) -> str:
        return f"for {left} versus {right}"

    def aside(self, value: float, decimals: int, quantity: str) -> str:
        return ""

    def interval(self, low: float, high: float, decimals: int) -> str:
        return f"{self.figure(low, decimals)} to {self.figure(high, decimals)}"

    def error(self, size: float, outcome_unit: str) -> str:
        """`size` is on the scale of the standard error."""
        return with_unit(number(size, decimals_for(size, 2)), self.unit(outcome_unit))


@dataclass(frozen=True, kw_only=True)
class Gap(Measure):
    """How much higher or lower one side's mean is. A margin can be set on it."""

    @property
    def explanation(self) -> str:
        return ""

    def short_subject(self, topic: Topic) -> str:
        return topic.name if topic.quantity == "follow-up" else f"the {topic.quantity} in {topic.name}"

    def sides(self, preposition: str, left: str, right: str) -> str:
        return f"{preposition} {left} than {preposition} {right}"

    def footnote(self, quantity: str) -> str:
        return ""

    def margin_name(self, bounds: tuple[float, ...], outcome_unit: str) -> str:
        size = with_unit(exact(abs(bounds[0])), outcome_unit)
        return f"±{size}" if len(bounds) == 2 else size

    def margin_hint(self, outcome_unit: str) -> str:
        """What to type."""
        return f"in {outcome_unit or 'its own units'}"

    def check_margin(self, margin: float) -> None:
        """Raises SettingsError for a size above zero that cannot be meant."""


def side(value: float) -> str:
    return "lower" if value < 0 else "higher"
