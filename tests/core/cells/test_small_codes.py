"""Codes for missing that are small or unusual, and the real values that are like them."""

import numpy as np
import pandas as pd
import pytest

from prepost_core import SettingsError
from prepost_core.cells.review import Review
from prepost_core.model.messages.suspected_codes import outcome_has_suspected_code
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import Recipe
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.study.trimming import columns_in_use
from support import notes_of, random_trial, run, settings_for, table_of

PEOPLE = 40
ITEMS = {when: tuple(f"gad{number}_{when}" for number in range(1, 6)) for when in ("pre", "post")}
TOTALS = tuple(Recipe(when, items) for when, items in ITEMS.items())


def questionnaire(lowest=0, highest=3):
    generator = np.random.default_rng(2)
    items = {name: generator.integers(lowest, highest + 1, PEOPLE) for names in ITEMS.values() for name in names}
    frame = pd.DataFrame({"id": range(1, PEOPLE + 1), "arm": ["Placebo", "Drug"] * (PEOPLE // 2), **items})
    return frame.assign(age=generator.permutation(PEOPLE) % 12 + 5, gad_total=frame[list(ITEMS["pre"])].sum(axis=1))


def reviewed(frame, settings):
    review = Review()
    trial = build_trials(table_of(frame.to_csv(index=False)), settings, review)[0]
    return trial, list(review.suggestions.values())


@pytest.mark.parametrize(
    ("lowest", "highest", "codes"),
    [
        (0, 3, [9]),
        (0, 3, [8, 9]),
        (0, 3, [5]),
        (0, 3, [7]),
        (0, 3, [-1]),
        (1, 5, [9]),
        (1, 7, [9]),
        (0, 1, [-1]),
        (0, 2, [99]),
    ],
)
def test_one_answer_makes_the_codes_of_all_items_missing_and_nothing_else(lowest, highest, codes):
    frame = questionnaire(lowest, highest)
    meant = frame.astype(dict.fromkeys(ITEMS["post"], float))
    for row, name in enumerate(ITEMS["post"][:4]):
        frame.loc[row, name], meant.loc[row, name] = codes[row % len(codes)], np.nan
    settings = settings_for(recipes=TOTALS, covariates=("age",))
    trial, (question,) = reviewed(frame, settings)
    assert trial.followup.tolist() == frame[list(ITEMS["post"])].sum(axis=1).tolist()
    assert f"--missing-code-in {codes[0]} gad1_post" in notes_of(trial)
    assert f"run from {lowest} to {highest}" in question.text
    answered, left = reviewed(frame, question.answers[0].apply(settings))
    np.testing.assert_array_equal(answered.followup, meant[list(ITEMS["post"])].sum(axis=1, skipna=False))
    assert (answered.covariates[0].values.tolist(), left) == (frame.age.tolist(), [])
    real, left = reviewed(frame, question.answers[1].apply(settings))
    assert ("confirmed as a real value" in notes_of(real), left) == (True, [])
    assert [outcome_has_suspected_code(each.notes) for each in (trial, answered, real)] == [True, False, False]


def test_the_flag_spares_other_columns():
    frame = questionnaire().assign(pre=lambda frame: frame.gad_total, post=lambda frame: frame.gad1_post)
    frame.loc[:2, "post"] = 9
    assert (frame.pre == 9).any()
    found = run(frame, missing_code_in={9: ["post"]}, covariate="age")
    assert found.primary.estimate == run(frame.drop(index=[0, 1, 2]), covariate="age").primary.estimate
    with pytest.raises(SettingsError, match="Name the columns"):
        run(frame, missing_code_in=["9"])


def test_an_item_that_is_the_outcome_is_judged_by_fellows_that_a_study_then_keeps():
    frame = questionnaire()
    frame.loc[3, "gad2_post"] = 5
    settings = settings_for(Outcome("gad2_pre", "gad2_post"))
    assert "holds 5" in notes_of(reviewed(frame, settings)[0])
    kept = [column.name for column in columns_in_use(table_of(frame.to_csv(index=False)), settings)]
    assert kept == ["arm", *ITEMS["pre"], *ITEMS["post"]]


def test_a_code_in_a_covariate_is_not_one_in_the_outcome():
    frame = questionnaire().join(random_trial(1)[["pre", "post"]])
    frame.loc[3, "gad2_pre"] = 9
    trial, _ = reviewed(frame, settings_for(covariates=("gad2_pre",)))
    assert "holds 9" in notes_of(trial)
    assert not outcome_has_suspected_code(trial.notes)


def test_in_a_long_file_the_answer_spares_the_rows_of_a_total():
    frame = questionnaire()
    frame.loc[:2, "gad1_post"] = 9
    columns = {
        ("item", "pre"): "gad1_pre",
        ("item", "post"): "gad1_post",
        ("total", "pre"): "age",
        ("total", "post"): "gad_total",
    }
    parts = [
        frame[["id", "arm"]].assign(test=test, visit=when, y=frame[name]) for (test, when), name in columns.items()
    ]
    settings = settings_for(Outcome("pre", "post", "y"), id="id", time="visit", filters=(Filter("test", ("item",)),))
    _, (question,) = reviewed(pd.concat(parts), settings)
    settings = question.answers[0].apply(settings)
    assert np.isnan(reviewed(pd.concat(parts), settings)[0].followup).sum() == 3
    total, _ = reviewed(pd.concat(parts), settings.with_roles(filters=(Filter("test", ("total",)),)))
    assert total.followup.tolist() == frame.gad_total.tolist()


def test_a_rare_top_score_is_real():
    frame = questionnaire()
    frame.loc[3, "gad2_post"] = 4
    assert reviewed(frame, settings_for(recipes=TOTALS))[1] == []
    frame = questionnaire(0, 9).assign(gad2_pre=frame.gad1_pre, gad2_post=frame.gad1_post)
    frame.loc[3:4, "gad2_post"] = 9
    assert reviewed(frame, settings_for(Outcome("gad2_pre", "gad2_post")))[1] == []


def test_years_of_schooling_that_skip_a_year_are_real():
    frame = questionnaire(0, 10)
    frame.loc[:3, list(ITEMS["post"])] = 12
    assert reviewed(frame, settings_for(Outcome("gad2_pre", "gad2_post")))[1] == []


def test_skewed_counts_seldom_raise_a_doubt():
    generator, doubted = np.random.default_rng(3), 0
    for _ in range(200):
        rate = generator.gamma(0.7, 1.5, PEOPLE)
        frame = questionnaire()[["arm"]].assign(pre=generator.poisson(rate), post=generator.poisson(rate))
        doubted += bool(reviewed(frame, settings_for())[1])
    assert doubted <= 2


@pytest.mark.parametrize(
    ("pre", "post", "declared", "said"),
    [
        ([], [444, 777, 888, 999], (), "hold 444, 777, 888 or 999"),
        ([-99], [555], (), "holds 555"),
        ([], [444, 999], ("999",), "holds 444"),
        ([], [3333, 3333], (), "hold 3333"),
        ([], [444], (), None),
        ([], [111, 999], ("999",), None),
    ],
)
def test_an_unusual_code_is_known_by_its_company(pre, post, declared, said):
    frame = random_trial(1).round()
    frame.loc[: len(pre) - 1, "pre"], frame.loc[: len(post) - 1, "post"] = pre, post
    trial, questions = reviewed(frame, settings_for(missing_codes=declared))
    assert said in notes_of(trial) if said else questions == []
