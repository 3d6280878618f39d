"""Workbooks written as XML, so that a test decides just what is saved in each cell."""

import datetime
import io
import re
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZipFile

from openpyxl.utils import get_column_letter

from answering import zipped
from prepost_core.model.progress import no_progress
from prepost_core.reading.formats.workbooks.ods.workbook import ods_sheets
from prepost_core.reading.formats.workbooks.xlsx.package import Package
from prepost_core.reading.formats.workbooks.xlsx.workbook import xlsx_sheets

# How programs save a formula that they have not calculated.
XLSX_FORMULAS = {
    "openpyxl": "><f>{}</f><v /></c>",
    "openxlsx": ' t="str"><f>{}</f></c>',
    "xlsxwriter": "><f>{}</f><v>0</v></c>",
    "empty text": ' t="str"><f>{}</f><v></v></c>',
}
ODS_FORMULAS = {
    "bare": "",
    "zero": 'office:value-type="float" office:value="0"',
    "text": 'office:value-type="string"',
}

_OPEN_XML = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_OPEN_XML}/spreadsheetml/2006/main"'
_LINKS = f"{_OPEN_XML}/officeDocument/2006/relationships"
_SPREADSHEET = "application/vnd.oasis.opendocument.spreadsheet"
_DAY_ZERO = datetime.date(1899, 12, 30)


class Xml(str):
    """A cell as it is saved. In xlsx, what follows its address."""


def _links(**targets):
    links = (f'<Relationship Id="{kind}" Type="{_LINKS}/{kind}" Target="{path}"/>' for kind, path in targets.items())
    return f'<Relationships xmlns="{_OPEN_XML}/package/2006/relationships">{"".join(links)}</Relationships>'


def _xlsx_cell(value, formula):
    """Style 1 is a percentage, and 2 a date."""
    if isinstance(value, Xml):
        return value
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if not isinstance(value, str):
        return f"><v>{value}</v></c>"
    if value.startswith("="):
        return formula.format(escape(value[1:]))
    if value.endswith("%"):
        return f' s="1"><v>{float(value[:-1]) / 100}</v></c>'
    if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return f' s="2"><v>{(datetime.date.fromisoformat(value) - _DAY_ZERO).days}</v></c>'
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'


def xlsx(rows, writer="openpyxl", calculation='fullCalcOnLoad="1"', after=""):
    """None is an empty cell. Texts such as "=A1", "5%" and "2024-05-01" are what they would be if typed."""
    body = ""
    for number, row in enumerate(rows, 1):
        cells = (
            f'<c r="{get_column_letter(column)}{number}"{_xlsx_cell(value, XLSX_FORMULAS[writer])}'
            for column, value in enumerate(row, 1)
            if value is not None
        )
        body += f'<row r="{number}">{"".join(cells)}</row>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{_OPEN_XML}/package/2006/content-types">'
            f'<Override PartName="/xl/workbook.xml" ContentType="{kind}"/></Types>',
            "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
            "xl/_rels/workbook.xml.rels": _links(worksheet="worksheets/sheet1.xml", styles="styles.xml"),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets>'
            f'<sheet name="A" sheetId="1" r:id="worksheet"/></sheets><calcPr {calculation}/></workbook>',
            "xl/styles.xml": f'<styleSheet {_MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="14"/>'
            "</cellXfs></styleSheet>",
            "xl/worksheets/sheet1.xml": f"<worksheet {_MAIN}><sheetData>{body}</sheetData>{after}</worksheet>",
        }
    )


def ods_formula(text):
    """The attribute for a formula that is given in Excel's notation."""
    bracketed = re.sub(r"(\$?\b[A-Z]\$?\d+)(:\$?[A-Z]\$?\d+)?", lambda cells: f"[.{cells[0].replace(':', ':.')}]", text)
    return f"table:formula={quoteattr('of:' + bracketed.replace(',', ';'))}"


def _ods_cell(value, formula):
    if isinstance(value, Xml):
        return value
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, bool):
        attributes = f'office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
    elif not isinstance(value, str):
        attributes = f'office:value-type="float" office:value="{value}"'
    elif value.startswith("="):
        attributes = f"{ods_formula(value)} {formula}"
    elif value.endswith("%"):
        attributes = f'office:value-type="percentage" office:value="{float(value[:-1]) / 100}"'
    elif re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        attributes = f'office:value-type="date" office:date-value="{value}"'
    else:
        text = escape(value).replace(" ", "<text:s/>")
        return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    return f"<table:table-cell {attributes}/>"


def ods(rows, writer="bare", styles="", columns="<table:table-column/>", settings=""):
    """From the same rows as `xlsx`."""
    lines = ("".join(_ods_cell(value, ODS_FORMULAS[writer]) for value in row) for row in rows)
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    names = {name: f"{name}:1.0" for name in ("office", "table", "text", "style")} | {"number": "datastyle:1.0"}
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}"'
        for prefix, name in (names | {"of": "of:1.2"}).items()
    )
    return zipped(
        {
            "mimetype": _SPREADSHEET,
            "META-INF/manifest.xml": '<m:manifest xmlns:m="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0" '
            f'm:version="1.2"><m:file-entry m:full-path="/" m:media-type="{_SPREADSHEET}"/>'
            '<m:file-entry m:full-path="content.xml" m:media-type="text/xml"/></m:manifest>',
            "content.xml": f'<office:document-content {spaces} office:version="1.2"><office:automatic-styles>{styles}'
            f'</office:automatic-styles><office:body><office:spreadsheet>{settings}<table:table table:name="A">'
            f"{columns}{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        }
    )


def grid_of(content):
    """The first sheet of an xlsx or ods file, before any table is looked for."""
    with ZipFile(io.BytesIO(content)) as archive:
        if "mimetype" in archive.namelist():
            return ods_sheets(archive, no_progress)[0].load()
        return xlsx_sheets(content, Package(archive), no_progress)[0].load()
