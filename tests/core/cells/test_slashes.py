"""Scores out of a maximum and Persian decimals, which are neither each other nor pressures nor dates."""

import numpy as np
import pytest

from answering import answered, built, question_of
from prepost_core.cells.conversions import convertible
from prepost_core.model.settings.roles import Conversion
from support import notes_of, settings_for, table_of


def trial_text(post, pre=None):
    rows = zip(["Placebo", "Drug"] * 50, pre or post, post, strict=False)
    return "\n".join(["id;arm;pre;post", *(";".join((str(number), *row)) for number, row in enumerate(rows, 1))])


@pytest.mark.parametrize(
    ("cells", "values", "said"),
    [
        (["8 / 20", "11 / 20", "7,5 / 20", "9"], [8, 11, 7.5, 9], "out of 20"),
        (["8/20", "14/20", "0/20", "n/a"], [8, 14, 0, np.nan], "out of 20"),
        (["8 out of 20", "9 Out Of 20", "3 sur 20"], [8, 9, 3], "out of 20"),
        (["3/10", "7/10", "10/10"], [3, 7, 10], "out of 10"),
        (["85/100", "45/100", "60/100"], [85, 45, 60], "out of 100"),
        (["۸/۲۰", "۱۷/۲۰", "۱۲/۲۰"], [8, 17, 12], "out of 20"),
        (["۱۱/۶", "۹/۰", "۱۴", "-۲/۰۵"], [11.6, 9, 14, -2.05], "decimal mark"),
        (["٧٢/٢٥", "٦٤/٨٠", "٧٠/٠٥"], [72.25, 64.8, 70.05], "decimal mark"),
        (["۱۱/۵", "۱۲/۵", "۳/۵"], [11.5, 12.5, 3.5], "decimal mark"),
        (["۰/۴۵", "۰/۵۱", "۰/۳۸", "۰/۶۲", "۰/۷۷"], [0.45, 0.51, 0.38, 0.62, 0.77], "decimal mark"),
        (["۱۱٫۶", "۱٫۲۳۴", "۹،۵"], [11.6, 1.234, 9.5], ""),
    ],
)
def test_the_only_reading_is_taken(cells, values, said):
    trial = built(trial_text(cells), settings_for())
    np.testing.assert_array_equal(trial.followup, values)
    assert said in notes_of(trial)


@pytest.mark.parametrize(
    ("cells", "answer", "values"),
    [
        (["8/20", "10/25", "15/20"], "The first number", [8, 10, 15]),
        (["8/20", "10/25", "15/20"], "As a percentage", [40, 40, 75]),
        (["8/20", "11/20", "3/20"], "The first number", [8, 11, 3]),
        (["11/6", "14/7", "9/0", "12"], "The slash is", [11.6, 14.7, 9, 12]),
        (["۲/۵", "۳/۵", "۱/۵"], "The slash is", [2.5, 3.5, 1.5]),
        (["۲/۵", "۳/۵", "۱/۵"], "The first number", [2, 3, 1]),
        (["۱۲۰/۸۰", "۱۴۸/۸۸", "۱۳۵/۷۵"], "Systolic", [120, 148, 135]),
        (["۷۲/۲۵", "۸۰/۵۰", "۶۶/۳۵"], "The slash is", [72.25, 80.5, 66.35]),
    ],
)
def test_one_answer_settles_what_has_two_readings(cells, answer, values):
    assert "--read-as" in question_of(trial_text(cells), settings_for()).command_line
    trial = answered(trial_text(cells), settings_for(), answer)
    assert [trial.baseline.tolist(), trial.followup.tolist()] == [values, values]


def test_a_maximum_that_changes_between_visits_is_asked_about():
    content = trial_text(["20 / 25", "10 / 25", "5 / 25"], ["10 / 20", "15 / 20", "4 / 20"])
    trial = answered(content, settings_for(), "As a percentage")
    assert [trial.baseline.tolist(), trial.followup.tolist()] == [[50, 75, 20], [80, 40, 20]]


SCORES = [f"{score}/20" for score in range(5, 20)]


@pytest.mark.parametrize(
    "cells",
    [
        [*SCORES, "25/20"],
        [*SCORES, "45524"],
        [*SCORES, "2024-08-20"],
        ["1", "2", "3", "1/2"],
        ["3/2020", "11/2020", "5/2020"],
    ],
)
def test_a_slip_or_a_date_is_to_be_corrected(cells):
    assert "is not a number" in question_of(trial_text(cells), settings_for()).text


@pytest.mark.parametrize(
    ("cells", "offered"), [(SCORES, True), (["۱۱/۶", "۹/۰", "۱۴/۲"], True), (["12/05", "03/11", "25/7"], False)]
)
def test_scores_and_decimals_may_be_outcomes_but_dates_may_not(cells, offered):
    assert convertible(table_of(trial_text(cells)).column("post")) is offered


def test_pressures_in_centimetres_are_not_taken_for_decimals():
    assert "How should" in question_of(trial_text(["۱۲/۸", "۱۴/۹", "۱۱/۷", "۱۶/۱۰"]), settings_for()).text


def test_a_plain_score_may_be_the_highest_when_the_first_number_was_asked_for():
    settings = settings_for(conversions=(Conversion("numerator"),))
    assert built(trial_text(["8/20", "11/20", "9/20", "18"] * 3), settings).followup[:4].tolist() == [8, 11, 9, 18]
