"""Rows and values that are struck through. The expected trial is that of a file without them."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.filters import Filter
from prepost_core.model.trial import Excluded
from support import notes_of
from unobserved import (
    DROPOUTS,
    LONG,
    analysed,
    assert_as_meant,
    complete,
    lengthened,
    marked,
    statuses,
    table_from,
    with_dropouts,
)

GONE = (Excluded("struck through in the file", (3, 3)),)


def struck(frame, rows, columns=None):
    return marked(table_from(frame), "struck", **dict.fromkeys(columns or frame.columns, rows))


@pytest.mark.parametrize(
    "table",
    [
        struck(complete(), DROPOUTS),
        struck(complete(), DROPOUTS, ["id"]),
        struck(complete().drop(columns="id"), DROPOUTS),
        struck(complete().rename(columns={"id": "Vorname"}), DROPOUTS, ["Vorname"]),
    ],
)
def test_struck_people_are_excluded_once_the_user_says_so(table):
    asked, skipped = analysed(table), analysed(table, "skip-struck")
    assert_as_meant(asked, complete())
    assert "6 rows were struck through" in notes_of(asked.trial)
    assert_as_meant(skipped, complete().drop(index=DROPOUTS))
    assert skipped.trial.excluded == GONE
    assert_as_meant(skipped.everyone, complete())
    assert statuses(table, "skip-struck")[2] == "Left out: struck through in the file"


def test_a_struck_value_is_missing_and_its_person_stays():
    table = struck(complete(), DROPOUTS, ["post"])
    assert "6 values of “post” were struck through" in notes_of(analysed(table).trial)
    skipped = analysed(table, "skip-struck")
    assert_as_meant(skipped, with_dropouts())
    assert (skipped.trial.size, skipped.trial.excluded) == (50, ())


def test_the_struck_one_of_two_entries_is_no_participant():
    frame = pd.concat([complete(), complete()[:2].assign(post=55.0)], ignore_index=True)
    skipped = analysed(struck(frame, [50, 51]), "skip-struck")
    assert_as_meant(skipped, complete())
    assert (skipped.trial.excluded, len(skipped.trial.notes)) == ((), 1)


@pytest.mark.parametrize(
    ("rows", "columns", "excluded"),
    [
        (np.add(DROPOUTS, 50), None, ()),
        ([*DROPOUTS, *np.add(DROPOUTS, 50)], None, GONE),
        (DROPOUTS, ["id"], GONE),
    ],
)
def test_in_a_long_file_a_visit_goes_or_a_person(rows, columns, excluded):
    skipped = analysed(struck(lengthened(complete()), rows, columns), "skip-struck", **LONG)
    assert_as_meant(skipped, with_dropouts())
    assert skipped.trial.excluded == excluded


def test_a_struck_row_still_heads_its_block():
    frame = complete()
    frame["arm"] = frame.arm.where(frame.index.isin([0, 20]))
    assert_as_meant(analysed(struck(frame, [20]), "skip-struck", "fill-down"), complete().drop(index=20))


def test_a_struck_word_among_numbers_is_named_as_the_cause():
    frame = complete().astype({"post": object})
    frame.loc[4, "post"] = "wrong chart"
    with pytest.raises(QuestionError, match=r"is not a number.*--assume skip-struck"):
        analysed(struck(frame, [4]))


def test_what_is_not_analysed_anyway_is_quiet():
    frame = complete().assign(remark="seen", pp=["N"] * 4 + ["Y"] * 46)
    assert analysed(struck(frame, DROPOUTS, ["remark"])).trial.notes == ()
    assert analysed(struck(with_dropouts(), DROPOUTS, ["post"])).trial.notes == ()
    assert "struck" not in notes_of(analysed(struck(frame, [1, 2]), filters=(Filter("pp", ("Y",)),)).trial)
    frame.loc[:5, "arm"] = "Diet"
    assert "struck" not in notes_of(analysed(struck(frame, [1, 2]), treatments=("Drug",)).trial)
