"""Which rows under the header are people, and which are summaries, footnotes or the header again."""

import re

import numpy as np
import pandas as pd

from prepost_core.arrays import Bools, Ints
from prepost_core.notes import Note
from prepost_core.reading.cells import Grid
from prepost_core.reading.notation import is_word
from prepost_core.words import count, verb

_CLEAR = (
    r"mean|means|average|avg|median|(?:grand |sub-?)?totals?|std\.? ?dev\.?|stdev|standard (?:deviation|error)"
    r"|summary|mittelwert|summe|gesamt|moyenne|écart[- ]type|promedio|média|gemiddelde|среднее|итого|всего"
    r"|合计|合計|平均|平均值|평균"
)
# These may also be initials, a name or a site, so they count only at the foot, among other summaries.
_DOUBTFUL = r"sd|s\.d\.|se|sem|std|n|count|sum|min|max|minimum|maximum|range|iqr|variance|media|overall|all"
_CLEAR_SUMMARY = re.compile(rf"(?:{_CLEAR})(?:[\s:(±,].*)?|.*\s(?:mean|average|total)", re.IGNORECASE)
_DOUBTFUL_SUMMARY = re.compile(rf"(?:{_DOUBTFUL})(?:[\s:(=].*)?", re.IGNORECASE)
_LABEL_COLUMNS = 3
_FOOT_ROWS = 40


def find_people(grid: Grid, header_rows: list[int]) -> tuple[Ints, list[Note]]:
    start = header_rows[-1] + 1 if header_rows else 0
    positions = start + np.flatnonzero(grid.filled[start:])
    if not len(positions):
        return positions, []
    repeated = _repeated_headers(grid, positions, header_rows)
    positions = positions[~repeated]
    summaries = _summaries(grid, positions)
    notes = []
    if number := int(repeated.sum()):
        notes.append(
            Note(f"{count(number, 'row')} repeating the column names {verb(number, 'was', 'were')} skipped.", "data")
        )
    if number := int(summaries.sum()):
        text = (
            f"{count(number, 'row')} of summaries or footnotes, such as a mean, {verb(number, 'was', 'were')} skipped."
        )
        notes.append(Note(text, "data"))
    return positions[~summaries], notes


def _repeated_headers(grid: Grid, positions: Ints, header_rows: list[int]) -> Bools:
    repeated = np.zeros(len(positions), bool)
    for header in map(grid.row, header_rows):
        if (column := next((c for c, text in enumerate(header) if is_word(text)), None)) is not None:
            for index in np.flatnonzero(grid.columns[column].texts(positions) == header[column]):
                repeated[index] |= grid.row(int(positions[index])) == header
    return repeated


def _summaries(grid: Grid, positions: Ints) -> Bools:
    clear, doubtful, remark = np.zeros((3, len(positions)), bool)
    leading = np.ones(len(positions), bool)  # nothing stands to the left in this row
    for cells in [cells for cells in grid.columns if not cells.empty][:_LABEL_COLUMNS]:
        texts = cells.texts(positions)
        codes, distinct = pd.factorize(texts)
        # An arm called "Total knee" or a site called "SD" has many rows.
        rare = np.bincount(codes) <= np.clip(len(positions) // 6, 1, 6)
        worded = [(code, text) for code, text in enumerate(distinct.tolist()) if not text.isdecimal()]
        for found, pattern in ((clear, _CLEAR_SUMMARY), (doubtful, _DOUBTFUL_SUMMARY)):
            found |= leading & np.isin(codes, [code for code, text in worded if pattern.fullmatch(text) and rare[code]])
        for index in range(max(0, len(positions) - _FOOT_ROWS), len(positions)):
            remark[index] |= leading[index] and rare[codes[index]] and " " in texts[index] and is_word(texts[index])
        leading &= texts == ""
        if cells.numbers is not None:
            leading &= np.isnan(cells.numbers[positions])
        if not leading.any():
            break
    remark &= grid.filled[positions] == 1
    people = np.flatnonzero(~(clear | doubtful | remark))
    foot = int(people[-1]) + 1 if len(people) else 0
    set_apart = 0 < foot < len(positions) and positions[foot] > positions[foot - 1] + 1
    clear[foot:] |= remark[foot:] | (set_apart or clear[foot:].any() or doubtful[foot:].sum() > 1)
    return np.asarray(clear)
