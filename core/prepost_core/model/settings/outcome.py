"""One outcome: its columns, its names, its scale and its margin."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any, Literal, TypeVar

from prepost_core.model.measures.measure import Gap
from prepost_core.model.measures.risks import RISK_DIFFERENCE
from prepost_core.model.measures.scales import CHOSEN_SCALES, Scale
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings import catalogue
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.options import OUTCOMES, Form, option
from prepost_core.model.settings.responder import RULES, Responder, responder_from

MAX_FOLLOWUPS = 12
_TAKEN_AS: dict[str | None, Literal["", "yes-no", "number"]] = {None: "number", "": "yes-no"}


T = TypeVar("T")


def _of_each(default: T, help: str, **details: Any) -> T:
    return option(default, OUTCOMES, help, each_outcome=True, **details)


def _named(visits: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(filter(None, visits))


def _name_or_none(name: str) -> str | None:
    return name or None


@dataclass(frozen=True)
class Outcome:
    """In a long layout, `value` is its column, and baseline and follow-ups name visits."""

    # It is empty until it is chosen, and None if the outcome has none.
    baseline: str | None = _of_each(
        "", "a column or, in a long layout, a visit; empty if it has none", convert=_name_or_none, words="COL"
    )
    followup: str = _of_each("", "the same; with visits, the primary one", words="COL")
    value: str | None = _of_each(None, "long layout: the column that holds the outcome", words="COL")
    label: str = _of_each("", "what the report calls the outcome", in_python=False)
    unit: str = _of_each("", "such as kg", in_python=False)
    better: str | None = _of_each(
        None,
        "which direction is good; with a responder rule, that of the number; empty for neither",
        choices=("lower", "higher"),
    )
    scale: str = _of_each("difference", "of the effect", choices=catalogue.SCALES)
    margin: float | None = _of_each(None, "its size; on the ratio scale, a ratio; empty for none", words="X")
    hypothesis: str = _of_each("non-inferiority", "what the margin is for", choices=catalogue.HYPOTHESES)
    delta: float = _of_each(
        0.0,
        "added to the treatment arms' imputed values; on the ratio scale, to their natural logarithms, so that 0.182 "
        "multiplies them by 1.2",
        words="X",
    )
    visits: tuple[str, ...] = _of_each(
        (),
        "all the follow-ups, in time order; empty if it has one",
        convert=_named,
        form=Form.SERIES,
        words="VISIT ...",
    )
    average: bool = option(False, OUTCOMES, "in place of a primary follow-up: their average is primary")
    visit_names: tuple[tuple[str, str], ...] = option(
        (), OUTCOMES, "what the report calls a visit", name="visit_name", words="VISIT NAME", in_python=False
    )
    event: str = _of_each("", "the outcome is yes/no, and this value is the event; empty for a number", words="VALUE")
    responder: Responder | None = _of_each(  # noqa: RUF009
        None,
        f"the outcome is yes/no by a rule, from: {', '.join(RULES)}; empty for a number",
        convert=responder_from,
        form=Form.SERIES,
        kind=str,
        words="RULE X ...",
    )
    method: str = _of_each(
        "", "this outcome's primary method; empty for the trial's", name="outcome_method", words="ID", in_python=False
    )

    # The window's finding that it has two values, until one is named as the event, or the user's answer to that.
    taken_as: Literal["", "yes-no", "number"] = ""

    @property
    def followups(self) -> tuple[str, ...]:
        return self.visits or ((self.followup,) if self.followup else ())

    @property
    def every_visit(self) -> tuple[str, ...]:
        return (self.baseline, *self.followups) if self.baseline else self.followups

    @property
    def name(self) -> str:
        return (
            self.label.strip()
            or self.value
            or _shared_start(self.visits)
            or self.followup
            or next(iter(self.every_visit), "")
        )

    @cached_property
    def unnamed(self) -> "Outcome":
        """All that the analysis is told of it, so that a new name or unit needs no new fit."""
        return replace(self, label="", unit="")

    @cached_property
    def as_read(self) -> "Outcome":
        """All that the preparing is told of it: nothing that concerns only the analysis."""
        return replace(self.unnamed, better=None, margin=None, hypothesis=Outcome.hypothesis, delta=0.0, method="")

    @property
    def chosen_scale(self) -> Scale:
        return CHOSEN_SCALES[self.scale]

    @property
    def is_yes_no(self) -> bool:
        return bool(self.event or self.responder) or self.awaits_event

    @property
    def awaits_event(self) -> bool:
        return self.taken_as == "yes-no" and not (self.event or self.responder)

    def with_event(self, event: str | None) -> "Outcome":
        """Yes/no, with an event still to be named if it is empty. With None it is a number."""
        changed = replace(self, event=event or "", responder=None, taken_as=_TAKEN_AS.get(event, ""))
        if event is None:
            return changed
        followup = self.followups[-1] if self.average else self.followup
        return replace(changed, average=False, followup=followup, scale=Outcome.scale, delta=0.0)

    @property
    def margin_measure(self) -> Gap:
        return RISK_DIFFERENCE if self.is_yes_no else self.chosen_scale.measure

    @property
    def better_effect(self) -> str | None:
        """The good direction of the effect. A responder's `better` is of its number: if low is good, so is a fall."""
        if self.responder is None or self.better is None:
            return self.better
        return "higher" if (self.responder.kind.direction < 0) == (self.better == "lower") else "lower"

    def check(self) -> None:
        if len(self.visits) > MAX_FOLLOWUPS:
            raise SettingsError(f"An outcome can have at most {MAX_FOLLOWUPS} follow-ups. Keep the planned ones.")
        if self.average and len(self.visits) < 2:
            raise SettingsError("An average needs two or more follow-ups. List the visits, or choose one.")
        if not math.isfinite(self.delta):
            raise SettingsError("The shift for imputed values (delta) must be a number.")
        check_ids("scale", [self.scale], catalogue.SCALES)
        check_ids("hypothesis", [self.hypothesis], catalogue.HYPOTHESES)
        if self.better is not None:
            check_ids("better direction", [self.better], ("lower", "higher"))
        if self.is_yes_no:
            self._check_yes_no()
        if self.margin is None:
            return
        if not (math.isfinite(self.margin) and self.margin > 0):
            raise SettingsError("The margin must be above zero. Give its size, without a sign.")
        self.margin_measure.check_margin(self.margin)
        if self.better is None and self.hypothesis == "non-inferiority":
            raise SettingsError("A non-inferiority margin needs a direction: is lower or higher better?")

    def _check_yes_no(self) -> None:
        if self.event and self.responder:
            raise SettingsError("An outcome is yes/no by an event or by a responder rule, not both. Remove one.")
        if self.average:
            raise SettingsError("A yes/no outcome has no average over its visits. Choose one visit as primary.")
        if self.event and self.chosen_scale.needs_positive:
            raise SettingsError("A yes/no outcome has no ratio scale. Its risk ratio is always given.")
        if self.responder:
            self.responder.check(has_baseline=self.baseline is not None)


def _shared_start(names: tuple[str, ...]) -> str:
    """The measure in "pain_6w" and "pain_3m", or in "qol week 2" and "qol week 12"."""
    start = "".join(alike[0] for alike in takewhile(lambda each: len(set(each)) == 1, zip(*names, strict=False)))
    start = re.sub(r"(?i)((^|[\W_])(w|wk|week|m|month|d|day|v|visit|t|fu|post))?[\W_]*\d*$", "", start, count=1)
    return start if len(names) > 1 and len(start) > 1 else ""
