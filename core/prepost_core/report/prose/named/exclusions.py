"""Whom an analysis excludes, and why."""

import re
from collections.abc import Sequence

from prepost_core.model.messages.words import count, label, listed
from prepost_core.model.trial import Excluded
from prepost_core.report.names import in_sentence
from prepost_core.report.voice import Voice

_CONDITION = re.compile(r"(“[^”]*”) is (.+)")  # a filter that was given no reason


def reason_of(group: Excluded) -> str:
    """By itself, as in a flow chart."""
    return _condition(group) or label(group.reason)


def _condition(group: Excluded) -> str:
    """In the past tense. Empty if the reason is in the user's own words."""
    found = _CONDITION.fullmatch(label(group.reason))
    return f"{found[1]} was {found[2]}" if found else ""


def because(group: Excluded) -> str:
    """Follows "were excluded"."""
    condition = _condition(group)
    return f"because {condition}" if condition else f"({in_sentence(label(group.reason))})"


def those_excluded(voice: Voice, groups: Sequence[Excluded], noun: tuple[str, str]) -> str:
    """Such as "10 people (missed sessions: 4 in Placebo and 6 in Drug) and 1 for whom “Dose” was “0” (in Drug)"."""
    phrases: list[str] = []
    for group in groups:
        who = f"{sum(group.sizes):,}" if phrases else count(sum(group.sizes), *noun)
        if condition := _condition(group):
            phrases.append(f"{who} for whom {condition} ({_by_arm(voice, group)})")
        else:
            phrases.append(f"{who} ({in_sentence(label(group.reason))}: {_by_arm(voice, group)})")
    return listed(phrases, len(phrases))


def _by_arm(voice: Voice, group: Excluded) -> str:
    sizes = [(size, name) for size, name in zip(group.sizes, voice.groups, strict=True) if size]
    if len(sizes) == 1:
        size, name = sizes[0]
        return {1: f"in {name}", 2: f"both in {name}"}.get(size, f"all in {name}")
    return listed((f"{size:,} in {name}" for size, name in sizes), len(sizes))
