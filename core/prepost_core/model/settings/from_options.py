"""The options that were given, on the command line or in Python -> Settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.settings.options import options_of, with_options
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings

OPTIONS = options_of(ReadOptions, Roles, Outcome, Plan, ReportOptions)
_COUNTING = ("baseline", "followup", "value", "visits", "responder")  # the options whose repeats make further outcomes


def id_list(given: str | Iterable[str]) -> tuple[str, ...]:
    """Accepts "a,b" and ["a", "b"]."""
    names = (name.strip() for name in (given.split(",") if isinstance(given, str) else given))
    return tuple(dict.fromkeys(filter(None, names)))


def settings_from(given: Mapping[str, Any]) -> Settings:
    """An option of each outcome is a list here: one value for all outcomes, or one for each."""
    return Settings(
        reading=with_options(ReadOptions(), given),
        roles=with_options(Roles(), given),
        outcomes=_outcomes(given),
        plan=with_options(Plan(), given),
        report=with_options(ReportOptions(), given),
    )


def _outcomes(given: Mapping[str, Any]) -> tuple[Outcome, ...]:
    if given.get("average") and "followup" in given:
        raise SettingsError("Give --followup or --average, not both: each says what is primary.")
    lists = {each.name: given[each.name] for each in OPTIONS if each.each_outcome and each.name in given}
    count = max(len(lists.get(name, ())) for name in _COUNTING) or 1
    for name, values in lists.items():
        if len(values) not in (1, count):
            raise SettingsError(f"Give --{name.replace('_', '-')} once, or once for each outcome ({count}).")
    outcomes = []
    for index in range(count):
        own = {name: values[index % len(values)] for name, values in lists.items()}
        outcome = with_options(Outcome(), {**given, **own})
        outcome.check()
        outcomes.append(outcome)
    return tuple(outcomes)


def with_baseline_settled(settings: Settings) -> tuple[Settings, list[Note]]:
    """A single outcome may leave its baseline unnamed. That could be a slip, so a note says so."""
    if [outcome.baseline for outcome in settings.outcomes] != [""]:
        return settings, []
    text = "No baseline was named, so the outcome was analysed without one. If it has one, using it gains precision."
    note = FlaggedNote(text, "warning", "Name it with --baseline, or say --baseline= for none.")
    return settings.with_outcome(0, baseline=None), [note]
