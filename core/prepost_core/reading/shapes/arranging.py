"""Grid -> Table, whatever its shape: rearranged by choice or necessity, or else with a question."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import find_header
from prepost_core.reading.finding.table_finder import EMPTY, table_under
from prepost_core.reading.grid import Grid
from prepost_core.reading.shapes.arm_columns import by_arm
from prepost_core.reading.shapes.blocks.several_tables import combined, has_block_for_each_arm
from prepost_core.reading.shapes.crossover.asking import chosen_crossover, offered_crossover
from prepost_core.reading.shapes.offers import AS_IS, may_ask, shape_question
from prepost_core.reading.shapes.redcap import without_repeats
from prepost_core.reading.shapes.transposed import looks_transposed, transposed
from prepost_core.reading.table import Table


def table_from_grid(grid: Grid, source: Source, expected: Sequence[str]) -> Table:
    if not grid.filled.any():
        raise UnreadableFileError(EMPTY)
    if "transposed" in source.reading.shape:
        return _turned(grid, source)
    header = find_header(grid, source.reading.header_row, expected)
    table = table_under(grid, header, source)
    if may_ask(table, expected) and looks_transposed(grid, table):
        text = "The file seems to have a column for each person, and a row for each thing measured. Is that right?"
        choices = {"transposed": "Yes, turn it round", AS_IS: "No, keep it as it is"}
        return replace(table, obstacle=shape_question(text, choices, _turned(grid, source)))
    if crossover := chosen_crossover(table, expected):
        return crossover
    rearranged = by_arm(table, expected)
    like_arms = rearranged is not None
    if rearranged is None or has_block_for_each_arm(grid, header, table):
        rearranged, like_arms = combined(grid, header, table), False
    if like_arms or not rearranged.obstacle:
        rearranged = offered_crossover(table, expected, like_arms) or rearranged
    return without_repeats(rearranged, expected)


def _turned(grid: Grid, source: Source) -> Table:
    if not (grid.filled > 1).any():
        raise UnreadableFileError(EMPTY)
    turned = transposed(grid)
    plain = replace(source, reading=replace(source.reading, separator=None))  # its rows are no longer the file's lines
    table = table_under(turned, find_header(turned, 1, ()), plain)
    return replace(table, source=replace(source, reading=replace(source.reading, decimal=table.source.reading.decimal)))
