"""Writes fonts.xlsx, strays.xlsx and scores.xlsx. LibreOffice saves them, and two of the misreads, in other formats.

python tests/reference/workbooks/saved.py
"""

import subprocess
import tempfile
from pathlib import Path

import xlsxwriter

FOLDER = Path(__file__).parent


def trial(book, people):
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["id", "arm", "pre", "post"])
    for row in range(1, people + 1):
        sheet.write_row(row, 0, [row, ("Placebo", "Drug")[row % 2], 50 + row, 70 - row])
    return sheet


def fonts(book):
    sheet = trial(book, 14)
    plain, bold = book.add_format({"font_size": 12}), book.add_format({"bold": True})
    raised, lowered = book.add_format({"font_script": 1}), book.add_format({"font_script": 2})
    struck, bold_struck = (book.add_format({"font_strikeout": True, "bold": each}) for each in (False, True))
    sheet.write_rich_string("E1", "BMI kg/m", raised, "2")
    sheet.write_rich_string("F1", "Week 12", raised, "1")
    sheet.write_rich_string("D2", "39", raised, "1")
    sheet.write_rich_string("D3", "7", bold, "6.5 ", raised, "12")
    sheet.write_rich_string("D4", raised, "2", plain, "45")
    sheet.write_rich_string("D5", "4", bold, "5")
    sheet.write_rich_string("D6", struck, "45", plain, "47")
    sheet.write_rich_string("D7", "39", raised, "a")
    sheet.write_rich_string("B8", "O", lowered, "2")
    sheet.write_row("A9", [8, "Placebo", 58, 58, None], struck)
    sheet.write("C10", 59, bold_struck)
    sheet.write_rich_string("B11", struck, "Pla", bold_struck, "cebo")
    sheet.write_rich_string("B12", "Placebo", plain, " Drug", struck)
    sheet.set_column("G:G", None, struck)
    sheet.write_column("G2", range(12))
    sheet.write_column("G1", ["old"], plain)


def strays(book):
    """As far as an xls file reaches."""
    sheet = trial(book, 20)
    for address, value in {"IV5": "x", "D40000": 7, "IV65536": "=1+1", "A65000": " "}.items():
        sheet.write(address, value)
    sheet.write_blank("HZ65001", None, book.add_format({"bold": True}))


def scores(book):
    """Totals of another sheet's items. The second person answered none, and the third scored 0."""
    sheet, items = book.add_worksheet("Scores"), book.add_worksheet("Week 12's items")
    there = "'Week 12''s items'!"
    for row, answers in enumerate([[1, 2], [], [0, 0], [3, 1]], 1):
        items.write_row(row - 1, 0, answers)
        items.write_formula(f"C{row}", f"=A{row}+B{row}", None, sum(answers))
        sheet.write_formula(f"A{row}", f"=SUM({there}A{row}:B{row})", None, sum(answers))
        sheet.write_formula(f"B{row}", f"={there}C{row}", None, sum(answers))


def written(write):
    source = FOLDER / f"{write.__name__}.xlsx"
    with xlsxwriter.Workbook(source) as book:
        write(book)
    return source


def save(source, *kinds):
    with tempfile.TemporaryDirectory() as profile:
        for kind in kinds:
            command = ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--convert-to", kind]
            subprocess.run([*command, "--outdir", FOLDER, source], check=True, capture_output=True)


if __name__ == "__main__":
    save(written(fonts), "ods", "xls")
    save(written(strays), "ods", "xls")
    save(written(scores), "ods")
    for name in ("struck-rows", "total-of-blanks"):
        save(FOLDER.parent / "misreads" / f"{name}.xlsx", "ods", "xls")
