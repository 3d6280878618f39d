"""Periods for a file that has only each person's sequence."""

import numpy as np

from prepost_core.cells.labels import read_labels
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import QuestionError, set_roles
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import allocation_of
from prepost_core.preparing.crossover.sequences import FEW_PEOPLE
from prepost_core.preparing.people.by_person import People
from prepost_core.preparing.values.column_reader import as_floats
from prepost_core.reading.shapes.combining import new_column
from prepost_core.reading.shapes.crossover.order_column import OrderColumn
from prepost_core.reading.shapes.crossover.rearranging import added_name
from prepost_core.reading.table import Table


def with_implied_periods(table: Table, settings: Settings) -> tuple[Table, Settings]:
    roles = settings.roles
    if roles.period or not roles.sequence:
        return table, settings
    found, column = allocation_of(table, settings), table.column(roles.sequence)
    sizes = np.bincount(found.treatment + 1)[1:]
    usual = np.flatnonzero(sizes > min(FEW_PEOPLE, sizes.max(initial=0) - 1))  # a slip is part of no order
    labels = read_labels(table, column, settings)
    of_person = People(table, found.ids).gather(as_floats(labels), labels.codes >= 0, column, "the sequence")
    codes = np.nan_to_num(of_person, nan=-1).astype(np.intp)[found.person]
    names = [found.treatments.levels[code] for code in usual]
    order = OrderColumn(column, labels.levels, codes, names, 0, settings.reading.orders)
    if order.unread:
        without = set_roles("It is no order", sequence=None)
        raise QuestionError(order.question(without, "If it is no order, leave out --sequence."))
    rows = np.flatnonzero(np.isin(found.treatment, usual))
    places = np.full(len(codes), -1)
    places[rows] = order.places()[rows, np.searchsorted(usual, found.treatment[rows])]
    name = added_name(table, "period")
    period = new_column(name, [place + 1 if place >= 0 else "" for place in places.tolist()], ())
    note = Note(f"The periods were taken from each person's order in {quoted(column.name)}.", "data")
    return table.with_column(period, note), settings.with_roles(period=name)
