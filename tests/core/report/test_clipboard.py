"""What a spreadsheet is told about each copied cell, whatever the PC's decimal mark."""

from xml.etree import ElementTree

from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.writers.clipboard import clipboard_forms

SHOWN = ["=1+1", "1.250", "0.272", "−1,234.50", "1.2e−12", "12", "1 / 12", "<0.001"]
NUMBERS = [None, None, 0.272, -1234.5, 1.2e-12, 12, None, None]
FORMATS = ["@", "@", "0.000", "0.00", "0.0E+00", "0", "@", "@"]
TABLE = TableBlock("", [text_heading("Arm")] * 2 + [Heading("2.5")] * 6, [list(map(Cell, SHOWN))], ["A \x01 & note"])
SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def test_html_gives_each_number_to_excel_and_to_libreoffice():
    page = ElementTree.fromstring(clipboard_forms(TABLE, ",")["text/html"].replace('"utf-8">', '"utf-8"/>'))
    headings, row, _ = page.iter("tr")
    for attribute in ("{urn:schemas-microsoft-com:office:excel}num", "sdval"):
        assert [cell.get(attribute) and float(cell.get(attribute)) for cell in row] == NUMBERS
        assert not any(cell.get(attribute) for cell in headings)
    assert [cell.get("sdnum").split(";")[2] for cell in row] == FORMATS


def test_excels_own_form_has_typed_cells():
    book = ElementTree.fromstring(clipboard_forms(TABLE, ",")["XML Spreadsheet"])
    _, row, note = book.iter(f"{SS}Row")
    assert [float(data.text) if data.get(f"{SS}Type") == "Number" else None for (data,) in row] == NUMBERS
    codes = {each.get(f"{SS}ID"): each[-1].get(f"{SS}Format") for each in book.iter(f"{SS}Style")}
    assert [codes[cell.get(f"{SS}StyleID")] for cell in row] == FORMATS
    assert "".join(note.itertext()).endswith("& note")


def test_plain_text_has_the_decimal_mark_of_the_pc():
    row = clipboard_forms(TABLE, ",")["text/plain"].splitlines()[1]
    assert row.split("\t") == ["'=1+1", "'1.250", "0,272", "-1234,50", "1,2e-12", "12", "1 / 12", "<0.001"]
