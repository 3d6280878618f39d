"""Rows of cells as a file, and ways to lay them out."""

import csv
import io
from itertools import zip_longest

import openpyxl


def text(rows):
    output = io.StringIO()
    width = max(map(len, rows))
    csv.writer(output).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return output.getvalue()


def workbook(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in (sheets or {"Data": rows}).items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def pick(rows, *columns):
    return [[row[column] for column in columns] for row in rows]


def beside(*tables, gap=1):
    widths = [max(map(len, table)) + gap for table in tables]
    return [
        [cell for row, width in zip(rows, widths, strict=True) for cell in [*row, *[None] * (width - len(row))]]
        for rows in zip_longest(*tables, fillvalue=[])
    ]


def turned(rows):
    return list(map(list, zip(*rows, strict=True)))
