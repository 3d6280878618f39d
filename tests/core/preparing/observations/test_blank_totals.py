"""A total of 0 from items that are all blank. In the expected trial it is missing."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.roles import Correction
from support import notes_of, table_of
from unobserved import DROPOUTS, LONG, analysed, assert_as_meant, complete, marked, table_from

NO_SYMPTOMS = 5


def items(seed=1):
    frame = pd.DataFrame(np.random.default_rng(seed).integers(0, 4, (50, 8)), dtype=float).add_prefix("q")
    frame.loc[NO_SYMPTOMS] = 0
    frame.loc[DROPOUTS] = np.nan
    frame.loc[8, "q2"] = np.nan
    return frame


def meant(frame):
    return frame.assign(post=frame.post.drop(index=DROPOUTS))


def totalled(total=lambda frame: frame.sum(axis=1)):
    return complete().drop(columns="post").join(items()).assign(post=total(items()))


def typed_over():
    frame = totalled()
    frame.loc[[0, 33], "post"] += 1
    return frame


@pytest.mark.parametrize(
    "frame",
    [
        totalled(),
        totalled()[["id", "arm", "pre", "post", *items()]],
        totalled(lambda frame: 2 * frame.sum(axis=1)),
        totalled(lambda frame: (frame.sum(axis=1) / 24 * 100).round(2)),
        totalled(lambda frame: frame[["q0", "q3", "q4", "q7"]].sum(axis=1)),
        totalled().join(items(2).add_prefix("other_")),
        typed_over(),
    ],
)
def test_the_values_show_a_total_of_blanks(frame):
    asked = analysed(frame)
    assert_as_meant(asked, frame)
    assert "6 values of “post” were 0 as the total of items that are all blank" in notes_of(asked.trial)
    assert_as_meant(analysed(frame, "unfilled-missing"), meant(frame))


def test_a_long_file_from_r():
    before = complete().drop(columns="post").rename(columns={"pre": "score"}).assign(visit="pre")
    before["q0"] = before.score
    after = totalled().drop(columns="pre").rename(columns={"post": "score"}).assign(visit="post")
    table = table_of(pd.concat([after, before]).to_csv(index=False, na_rep="NA"))
    assert_as_meant(analysed(table, "unfilled-missing", **LONG), meant(totalled()))


def test_a_formula_shows_it_though_its_items_are_on_another_sheet():
    frame = totalled()[["id", "arm", "pre", "post"]]
    table = marked(table_from(frame), "totals_of_blanks", post=DROPOUTS)
    assert "all blank" in notes_of(analysed(table).trial)
    assert_as_meant(analysed(table, "unfilled-missing"), meant(frame))


def test_the_users_correction_stands():
    corrected = (Correction(DROPOUTS[0] + 2, "post", "0.0", "9"),)
    followup = analysed(totalled(), "unfilled-missing", corrections=corrected).trial.followup
    assert (followup[DROPOUTS[0]], np.isnan(followup).sum()) == (9, 5)


def test_zeros_beside_blanks_that_are_not_their_items_are_quiet():
    other_scale = totalled(lambda _: items(2).sum(axis=1))
    assert analysed(other_scale).trial.notes == ()
    if_any = other_scale.assign(how_many=other_scale.post.replace(0, np.nan))
    assert analysed(if_any).trial.notes == ()


@pytest.mark.parametrize(
    "total",
    [
        lambda frame: frame.drop(columns=["q1", "q5"]).sum(axis=1) + 6 - frame[["q1", "q5"]].sum(axis=1),
        lambda frame: ((frame.sum(axis=1) - 8) / 24 * 100).round(1),
        lambda frame: 100 - 2.5 * frame[["q0", "q3", "q4"]].sum(axis=1),
    ],
    ids=["reversed items", "shifted", "counted down"],
)
def test_blank_items_may_give_a_total_other_than_zero(total):
    frame = totalled(total)
    asked = analysed(frame)
    assert_as_meant(asked, frame)
    assert "6 values of “post” were calculated from items that are all blank" in notes_of(asked.trial)
    assert_as_meant(analysed(frame, "unfilled-missing"), meant(frame))


def test_blank_columns_that_do_not_make_the_outcome_are_no_items():
    frame = complete().join(items())
    frame.loc[DROPOUTS, "post"] = 70
    assert "all blank" not in notes_of(analysed(frame).trial)


def test_the_baseline_of_a_lone_dropout_is_no_total_of_follow_up_and_change():
    frame = complete().assign(change=lambda frame: frame.post - frame.pre, attended=1.0)
    frame.loc[4, ["post", "change", "attended"]] = np.nan
    assert "all blank" not in notes_of(analysed(frame).trial)
