"""A formula's 0 is marked when all that it totals is blank."""

import pandas as pd
import pytest

from support import REFERENCE, table_of
from workbooks import Xml, grid_of, ods, ods_formula, xlsx


def saved_in_xlsx(formula):
    return Xml(f"><f>{formula[1:].replace('<', '&lt;')}</f><v>0</v></c>")


def saved_in_ods(formula):
    zero = 'office:value-type="float" office:value="0"'
    return Xml(f"<table:table-cell {ods_formula(formula)} {zero}><text:p>0</text:p></table:table-cell>")


def marks(content):
    return {
        index: set(cells.totals_of_blanks)
        for index, cells in enumerate(grid_of(content).columns)
        if cells.totals_of_blanks
    }


def both_formats(formula):
    """An ID, three items and a divisor, under a row of weights. Rows 2 and 4 have no item, and row 3 scored 0."""
    people = [[1, None, None, None, 3], [2, 0, None, 0, 3], [3, " ", "n/a", None, 3]]
    for write, saved in ((lambda rows: xlsx(rows, calculation=""), saved_in_xlsx), (ods, saved_in_ods)):
        rows = [[*row, saved(formula.replace("#", str(number)))] for number, row in enumerate(people, 2)]
        yield write([[None, 1, 2, 1], *rows])


@pytest.mark.parametrize(
    "formula",
    [
        "=SUM(B#:D#)",
        "=SUM($B#:$C#, D#)*100/21",
        "=ROUND(SUM(B#:D#)/E#,1)",
        "=SUMPRODUCT(B#:D#,$B$1:$D$1)",
        '=SUMIF(B#:D#,"<9")',
        "=SUBTOTAL(9,B#:D#)",
        "=MAX(B#:D#)",
        "=IFERROR(AVERAGE(B#:D#),0)",
        "=IFERROR(SUM(B#:D#)/COUNT(B#:D#)*3,0)",
        '=IF(A#="","",SUM(B#:D#))',
    ],
)
def test_totals(formula):
    assert [marks(content) for content in both_formats(formula)] == [{5: {1, 3}}] * 2


@pytest.mark.parametrize(
    "formula", ["=SUM(B#:D#)*E#*0", "=E#-E#", "=COUNT(G#:H#)", "=IF(B#>2,1,0)", "=1-1", "=SUM(Other!B#:D#)", "=F#"]
)
def test_other_zeros(formula):
    assert [marks(content) for content in both_formats(formula)] == [{}, {}]


@pytest.mark.parametrize("write", [xlsx, ods])
def test_calculated_totals_and_totals_of_them(write):
    people = [[None, None, None], [None, None, 0], [1, -1, None]]
    rows = [[*row, f"=A{n}+B{n}", f"=(D{n}+C{n})/3"] for n, row in enumerate(people, 1)]
    assert marks(write(rows)) == {3: {0, 1}, 4: {0}}


def test_a_shared_formula_whose_first_result_is_not_0():
    first, later = Xml('><f t="shared" ref="C1:C3" si="0">A1+B1</f><v>3</v></c>'), '><f t="shared" si="0"/><v>0</v></c>'
    assert marks(xlsx([[1, 2, first], [0, 0, Xml(later)], [None, None, Xml(later)]], calculation="")) == {2: {2}}


def test_the_sample():
    path = REFERENCE / "misreads" / "total-of-blanks.xlsx"
    unanswered = pd.read_excel(path, engine="calamine").iloc[:, 3:10].isna().all(axis=1)
    assert table_of(path).column("post").cells.totals_of_blanks == set(unanswered.index[unanswered] + 1) != set()


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
def test_items_and_totals_on_another_sheet(extension):
    assert marks((REFERENCE / "workbooks" / f"scores.{extension}").read_bytes()) == {0: {1}, 1: {1}}
