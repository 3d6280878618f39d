"""What a workbook says of a cell stays with its value, however the table is rearranged or saved."""

import pytest

from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import Join
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.preparing.derived.joined_sheets import joined
from prepost_core.reading.grid import grid_from_rows
from prepost_core.reading.sheet_choice import table_from_workbook
from prepost_core.reading.sheets import Sheet
from prepost_core.study.study_file import Study, decode_study, encode_study

STRUCK, TOTAL = 103.5, 209.5
NAMES = ["id", "arm", "pre", "post"]
PEOPLE = [[i, ("Placebo", "Drug")[i % 2], 100.5 + i, 200.5 + i] for i in range(1, 13)]
BEFORE = [row[:3] for row in [NAMES, *PEOPLE]]
AFTER = [[row[0], row[3]] for row in [NAMES, *PEOPLE[::-1]]]


def marked_grid(rows):
    grid = grid_from_rows(rows, typed=True)
    for cells in grid.columns:
        cells.struck = frozenset(row for row in range(len(rows)) if cells.value(row) == STRUCK)
        cells.totals_of_blanks = frozenset(row for row in range(len(rows)) if cells.value(row) == TOTAL)
    return grid


def read(sheets, **reading):
    found = [Sheet(name, True, lambda rows=rows: marked_grid(rows)) for name, rows in sheets.items()]
    return table_from_workbook(found, Source("trial.xlsx", "", "", ReadOptions(**reading)), ())


def assert_marks(table):
    for each in (table, decode_study(encode_study(Study(table, Settings())), "trial.prepost").table):
        assert [c.cells.value(row) for c in each.columns for row in c.cells.struck] == [STRUCK]
        assert [c.cells.value(row) for c in each.columns for row in c.cells.totals_of_blanks] == [TOTAL]


LAYOUTS = {
    "as-is": {"A": [["A title"], [], NAMES, *PEOPLE]},
    "stack-sheets": {"Leeds": [NAMES, *PEOPLE[:6]], "York": [NAMES, *PEOPLE[6:]]},
    "join-sheets": {"Baseline": BEFORE, "Week 6": AFTER},
    "join-tables": {"A": [*BEFORE, [], *AFTER]},
    "transposed": {"A": [["A title"], *([name, "", *cells] for name, *cells in zip(NAMES, *PEOPLE, strict=True))]},
}


@pytest.mark.parametrize("shape", LAYOUTS)
def test_marks_follow_their_values(shape):
    assert_marks(read(LAYOUTS[shape], shape=(shape,)))


def test_marks_follow_columns_from_another_sheet():
    sheets = {"A": BEFORE, "B": AFTER}
    assert_marks(joined(read(sheets, sheet="A"), read(sheets, sheet="B"), Join("B")))
