import datetime
import io
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table
from prepost_resources import SELF_CHECK
from support import REFERENCE, notes_of, outside, settings_for, table_of, trial_of

HEADER = ["id", "arm", "pre", "post"]
PEOPLE = [[100 + i, ("Placebo", "Drug")[i % 2], 60.5 + i, 70.25 - i] for i in range(12)]


def workbook(*sheets, merges=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {index + 1}")
        sheet.sheet_state = "hidden" if index in hidden else "visible"
        for line in rows:
            sheet.append(line)
        for cells in merges:
            sheet.merge_cells(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def assert_clean(trial):
    assert [trial.baseline.tolist(), trial.followup.tolist()] == [[person[i] for person in PEOPLE] for i in (2, 3)]
    assert not trial.left_out


@pytest.mark.parametrize("sample", sorted(SELF_CHECK.glob("small*")), ids=lambda path: path.name)
def test_every_format_gives_the_same_trial_whatever_its_extension(sample):
    expected, trial = pd.read_csv(REFERENCE / "synthetic/small.csv"), trial_of(sample.read_bytes())
    assert (trial.arms, trial.arm.tolist()) == (("Placebo", "Drug"), (expected.arm == "Drug").tolist())
    assert trial.baseline == pytest.approx(expected.pre, rel=1e-14)
    assert trial.followup == pytest.approx(expected.post, rel=1e-14)


@pytest.mark.parametrize(
    "rows",
    [
        [["Weight study"], ["Sample size", 12], [], HEADER, *PEOPLE],
        [
            [],
            [None, *HEADER],
            *([None, *person] for person in PEOPLE[:5]),
            [],
            *([None, *person] for person in PEOPLE[5:]),
        ],
        [HEADER, [None, None, "kg", "kg"], *PEOPLE],
        [HEADER, ["Patient number", "Allocation", "Weight before", "Weight after"], *PEOPLE],
        [[None, None, "Weight"], HEADER, *PEOPLE],
        [
            HEADER,
            *PEOPLE,
            [],
            ["Mean", "Drug", 1, 2],
            ["SD", "Drug", 3, 4],
            ["N", None, 12, 12],
            ["Checked by the nurse"],
        ],
        [HEADER, *PEOPLE[:6], ["Subtotal", "Placebo", 1, 2], HEADER, *PEOPLE[6:], [None, "Average", 1, 2]],
        [HEADER, *([i, arm, str(pre).replace(".", ","), f" {post} "] for i, arm, pre, post in PEOPLE)],
        [[*HEADER, None, "note", "note"], *([*person, "x", "y", "z"] for person in PEOPLE)],
    ],
)
def test_untidy_sheets(rows):
    assert_clean(trial_of(workbook(rows)))


def test_merged_headers_are_joined():
    rows = [
        ["id", "arm", "Weight", None, "Pulse"],
        [None, None, "pre", "post", "pre", "post"],
        *([*p, 1, 2] for p in PEOPLE),
    ]
    content = workbook(rows, merges=["A1:A2", "B1:B2", "C1:D1", "E1:F1"])
    assert table_of(content).names == ["id", "arm", "Weight pre", "Weight post", "Pulse pre", "Pulse post"]
    assert_clean(trial_of(content, settings_for(Outcome("Weight pre", "Weight post"))))
    with pytest.raises(DataError, match="Several columns are headed “pre”"):
        trial_of(content)


def test_visits_numbered_under_a_merged_heading():
    table = table_of(workbook([["id", "arm", "Month"], [None, None, 0, 6], *PEOPLE], merges=["C1:D1"]))
    assert (table.names, len(table.rows)) == (["id", "arm", "Month 0", "Month 6"], 12)


def test_an_arm_merged_down_over_its_people():
    rows = [HEADER, *([i, {100: "Placebo", 106: "Drug"}.get(i), pre, post] for i, _, pre, post in PEOPLE)]
    assert trial_of(workbook(rows, merges=["B2:B7", "B8:B13"])).arm.tolist() == [False] * 6 + [True] * 6


@pytest.mark.parametrize("first", [[100, "Placebo", "<60", "<60"], ["P01", "Placebo", "n/a", "refused"]])
def test_a_first_person_with_words_for_values_is_not_a_heading(first):
    table = table_of(workbook([HEADER, first, *PEOPLE[1:]]))
    assert (table.names, len(table.rows)) == (HEADER, 12)


def test_labels_that_look_like_summaries_are_people():
    names = [f"Person {letter}" for letter in "ABCDEFGHIJ"] + ["SD", "Kim"]
    assert_clean(
        trial_of(workbook([HEADER, *([name, *person[1:]] for name, person in zip(names, PEOPLE, strict=True))]))
    )
    knees = [HEADER[1:], *([{"Drug": "Total knee"}.get(arm, arm), pre, post] for _, arm, pre, post in PEOPLE)]
    assert_clean(trial_of(workbook(knees)))


def test_with_no_header_the_first_person_is_kept():
    table = table_of(workbook(PEOPLE))
    assert (table.names[0], len(table.rows)) == ("Column A", 12)


def test_the_header_row_can_be_overruled():
    assert table_of(workbook([HEADER, *PEOPLE]), header_row=0).rows.tolist() == list(range(1, 14))
    assert table_of(workbook([HEADER, ["a", "b", "c", "d"], *PEOPLE]), header_row=2).names == list("abcd")


def test_the_sheet_is_guessed():
    codebook = [["Variable", "Meaning"], *([f"v{i}", "text"] for i in range(40))]
    content = workbook([["Read me"]], codebook, [HEADER, *PEOPLE], [HEADER, *PEOPLE * 2], hidden=[3])
    assert table_of(content).source.reading.sheet == "Sheet 3"
    larger = [list("wxyz"), *([i, i, i, i] for i in range(99))]
    assert read_table(workbook(larger, [HEADER, *PEOPLE]), "x", expected=HEADER).source.reading.sheet == "Sheet 2"


def test_two_sheets_that_could_be_the_trial_are_a_question():
    content = workbook([HEADER, *PEOPLE[:8]], [HEADER, *PEOPLE])
    with pytest.raises(DataError, match=r"“Sheet 1” and “Sheet 2”.*--sheet"):
        trial_of(content)
    assert_clean(trial_of(content, reading=ReadOptions(sheet="sheet 2")))


@pytest.mark.parametrize(
    ("cell", "words"),
    [("=VLOOKUP(A2,F:G,2)", "no saved result"), (datetime.date(2024, 5, 1), "2024-05-01"), (True, "TRUE")],
)
def test_cells_that_are_no_measurement_stop_the_analysis(cell, words):
    with pytest.raises(DataError, match=words):
        trial_of(workbook([HEADER, [100, "Placebo", 60, cell], *PEOPLE[1:]]))


@pytest.mark.parametrize("name", ["error-cell.xlsx", "error-cell.xls", "error-cell.ods"])
def test_error_cells_are_missing_and_reported(name):
    trial = trial_of(REFERENCE / "messy" / name)
    assert np.isnan(trial.followup).sum() == 1
    assert "#DIV/0!" in notes_of(trial)


def test_ods_repeats_and_merges():
    def cell(value, extra=""):
        kind = f'o:value-type="float" o:value="{value}"' if isinstance(value, int) else 'o:value-type="string"'
        return f"<t:table-cell {kind} {extra}><x:p>{value}</x:p></t:table-cell>"

    rows = [
        ("", "".join(map(cell, HEADER[1:]))),
        ('t:number-rows-repeated="2"', cell("Placebo") + cell(5, 't:number-columns-repeated="2"')),
        ('t:number-rows-repeated="3"', "<t:table-cell/>"),
        ("", cell("Drug", 't:number-rows-spanned="2"') + cell(1) + cell(2)),
        ("", "<t:covered-table-cell/>" + cell(3) + cell(4)),
        ('t:number-rows-repeated="1048000"', '<t:table-cell t:number-columns-repeated="16384"/>'),
    ]
    spaces = " ".join(
        f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for p, n in zip("tox", ("table", "office", "text"), strict=True)
    )
    output = io.BytesIO()
    with ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "")
        body = "".join(f"<t:table-row {repeats}>{cells}</t:table-row>" for repeats, cells in rows)
        archive.writestr("content.xml", f'<o:d {spaces}><t:table t:name="A">{body}</t:table></o:d>')
    trial = trial_of(output.getvalue())
    assert (trial.rows.tolist(), trial.followup.tolist(), trial.arm.sum()) == ([2, 3, 7, 8], [5, 5, 2, 4], 2)


def test_spss_labels_and_missing_ranges(tmp_path):
    frame = pd.DataFrame({"arm": [1, 2, 1, 2, 9], "pre": [0, 10, 4, 5, 6], "post": [1, 2, 997, 999, 3]})
    labels = {"arm": {1: "Placebo", 2: "Drug", 9: "Unknown"}, "pre": {0: "No pain", 10: "Worst pain"}}
    ranges = {"post": [{"lo": 990, "hi": 999}], "arm": [9]}
    pyreadstat.write_sav(frame, tmp_path / "x.sav", variable_value_labels=labels, missing_ranges=ranges)
    for control in ("Placebo", "1"):
        trial = trial_of(tmp_path / "x.sav", control=control)
        assert (trial.arms, trial.baseline.tolist()) == (("Placebo", "Drug"), [0, 10, 4, 5])
        np.testing.assert_array_equal(trial.followup, [1, 2, np.nan, np.nan])


def test_stata_extended_missing_values(tmp_path):
    frame = pd.DataFrame({"arm": ["Placebo", "Drug"] * 2, "pre": [1.0, 2, 3, 4], "post": [1.0, 2.0, "a", 4.0]})
    pyreadstat.write_dta(frame, tmp_path / "x.dta", missing_user_values={"post": ["a"]})
    np.testing.assert_array_equal(trial_of(tmp_path / "x.dta").followup, [1, 2, np.nan, 4])


@pytest.mark.parametrize(
    ("name", "rows", "arm", "baseline"),
    [
        ("acupuncture.xls", 401, "group", "pk1"),
        ("tlc.dta", 100, "trt", "y0"),
        ("bdi.sav", 314, "group", "sumbdi0"),
        ("DBP.sav", 1092, "treat", "dbpbase"),
        ("messy_uc.xlsx", 30, "treatment", "start_mes"),
    ],
)
def test_files_as_their_owners_saved_them(name, rows, arm, baseline):
    table = table_of(outside(f"files/{name}"))
    found = describe(table, Settings())
    assert (len(table.rows), found.arm, found.measures[0].baseline) == (rows, arm, baseline)
    roles = Roles(arm, found.arms[0].label, (found.arms[1].label,), found.layout.id, found.layout.time)
    assert len(build_trials(table, Settings(roles=roles, outcomes=(found.measures[0].outcome(),)))[0].arm) >= 20
