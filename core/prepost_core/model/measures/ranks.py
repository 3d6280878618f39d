"""What the rank methods estimate."""

from dataclasses import dataclass, replace

from prepost_core.model.measures.links import LOGIT, Link
from prepost_core.model.measures.measure import Measure, Topic
from prepost_core.model.messages.numerals import decimals_for, number


@dataclass(frozen=True, kw_only=True)
class Shift(Measure):
    id: str = "shift"
    name: str = "shift"
    operator: str = "minus"
    in_outcome_units: bool = True

    @property
    def explanation(self) -> str:
        return (
            "The shift is the median of all the differences between a person in one arm and a person in the other, so "
            "it need not be the difference of the medians."
        )

    def tag(self, outcome_unit: str) -> str:
        return ", ".join(filter(None, (self.name, outcome_unit)))

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        """With ties the interval may end on the estimate."""
        reach = 0.0 if low is None else estimate - low
        return decimals_for(reach or estimate, 2)

    def kind(self, quantity: str) -> str:
        return "Hodges-Lehmann shift" if quantity == "follow-up" else f"Hodges-Lehmann shift in the {quantity}"

    def footnote(self, quantity: str) -> str:
        return f"This is the {self.kind(quantity)}, in the values as measured."

    def subject(self, topic: Topic) -> str:
        if topic.quantity == "follow-up":
            return f"The Hodges-Lehmann shift in {topic.subject}"
        return f"The Hodges-Lehmann shift in the {topic.quantity} from baseline in {topic.short_subject}"


@dataclass(frozen=True, kw_only=True)
class WinProbability(Measure):
    """Tables give the chance of a higher value, and sentences the chance of doing better if that can be told."""

    id: str = "win-probability"
    name: str = "chance of a higher value"
    no_effect: float = 0.5
    link: Link = LOGIT
    better: str | None = None

    @property
    def explanation(self) -> str:
        does = "does better" if self.better else "has a higher value"
        text = (
            f"The win probability is the chance that a person {{left}} {does} than a person {{right}}. Ties count "
            "half, and 50% means no effect."
        )
        if self.better == "lower":
            text += " The tables give its complement, the chance of a higher value."
        return text

    def for_sentences(self, better: str | None) -> Measure:
        return replace(self, better=better)

    def decimals(self, estimate: float, low: float | None, se: float | None) -> int:
        return 2 if low is None else max(2, decimals_for((estimate - low) / 2, 1))

    def figure(self, value: float, decimals: int) -> str:
        chance = 1 - value if self.better == "lower" else value
        return f"{number(100 * chance, decimals - 2)}%"

    def kind(self, quantity: str) -> str:
        return f"{self.name} (win probability)"

    def methods_clause(self, quantity: str) -> str:
        return (
            "the effect was the win probability: the probability that a participant {left} has a higher value than "
            "a participant {right} (50% indicates no effect), with ties counted as half and inference on the logit "
            "scale."
        )

    def term(self, quantity: str) -> str:
        return "win probability"

    def subject(self, topic: Topic) -> str:
        return f"For {topic.subject}, the win probability"

    def interval(self, low: float, high: float, decimals: int) -> str:
        ends = (high, low) if self.better == "lower" else (low, high)
        return super().interval(*ends, decimals)


SHIFT = Shift()
WIN_PROBABILITY = WinProbability()
