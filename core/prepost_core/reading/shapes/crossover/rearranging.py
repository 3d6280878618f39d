"""A row for each person -> a row for each person and treatment, so that all that follows sees one layout."""

from dataclasses import replace

import numpy as np

from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list, spaced
from prepost_core.reading.grid import Texts
from prepost_core.reading.limits import check_shape
from prepost_core.reading.shapes.combining import RENUMBERED, Part, assembled, new_column
from prepost_core.reading.shapes.crossover.designs import BY_TREATMENT, Design
from prepost_core.reading.shapes.joining import id_of
from prepost_core.reading.table import Column, Table


def added_name(table: Table, name: str) -> str:
    return f"{name} (added)" if table.matching(name) else name


def rearranged(table: Table, design: Design) -> Table:
    """Its first columns are the ID, the treatment and, if there is an order, the period."""
    blocks, inside = design.blocks, design.blocks.columns
    outside = replace(table, columns=tuple(column for column in table.columns if column not in inside))
    treatment, period = _allocation(design, len(table.rows))
    filled = blocks.filled()
    if design.order:  # someone with neither an order nor a value never started
        treatment = np.where((filled | (period >= 0)).any(axis=1, keepdims=True), treatment, "")
    row, block = _entries(filled, period)
    check_shape(len(row), len(outside.columns) + len(blocks.measures))
    ids = id_of(outside) if outside.columns else None
    repeated = {column: replace(column, positions=column.positions[row]) for column in outside.columns}
    measures = {name: _stacked(name, columns, row, block) for name, columns in blocks.measures.items()}
    person = repeated.pop(ids) if ids else new_column("id", (row + 1).tolist(), ())
    given = measures.pop(design.own_treatment) if design.own_treatment else new_column("", treatment[row, block], ())
    columns = [person, replace(given, name=added_name(outside, "treatment"))]
    if (period >= 0).any():
        numbers = [place + 1 if place >= 0 else "" for place in period[row, block].tolist()]
        columns.append(new_column(added_name(outside, "period"), numbers, ()))
    note = _note(design, [column.name for column in columns[1:]])
    result = assembled([Part("", replace(table, notes=()))], [*columns, *measures.values(), *repeated.values()], [note])
    return replace(result, notes=(*table.notes, note))


def _allocation(design: Design, rows: int) -> tuple[Texts, Ints]:
    """Each (row, block): its treatment or a blank, and its period from 0 or -1."""
    labels, order = design.blocks.labels, design.order
    shape = rows, len(labels)
    if design.shape == BY_TREATMENT:
        return np.broadcast_to(np.array(labels, object), shape), order.places() if order else np.full(shape, -1)
    treatment = np.full(shape, "", object)
    if order:
        places = order.places()
        row, which = np.nonzero(places >= 0)
        treatment[row, places[row, which]] = np.array(order.treatments, object)[which]
    return treatment, np.broadcast_to(np.arange(len(labels)), shape)


def _entries(filled: Bools, period: Ints) -> tuple[Ints, Ints]:
    """The row and block of each new row, by person and period.

    An empty block gets none, unless its person would vanish or, among three periods, their order be lost.
    """
    planned, empty = period >= 0, ~filled.any(axis=1, keepdims=True)
    kept = filled | (planned if period.max() >= 2 else planned & empty)
    kept[~kept.any(axis=1), 0] = True
    row, block = np.nonzero(kept)
    order = np.lexsort([period[row, block], row])
    return row[order], block[order]


def _stacked(name: str, columns: tuple[Column, ...], row: Ints, block: Ints) -> Column:
    values = np.array([column.values() for column in columns], object)[block, row]
    origins = [
        (replace(column, positions=column.positions[row[block == index]]), np.flatnonzero(block == index))
        for index, column in enumerate(columns)
    ]
    return replace(
        new_column(name, values, origins),
        value_labels={code: label for column in columns for code, label in column.value_labels.items()},
        declared_missing=frozenset().union(*(column.declared_missing for column in columns)),
    )


def _note(design: Design, added: list[str]) -> Note:
    kind, order = "treatment" if design.shape == BY_TREATMENT else "period", design.order
    text = (
        f"The columns for each {kind}, {quoted_list(design.blocks.labels)}, became a row for each person and "
        f"treatment, with {quoted_list(added)} added."
    )
    if order and order.labels:
        meant = ", then ".join(order.treatments[index] for index in order.orders[0])
        source = f"The order came from {quoted(order.column.name)}, where {quoted(order.labels[0])} means {meant}."
    else:
        source = "" if design.own_treatment else "No column gives an order of treatments, so there are no periods."
    return Note(spaced(text, source, RENUMBERED), "data")
