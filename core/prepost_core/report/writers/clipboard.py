"""A table -> the forms that Word and spreadsheets take from the clipboard."""

import re
from html import escape

from prepost_core.reading.notation import is_number
from prepost_core.report.document import Table


def clipboard_forms(table: Table) -> tuple[str, str]:
    """Tab-separated text and HTML. Numbers get a plain minus, and nothing else can be taken for a formula or date."""
    plain, rich = [], []
    for index, row in enumerate([*table.texts(), *([note] for note in table.footnotes)]):
        texts, cells = [], []
        bold = "font-weight:bold;" * (index == 0 or index - 1 in table.emphasised)
        is_note = index > len(table.rows)
        for shown, heading in zip(row, table.headings, strict=False):
            text = re.sub(r"\s", " ", shown)
            numeric = bool(index) and heading.numeric and is_number(text)
            text = text.replace("−", "-").replace(",", "") if numeric else text
            texts.append(f"'{text}" if not numeric and text.startswith(tuple("=+-@")) else text)
            style = (
                bold + ("text-align:right;" if heading.numeric else "") + ("" if numeric else "mso-number-format:'\\@'")
            )
            span = f' colspan="{len(table.headings)}"' if is_note else ""
            cells.append(f'<td{span} style="{style}">{escape(text)}</td>')
        plain.append("\t".join(texts))
        rich.append(f"<tr>{''.join(cells)}</tr>")
    body = f'<table border="1" cellpadding="3" style="border-collapse:collapse">{"".join(rich)}</table>'
    return "\n".join(plain) + "\n", f'<html><head><meta charset="utf-8"></head><body>{body}</body></html>'
