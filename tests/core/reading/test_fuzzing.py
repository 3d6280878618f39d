"""Our own samples, damaged at random, give a table or a message and never a crash.

The runs are seeded. PREPOST_FUZZ sets how many there are of each kind, for a longer search.
"""

import csv
import io
import json
import os
import random
import re
from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from zipfile import ZipFile

import pytest

from answering import SHAPE_CASES, SHAPES, settings_of, zipped
from prepost_core.model.messages.errors import PrePostError, UnreadableFileError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.file_choices import SHAPES as SHAPE_IDS
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.roles import Conversion
from prepost_core.model.source import Source
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table
from prepost_core.reading.grid import grid_from_rows
from prepost_core.reading.shapes.arranging import table_from_grid
from prepost_core.study.study_file import Study, decode_study, encode_study
from prepost_resources import SELF_CHECK
from support import MESSY, settings_for, table_of

RUNS = range(int(os.environ.get("PREPOST_FUZZ", "200")))
TEXTS = [*sorted(SHAPES.glob("*.csv")), *sorted(MESSY.glob("*.csv")), MESSY / "unicode-text.txt"]
BYTES = [b'"', b"'", b",", b";", b"\t", b" ", b"\n", b"\r", b"\n\n", b"\0", b"\xff", b"\xef\xbb\xbf", b"sep=;\n", b"-"]
CELLS = [
    *("", "", "id", "arm", "pre", "post", "Placebo", "Drug", "Mean", "Week 12", "wk 12", "None", "Mild", "NA", "²"),
    *("1e999", "-", "#N/A", "=A1", "8%", "6:57", "148/88", "٣", "1,234", "9" * 400, "redcap_repeat_instrument", "(", 0),
    *(999.9, -95, 1e300),
]
VALUES = [None, True, -1, 0, 2**70, 1.5, "", "x", "\ud800", [], [[]], ["x"], [["x", "y"]], {}, {"x": 1}]


def damaged(data, rng, pieces=BYTES):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(min(len(data), rng.choice([60, 10**6])) + 1)
        end = start + rng.choice([0, 1, 1, 3, 40, 400])
        data[start:end] = rng.choice([b"", rng.randbytes(1), rng.choice(pieces), data[start:end] * 2])
    return bytes(data)


def members_of(data):
    with ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def opened(data, reading, expected, allowed=()):
    """read_table calls any failure damage, so its cause tells a fault of ours from the file's."""
    try:
        return read_table(data, "x", reading, expected)
    except UnreadableFileError as refusal:
        if refusal.__cause__ and not isinstance(refusal.__cause__, allowed):
            raise refusal.__cause__ from None
        raise


def analyse_answering(read, settings, rng):
    with suppress(PrePostError):
        for _ in range(4):
            try:
                return build_trials(read(settings), settings)
            except QuestionError as asked:
                if not asked.question.answers:
                    raise
                settings = rng.choice(asked.question.answers).apply(settings)


def options_for(sample):
    return settings_of(sample.name) if sample.name in SHAPE_CASES else settings_for()


def for_each_seed(check):
    for seed in RUNS:
        try:
            check(random.Random(seed))
        except Exception as error:
            pytest.fail(f"seed {seed}: {error!r}")


def test_delimited_text():
    def check(rng):
        sample = rng.choice(TEXTS)
        data, expected = damaged(sample.read_bytes(), rng), rng.choice([(), ("arm", "pre", "post")])
        analyse_answering(lambda settings: opened(data, settings.reading, expected), options_for(sample), rng)

    for_each_seed(check)


def test_open_document():
    samples = [members_of(path.read_bytes()) for path in (SELF_CHECK / "small.ods", *sorted(SHAPES.glob("*.ods")))]
    attributes = [
        *(
            f'table:number-{what}="{number}"'
            for what in ("rows-repeated", "columns-repeated", "rows-spanned")
            for number in (0, -1, 2, 10**9, "x")
        ),
        *(f'table:formula="of:={text}"' for text in ("[.B2]", "SUM([.A1:.ZZZ9999999])", "((", "2^9999", "IF(1)", "")),
        *(f'office:value-type="float" office:value="{number}"' for number in ("nan", "inf", "", "0")),
        'office:value-type="time" office:time-value="PT99999999999999H"',
        'office:value-type="percentage" office:value="1e308"',
    ]

    def check(rng):
        members = rng.choice(samples)
        content = re.sub(r'repeated="\d{3,}"', 'repeated="3"', members["content.xml"].decode())  # no padding
        for _ in range(3):
            tag = rng.choice(list(re.finditer(r"(<table:table-(?:cell|row))\b[^>/]*", content)))
            content = f"{content[: tag.end(1)]} {rng.choice(attributes)}{content[tag.end() :]}"
        data = zipped(members | {"content.xml": damaged(content.encode(), rng) if rng.random() < 0.2 else content})
        broken = ParseError, ValueError, LookupError  # which bad XML, a bad number and an unknown encoding raise
        analyse_answering(lambda settings: opened(data, settings.reading, (), broken), settings_for(), rng)

    for_each_seed(check)


