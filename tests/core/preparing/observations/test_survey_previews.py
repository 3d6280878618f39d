"""A survey's previews and tests. The expected trial is that of the real responses."""

import pandas as pd
import pytest

from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.filters import Filter
from support import notes_of
from unobserved import LONG, analysed, assert_as_meant, complete, lengthened, statuses, table_from


def with_previews(name="Status", real="IP Address", preview="Survey Preview"):
    previews = pd.DataFrame({"id": [1, 2, 3], "arm": ["Drug", "Drug", "Placebo"], "pre": [70, 80, 90], "post": 75})
    both = pd.concat([previews.assign(**{name: preview}), complete().assign(**{name: real})], ignore_index=True)
    return both.assign(UserLanguage="EN")


@pytest.mark.parametrize(
    ("name", "real", "preview"),
    [
        ("Status", "IP Address", "Survey Preview"),
        ("Status", "Offline", "Spam"),
        ("Status", 0, 1),
        ("Status", 16, 2),
        ("Response Type", "IP Address", "Survey Test"),
        ("Status", "IP-Adresse", "Umfragevorschau"),
        ("DistributionChannel", "anonymous", "preview"),
        ("Distribution Channel", "email", "test"),
        ("Is Test Data", 0, 1),
        ("test_record", "", "yes"),
        ("MODE", "interview", "pretest"),
    ],
)
def test_the_numbers_stay_until_the_previews_are_left_out(name, real, preview):
    frame = with_previews(name, real, preview)
    asked, skipped = analysed(frame), analysed(frame, "skip-previews")
    assert_as_meant(asked, frame)
    assert f"3 rows were marked in “{name}”" in notes_of(asked.trial)
    assert "--assume skip-previews or --assume keep-previews" in notes_of(asked.trial)
    assert_as_meant(skipped, complete())
    assert (skipped.trial.excluded, skipped.trial.left_out) == ((), ())
    assert skipped.trial.preparation[0].endswith("and were left out.")


def test_once_they_are_kept_the_report_says_so_and_asks_no_more():
    trial = analysed(with_previews(), "keep-previews").trial
    assert (trial.size, [note.kind for note in trial.notes]) == (53, ["data"])
    assert trial.preparation[0].endswith("and were analysed as they stand.")


@pytest.mark.parametrize(
    "frame",
    [
        with_previews("Status", 0, 1).drop(columns="UserLanguage"),
        with_previews("test", 0, 1),
        with_previews("test_data", 17.5, 1),
        with_previews("mode", "online", "pretest"),
    ],
)
def test_other_columns_of_such_names_are_quiet(frame):
    assert analysed(frame).trial.notes == ()


@pytest.mark.parametrize("answers", [(), ("skip-previews",)])
def test_previews_that_a_filter_removes_are_left_to_it(answers):
    trial = analysed(with_previews(), *answers, filters=(Filter("Status", ("Survey Preview",), keep=False),)).trial
    assert trial.size == 50
    assert "marked in" not in notes_of(trial)


def test_previews_with_no_arm_are_not_asked_about():
    frame = with_previews()
    frame.loc[:2, "arm"] = ""
    assert "marked in" not in notes_of(analysed(frame).trial)


def test_the_result_for_everyone_has_no_previews():
    frame = with_previews().assign(pp=["N"] + ["Y"] * 47 + ["N"] * 5)
    analysis = analysed(frame, "skip-previews", filters=(Filter("pp", ("Y",)),))
    assert analysis.trial.removed_by_choice == 5
    assert_as_meant(analysis.everyone, complete())


def test_a_refusal_that_they_cause_offers_to_leave_them_out():
    frame = lengthened(with_previews())
    frame["id"] = frame.id.where(frame.id > 3)
    with pytest.raises(QuestionError, match=r"has no ID.*“Status”.*--assume skip-previews"):
        analysed(frame, **LONG)
    assert_as_meant(analysed(frame, "skip-previews", **LONG), complete())


def test_nothing_but_previews_is_refused():
    with pytest.raises(DataError, match="Every row was marked in “Status”"):
        analysed(with_previews(real="Survey Test"), "skip-previews")


def test_the_data_tab_says_why():
    said = statuses(table_from(with_previews()), "skip-previews")
    assert said[:3] == ["Left out: a survey preview or test"] * 3
    assert all(text.startswith("Analysed") for text in said[3:])
