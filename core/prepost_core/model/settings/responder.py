"""A rule that makes a number yes or no: who counts as a responder."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import quoted, with_unit
from prepost_core.model.settings.catalogue import check_ids


@dataclass(frozen=True)
class Rule:
    id: str
    words: str  # {} is the threshold
    direction: int  # -1 if a responder's value is low or has fallen, and 1 if it is high or has risen
    of_change: bool = True  # if not, of the follow-up value
    in_percent: bool = False  # of the baseline

    @property
    def is_ceiling(self) -> bool:
        """A responder's value is at most the threshold. Under every other rule it, or its change, is at least that."""
        return self.direction < 0 and not self.of_change

    @property
    def plain(self) -> str:
        """For a list of the rules."""
        return self.words.format("… % of its baseline" if self.in_percent else "…")


RULES = {
    rule.id: rule
    for rule in (
        Rule("fall", "fell by at least {}", -1),
        Rule("rise", "rose by at least {}", 1),
        Rule("fall-percent", "fell by at least {}", -1, in_percent=True),
        Rule("rise-percent", "rose by at least {}", 1, in_percent=True),
        Rule("at-most", "was at most {}", -1, of_change=False),
        Rule("at-least", "was at least {}", 1, of_change=False),
    )
}


@dataclass(frozen=True)
class Responder:
    rule: str  # a key of RULES
    threshold: float

    @property
    def kind(self) -> Rule:
        return RULES[self.rule]

    def words(self, unit: str = "") -> str:
        """Such as "fell by at least 2 cm"."""
        return self.kind.words.format(with_unit(exact(self.threshold), "%" if self.kind.in_percent else unit))

    def definition(self, unit: str, of: str = "") -> str:
        """Such as "a fall of at least 2 cm from baseline". `of` names the number."""
        rule, size = self.kind, with_unit(exact(self.threshold), "%" if self.kind.in_percent else unit)
        if rule.of_change:
            change = "fall" if rule.direction < 0 else "rise"
            return f"a {change}{of and f' in {of}'} of at least {size} from baseline"
        return f"a value{of and f' for {of}'} of at {'most' if rule.direction < 0 else 'least'} {size}"

    @property
    def title(self) -> str:
        """Follows an outcome's name: "fall of 2 or more", or "of 140 or less"."""
        rule, size = self.kind, with_unit(exact(self.threshold), "%" if self.kind.in_percent else "")
        if rule.of_change:
            return f"{'fall' if rule.direction < 0 else 'rise'} of {size} or more"
        return f"of {size} or {'less' if rule.direction < 0 else 'more'}"

    def check(self, has_baseline: bool) -> None:
        check_ids("responder rule", [self.rule], RULES)
        if not math.isfinite(self.threshold):
            raise SettingsError("A responder rule's threshold must be a number.")
        if self.kind.of_change and self.threshold < 0:
            raise SettingsError("Give the size of a responder's fall or rise, without a sign.")
        if self.kind.of_change and not has_baseline:
            raise SettingsError(
                "A fall or a rise needs a baseline. Name it, or judge the follow-up itself by “at most” or “at least”."
            )


def responder_from(words: Sequence[str]) -> Responder | None:
    """From "fall", "2". An outcome that has no rule is given no words."""
    if not any(words):
        return None
    if len(words) != 2:
        raise SettingsError("A responder rule is its name and a number, such as: fall 2.")
    rule, threshold = words
    check_ids("responder rule", [rule], RULES)
    if threshold.endswith("%") and not RULES[rule].in_percent:
        raise SettingsError("A percentage of the baseline takes the rule fall-percent or rise-percent.")
    try:
        return Responder(rule, float(threshold.removesuffix("%")))
    except ValueError:
        raise SettingsError(f"A responder rule's threshold must be a number, not {quoted(threshold)}.") from None
