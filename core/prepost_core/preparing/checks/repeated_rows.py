"""People who are on several rows: copies, two sides or visits, or each treatment in turn."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.model.messages.doubts import Doubt, typed
from prepost_core.model.messages.questions import Answer, Question, set_roles
from prepost_core.model.messages.words import count, people, quoted, spaced, verb
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.unnamed_periods import period_columns
from prepost_core.preparing.people.person_column import Repeats, more_than_slips, repeated_people
from prepost_core.preparing.people.row_filters import filter_labels
from prepost_core.reading.table import Table
from prepost_core.recognising.visit_times import in_time_order

_MOST_PAIRS = 500
_SAY_SO = "Say that each person had every treatment, so that they are compared with themselves."
_FEW_REPEATED = 0.25  # of the IDs. Fewer suggest slips, and more a design


def repeated_row_doubts(table: Table, settings: Settings) -> Iterator[Doubt]:
    """For a layout with one row for each person."""
    roles = settings.roles
    if roles.one_row_each or not (repeats := repeated_people(table, settings)):
        return
    if table.source.ids_restart and not any(period_columns(table, settings, repeats)):
        return  # each row was joined as a person of its own, and a note says so
    column, number = repeats.column.name, repeats.people
    found = f"{count(number, 'ID')} in {quoted(column)} {verb(number, 'is', 'are')} on more than one row"
    counted = "and each row was counted as a person"
    if _are_in_several_arms(repeats) and "ids-restart" not in roles.assumptions:
        yield _crossover(table, settings, repeats)
    elif repeats.column in table.matching(roles.cluster or ""):
        return
    elif _are_copies(table, settings, repeats):
        yield Doubt(
            f"{found}, with the same values on each, {counted}. That makes the confidence intervals too narrow. "
            "Take one row for each person.",
            (set_roles("One row for each person", id=column, one_row_each=True),),
            f"--id {typed(column)} --one-row-each",
            _shared_rows(table, repeats),
        )
    elif number < _FEW_REPEATED * len(repeats.sizes) or repeats.in_several_arms:
        yield Doubt(
            f"{found}, with different values, {counted}. "
            "Check whether they are different people, or one was entered twice.",
            rows=_shared_rows(table, repeats),
        )
    else:
        average = Answer("Average each person's rows", partial(_assuming, "average", column))
        yield Doubt(
            f"{found}, {counted}, which makes the confidence intervals too narrow. If each row is a visit, choose "
            "that layout. If the rows are different measures, keep those of one. "
            "If they are two sides or several readings, average them.",
            (average,),
            f"--time, --keep, or --id {typed(column)} --assume average",
        )


def _shared_rows(table: Table, repeats: Repeats) -> tuple[int, ...]:
    """Each person's rows side by side."""
    return tuple(dict.fromkeys(table.rows[np.column_stack(repeats.pairs)[:_MOST_PAIRS].ravel()].tolist()))


def doubting_crossover(table: Table, settings: Settings) -> Table:
    """With a row for each visit, no analysis is possible until one period is chosen."""
    roles = settings.roles
    if table.obstacle or not (roles.time and roles.id and roles.arm):
        return table
    ids = table.column(roles.id)
    repeats = Repeats(ids, identities(ids)[filled_ids(ids)], filter_labels(table, roles.arm, settings).codes)
    if not _are_in_several_arms(repeats):
        return table
    doubt = _crossover(table, settings, repeats)
    return replace(table, obstacle=Question(doubt.text, doubt.answers, f"Say {doubt.flags}."))


def _are_in_several_arms(repeats: Repeats) -> bool:
    arms = np.bincount(repeats.arm[repeats.arm >= 0], minlength=2)
    smaller = np.sort(arms)[-2] * len(repeats.sizes) / max(arms.sum(), 1)
    return more_than_slips(repeats.in_several_arms, smaller)


def _are_copies(table: Table, settings: Settings, repeats: Repeats) -> bool:
    columns = [column for name in settings.named_visits for column in table.matching(name)]
    return not repeats.in_several_arms and all(repeats.agreement(column.distinct[1]) == 1 for column in columns)


def _crossover(table: Table, settings: Settings, repeats: Repeats) -> Doubt:
    name, number = quoted(repeats.column.name), repeats.in_several_arms
    counted = "" if settings.roles.time else ", and each of their rows was counted as a person"
    found = f"By {name}, {people(number)} are in more than one arm{counted}. "
    ids, periods = repeats.column.name, next(period_columns(table, settings, repeats), None)
    period = periods.column.name if periods else None
    within = set_roles("Each person had every treatment", id=ids, period=period, within_person=True)
    flags = spaced(f"--within-person --id {typed(ids)}", period and f"--period {typed(period)}")
    if first := _first_period(table, settings, repeats):
        column, label = first.column, first.values[0]
        keep = Answer("Use the first period", lambda s: s.with_roles(filters=(*s.roles.filters, first)))
        text = (
            f"{found}That is a crossover trial. {_SAY_SO} Or use only the first period, where {quoted(column)} is "
            f"{quoted(label)}, as a parallel trial."
        )
        return Doubt(text, (within, keep), f"{flags}, or --keep {typed(column)} {typed(label)}", evidence=column)
    text = (
        f"{found}That looks like a crossover or paired design. {_SAY_SO} "
        "If the IDs only start again in each arm or centre, say that instead."
    )
    different = Answer("They are different people", partial(_assuming, "ids-restart", ids))
    return Doubt(text, (within, different), f"{flags}, or --id {typed(ids)} --assume ids-restart")


def _assuming(assumption: str, ids: str, settings: Settings) -> Settings:
    return settings.with_roles(id=ids, assumptions=(*settings.roles.assumptions, assumption))


def _first_period(table: Table, settings: Settings, repeats: Repeats) -> Filter | None:
    """Of a column of periods, if that one has more than one arm."""
    for labels in period_columns(table, settings, repeats):
        first = in_time_order(labels.levels)[0]
        arms = repeats.arm[(repeats.of_row >= 0) & (repeats.arm >= 0) & (labels.codes == labels.find(first))]
        if len(np.unique(arms)) > 1:
            return Filter(labels.column.name, (first,), rows_only=True)
    return None
