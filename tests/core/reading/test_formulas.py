"""A formula with no saved result is worth what a spreadsheet makes of it, or else stops the analysis."""

import io
import json
import re
from functools import partial
from zipfile import ZipFile

import pytest

from answering import zipped
from prepost_core.model.messages.errors import DataError
from support import REFERENCE, trial_of
from workbooks import ODS_FORMULAS, XLSX_FORMULAS, Xml, grid_of, ods, ods_formula, xlsx

LIBREOFFICE = json.loads((REFERENCE / "workbooks" / "formulas.json").read_text(encoding="utf-8"))["rows"]
WRITERS = {
    **{f"xlsx, {name}": partial(xlsx, writer=name) for name in XLSX_FORMULAS},
    **{f"ods, {name}": partial(ods, writer=name) for name in ODS_FORMULAS},
}
PEOPLE = [["arm", "pre", "post", "other"], *([("Placebo", "Drug")[i % 2], 10 + i, 20 - i * i] for i in range(8))]


def column(content, index):
    grid = grid_of(content)
    return [grid.value(row, index) for row in range(len(grid.filled))]


@pytest.mark.parametrize("writer", WRITERS)
def test_every_result_is_that_of_libreoffice(writer):
    grid = grid_of(WRITERS[writer]([row["cells"] for row in LIBREOFFICE]))
    calculated = 0
    for index, row in enumerate(LIBREOFFICE):
        for position, answer in zip((6, 7), row[writer.partition(",")[0]], strict=True):
            formula, value = row["cells"][position], grid.value(index, position)
            if formula is not None and value != formula:
                expected = "#DIV/0!" if answer == "#" else answer
                assert value == (expected.strip() if isinstance(expected, str) else pytest.approx(expected, 1e-11)), row
                calculated += 1
    assert calculated > len(LIBREOFFICE)  # most of the two in each row


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    ("values", "formula"),
    [
        ([0, 0], "=A1^B1"),  # an error in Excel
        ([True, 2], "=SUM(A1:B1)"),  # Excel passes over a truth value
        ([1, 2], "=IF((A1<B1)=1,1,0)"),  # to Excel, TRUE is not 1
        (["12", 2], "=A1*B1"),  # text may be a number, by the PC's language
        (["drug", 2], '=IF(A1="Drug",1,0)'),  # case counts in LibreOffice's own files
        ([None, 2], "=A1"),  # still empty to LibreOffice, and 0 to Excel
    ],
)
def test_no_result_where_the_programs_differ(values, formula, writer):
    assert column(WRITERS[writer]([[*values, formula]]), 2) == [formula]


@pytest.mark.parametrize("writer", WRITERS)
def test_only_a_column_in_use_stops_the_analysis(writer):
    rows = [list(row) for row in PEOPLE]
    rows[2].append("=STDEV(B2:B9)")
    assert trial_of(WRITERS[writer](rows)).followup.tolist() == [row[2] for row in PEOPLE[1:]]
    rows[2][2] = "=STDEV(B2:B9)"
    with pytest.raises(DataError, match=r"“post”, row 3.*save it again\.$"):
        trial_of(WRITERS[writer](rows))


def test_the_samples():
    followups = trial_of(REFERENCE / "misreads" / "formulas-without-values.xlsx").followup
    assert (len(followups), followups[-2:].tolist()) == (40, [25 + 27, 23 + 24])
    with pytest.raises(DataError, match="save it"):
        trial_of(REFERENCE / "misreads" / "space-in-a-formula.xlsx")


@pytest.mark.parametrize("saved", ["", "<v/>", "<v>0</v>"])
def test_a_shared_formula_is_moved_to_each_of_its_cells(saved):
    first = Xml(f'><f t="shared" ref="C1:D2" si="7">LOG10(A1)+$A$1*$B1</f>{saved}</c>')
    later = Xml(f'><f t="shared" si="7"/>{saved}</c>')
    content = xlsx([[10, 100, first, later], [1000, 1, later, later]])
    assert (column(content, 2), column(content, 3)) == ([1001, 13], [1002, 10])


