"""A total with a reversed item, such as 6 - q3, or on a shifted scale, gives blank items a score other than 0."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.observations.cell_tests import as_in_the_file, blank, visit_columns
from prepost_core.preparing.observations.suspects import Suspects, suspect_cells
from prepost_core.preparing.observations.unfilled_forms import UNFILLED
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample, sampled_rows

_SCORED = replace(
    UNFILLED,
    skip_button="Treat these totals as missing",
    keep_button="These totals are real",
    risk="If nothing was filled in, they are missing values and not scores.",
)
_SAMPLED_ROWS, _NEAREST_COLUMNS = 400, 60  # few, because every outcome is looked at
_SPARE_ROWS = 8  # beyond one for each item, so that no fit is exact by chance
_GAPS_TRIED = 4  # different sets of blank columns
_ROUNDING = 0.01  # in SDs of the total


def scores_of_blanks(table: Table, settings: Settings) -> Suspects | None:
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    sampled = cache(lambda column: ColumnSample(column, runs).numbers)
    totals = (column for outcome in settings.outcomes for column in visit_columns(table, settings, outcome))
    cells: dict[str, Bools] = {}
    evidence: list[str] = []
    for total in dict.fromkeys(totals):
        if not isinstance(total, BuiltColumn) and (items := _items(table, total, sampled)):
            cells[total.name] = np.all([blank(item) for item in items], axis=0) & as_in_the_file(table, total, settings)
            evidence += [item.name for item in items]
    return suspect_cells(_SCORED, "calculated from items that are all blank", evidence, cells)


def _items(table: Table, total: Column, sampled: Callable[[Column], Floats]) -> list[Column]:
    """Columns from which it is calculated, and which are all blank on some row where it has a value."""
    given = ~np.isnan(sampled(total))
    totals, place = sampled(total)[given], table.columns.index(total)
    near = range(max(0, place - _NEAREST_COLUMNS), min(len(table.columns), place + _NEAREST_COLUMNS))
    columns = [table.columns[index] for index in sorted(near, key=lambda index: abs(index - place))]
    numbers = np.array([sampled(column)[given] for column in columns])
    blanks = np.isnan(numbers) & ~np.isnan(numbers).all(axis=1, keepdims=True)
    gaps = {tuple(np.flatnonzero(row).tolist()) for row in blanks.T[blanks.sum(axis=0) > 1]}
    for gap in sorted(gaps, key=lambda each: (-len(each), each))[:_GAPS_TRIED]:
        constants = np.unique(totals[blanks[list(gap)].all(axis=0)])
        if len(constants) > 1 or constants[0] == 0:  # a total of 0 has its own question
            continue
        scored = totals != constants[0]
        nearest = list(gap[: max(0, scored.sum() - _SPARE_ROWS)])
        chosen = _weighted(np.nan_to_num(numbers[nearest][:, scored]), totals[scored] - constants[0])
        if len(chosen) > 1:
            return [columns[gap[index]] for index in chosen]
    return []


def _weighted(values: Floats, totals: Floats) -> list[int]:
    """From (column, row): those that count, if the totals are a weighted sum of the columns."""
    if len(values) < 2 or not (tolerance := _ROUNDING * totals.std()):
        return []
    # Centred, or a constant column would let any value pass: a baseline is its follow-up minus the change.
    weights = np.linalg.lstsq(values.T - values.mean(axis=1), totals, rcond=None)[0]
    if np.abs(totals - weights @ values).mean() > tolerance:
        return []
    return np.flatnonzero(np.abs(weights) * values.std(axis=1) > tolerance).tolist()
