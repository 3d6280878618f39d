"""Table + Settings -> a table in which every row has its labels and its person. Rows keep their places."""

from dataclasses import replace

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import quoted_list
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.file_choices import ASSUMPTIONS
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import id_of
from prepost_core.preparing.crossover.given_once import spread_over_treatments
from prepost_core.preparing.crossover.implied_periods import with_implied_periods
from prepost_core.preparing.people.by_person import with_ids_on_every_row
from prepost_core.preparing.people.person_column import named_id
from prepost_core.preparing.repairs.blank_labels import filled_down
from prepost_core.preparing.repairs.person_ids import doubting_shared_ids, with_counted_ids, with_ids_by_arm
from prepost_core.preparing.repairs.visit_slips import with_slips_mended
from prepost_core.reading.table import Table


def mended(table: Table, settings: Settings) -> tuple[Table, Settings]:
    """Where the user must say how, the table has that question as its obstacle. The settings may gain an ID column."""
    roles = settings.roles
    check_ids("assumption", roles.assumptions, ASSUMPTIONS)
    if table.obstacle and not all(len(table.matching(name)) == 1 for name in (roles.arm, roles.time or roles.arm)):
        raise QuestionError(table.obstacle)  # its answer may bring those columns
    if table.obstacle or not roles.arm:
        return table, settings
    table = _noting_stale_conversions(table, settings)
    try:
        table = filled_down(table, settings)
        if roles.within_person:
            return _within_people(table, settings)
        table = with_ids_by_arm(table, settings)
        # A filter may leave one period of a crossover trial, so then the question waits for the rows that are kept.
        if not (roles.filters or roles.exclusions) and (table := doubting_shared_ids(table, settings)).obstacle:
            return table, settings
        if roles.time:
            table = with_slips_mended(table, settings)
            return (table, settings) if roles.id else with_counted_ids(table, settings)
    except QuestionError as asked:
        return replace(table, obstacle=asked.question), settings
    if "average" in roles.assumptions:
        ids = named_id(table, settings)
        settings = settings.with_roles(id=ids.name if ids else None, one_row_each=True)
    return table, settings


def _within_people(table: Table, settings: Settings) -> tuple[Table, Settings]:
    roles = settings.roles
    table = with_ids_on_every_row(table, id_of(table, roles))
    if roles.time:
        table = with_slips_mended(table, settings)
    if "average" in roles.assumptions:
        settings = settings.with_roles(one_row_each=True)
    return with_implied_periods(spread_over_treatments(table, settings), settings)


def _noting_stale_conversions(table: Table, settings: Settings) -> Table:
    absent = [each.column for each in settings.roles.conversions if each.column and not table.matching(each.column)]
    text = f"There is no column {quoted_list(absent)}, so the choice of how to read it was not applied."
    return replace(table, notes=(*table.notes, Note(text, "warning"))) if absent else table
