"""Rows and values that were never observed: each question, answered in the window."""

import json

import numpy as np
import pandas as pd
import pytest

from support import REFERENCE, saved
from unobserved import DROPOUTS, assert_as_meant, complete

MISREADS = REFERENCE / "misreads"
PITFALLS = {case["name"]: case for case in json.loads((REFERENCE / "pitfalls.json").read_text(encoding="utf-8"))}


def analysis(person):
    return person.window.session.findings.analyses[0]


def test_carried_values_are_set_aside_or_kept(person):
    person.open_to_results(MISREADS / "carried-rows.csv")
    person.click("Use the filled-in values too")
    assert "Use only observed values" not in [each.accessibleName() for each in person.visible()]
    person.menu("Undo change")
    person.click("Use only observed values")
    assert analysis(person).primary.estimate == pytest.approx(-4.0815, abs=1e-4)
    person.tab("Data")
    assert "Left out: carried forward or filled in (7 rows)" in person.reads()


def test_previews_are_left_out(person, tmp_path):
    person.open_to_results(saved(complete().assign(Status=["Survey Preview"] * 2 + ["IP Address"] * 48), tmp_path))
    assert_as_meant(analysis(person), complete())
    person.click("Leave out the previews")
    assert_as_meant(analysis(person), complete()[2:])


@pytest.mark.parametrize("extension", ["xlsx", "ods", "xls"])
@pytest.mark.parametrize(
    ("name", "button"),
    [("struck-rows", "Leave out what is struck through"), ("total-of-blanks", "Treat these zeros as missing")],
)
def test_a_workbook_s_marks_are_asked_about_in_a_study_too(start, tmp_path, name, button, extension):
    person, expected = start(), PITFALLS[name]["near"]
    person.open_to_results((MISREADS if extension == "xlsx" else REFERENCE / "workbooks") / f"{name}.{extension}")
    with person.answering("Only columns in use", tmp_path / "study"):
        person.click("Save study")
    later = start()
    later.drop(tmp_path / "study.prepost")
    for each in (person, later):
        each.click(button)
        primary = analysis(each).primary
        assert primary.estimate == pytest.approx(expected["primary.estimate"][0], abs=1e-4)
        assert primary.se == pytest.approx(expected["primary.se"][0], abs=1e-4)


def test_a_total_with_a_reversed_item_becomes_missing(person, tmp_path):
    items = pd.DataFrame(np.random.default_rng(1).integers(1, 6, (50, 3)), columns=["sleep", "mood", "calm"])
    frame = complete().join(items.drop(index=DROPOUTS))
    frame["post"] = frame[["sleep", "mood"]].sum(axis=1) + 6 - frame.calm.fillna(0)
    frame["pre"] = frame.pre / 8
    person.open_to_results(saved(frame, tmp_path))
    person.click("Treat these totals as missing")
    assert_as_meant(analysis(person), frame.drop(index=DROPOUTS))


def test_a_form_that_was_never_filled_in_becomes_missing(person, tmp_path):
    frame = complete().assign(followup_complete=2)
    frame.loc[DROPOUTS, ["post", "followup_complete"]] = 0
    person.open_to_results(saved(frame, tmp_path))
    person.click("Treat these zeros as missing")
    assert_as_meant(analysis(person), complete().drop(index=DROPOUTS))


def test_of_imputations_that_do_not_match_one_is_chosen(person, tmp_path):
    copies = [complete().assign(_Imputation_=1), complete()[1:].assign(_Imputation_=2)]
    person.open_to_results(saved(pd.concat(copies).drop(columns="id"), tmp_path))
    person.click("Use the first copy")
    assert_as_meant(analysis(person), complete())
