"""A table -> the forms that Word and spreadsheets take from the clipboard.

A spreadsheet reads text by the PC's settings, and with decimal commas "0.272" is 272. So each form says what is a
number, in a way that no setting changes, and that all else is text and never a formula or a date.
"""

import re
from dataclasses import dataclass
from html import escape

from prepost_core.report.document import TableBlock
from prepost_core.report.formatting import xml_safe

_NUMBER = re.compile(r"[−+-]?(?:\d+|\d{1,3}(?:,\d{3})+)(?:\.(?P<decimals>\d+))?(?P<power>e[−+-]?\d+)?", re.ASCII)
_OFFICE = "urn:schemas-microsoft-com:office"


@dataclass(frozen=True)
class _Entry:
    text: str  # a number has a plain minus, a decimal point and no other separator
    format: str = "@"  # a spreadsheet's code for how it is shown; this one means text
    bold: bool = False
    right: bool = False
    span: int = 1

    @property
    def is_number(self) -> bool:
        return self.format != "@"


def clipboard_forms(table: TableBlock, decimal_mark: str = ".") -> dict[str, str]:
    """Each form by its name on the clipboard. `decimal_mark` is the PC's, for the plain text alone."""
    rows = [
        [
            _entry(text, heading.numeric, heading_row=index == 0, bold=index == 0 or index - 1 in table.emphasised)
            for text, heading in zip(row, table.headings, strict=True)
        ]
        for index, row in enumerate(table.texts())
    ]
    rows += [[_Entry(_one_line(note), span=len(table.headings))] for note in table.footnotes]
    return {
        "text/plain": "".join("\t".join(_plain(entry, decimal_mark) for entry in row) + "\n" for row in rows),
        "text/html": _html(rows),
        "XML Spreadsheet": _excel_xml(rows),
    }


def _one_line(text: str) -> str:
    return xml_safe(re.sub(r"\s", " ", text))


def _entry(text: str, numeric: bool, heading_row: bool, bold: bool) -> _Entry:
    number = _NUMBER.fullmatch(text) if numeric and not heading_row else None
    if number is None:
        return _Entry(_one_line(text), bold=bold, right=numeric)
    code = f"0.{'0' * len(number['decimals'] or '')}".rstrip(".") + ("E+00" if number["power"] else "")
    return _Entry(text.replace("−", "-").replace(",", "").lstrip("+"), code, bold, right=True)


def _plain(entry: _Entry, decimal_mark: str) -> str:
    if entry.is_number:
        return entry.text.replace(".", decimal_mark)
    misread = entry.text.startswith(tuple('=+-@"')) or re.fullmatch(r"\d+(?:[.,/-]\d+)+", entry.text)
    return f"'{entry.text}" if misread else entry.text


def _html(rows: list[list[_Entry]]) -> str:
    """x:num and mso-number-format speak to Excel; sdval and sdnum, in the codes of English (1033), to LibreOffice."""

    def cell(entry: _Entry) -> str:
        code = "".join(mark if mark == "0" else f"\\{mark}" for mark in entry.format).replace("\\E", "E")
        weight = "font-weight:bold;" if entry.bold else ""
        alignment = "text-align:right;" if entry.right else ""
        style = f"{weight}{alignment}mso-number-format:'{code}'"
        value = f' x:num="{entry.text}" sdval="{entry.text}"' if entry.is_number else ""
        span = f' colspan="{entry.span}"' if entry.span > 1 else ""
        return f'<td{span}{value} sdnum="1033;0;{entry.format}" style="{style}">{escape(entry.text)}</td>'

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return (
        f'<html xmlns:x="{_OFFICE}:excel"><head><meta charset="utf-8"></head><body>'
        f'<table border="1" cellpadding="3" style="border-collapse:collapse">{body}</table></body></html>'
    )


def _excel_xml(rows: list[list[_Entry]]) -> str:
    """The form that Excel for Windows itself copies."""
    looks = list(dict.fromkeys((entry.format, entry.bold, entry.right) for row in rows for entry in row))
    styles = "".join(
        f'<Style ss:ID="s{index}"><Alignment ss:Horizontal="{"Right" if right else "Left"}"/>'
        f'<Font ss:Bold="{bold:d}"/><NumberFormat ss:Format="{code}"/></Style>'
        for index, (code, bold, right) in enumerate(looks)
    )

    def cell(entry: _Entry) -> str:
        data = f'<Data ss:Type="{"Number" if entry.is_number else "String"}">{escape(entry.text)}</Data>'
        return f'<Cell ss:StyleID="s{looks.index((entry.format, entry.bold, entry.right))}">{data}</Cell>'

    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    size = f'ss:ExpandedColumnCount="{len(rows[0])}" ss:ExpandedRowCount="{len(rows)}"'
    return (
        '<?xml version="1.0" encoding="UTF-8"?><?mso-application progid="Excel.Sheet"?>'
        f'<Workbook xmlns="{_OFFICE}:spreadsheet" xmlns:ss="{_OFFICE}:spreadsheet"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="Table"><Table {size}>{body}</Table></Worksheet></Workbook>'
    )
