"""A column of two values becomes 1 for the event and 0 for the other."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from prepost_core.cells.review import Mark, Review
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import Recipe
from prepost_core.model.settings.roles import Conversion, Correction
from prepost_core.preparing.trial_builder import build_trials
from support import notes_of, settings_for, table_of, trial_of

ARMS = ["Placebo"] * 3 + ["Drug"] * 3
NAN = np.nan


def text_of(**columns):
    values = {name: cells.split(",") for name, cells in columns.items()}
    return pd.DataFrame({"id": range(1, 7), "arm": ARMS, **values}).to_csv(index=False)


def yes_no(event, baseline=None, visits=(), **roles):
    return settings_for(Outcome(baseline, "post", event=event, visits=visits), **roles)


def assert_same(values, expected):
    np.testing.assert_array_equal(values, expected)


def warnings_of(trial):
    return [note.text for note in trial.notes if note.kind == "warning"]


@pytest.mark.parametrize(
    ("cells", "named", "shown"),
    [
        ("Yes,No,,No,Yes,Yes", "Yes", "Yes"),
        ("Yes,no,NA,NO , yes.,Yes", " YES", "Yes"),
        ("1,0,,0,1.0,1", "1", "1"),
        ("0,1,,1,0,0", "0", "0"),
        ("2,1,,1,2,2", "2.0", "2"),
        ("TRUE,FALSE,,FALSE,TRUE,TRUE", "true", "TRUE"),
        ("TRUE,FALSE,,FALSE,TRUE,TRUE", "1", "TRUE"),
        ("1,0,,0,1,1", "TRUE", "1"),
        ("+,-,,-,+,+", "+", "+"),
        ("Infection,None,,None,Infection,Infection", "infection", "Infection"),
        ("Withdrew,Completed,,Completed,Withdrew,Withdrew", "Withdrew", "Withdrew"),
    ],
)
def test_the_event_is_one_and_the_other_value_zero(cells, named, shown):
    trial = trial_of(text_of(post=cells), yes_no(named))
    assert_same(trial.followup, [1, 0, NAN, 0, 1, 1])
    assert (trial.event.value, trial.event.at_baseline) == (shown, False)
    assert not warnings_of(trial)


@pytest.mark.parametrize(
    ("baseline", "expected", "is_yes_no"),
    [
        ("no,yes,No,,No,Yes", [0, 1, 0, NAN, 0, 1], True),
        ("No,No,No,No,No,No", [0] * 6, True),
        ("Yes,Yes,Yes,Yes,Yes,Yes", [1] * 6, True),
        ("140,150,1,0,160,155", [140, 150, 1, 0, 160, 155], False),
    ],
)
def test_a_baseline_in_the_same_two_values_is_coded_alike_and_a_number_stays_one(baseline, expected, is_yes_no):
    trial = trial_of(text_of(pre=baseline, post="Yes,No,No,No,Yes,Yes"), yes_no("Yes", "pre"))
    assert_same(trial.baseline, expected)
    assert trial.event.at_baseline is is_yes_no
    assert not warnings_of(trial)


def test_a_count_at_baseline_stays_a_number_beside_a_follow_up_of_zero_and_one():
    trial = trial_of(text_of(pre="0,1,2,0,3,1", post="0,1,1,1,0,0"), yes_no("0", "pre"))
    assert_same(trial.baseline, [0, 1, 2, 0, 3, 1])
    assert not trial.event.at_baseline


def long_text(values):
    visits = pd.DataFrame({"id": np.repeat(range(1, 7), 2), "arm": np.repeat(ARMS, 2), "visit": ["pre", "post"] * 6})
    return visits.assign(ill=values.split(","), weight=np.repeat([70, 81, 64, 90, 77, 68], 2)).to_csv(index=False)


@pytest.mark.parametrize(
    ("baseline", "expected"), [("pre", [1, 1, 0, 1, 0, 1]), ("weight", [70, 81, 64, 90, 77, 68]), (None, [NAN] * 6)]
)
def test_a_long_file_is_read_alike(baseline, expected):
    settings = settings_for(Outcome(baseline, "post", "ill", event="y"), id="id", time="visit")
    trial = trial_of(long_text("Y,Y,Y,N,N,,Y,N,N,N,Y,Y"), settings)
    assert_same(trial.followup, [1, 0, NAN, 0, 0, 1])
    assert_same(trial.baseline, expected)
    assert trial.event.at_baseline is (baseline == "pre")


def test_two_answers_at_one_visit_are_never_averaged():
    settings = settings_for(Outcome("pre", "post", "ill", event="Y"), id="id", time="visit", assumptions=("average",))
    with pytest.raises(QuestionError, match="“1” has two different values"):
        trial_of(long_text("Y,Y,Y,N,N,,Y,N,N,N,Y,Y") + "1,Placebo,post,N,70\n", settings)


@pytest.mark.parametrize("named", ["Healed", "2"])
@pytest.mark.parametrize(("write", "name"), [(pyreadstat.write_sav, "t.sav"), (pyreadstat.write_dta, "t.dta")])
def test_a_labelled_value_is_named_by_its_label_or_its_code(tmp_path, write, name, named):
    frame = pd.DataFrame({"arm": ARMS, "pre": [1, 1, 1, 2, 1, 1], "mid": [1] * 6, "post": [2, 1, 2, 1, 2, 2]})
    frame["late"] = 3 - frame.post
    labels = {"post": {1: "Open", 2: "Healed"}, "late": {2: "Open", 1: "Healed"}}
    write(frame, str(tmp_path / name), variable_value_labels=labels)
    trial = trial_of(tmp_path / name, yes_no(named, "pre", ("mid", "post", "late")))
    assert trial.event.value == "Healed"
    assert_same(trial.baseline, [0, 0, 0, 1, 0, 0])
    assert_same(trial.followups, [[0] * 6, [1, 0, 1, 0, 1, 1], [1, 0, 1, 0, 1, 1]])


def test_missing_codes_and_corrections_apply():
    settings = yes_no("1", missing_codes=("9",), corrections=(Correction(3, "post", "11", "1"),))
    trial = trial_of(text_of(post="0,11,9,0,1,1"), settings)
    assert_same(trial.followup, [0, 1, NAN, 0, 1, 1])
    assert "1 cell with a declared missing code" in notes_of(trial)


def test_a_built_column_and_scored_words_can_be_yes_no():
    built = yes_no("1", recipes=(Recipe("post", ("a", "b")),))
    assert_same(trial_of(text_of(a="0,1,0,0,,0", b="0,0,1,0,0,1"), built).followup, [0, 1, 1, 0, NAN, 1])
    scores = Conversion("scores", scores=(("mild", 0), ("moderate", 0), ("severe", 1)))
    scored = trial_of(text_of(post="mild,severe,moderate,mild,mild,severe"), yes_no("1", conversions=(scores,)))
    assert_same(scored.followup, [0, 1, 0, 0, 0, 1])


@pytest.mark.parametrize(("cell", "named"), [("No", "Yes"), ("0", "1"), ("FALSE", "TRUE"), ("-", "+"), ("nein", "ja")])
def test_a_harm_that_plainly_never_occurred_is_all_zeros(cell, named):
    assert_same(trial_of(text_of(post=",".join([cell] * 6)), yes_no(named)).followup, [0] * 6)


def test_an_event_that_only_the_baseline_holds_is_known_from_there():
    trial = trial_of(text_of(pre="Ill,Ill,Ill,Ill,Ill,Ill", post="Well,Well,Well,Well,Well,Well"), yes_no("ill", "pre"))
    assert_same([trial.baseline, trial.followup], [[1] * 6, [0] * 6])


@pytest.mark.parametrize(
    ("cells", "named", "listing"),
    [
        ("Yes,No,No,No,Yes,Yes", "Yse", "“No” and “Yes”"),
        ("No,No,No,No,No,No", "Yse", "“No”"),
        ("0,1,0,1,0,1", "Yes", "“0” and “1”"),
    ],
)
def test_a_mistyped_event_is_refused_with_the_values(cells, named, listing):
    with pytest.raises(DataError, match=f"“{named}” was named as the event, but “post” holds {listing}"):
        trial_of(text_of(post=cells), yes_no(named))


def test_a_third_value_is_named_with_its_rows_and_each_remedy_settles_it():
    table, settings, review = table_of(text_of(post="Yes,Maybe,No,maybe,Yes,Maybe")), yes_no("Yes"), Review()
    with pytest.raises(QuestionError, match=r"rows 3, 5 and 7 hold “Maybe”.*--missing-code-in Maybe post") as raised:
        build_trials(table, settings, review)
    assert np.flatnonzero(review.marks["post"] == Mark.THIRD_VALUE).tolist() == [1, 3, 5]
    for answer, value in zip(raised.value.question.answers, (NAN, 1, 0), strict=True):
        assert_same(build_trials(table, answer.apply(settings))[0].followup, [1, value, 0, value, 1, value])


def test_a_third_value_at_baseline_or_at_another_visit_is_refused_too():
    with pytest.raises(QuestionError, match=r"Column “pre” .* row 4 holds “Nope”"):
        trial_of(text_of(pre="No,No,Nope,No,No,Yes", post="Yes,No,No,No,Yes,Yes"), yes_no("Yes", "pre"))
    with pytest.raises(QuestionError, match=r"Column “mid” .* hold “N”"):
        trial_of(text_of(mid="N,N,Yes,Yes,Yes,Yes", post="No,No,No,Yes,Yes,Yes"), yes_no("Yes", visits=("mid", "post")))


def test_a_measurement_with_an_event_is_sent_to_a_responder_rule():
    with pytest.raises(QuestionError, match=r"more than two values.*--responder") as raised:
        trial_of(text_of(post="1,2,3,4,5,6"), yes_no("1"))
    assert not raised.value.question.answers


@pytest.mark.parametrize(("other", "words"), [("Unknown", "means missing"), ("99", "means missing"), ("Y", "the same")])
def test_another_value_that_hardly_means_no_is_warned_of(other, words):
    trial = trial_of(text_of(post=f"Yes,{other},Yes,{other},Yes,Yes"), yes_no("Yes"))
    assert words in warnings_of(trial)[0]


def test_two_words_with_no_event_are_refused_with_the_flag_and_both_values():
    table, settings = table_of(text_of(post="Well,Ill,Ill,Ill,Well,Well")), yes_no("")
    with pytest.raises(QuestionError, match="--event Ill or --event Well") as raised:
        build_trials(table, settings)
    ill, _, as_number = raised.value.question.answers
    assert_same(build_trials(table, ill.apply(settings))[0].followup, [0, 1, 1, 1, 0, 0])
    with pytest.raises(QuestionError, match="Which score does each have"):
        build_trials(table, as_number.apply(settings))


def test_two_steps_of_a_longer_scale_are_still_scored():
    with pytest.raises(QuestionError, match="Which score does each have"):
        trial_of(text_of(pre="severe,mild,severe,moderate,severe,severe", post="mild,mild,moderate,mild,mild,mild"))


def test_zero_and_one_stay_numbers_unless_they_were_taken_as_yes_no():
    content = text_of(post="0,1,1,0,0,1")
    assert trial_of(content, yes_no("")).event is None
    with pytest.raises(QuestionError, match="“1” or “0”"):
        trial_of(content, settings_for(Outcome(None, "post").with_event("")))


def test_a_carried_none_is_set_aside_like_a_carried_event():
    content = text_of(post="Rash,None,None,Rash,None,Rash", post_imputed="1,1,0,0,0,0")
    assert_same(trial_of(content, yes_no("Rash", assumptions=("skip-carried",))).followup, [NAN, NAN, 0, 1, 0, 1])


def test_a_flag_on_another_measure_is_not_tied_to_answers_that_happen_to_repeat():
    content = text_of(pre="No,No,No,No,Yes,No", post="No,No,No,Yes,No,Yes", weight_imputed="1,1,1,0,0,0")
    assert not warnings_of(trial_of(content, yes_no("Yes", "pre")))


def test_a_graded_baseline_is_scored_without_the_follow_ups_words():
    with pytest.raises(QuestionError) as raised:
        trial_of(text_of(pre="mild,severe,mild,moderate,severe,mild", post="No,No,No,Yes,No,Yes"), yes_no("Yes", "pre"))
    assert [word for word, _ in raised.value.question.scoring.proposed] == ["mild", "moderate", "severe"]