def with_a_value_changed(value, rng):
    keys = list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    if not keys or rng.random() < 0.1:
        return rng.choice(VALUES)
    key = "settings" if "settings" in keys and rng.random() < 0.5 else rng.choice(keys)
    value[key] = with_a_value_changed(value[key], rng)
    return value


def test_study_files():
    names = "likert.csv", "visit-typos.csv", "bp.csv"
    samples = [encode_study(Study(table_of(SHAPES / name), settings_of(name))) for name in names]
    scores = Conversion("scores", "pre", (("Mild", 1), ("Severe", None)))
    answers = {"assumptions": ("average", "fill-down"), "conversions": (scores, Conversion("systolic"))}
    samples.append(encode_study(Study(table_of(SHAPES / "bp.csv"), settings_for(**answers))))
    samples.append((SELF_CHECK / "version-1.prepost").read_bytes())

    def check(rng):
        data = rng.choice(samples)
        members = members_of(data)
        if (kind := rng.random()) < 0.6:
            data = zipped(
                members | {"study.json": json.dumps(with_a_value_changed(json.loads(members["study.json"]), rng))}
            )
        elif kind < 0.85:
            data = zipped(
                members
                | {"data.csv": damaged(members["data.csv"], rng, [*BYTES, b"\ninf", b"\nnan", b"\n1e30", b"e99"])}
            )
        else:
            data = damaged(data, rng)
        with suppress(UnreadableFileError):
            study = decode_study(data, "x")
            analyse_answering(lambda _: study.table, study.settings, rng)

    for_each_seed(check)


def rearranged(rows, rng):
    """As people do to a sheet: a cell typed over, a row or column moved, a block copied, the whole turned."""
    width = max(map(len, rows), default=0) or 1
    rows = [[*row, *[""] * (width - len(row))] for row in rows] or [[""]]
    row, column = rng.randrange(min(len(rows), rng.choice([3, 99]))), rng.randrange(width)
    order = rng.sample(range(width), width)
    typed = [[*rows[row][:column], rng.choice(CELLS), *rows[row][column + 1 :]]]
    return rng.choice(
        [
            lambda: rows[:row] + typed + rows[row + 1 :],
            lambda: [*rows[:row], rng.choices(CELLS, k=rng.choice([0, 1, width])), *rows[row:]],
            lambda: [[*each[:column], rng.choice(CELLS), *each[column:]] for each in rows],
            lambda: [
                rows[0],
                *([*each[:column], "", *each[column + 1 :]] if rng.random() < 0.8 else each for each in rows[1:]),
            ],
            lambda: [each[:column] + each[column + 1 :] for each in rows],
            lambda: rows + [[]] * rng.randrange(2) + [[each[index] for index in order] for each in rows[: row + 2]],
            lambda: [
                each + [""] * rng.randrange(2) + other
                for each, other in zip(rows, [rows[0], *rows[:0:-1]], strict=True)
            ],
            lambda: rows[: row + 1],
            lambda: rows[row:],
            lambda: list(map(list, zip(*rows, strict=True))),
        ]
    )()


def test_the_table_finder():
    samples = [path for path in sorted(SHAPES.glob("*.csv")) if path.name != "castor-all-five.csv"]

    def check(rng):
        sample = rng.choice(samples)
        rows = list(csv.reader(sample.read_text("utf-8", "replace").splitlines()))
        for _ in range(rng.randrange(1, 5)):
            rows = rearranged(rows, rng)
        grid = grid_from_rows(rows, typed=True)
        shape = (rng.choice(list(SHAPE_IDS)),) if rng.random() < 0.3 else ()

        def read(settings):
            table = table_from_grid(grid, Source("x", "", "", settings.reading), ())
            assert len(set(table.names)) == len(table.names)
            assert (table.rows[1:] > table.rows[:-1]).all()
            assert {len(column.positions) for column in table.columns} == {len(table.rows)} != {0}
            return table

        analyse_answering(read, replace(options_for(sample), reading=ReadOptions(shape=shape)), rng)

    for_each_seed(check)


@pytest.mark.parametrize("number", [b"inf", b"1e30", b"900", b"-4"])
def test_a_study_whose_row_numbers_do_not_rise_is_damaged(number):
    members = members_of(encode_study(Study(table_of(SHAPES / "bp.csv"), settings_for())))
    members["data.csv"] = members["data.csv"].replace(b"\n3,", b"\n%b," % number)
    with pytest.raises(UnreadableFileError, match="damaged study"):
        decode_study(zipped(members), "x")
