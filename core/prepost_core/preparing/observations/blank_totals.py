"""A spreadsheet's total is 0 where all its items are blank, as is R's rowSums with na.rm."""

from collections.abc import Callable
from functools import cache

import numpy as np

from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.observations.cell_tests import as_in_the_file, blank, items_of, visit_columns, where
from prepost_core.preparing.observations.suspects import Suspects, suspect_cells
from prepost_core.preparing.observations.unfilled_forms import UNFILLED, ZERO
from prepost_core.reading.language.column_names import TOTAL, mentions
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, sampled_rows

_SAMPLED_ROWS, _NEAREST_COLUMNS = 2000, 200
_ROWS_COMPARED, _FEWEST_ROWS = 80, 5  # with a total that is not 0
_ROWS_TRIED_FIRST = 8  # a run of columns that fits only half of these needs no closer look
_GAPS_TRIED = 4  # different sets of blank columns, among the rows with a 0
_NEARLY_ALL = 0.9  # of the totals must be their items' sum. A few may have been typed over
_ROUNDING = 0.005  # of a total that is a mean, or is scaled to 100


def totals_of_blanks(table: Table, settings: Settings) -> Suspects | None:
    """As the reader of a workbook saw from its formulas, or as the values show."""
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    sampled = cache(lambda column: ColumnSample(column, runs).numbers)
    visits = [column for outcome in settings.outcomes for column in visit_columns(table, settings, outcome)]
    cells: dict[str, Bools] = {}
    evidence: list[str] = []
    for total in dict.fromkeys(item for column in visits for item in items_of(table, column)):
        items = _items(table, total, sampled) if total in visits or mentions(TOTAL, total.name) else []
        if not (items or total.cells.totals_of_blanks):
            continue
        rows = np.isin(total.positions, list(total.cells.totals_of_blanks))
        if items:
            rows |= where(total, ZERO.fullmatch) & np.all([blank(item) for item in items], axis=0)
            evidence += [item.name for item in items]
        cells[total.name] = rows & as_in_the_file(table, total, settings)
    return suspect_cells(UNFILLED, "0 as the total of items that are all blank", evidence, cells)


def _items(table: Table, total: Column, sampled: Callable[[Column], Floats]) -> list[Column]:
    """Columns that add up to it, and are all blank on some row where it is 0."""
    totals = sampled(total)
    zeros, scored = totals == 0, np.flatnonzero(np.abs(totals) > 0)[:_ROWS_COMPARED]
    if not zeros.any() or len(scored) < _FEWEST_ROWS or len(np.unique(totals[scored])) < 2:
        return []
    place = table.columns.index(total)
    near = table.columns[max(0, place - _NEAREST_COLUMNS) : place + _NEAREST_COLUMNS]
    columns = [column for column in near if not isinstance(column, BuiltColumn)]
    numbers = np.array(list(map(sampled, columns)))
    filled_elsewhere = ~np.isnan(numbers[:, scored]).all(axis=1)
    gaps = {tuple(np.flatnonzero(row & filled_elsewhere).tolist()) for row in np.isnan(numbers[:, zeros]).T}
    for gap in sorted(filter(None, gaps), key=lambda each: (-len(each), each))[:_GAPS_TRIED]:
        values = np.nan_to_num(numbers[list(gap)][:, scored])
        chosen = _neighbours(values, totals[scored]) or _scattered(values, totals[scored])
        if len(chosen) > 1:  # one alone is a question such as "if any, how many?", and its blank is a true 0
            return [columns[gap[index]] for index in chosen]
    return []


def _share_fitting(sums: Floats, totals: Floats) -> Floats:
    """For each of (candidate, row): how many of the totals are these sums, or one multiple of them."""
    ratios = sums / totals
    usual = np.sort(ratios, axis=1)[:, [len(totals) // 2]]
    return np.asarray((np.abs(ratios - usual) < _ROUNDING * usual).mean(axis=1))


def _neighbours(values: Floats, totals: Floats) -> list[int]:
    """The shortest run of columns that adds up. From (column, row)."""
    running = np.cumsum([np.zeros(len(totals)), *values], axis=0)
    starts, ends = np.triu_indices(len(running), 1)
    few = running[:, :_ROWS_TRIED_FIRST]
    likely = _share_fitting(few[ends] - few[starts], totals[:_ROWS_TRIED_FIRST]) > 0.5
    starts, ends = starts[likely], ends[likely]
    fits = _share_fitting(running[ends] - running[starts], totals) >= _NEARLY_ALL
    if not fits.any():
        return []
    shortest = np.where(fits, ends - starts, len(running)).argmin()
    return list(range(starts[shortest], ends[shortest]))


def _scattered(values: Floats, totals: Floats) -> list[int]:
    """A subscale's items lie among others. In a regression of the total, they share one slope and the rest have 0."""
    if len(totals) < len(values) + _FEWEST_ROWS:
        return []
    slopes = np.linalg.lstsq(values.T, totals, rcond=None)[0]
    chosen = np.flatnonzero(slopes > slopes.max() / 2)
    sums = values[chosen].sum(axis=0, keepdims=True)
    return chosen.tolist() if _share_fitting(sums, totals)[0] >= _NEARLY_ALL else []
