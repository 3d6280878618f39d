"""A cell far from the table makes the grid no larger, and is not left out in silence."""

import io

import pytest
import xlsxwriter

from support import REFERENCE, notes_of, table_of
from workbooks import Xml, grid_of, ods

PEOPLE = [["id", "arm", "pre", "post"], *([i, ("Placebo", "Drug")[i % 2], 50 + i, 70 - i] for i in range(1, 21))]


def in_xlsx(cells, rows=PEOPLE):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        book.add_worksheet("Empty")
        for (row, column), value in (places(rows) | cells).items():
            sheet.write(row, column, value)
    return output.getvalue()


def in_ods(cells, rows=PEOPLE):
    lines, last = [], -1
    cells = places(rows) | cells
    for row in sorted({row for row, _ in cells}):
        line, reached = [], 0
        if row > last + 1:  # ends the row that was begun, as the first of the blank ones
            more = f'<table:table-row table:number-rows-repeated="{row - last - 2}"/>' if row > last + 2 else ""
            line.append(Xml(f"</table:table-row>{more}<table:table-row>"))
        for column in sorted(column for each, column in cells if each == row):
            if column > reached:
                line.append(Xml(f'<table:table-cell table:number-columns-repeated="{column - reached}"/>'))
            line.append(cells[row, column])
            reached = column + 1
        lines.append(line)
        last = row
    return ods(lines)


def places(rows, top=0, left=0):
    return {(row, column): value for row, line in enumerate(rows, top) for column, value in enumerate(line, left)}


def shape(grid):
    return len(grid.filled), len(grid.columns)


@pytest.fixture(params=[in_xlsx, in_ods])
def write(request):
    return request.param


@pytest.mark.parametrize(
    "cells",
    [
        {(1_048_575, 3): 5},
        {(4, 16_383): "x"},
        {(1_048_575, 16_383): "=Other!A1"},
        {(5000, 0): "checked by", (5000, 1): "me", (900_000, 50): "x", (0, 700): 1},
        places([[1, 2, 3]] * 3, 70_000, 300),
    ],
    ids=["below", "beside", "corner", "several", "block"],
)
def test_strays_are_left_out_and_counted(cells, write):
    content = write(cells)
    table = table_of(content)
    assert shape(grid_of(content)) == (21, 4)
    assert (table.names, table.rows.tolist()) == (PEOPLE[0], list(range(2, 22)))
    assert f"{len(cells)} stray cell" in notes_of(table)


def test_a_stray_space_is_not_worth_a_word(write):
    grid = grid_of(write({(900_000, 50): " "}))
    assert (shape(grid), grid.notes) == ((21, 4), ())


def test_a_person_far_below_and_a_measure_far_beside_are_read(write):
    cells = places([[21, "Drug", 1, 2]], 3000) | places([["age"], [30], [40]], 0, 40) | {(900_000, 900): "x"}
    table = table_of(write(cells))
    assert (table.rows[-1], table.column("post").text(20), table.column("age").text(1)) == (3001, "2", "40")
    assert "1 stray cell" in notes_of(table)


def test_a_table_far_from_its_title_is_no_stray(write):
    table = table_of(write(places(PEOPLE[:9], 2000, 40), rows=[["Pain trial"]]))
    assert table.rows.tolist() == list(range(2002, 2010))


def test_a_cell_that_costs_nothing_is_read_as_before(write):
    assert table_of(write({(3, 40): "x"})).names[-1] == "Column AO"


def test_a_formula_does_not_take_a_stray_for_an_empty_cell(write):
    grid = grid_of(write({(1, 3): "=C2*Z9000", (2, 3): "=C3*2", (8999, 25): 2}))
    assert (grid.value(1, 3), grid.value(2, 3)) == ("=C2*Z9000", 104)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_as_spreadsheets_save_them(kind):
    table = table_of(REFERENCE / "workbooks" / f"strays.{kind}")
    assert (table.names, table.rows.tolist()) == (PEOPLE[0], list(range(2, 22)))
    assert len(table.column("post").cells.numbers) == 21
    assert "3 stray cells" in notes_of(table)


def test_the_sample():
    assert shape(grid_of((REFERENCE / "misreads" / "stray-far-cell.xlsx").read_bytes())) == (21, 4)
