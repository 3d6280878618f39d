"""Rows and values that were never observed: each question, answered in the window."""

import pandas as pd
import pytest

from prepost_gui.state import work
from support import REFERENCE
from unobserved import DROPOUTS, assert_as_meant, complete, marked

MISREADS = REFERENCE / "misreads"


def analysis(person):
    return person.window.session.findings.analyses[0]


def show(person, path):
    person.drop(path)
    if person.window.session.describing:
        person.click("Show results")


def saved(frame, folder):
    frame.to_csv(folder / "trial.csv", index=False)
    return folder / "trial.csv"


def test_carried_values_are_set_aside_or_kept(person):
    show(person, MISREADS / "carried-rows.csv")
    person.click("Use the filled-in values too")
    assert "Use only observed values" not in [each.accessibleName() for each in person.visible()]
    person.menu("Undo change")
    person.click("Use only observed values")
    assert analysis(person).primary.estimate == pytest.approx(-4.0815, abs=1e-4)
    person.tab("Data")
    assert "Left out: carried forward or filled in (7 rows)" in person.reads()


def test_previews_are_left_out(person, tmp_path):
    show(person, saved(complete().assign(Status=["Survey Preview"] * 2 + ["IP Address"] * 48), tmp_path))
    assert_as_meant(analysis(person), complete())
    person.click("Leave out the previews")
    assert_as_meant(analysis(person), complete()[2:])


def test_struck_rows_are_left_out(person, tmp_path, monkeypatch):
    read = work.open_data
    monkeypatch.setattr(work, "open_data", lambda *given: marked(read(*given), "struck", id=DROPOUTS))
    show(person, saved(complete(), tmp_path))
    person.click("Leave out what is struck through")
    assert_as_meant(analysis(person), complete().drop(index=DROPOUTS))


def test_a_total_of_blanks_becomes_missing(person):
    show(person, MISREADS / "total-of-blanks.xlsx")
    person.click("Treat these zeros as missing")
    assert analysis(person).primary.estimate == pytest.approx(-0.7564, abs=1e-4)


def test_a_form_that_was_never_filled_in_becomes_missing(person, tmp_path):
    frame = complete().assign(followup_complete=2)
    frame.loc[DROPOUTS, ["post", "followup_complete"]] = 0
    show(person, saved(frame, tmp_path))
    person.click("Treat these zeros as missing")
    assert_as_meant(analysis(person), complete().drop(index=DROPOUTS))


def test_of_imputations_that_do_not_match_one_is_chosen(person, tmp_path):
    copies = [complete().assign(_Imputation_=1), complete()[1:].assign(_Imputation_=2)]
    show(person, saved(pd.concat(copies).drop(columns="id"), tmp_path))
    person.click("Use the first copy")
    assert_as_meant(analysis(person), complete())
