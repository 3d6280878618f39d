"""Labels and IDs that the file leaves to be understood."""

import numpy as np
import pytest

from answering import answered, built, question_of
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Correction
from support import notes_of, settings_for

PEOPLE = [(i + 1, ("Placebo", "Drug")[i // 4 % 2], "AB"[i // 8], 50.0 + i, 40.0 + i * i % 11) for i in range(16)]
VISITS = "baseline", "week 12"


def text(names, rows):
    return "\n".join([names, *(",".join(map(str, row)) for row in rows)])


def long_rows():
    return [
        [i, arm, visit, value] for i, arm, _, *values in PEOPLE for visit, value in zip(VISITS, values, strict=True)
    ]


def long_text(rows):
    return text("id,arm,visit,y", rows)


def long(id="id", **roles):
    return settings_for(Outcome(*VISITS, "y"), id=id, time="visit", **roles)


def assert_everyone(trial):
    found = zip(np.where(trial.arm, "Drug", "Placebo"), trial.baseline, trial.followup, strict=True)
    assert sorted(found) == sorted((arm, pre, post) for _, arm, _, pre, post in PEOPLE)


IN_BLOCKS = text(
    "id,arm,site,pre,post", ([i, arm * (i % 4 == 1), site * (i % 8 == 1), *rest] for i, arm, site, *rest in PEOPLE)
)


def test_labels_on_the_first_row_of_each_block():
    trial = answered(IN_BLOCKS, settings_for(factors=("site",)), "Yes, fill down")
    assert_everyone(trial)
    assert trial.factors[0].codes.tolist() == [0] * 8 + [1] * 8
    assert "In “arm”, 12 blank cells took the label above" in notes_of(trial)
    assert answered(IN_BLOCKS, settings_for(), "No").size == 4


def test_a_ditto_mark_is_like_a_blank():
    rows = ([i, arm if i % 4 == 1 else "〃", pre, post] for i, arm, _, pre, post in PEOPLE)
    assert_everyone(answered(text("id,arm,pre,post", rows), settings_for(), "Yes, fill down"))


def test_filling_down_follows_a_correction():
    settings = settings_for(assumptions=("fill-down",), corrections=(Correction(2, "arm", "Placebo", "Drug"),))
    trial = built(IN_BLOCKS, settings)
    assert trial.arm.sum() == 12
    assert "no longer" not in notes_of(trial)


def test_a_long_file_with_the_arm_once_for_each_block_or_each_person():
    rows = long_rows()
    by_person = [[i, arm * (visit == "baseline"), visit, y] for i, arm, visit, y in rows]
    assert_everyone(built(long_text(by_person), long()))
    by_block = [[i, arm * (i % 4 == 1), visit, y] for i, arm, visit, y in by_person]
    assert_everyone(answered(long_text(by_block), long(), "Yes, fill down"))


def test_people_who_were_only_screened_raise_no_question():
    rows = (row for i, arm, _, pre, post in PEOPLE for row in ([i, arm, pre, post], [100 + i, "", pre, ""]))
    assert_everyone(built(text("id,arm,pre,post", rows), settings_for()))


@pytest.mark.parametrize("once", [False, True], ids=["arm on each row", "arm on the first"])
def test_ids_that_start_again_in_each_arm(once):
    rows = [
        [(i - 1) % 4 + i // 9 * 4, arm * (visit == "baseline" or not once), visit, y]
        for i, arm, visit, y in long_rows()
    ]
    trial = answered(long_text(rows), long(), "Yes, they are different")
    assert_everyone(trial)
    assert "8 IDs stand for a different person" in notes_of(trial)


@pytest.mark.parametrize("order", [lambda row: row[0], lambda row: row[2]], ids=["by person", "by visit"])
def test_rows_in_order_with_no_id(order):
    content = text("arm,visit,y", (row[1:] for row in sorted(long_rows(), key=order)))
    assert_everyone(answered(content, long(None), "Yes, go by the order"))


def test_with_no_id_a_row_that_is_absent_is_warned_of_or_stops_it():
    rows = [row[1:] for row in long_rows()]
    trial = answered(text("arm,visit,y", rows[:1] + rows[2:]), long(None), "Yes")
    np.testing.assert_array_equal(trial.followup, [np.nan, *(person[4] for person in PEOPLE[1:])])
    assert "1 person lacks a row" in notes_of(trial)
    assert not question_of(text("arm,visit,y", sorted(rows[1:], key=lambda row: row[1])), long(None)).answers


def with_visit(label):
    rows = long_rows()
    rows[1][2] = label
    return long_text(rows)


@pytest.mark.parametrize("label", ["wk 12", "Week-12", "week_12.", "W12", "12 weeks", "week 012"])
def test_another_way_to_write_a_visit_is_that_visit(label):
    trial = built(with_visit(label), long())
    assert_everyone(trial)
    assert f"“{label}” as “week 12”" in notes_of(trial)


@pytest.mark.parametrize("label", ["weeek 12", "wek 12", "week l2", "12"])
def test_a_misspelt_visit_is_a_question(label):
    assert_everyone(answered(with_visit(label), long(), "Yes"))
    assert np.isnan(answered(with_visit(label), long(), "No").followup[0])


@pytest.mark.parametrize("label", ["week 1", "week -12", "week 1.2", "month 12", "unscheduled"])
def test_another_visit_stays_apart(label):
    assert np.isnan(built(with_visit(label), long()).followup[0])


def test_two_labels_that_one_person_has_are_two_visits():
    assert_everyone(built(long_text([*long_rows(), [1, "Placebo", "wk 12", 99]]), long()))


def test_several_readings_at_each_visit_are_averaged_on_request():
    rows = [[*row[:3], row[3] + step, side] for row in long_rows() for step, side in ((-2, "left"), (2, "right"))]
    content = text("id,arm,visit,y,side", rows)
    assert "told apart by “side”" in question_of(content, long()).text
    trial = answered(content, long(), "Average")
    assert_everyone(trial)
    assert "2 readings of “y” at “week 12” were averaged" in notes_of(trial)


def test_readings_on_rows_of_a_wide_file_are_averaged_on_request():
    rows = ([i, arm, pre + step, post - step] for i, arm, _, pre, post in PEOPLE for step in (-1, 0, 1))
    assert_everyone(built(text("id,arm,pre,post", rows), settings_for(assumptions=("average",))))
