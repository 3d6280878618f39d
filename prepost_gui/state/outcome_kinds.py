"""Changes to what kind an outcome is: a number, yes/no by an event, or yes/no by a rule. There is no Qt here."""

from dataclasses import replace

from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.responder import RULES, Responder, Rule
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.values.yes_no_outcomes import as_yes_no_if_so, followup_columns
from prepost_core.reading.table import Table

AS_A_NUMBER = None  # among the events, as Outcome.with_event takes them


def with_new_columns_judged(table: Table, old: Settings, new: Settings) -> Settings:
    """A column of two values becomes yes/no when it is chosen. One that is already in use as a number stays one."""
    numbers = {name for each in old.outcomes if not each.is_yes_no for name in followup_columns(old, each)}
    outcomes = (
        as_yes_no_if_so(table, new, each) if numbers.isdisjoint(followup_columns(new, each)) else each
        for each in new.outcomes
    )
    return replace(new, outcomes=tuple(outcomes))


def event_options(values: tuple[str, ...]) -> list[tuple[str | None, str]]:
    events = ((value, f"{quoted(value, 30)} is the event") for value in values)
    return [*events, (AS_A_NUMBER, "No event: analyse it as a number")]


def chosen_event(outcome: Outcome) -> str | None:
    """Empty while it is still to be named."""
    return outcome.event if outcome.is_yes_no else AS_A_NUMBER


def rules_for(outcome: Outcome) -> list[Rule]:
    """The likeliest first: those in its better direction."""
    direction = 1 if outcome.better == "higher" else -1
    possible = (rule for rule in RULES.values() if outcome.baseline is not None or not rule.of_change)
    return sorted(possible, key=lambda rule: rule.direction != direction)


def number_behind(outcome: Outcome) -> Outcome:
    """Without its rule, and without the rule's part of its name."""
    if outcome.responder is None:
        return outcome
    return replace(outcome, responder=None, label=outcome.label.removesuffix(f" {outcome.responder.title}"))


def with_responder_added(settings: Settings, index: int, responder: Responder) -> Settings:
    """As a further outcome, right after the number that it is made from."""
    number = settings.outcomes[index]
    label = f"{number.name} {responder.title}"
    new = replace(number.with_event(""), taken_as="", responder=responder, label=label, margin=None, method="")
    return replace(settings, outcomes=(*settings.outcomes[: index + 1], new, *settings.outcomes[index + 1 :]))


def with_responder_changed(settings: Settings, index: int, responder: Responder) -> Settings:
    """A name that gave the old rule gives the new one. A name that the user typed stays."""
    old = settings.outcomes[index]
    stem = number_behind(old).label
    label = old.label if stem == old.label else f"{stem} {responder.title}"
    return settings.with_outcome(index, responder=responder, label=label)
