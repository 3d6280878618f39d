"""Measurements that are no plain numbers, and codes that only look like measurements."""

import numpy as np
import pandas as pd
import pytest

from answering import answered, built, question_of
from prepost_core import SettingsError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import Recipe
from prepost_core.model.settings.roles import Conversion
from support import notes_of, random_trial, run, settings_for


def trial_text(post, pre=None):
    rows = zip(["Placebo", "Drug"] * 50, pre or post, post, strict=False)
    return "\n".join(["arm;pre;post", *map(";".join, rows)])


@pytest.mark.parametrize(
    ("cells", "answers", "values"),
    [
        (["00:06:57", "0:00:59.5", "00:10:00"], [], [417, 59.5, 600]),
        (["6:57", "12:00", "0:30"], ["Minutes and seconds"], [417, 720, 30]),
        (["6:57", "12:00", "0:30"], ["Hours and minutes"], [417, 720, 30]),
        (["59:30", "1:02:30", "0:45"], ["In minutes"], [59.5, 62.5, 0.75]),
        (["1h 30min", "45 s", "2m30s", "6'57\"", "2 min"], ["In seconds"], [5400, 45, 150, 417, 120]),
        (["148/88", "120 / 80 mmHg", "n/a"], ["Systolic"], [148, 120, np.nan]),
        (["148/88", "120 / 80 mmHg", "n/a"], ["Diastolic"], [88, 80, np.nan]),
        (["8.1%", "7.5", "9"], ["It is 8.1"], [8.1, 7.5, 9]),
        (["8,1%", "0,075", "0,09"], ["It is 0.081"], [0.081, 0.075, 0.09]),
        (["8.1%", "7%", "9%"], [], [8.1, 7, 9]),
        (["None", "mild", "Severe", "Mild"], ["Use these"], [0, 1, 3, 1]),
        (["Agree", "Strongly disagree", "Neutral", "Agree"], ["Use these"], [4, 1, 3, 4]),
        (["II", "IV", "I", "II"], ["Use these"], [2, 4, 1, 2]),
        (["1 Never", "3", "2", "4", "5 Always"], ["Use these"], [1, 3, 2, 4, 5]),
        (["nie", "oft", "nie"], ["Use these"], [0, 3, 0]),
        (["1 - Calm", "Tense (3)", "1 - Calm"], ["Use these"], [1, 3, 1]),
    ],
)
def test_one_answer_settles_the_baseline_and_the_follow_up(cells, answers, values):
    trial = answered(trial_text(cells), settings_for(), *answers)
    np.testing.assert_array_equal([trial.baseline, trial.followup], [values, values])
    assert "“post”" in notes_of(trial)


def test_percentages_at_one_visit_beside_fractions_at_another():
    content = trial_text(["0.081", "0.07", "0.09"], ["8.3%", "7.5%", "9%"])
    assert answered(content, settings_for(), "It is 0.083").baseline.tolist() == [0.083, 0.075, 0.09]


def test_a_plain_number_among_durations_is_not_guessed_at():
    settings = settings_for(conversions=(Conversion("seconds"),))
    assert "“6.57” is not a number" in question_of(trial_text(["6:57", "7:10", "6.57"]), settings).text


def test_both_halves_of_a_blood_pressure_have_columns():
    content = trial_text(["148/88", "120/80", "131/75", "140/90"])
    assert built(content, settings_for(Outcome("pre (diastolic)", "post (diastolic)"))).followup.tolist() == [
        88,
        80,
        75,
        90,
    ]


def test_words_on_no_known_scale_are_scored_by_the_user():
    content = trial_text(["kalm", "onrustig", "weet niet", "kalm"])
    question = question_of(content, settings_for())
    assert (question.answers, question.scoring.sizes) == ((), (4, 2, 2))
    settings = question.scoring.answer((("kalm", 0), ("onrustig", 2), ("weet niet", None))).apply(settings_for())
    trial = built(content, settings)
    np.testing.assert_array_equal(trial.followup, [0, 2, np.nan, 0])
    assert "“kalm” 0, “onrustig” 2 and “weet niet” as missing" in notes_of(trial)


USUAL = [f"{50 + index * 7 % 11}.5" for index in range(20)]


@pytest.mark.parametrize(
    ("cells", "codes"),
    [
        (["-95", "-96", "-97", "-98", "-99"], "-99, -98, -97, -96 or -95"),
        (["-95"], "-95"),
        (["-1", "-2", "-3"], "-3, -2 or -1"),
        (["995", "996", "999"], "995, 996 or 999"),
        (["999.900024414062", "999.90002"], "999.9"),
    ],
)
def test_a_family_of_codes_is_one_warning(cells, codes):
    content = trial_text(USUAL + cells, USUAL * 2)
    assert f" {codes}, which look" in notes_of(built(content, settings_for()))
    declared = settings_for(missing_codes=tuple(codes.replace(" or ", ", ").split(", ")))
    assert np.isnan(built(content, declared).followup).sum() == len(cells)


def test_a_high_value_in_the_nineties_is_no_code():
    assert not notes_of(built(trial_text([*USUAL, "96"], USUAL * 2), settings_for()))


def test_python_takes_the_same_answers():
    frame = random_trial(1).round()
    expected = run(frame).primary.estimate
    timed = frame.assign(post=pd.to_timedelta(frame.post + 3600, unit="s"))
    assert run(timed, read_as="seconds").primary.estimate == pytest.approx(expected)
    assert run(timed, read_as={"post": "minutes"}).primary.estimate == pytest.approx(expected / 60)
    words = frame.assign(post=np.where(frame.post > 90, "high", "low"))
    scored = run(words, scores={"low": 0, "high": 1}).primary.estimate
    assert scored == pytest.approx(run(frame.assign(post=1.0 * (frame.post > 90))).primary.estimate)
    blocks = frame.assign(arm=frame.arm.where(frame.arm != frame.arm.shift()))
    assert run(blocks, assume="fill-down").primary.estimate == pytest.approx(expected)
    for wrong in ({"assume": "anything"}, {"read_as": "furlongs"}, {"scores": {"low": "x"}}):
        with pytest.raises(SettingsError):
            run(frame, **wrong)


def test_none_throughout_a_visit_is_scored_with_the_other_visits():
    content = trial_text(["None"] * 4, ["Mild", "Severe"] * 2)
    assert answered(content, settings_for(), "Use these").followup.tolist() == [0] * 4


def test_one_answer_scores_every_item_of_a_total():
    rows = (f"{arm},Never,Often,Always,{last}" for arm in ("Placebo", "Drug") for last in ("Rarely", "Never"))
    content = "\n".join(["arm,a0,b0,a1,b1", *rows, "Drug,Often,Never,Never,Never"])
    settings = settings_for(recipes=(Recipe("pre", ("a0", "b0")), Recipe("post", ("a1", "b1"))))
    assert answered(content, settings, "Use these").followup.tolist() == [5, 4, 5, 4, 0]


def test_a_choice_for_a_column_that_is_not_there_is_warned_of():
    settings = settings_for(conversions=(Conversion("fraction", "psot"),))
    assert "There is no column “psot”" in notes_of(built(trial_text(["8%", "7%", "9%"]), settings))
