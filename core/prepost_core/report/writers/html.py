"""Blocks -> the simple HTML that the window shows."""

from html import escape

from prepost_core.report.colours import Colours
from prepost_core.report.document import Flow, Paragraph, TableBlock


def text_html(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def paragraph_html(paragraph: Paragraph, colours: Colours) -> str:
    text = text_html(paragraph.text)
    style = {"small": f"color:{colours.muted}", "heading": "font-weight:bold"}.get(paragraph.style, "")
    return f'<p style="{style}">{text}</p>'


def table_html(table: TableBlock, colours: Colours) -> str:
    lines = []
    for index, row in enumerate(table.texts()):
        marked = index - 1 in table.emphasised
        style = f"border-bottom:1px solid {colours.rule if index else colours.muted};"
        if index == 0 or marked:
            style += "font-weight:bold;"
        if marked:
            style += f"background-color:{colours.tint};"
        cells = (
            f'<td align="{"right" if heading.numeric else "left"}" valign="{"top" if index else "bottom"}" '
            f'style="{style}{"white-space:nowrap" if heading.numeric and index else ""}">{text_html(text)}</td>'
            for text, heading in zip(row, table.headings, strict=True)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    notes = "".join(
        f'<p style="color:{colours.muted}; margin:4px 0 0 0">{text_html(note)}</p>' for note in table.footnotes
    )
    return f'<table width="100%" cellpadding="4" style="border-collapse:collapse">{"".join(lines)}</table>{notes}'


def flow_html(flow: Flow, colours: Colours) -> str:
    across = len(flow.rows_of_arms[0])

    def box(text: str, span: int = 1) -> str:
        size = f'colspan="{span}" width="{100 * span // across}%"'
        return f'<td {size} align="center" bgcolor="{colours.tint}">{text_html(text)}</td>'

    rows = [box(flow.everyone, across), *([f"<td></td>{box(flow.aside, across - 1)}"] if flow.aside else [])]
    for arms in flow.rows_of_arms:
        rows += ["<td></td>", *("".join(map(box, stage)) for stage in zip(*arms, strict=True))]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    caption = paragraph_html(Paragraph(flow.caption, "small"), colours)
    return f'<table width="100%" cellspacing="6" cellpadding="6">{body}</table>{caption}'