def test_a_shared_formula_whose_first_cell_is_gone_is_no_blank():
    assert column(xlsx([[1, Xml('><f t="shared" si="0"/></c>')]]), 1) == ["="]


def test_an_array_formula_stops_in_each_of_its_cells():
    in_xlsx = xlsx([[1, Xml('><f t="array" ref="B1:B2">A1*2</f></c>')], [2, 0]])
    spans = 'table:number-matrix-rows-spanned="2" table:number-matrix-columns-spanned="1"'
    in_ods = ods([[1, Xml(f"<table:table-cell {ods_formula('=A1*2')} {spans}/>")], [2]])
    assert column(in_xlsx, 1) == column(in_ods, 1) == ["=A1*2", "=A1*2"]


def test_a_result_is_read_as_its_format_shows_it():
    in_xlsx = xlsx([[1, Xml(f' s="{style}"><f>A1/8</f></c>')] for style in (1, 1, 2)])
    styles = (
        '<number:percentage-style style:name="N1"/><number:date-style style:name="N2"/>'
        '<style:style style:name="ce1" style:family="table-cell" style:data-style-name="N1"/>'
        '<style:style style:name="ce2" style:family="table-cell" style:data-style-name="N2"/>'
    )
    ways = 'office:value-type="percentage" office:value="0"', 'table:style-name="ce1"', 'table:style-name="ce2"'
    in_ods = ods([[1, Xml(f"<table:table-cell {ods_formula('=A1/8')} {way}/>")] for way in ways], styles=styles)
    assert column(in_xlsx, 1) == column(in_ods, 1) == ["12.5%", "12.5%", "=A1/8"]


def test_a_merged_cell_is_one_value_to_a_formula():
    merges = '<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="C1:C2"/></mergeCells>'
    in_xlsx = xlsx([[5, "=SUM(A1:A2)", "=A1+1"], [None, 7]], after=merges)
    spanning = Xml('<table:table-cell office:value-type="float" office:value="5" table:number-rows-spanned="2"/>')
    in_ods = ods([[spanning, "=SUM(A1:A2)"], [Xml("<table:covered-table-cell/>"), 7]])
    assert column(in_xlsx, 1) == column(in_ods, 1) == ["=SUM(A1:A2)", 7]
    assert column(in_xlsx, 2) == [6, 6]


def test_nothing_is_calculated_in_a_workbook_that_rounds_as_it_shows():
    rows = [[1.26, "=A1*2"]]
    in_ods = ods(rows, settings='<table:calculation-settings table:precision-as-shown="true"/>')
    assert column(xlsx(rows, calculation='fullPrecision="0"'), 1) == column(in_ods, 1) == ["=A1*2"]


def test_empty_text_that_a_spreadsheet_saved_is_a_result_but_no_empty_cell():
    empty, five = Xml(' t="str"><f>Other!A1</f><v></v></c>'), Xml("><f>Other!A2</f><v>5</v></c>")
    content = xlsx([[empty, "=IF(ISBLANK(A1),1,2)"], [five, "=A2+1"]], calculation="")
    assert (column(content, 0), column(content, 1)) == (["", 5], ["=IF(ISBLANK(A1),1,2)", 6])


def test_rows_of_nothing_but_formulas_are_not_lost():
    assert column(xlsx([["post"], ["=Other!A1"], ["=1+1"]]), 0) == ["post", "=Other!A1", 2]


@pytest.mark.parametrize(("tag", "written"), [(r"<(/?)(?=\w)", r"<\1x:"), (r"(?<=>)<(?!/[ft]>)", r"\n  <")])
def test_xml_with_prefixes_or_indents(tag, written):
    with ZipFile(io.BytesIO(xlsx([[2, "=A1*3"], [" ", "=A2*3"]]))) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = members["xl/worksheets/sheet1.xml"].replace("xmlns=", 'xmlns="urn:none" xmlns:x=')
    assert column(zipped(members | {"xl/worksheets/sheet1.xml": re.sub(tag, written, sheet)}), 1) == [6, "=A2*3"]
