"""The settings with which a file opens. While anything is in doubt they name no control, so nothing is estimated."""

from dataclasses import replace
from functools import partial

from prepost_core.model.description import Description, Layout
from prepost_core.model.messages.questions import Answer, Question
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe, describe_chosen
from prepost_core.reading.language.column_names import id_column
from prepost_core.reading.language.time_words import GLUED, readings
from prepost_core.reading.table import Table
from prepost_core.recognising.crossover import named_as_period


def first_settings(found: Description, settings: Settings) -> Settings:
    """Keeps all of `settings` but the outcomes and the roles of columns."""
    roles = Roles(missing_codes=settings.roles.missing_codes, corrections=settings.roles.corrections)
    if found.in_doubt:
        return replace(settings, roles=roles, outcomes=(Outcome(),))
    roles = replace(roles, arm=found.arm or "", id=found.layout.id, time=found.layout.time)
    return _with_control(replace(settings, roles=roles, outcomes=(found.measures[0].outcome(),)), found)


def settle_arms(table: Table, settings: Settings) -> Settings:
    """After another arm column was chosen. The control stays blank unless its label and the design are clear."""
    settings = settings.with_roles(treatments=(), arm_merges=(), arm_names=(), individual=False)
    found = describe_chosen(table, settings)
    clear = found.arms_are_clear and (found.cluster is None or settings.roles.cluster)
    return _with_control(settings, found) if clear else settings


def with_every_treatment(table: Table, settings: Settings, chosen: bool) -> Settings:
    """Once the user has said whether each person had every treatment. A period that went unnamed would be ignored."""
    roles = settings.roles
    if not chosen:
        return settings.with_roles(within_person=False, id=roles.id if roles.time else None, period=None, sequence=None)
    layout = describe(table, settings).layout
    if not layout.within_person:
        ids, period = id_column(table), next(filter(named_as_period, table.columns), None)
        layout = Layout(ids.name if ids else None, period=period.name if period else None)
    period_name, sequence = (
        None if name in (roles.arm, roles.time) else name for name in (layout.period, layout.sequence)
    )
    return settings.with_roles(
        within_person=True, id=roles.id or layout.id, period=period_name, sequence=sequence, cluster=None
    )


def _with_control(settings: Settings, found: Description) -> Settings:
    return settings.with_roles(control=found.control, all_arms=len(found.arms) > 2)


def doubt_pairs(table: Table, settings: Settings, earlier: Settings) -> dict[str, Question]:
    """When a newly chosen follow-up is named as another measure than its baseline, and has a baseline of its own."""
    known = {(outcome.baseline, outcome.followup) for outcome in earlier.outcomes}
    for index, outcome in enumerate(settings.outcomes):
        pair = outcome.baseline or "", outcome.followup
        if settings.roles.time or not all(pair) or pair in known or _named_alike(*pair):
            continue
        measures = describe_chosen(table, settings).measures
        better = next((each.baseline for each in measures if outcome.followup in each.visits), pair[0])
        if better != outcome.baseline:
            use = Answer(f"No, use {quoted(better, 30)}", partial(_with_baseline, index, better))
            text = f"Is {quoted(pair[0])} the baseline of {quoted(outcome.followup)}?"
            return {"pair": Question(text, (use, Answer("Yes", lambda settings: settings)))}
    return {}


def _named_alike(first: str, second: str) -> bool:
    stems = [[each.stem for each in readings(name) if each.strain <= GLUED][:1] for name in (first, second)]
    return all(stems) and stems[0] == stems[1]


def _with_baseline(index: int, name: str, settings: Settings) -> Settings:
    return settings.with_outcome(index, baseline=name)
