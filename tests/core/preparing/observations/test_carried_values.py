"""Values that a flag marks as filled in. The expected trial is the one in which they are missing."""

import re

import numpy as np
import pandas as pd
import pytest

from prepost_core.analysis.findings import analyse_table
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.filters import BLANK, Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.report.document_builder import build_document
from support import notes_of, settings_for
from unobserved import (
    DROPOUTS,
    LONG,
    analysed,
    assert_as_meant,
    complete,
    lengthened,
    statuses,
    table_from,
    with_dropouts,
)

FLAGS = [
    ("DTYPE", "", "LOCF"),
    ("DTYPE", "NA", "WOCF"),
    ("DTYPE", "", "REGR"),
    ("dtype", "Observed", "MI"),
    ("Derivation Type", "", "AVERAGE"),
    ("imputed", 0, 1),
    ("Imputation", "No", "Yes"),
    ("LOCFFL", "", "Y"),
    ("imp_flag", "FALSE", "TRUE"),
    ("carry_forward", "", "x"),
    ("imputiert", "nein", "ja"),
    ("imputation_method", "none", "BOCF"),
    ("Comment", "seen at home", "Carried forward from baseline"),
]


def carried():
    frame = with_dropouts()
    return frame.assign(post=frame.post.fillna(frame.pre))


def wide(name, plain=0, flagged=1):
    return carried().assign(**{name: np.where(with_dropouts().post.isna(), flagged, plain)})


def long(name="DTYPE", plain="", flagged="LOCF"):
    frame = lengthened(wide(name, plain, flagged))
    frame.loc[frame.visit == "pre", name] = plain
    return frame[["id", "arm", "visit", "score", name]]


@pytest.mark.parametrize(("shaped", "layout"), [(wide, {}), (long, LONG)])
@pytest.mark.parametrize("flag", FLAGS)
def test_the_numbers_stay_until_the_values_are_set_aside(shaped, layout, flag):
    asked, skipped = analysed(shaped(*flag), **layout), analysed(shaped(*flag), "skip-carried", **layout)
    assert_as_meant(asked, carried())
    assert f"were marked in “{flag[0]}” as carried forward" in notes_of(asked.trial)
    assert_as_meant(skipped, with_dropouts())
    assert (skipped.trial.size, skipped.trial.excluded) == (50, ())
    assert skipped.trial.preparation[0].startswith("6 values of")


def test_values_that_are_kept_are_said_not_to_be_observed():
    trial = analysed(long(), "keep-carried", **LONG).trial
    assert "(LOCF), and were analysed as they stand" in trial.preparation[0]
    assert "were not observed" in notes_of(trial)
    assert "--assume" not in notes_of(trial)


@pytest.mark.parametrize(("answer", "word"), [("keep-carried", "recorded"), ("skip-carried", "observed")])
def test_the_report_calls_observed_only_what_was(answer, word):
    document = build_document(analyse_table(table_from(long()), settings_for(assumptions=(answer,), **LONG)))
    assert set(re.findall(r"(observed|recorded) mean", repr(list(document.blocks())))) == {word}


def test_a_flag_on_all_of_a_persons_rows_spares_their_baseline():
    trial = analysed(lengthened(wide("imputed")), "skip-carried", **LONG).trial
    assert (np.isnan(trial.baseline).sum(), np.flatnonzero(np.isnan(trial.followup)).tolist()) == (0, DROPOUTS)


@pytest.mark.parametrize(
    ("name", "at_6", "at_12"),
    [
        ("pain_week12_locf", [], DROPOUTS),
        ("imputed_w12", [], DROPOUTS),
        ("imputed_6w", DROPOUTS, []),
        ("pain_imputed", DROPOUTS[:2], DROPOUTS),
        ("locf", DROPOUTS[:2], DROPOUTS),
        ("final_imp", [], DROPOUTS),
    ],
)
def test_a_wide_flag_is_for_the_visit_that_it_names_or_whose_value_was_carried(name, at_6, at_12):
    frame = wide(name).rename(columns={"pre": "pain_week0"}).assign(pain_week6=complete().post + 1)
    frame.loc[DROPOUTS[:2], "pain_week6"] = frame.pain_week0
    frame["pain_week12"] = with_dropouts().post.fillna(frame.pain_week6)
    outcome = Outcome("pain_week0", "pain_week12", visits=("pain_week6", "pain_week12"))
    followups = analysed(frame, "skip-carried", outcome=outcome).trial.followups
    assert [np.flatnonzero(np.isnan(each)).tolist() for each in followups] == [at_6, at_12]


def test_two_ways_of_filling_one_visit_are_named_as_the_cause():
    frame = pd.concat([long(), long()[50:52].assign(DTYPE="WOCF", score=120.0)])
    with pytest.raises(QuestionError, match=r"two different values.*“DTYPE”.*--assume skip-carried"):
        analysed(frame, **LONG)
    assert_as_meant(analysed(frame, "skip-carried", **LONG), with_dropouts())


def test_rows_that_are_not_analysed_anyway_are_quiet():
    observed = Filter("DTYPE", (BLANK,), rows_only=True)
    assert "marked in" not in notes_of(analysed(long(), filters=(observed,), **LONG).trial)
    later = long().query("visit == 'post'").assign(visit="end")
    assert analysed(pd.concat([lengthened(complete()), later]), **LONG).trial.notes == ()


@pytest.mark.parametrize(
    "other",
    [
        {"dtype": ["T1", "T2"] * 25},
        {"DTYPE": [1, 2] * 25},
        {"post_locf": carried().post},
        {"age_imputed": [0, 0, 0, 0, 1] * 10},
        {"post_imp": [0, 0, 0, 0, 1] * 10},
        {"carried_out": ["yes", "no"] * 25},
        {"imputed": 0},
        {"method": ["mean", "MI"] * 25},
    ],
)
def test_columns_that_are_no_such_flag_are_quiet(other):
    assert analysed(complete().assign(**other)).trial.notes == ()


def test_a_filled_copy_of_a_yes_no_outcome_is_no_flag():
    frame = with_dropouts().assign(post=lambda frame: (frame.post > 92).where(frame.post.notna()) * 1)
    assert "marked in" not in notes_of(analysed(frame.assign(post_locf=frame.post.fillna(0))).trial)


def test_the_data_tab_says_why():
    said = statuses(table_from(long()), "skip-carried", **LONG)
    assert [
        index - 50 for index, text in enumerate(said) if text == "Left out: carried forward or filled in"
    ] == DROPOUTS
