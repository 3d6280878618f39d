"""Cells whose stored value is not what the spreadsheet shows."""

import bz2
import datetime
import gzip
import io
import lzma
from zipfile import ZipFile

import pytest
import xlsxwriter

from answering import zipped
from prepost_core.model.messages.errors import UnreadableFileError
from support import MESSY, notes_of, table_of

PEOPLE = [["Placebo", 4, 2.5], ["Drug", 6, 3.5]] * 4


def excel(change):
    """As a program writes it: every formula's saved result is 0 unless one is given."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([["arm", "pre", "post", "x"], *PEOPLE]):
            sheet.write_row(index, 0, row)
        change(sheet, lambda code: book.add_format({"num_format": code}))
    return output.getvalue()


def cell(value, extra="", tag="table-cell"):
    kind = 'o:value-type="string"' if isinstance(value, str) else f'o:value-type="float" o:value="{value}"'
    return f"<t:{tag} {kind} {extra}><x:p>{value}</x:p></t:{tag}>"


def open_document(first="", second="", row_attributes=""):
    """With these as the last cells of the first two people."""
    rows = ["".join(map(cell, row)) for row in [["arm", "pre", "post", "x"], *PEOPLE]]
    rows[1:3] = rows[1] + first, rows[2] + second
    body = "".join(f"<t:table-row {row_attributes * (i == 3)}>{row}</t:table-row>" for i, row in enumerate(rows))
    parts = zip("tox", ("table", "office", "text"), strict=True)
    spaces = " ".join(f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for p, name in parts)
    content = f'<o:d {spaces}><t:table t:name="A">{body}</t:table></o:d>'
    return zipped({"mimetype": "spreadsheet", "META-INF/manifest.xml": "", "content.xml": content})


def last_column(content):
    column = table_of(content).column("x")
    return [column.text(0), column.text(1)]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (0.081, "0.0%", "8.1%"),
        (0.08125, 9, "8.1250%"),
        (8.1, '0.0"%"', "8.1"),
        (8.1, "0.0\\%", "8.1"),
        (datetime.timedelta(seconds=417), "mm:ss", "00:06:57"),
        (datetime.timedelta(hours=26, seconds=1.5), "[h]:mm:ss", "26:00:01.5"),
    ],
)
def test_formats_that_change_what_a_number_means(value, code, shown):
    assert last_column(excel(lambda sheet, style: sheet.write("D2", value, style(code))))[0] == shown


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("=C2-B2", "-1.5"),
        ("=($C$2+B2)/2*3", "9.75"),
        ("=-2^2+2^3^2", "68"),
        ("=SUM(A2:C3)+AVERAGE(B2,C2,F9)", "19.25"),
        ("=ROUND(C2,0)+ROUND(2.675,2)+COUNT(A2:C2)", "7.68"),
        ('=IF(OR(F2="",B2<0),"",1/0)', ""),
        ('=IF(A2="",0,MAX(B2:B9))', "6"),
        ('=IF(A2="placebo",1,0)', '=IF(A2="placebo",1,0)'),
        ("=D3*2", "14"),
        ("=B2/F2", "#DIV/0!"),
        ("=D2+1", "=D2+1"),
        ("=A2+1", "=A2+1"),
        ("=Other!B2", "=Other!B2"),
        ("=B2*5%", "=B2*5%"),
        ("=STDEV(B2:B9)", "=STDEV(B2:B9)"),
    ],
)
def test_a_formula_that_was_never_calculated_is_calculated_or_kept_as_text(formula, result):
    content = excel(lambda sheet, _: (sheet.write("D2", formula), sheet.write("D3", "=B3+1")))
    assert last_column(content) == [result, "7"]
    assert "had no saved result" in notes_of(table_of(content))


def test_a_zero_among_saved_results_is_a_result():
    content = excel(lambda sheet, _: (sheet.write("D2", "=Other!A1"), sheet.write_formula("D3", "=Other!A2", None, 5)))
    assert last_column(content) == ["0", "5"]


def test_a_doubtful_zero_is_calculated_where_that_is_possible():
    mixed = excel(lambda sheet, _: (sheet.write("D2", "=B2+1"), sheet.write_formula("D3", "=Other!A2", None, 9)))
    assert last_column(mixed) == ["5", "9"]


@pytest.mark.parametrize(("first", "texts"), [("=B2+1", ["5", "=Other!A2"]), ("=B2-4", ["0", "0"])])
def test_zeros_in_a_workbook_that_claims_to_be_calculated_stand_until_one_is_disproved(first, texts):
    with ZipFile(io.BytesIO(excel(lambda sheet, _: sheet.write_column("D2", [first, "=Other!A2"])))) as archive:
        unmarked = zipped({name: archive.read(name).replace(b'fullCalcOnLoad="1"', b"") for name in archive.namelist()})
    assert last_column(unmarked) == texts


def test_results_saved_in_one_column_do_not_vouch_for_the_zeros_of_another():
    content = excel(lambda sheet, _: (sheet.write("D2", "=Other!A1"), sheet.write_formula("C3", "=Other!A2", None, 5)))
    assert last_column(content)[0] == "=Other!A1"


ZERO = 'o:value-type="float" o:value="0"'
LIBREOFFICE_NUMBER = (
    'xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0" c:value-type="float"'
)


@pytest.mark.parametrize(
    ("attributes", "inside", "text"),
    [
        (f't:formula="of:=1/0" {ZERO}', "<x:p>Err:503</x:p>", "Err:503"),
        (f't:formula="of:=NA()" {ZERO}', "<x:p>#N/A</x:p>", "#N/A"),
        (f't:formula="of:=[.F2]" {ZERO}', "<x:p/>", ""),
        (f"t:formula='of:=IF(1;\"\";2)' {ZERO}", "", ""),
        (f't:formula="of:=1-1" {ZERO}', "<x:p>0.00</x:p>", "0"),
        (f't:formula="of:=1-1" {ZERO} {LIBREOFFICE_NUMBER}', "<x:p/>", "0"),
        (ZERO, "", "0"),
        (f't:formula="of:=SUM([.B2:.C2];[.$B$3])" {ZERO}', "", "12.5"),
        ('t:formula="of:=[.B2]*2"', "", "8"),
        ('t:formula="of:=[$Other.B2]"', "", "=Other!B2"),
        ('o:value-type="string" o:string-value="Drug"', "", "Drug"),
        ('o:value-type="percentage" o:value="0.081"', "<x:p>8%</x:p>", "8.1%"),
        ('o:value-type="time" o:time-value="PT00H06M57S"', "<x:p>06:57</x:p>", "00:06:57"),
    ],
)
def test_open_document_cells(attributes, inside, text):
    assert last_column(open_document(f"<t:table-cell {attributes}>{inside}</t:table-cell>"))[0] == text


def test_a_covered_cell_keeps_its_own_value_with_a_warning():
    merged = cell(1, 't:number-rows-spanned="2"')
    assert last_column(open_document(merged, "<t:covered-table-cell/>")) == ["1", "1"]
    content = open_document(merged, cell(2, tag="covered-table-cell"))
    assert last_column(content) == ["1", "2"]
    assert "hides the value of 1 cell" in notes_of(table_of(content))


@pytest.mark.parametrize(
    "content",
    [
        excel(lambda sheet, _: [sheet.set_row(row, options={"hidden": True}) for row in (3, 30)]),
        open_document(row_attributes='t:visibility="filter"'),
    ],
    ids=["xlsx", "ods"],
)
def test_hidden_rows_are_read_and_counted(content):
    table = table_of(content)
    assert len(table.rows) == len(PEOPLE)
    assert "1 row is hidden or filtered out" in notes_of(table)


@pytest.mark.parametrize(("folder", "name"), [("xl/", "book"), ("data/", "workbook"), ("", "main")])
def test_a_workbook_whose_main_part_has_another_name(folder, name):
    def moved(text):
        return text.replace("xl/", folder).replace("workbook.xml", f"{name}.xml")

    with ZipFile(io.BytesIO(excel(lambda sheet, style: sheet.write("D2", 0.5, style(9))))) as archive:
        content = zipped({moved(each): moved(archive.read(each).decode()) for each in archive.namelist()})
    assert (last_column(content)[0], table_of(content).column("arm").text(1)) == ("50%", "Drug")


RDS = b"X\n\0\0\0\3\0\4\2\2\0\3\5\0"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((pack(RDS), r"R data file.*readRDS") for pack in (bytes, gzip.compress, bz2.compress, lzma.compress)),
        (gzip.compress(b"RDX3\n" + RDS), r"R workspace.*write\.csv"),
        (gzip.compress(b"arm,pre,post\n"), "compressed archive"),
        (b"PAR1\x15\x04", "Parquet.*CSV"),
        (b'<?xml version="1.0"?>\n<GraphPadPrismFile>', "Prism.*CSV"),
        (b'[{"arm": "Drug"}]', "JSON.*CSV"),
        (b"\0\1\0\0Standard ACE DB\0", "Access.*CSV"),
        (zipped({"xdata.json": ""}), "jamovi.*CSV"),
        (zipped({"Index/Document.iwa": ""}), "Numbers.*Excel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named_with_its_remedy(content, words):
    with pytest.raises(UnreadableFileError, match=words):
        table_of(content)


@pytest.mark.parametrize("name", ["formats.xls", "formats.ods"])
def test_as_libreoffice_saves_them(name):
    table = table_of(MESSY / name)
    assert [column.text(2) for column in table.columns] == [
        "Drug",
        "24.3%",
        "26:06:57",
        "2024-05-03",
        "24.3",
        "",
        "#DIV/0!",
    ]
    assert "1 row is hidden" in notes_of(table)
