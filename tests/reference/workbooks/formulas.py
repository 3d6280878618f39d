"""Writes formulas.json: random formulas, and what LibreOffice makes of them in xlsx and in ods.

    PYTHONPATH=core:resources:tests python tests/reference/workbooks/formulas.py [ROWS [SEED]]

Each row has values in A to F, a short formula in G, and in H one that may use G.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from workbooks import ods, xlsx

ODD_VALUES = [" ", "", "n/a", "Drug", "drug ", "12", "1,5", True, False, "25%", "2024-05-01", "=1/0", '=""']
CONSTANTS = ["0", "1", "2", "3", "7", "10", "100", "0.1", "0.3", "0.5", "4.9", "1E-3", '""', '"Drug"', '"2"']
# As people write them, with # for the row.
USUAL = [
    *("A#-B#", "(A#+B#)/2", "(A#-B#)/A#*100", "A#/(B#/100)^2", "SUM(A#:F#)", "AVERAGE(A#:F#)*6", "MEDIAN(A#:D#)"),
    *("ROUND((A#+B#)/2,1)", "ROUND(AVERAGE(A#:D#),1)", "ROUND(A#*B#,2)", "MAX(A#:C#)-MIN(A#:C#)", "LN(A#)", "A#"),
    *('IF(A#="","",A#-B#)', 'IF(OR(A#="",B#=""),"",B#-A#)', 'IF(ISBLANK(A#),"",A#*2)', "IF((A#-B#)/A#>=0.3,1,0)"),
    *('IF(COUNT(A#:F#)>=5,SUM(A#:F#),"")', 'IF(AND(A#>0,B#>0),"yes","no")', "IF(A#+B#=C#,1,0)", "A#+B#-C#"),
]
# Values and formulas on which plain arithmetic and a spreadsheet have been seen to part.
KNOWN = [
    ([7, 4.9], "IF((A#-B#)/A#>=0.3,1,0)"),
    ([79.9, " "], "(A#+B#)/2"),
    ([79.9, ""], "(A#+B#)/2"),
    ([0.1, 0.2, 0.3], "IF(A#+B#-C#,1,0)"),
    ([0.1, 0.2, 0.3], "1/SUM(A#,B#,-C#)"),
    ([1, 2, 3], "SUM(IF(A#>0,A#:C#,0))"),
    ([1, 2, 3], "IF(A#:C#,1,0)"),
    ([1, None], "IF(AND(A#,B#),1,0)"),
    ([1, None], "IF(AND(A#:B#),1,0)"),
    ([1, None], "IFERROR(A#/B#,9)"),
    ([1, None], "COUNT(A#/B#)"),
    ([1, " "], "IF(ISBLANK(B#),1,0)"),
    (["drug", "Drug "], 'IF(A#="Drug",1,0)+IF(B#="Drug",2,0)'),
    ([True, 2], "SUM(A#:B#)"),
    ([0, 0], "A#^B#"),
    ([-8, 3], "A#^(1/B#)"),
    ([2.675, 1.005], "ROUND(A#,2)+ROUND(B#,2)"),
    ([200], "A#*5%"),
]


def value(rng):
    kind = rng.random()
    if kind < 0.08:
        return rng.choice(ODD_VALUES)
    if kind < 0.2:
        return None
    return rng.choice([rng.randint(-1, 7), rng.randint(0, 10) / 10, round(rng.uniform(-5, 99), rng.choice([1, 2]))])


def expression(rng, depth, columns):
    def inner():
        return expression(rng, depth - 1, columns)

    def cell():
        return rng.choice(["{}#", "{}#", "${}$#"]).format(rng.choice(columns))

    def cells():
        return "{}#:{}#".format(*sorted(rng.sample(columns, 2)))

    def comparison():
        return inner() + rng.choice(["=", "<>", "<", ">", "<=", ">="]) + inner()

    def condition():
        several = f"{rng.choice(['AND', 'OR'])}({comparison()},{rng.choice([comparison, comparison, cell, cells])()})"
        return rng.choice([comparison(), comparison(), several, f"ISBLANK({cell()})", f'{cell()}=""', inner()])

    def of_many():
        arguments = (rng.choice([cells, cells, cell, inner])() for _ in range(rng.choice([1, 1, 2, 3])))
        return f"{rng.choice(['SUM', 'AVERAGE', 'MEDIAN', 'MIN', 'MAX', 'COUNT'])}({','.join(arguments)})"

    if depth <= 0:
        return rng.choices([cell(), rng.choice(CONSTANTS), cells()], [70, 29, 1])[0]
    forms = [
        lambda: inner() + rng.choice("+-*/") + inner(),
        lambda: f"({inner()}{rng.choice('+-*/^')}{inner()})",
        lambda: rng.choice("--+") + inner(),
        lambda: f"({comparison()})*{inner()}",
        lambda: f"IF({condition()},{inner()},{inner()})",
        lambda: f"{rng.choice(['ABS', 'SQRT', 'EXP', 'LN', 'LOG10'])}({inner()})",
        lambda: f"ROUND({inner()},{rng.choice([-1, 0, 1, 1, 2])})",
        of_many,
        inner,
    ]
    return rng.choice(forms)()


def random_rows(number, rng):
    rows = [[*values, *[None] * (7 - len(values)), f"={formula}"] for values, formula in KNOWN]
    while len(rows) < number:
        first, second = rng.choice(USUAL), expression(rng, rng.choice([1, 2, 2, 3]), "ABCDEFG")
        rows.append([*(value(rng) for _ in range(6)), f"={first}", f"={second}"])
    return [
        [cell.replace("#", str(index)) if isinstance(cell, str) else cell for cell in row]
        for index, row in enumerate(rows, 1)
    ]


def calculated_by_libreoffice(content, kind):
    """The result of each formula, by its address. Any error is "#"."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, f"formulas.{kind}")
        source.write_bytes(content)
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", f"{folder}/out", source]
        subprocess.run(command, check=True, capture_output=True)
        sheet = Path(folder, "out", "formulas.xlsx")
        with ZipFile(sheet) as archive:
            root = ElementTree.fromstring(archive.read("xl/worksheets/sheet1.xml"))
    return {cell.get("r"): saved(cell) for cell in root.iterfind(".//{*}c") if cell.find("{*}f") is not None}


def saved(cell):
    text = cell.findtext("{*}v", "")
    return {"e": "#", "str": text, "b": text == "1"}[cell.get("t")] if cell.get("t") != "n" else float(text)


def main(number=400, seed=1):
    rows = random_rows(number, random.Random(seed))
    answers = {
        "xlsx": calculated_by_libreoffice(xlsx(rows), "xlsx"),
        "ods": calculated_by_libreoffice(ods(rows), "ods"),
    }
    version = subprocess.run(["soffice", "--version"], capture_output=True, text=True, check=True).stdout.strip()
    lines = (
        json.dumps({"cells": row} | {kind: [each.get(f"{c}{index}") for c in "GH"] for kind, each in answers.items()})
        for index, row in enumerate(rows, 1)
    )
    text = f'{{"by": {json.dumps(version)}, "rows": [\n' + ",\n".join(lines) + "\n]}\n"
    Path(__file__).with_suffix(".json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
