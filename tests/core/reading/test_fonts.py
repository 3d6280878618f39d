"""Raised digits and strokes, which a cell's plain text does not show."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

from support import REFERENCE, table_of
from workbooks import Xml, grid_of, ods

FOLDER = REFERENCE / "workbooks"


def with_inline_texts():
    """openpyxl puts each text in its cell, where the others share them."""
    output = io.BytesIO()
    openpyxl.load_workbook(FOLDER / "fonts.xlsx", rich_text=True).save(output)
    return output.getvalue()


@pytest.fixture(params=["xlsx", "inline", "ods", "xls"])
def table(request):
    return table_of(with_inline_texts() if request.param == "inline" else FOLDER / f"fonts.{request.param}")


def test_raised_or_struck_digits_never_join_a_number(table):
    texts = [table.column("post").text(index) for index in range(6)]
    assert texts == ["39¹", "76.5 ¹²", "²45", "45", "4\u03365\u033647", "39a"]


def test_headings_and_labels_answer_to_their_plain_text(table):
    assert table.names[4:6] == ["BMI kg/m2", "Week 12¹"]
    assert table.column("Week 121") is table.columns[5]
    assert table.column("arm").text(6) == "O2"


def test_a_value_is_struck_if_all_of_it_is(table):
    struck = {column.name: column.cells.struck for column in table.columns if column.cells.struck}
    assert struck == {"id": {8}, "arm": {8, 10}, "pre": {8, 9}, "post": {8}, "old": set(range(1, 13))}


def test_a_rows_style_strikes_the_cells_that_have_none():
    book, output = openpyxl.Workbook(), io.BytesIO()
    for _ in range(3):
        book.active.append([1, 2])
    book.active.row_dimensions[2].font = Font(strike=True)
    book.active["B2"].font = Font(strike=False, bold=True)
    book.save(output)
    assert [cells.struck for cells in grid_of(output.getvalue()).columns] == [{1}, set()]


def test_open_document_styles_are_inherited_and_repeated():
    def style(name, parent="", line=""):
        font = f'<style:text-properties style:text-line-through-style="{line}"/>' if line else ""
        names = f'style:name="{name}" style:parent-style-name="{parent}"'
        return f'<style:style style:family="table-cell" {names}>{font}</style:style>'

    def cell(name, repeats):
        attributes = f'table:style-name="{name}" table:number-columns-repeated="{repeats}"'
        return Xml(f'<table:table-cell office:value-type="float" office:value="1" {attributes}/>')

    styles = style("gone", line="solid") + style("child", "gone") + style("back", "gone", "none")
    grid = grid_of(ods([[cell("child", 2), cell("back", 1), 5]], styles=styles))
    assert [cells.struck for cells in grid.columns] == [{0}, {0}, set(), set()]


def test_the_samples():
    post = table_of(REFERENCE / "misreads" / "footnote-digit.xlsx").column("post")
    assert [post.text(3), post.text(7)] == ["39¹", "76¹"]
    path = REFERENCE / "misreads" / "struck-rows.xlsx"
    rows = {cell.row - 1 for cell in openpyxl.load_workbook(path).active["A"] if cell.font.strike}
    assert [column.cells.struck for column in table_of(path).columns] == [rows] * 4
    assert {4, 8} <= rows
