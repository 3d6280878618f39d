"""Totals of items, and columns from another sheet. pandas gives the expected values."""

import json

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.settings.recipes import Recipe
from prepost_core.preparing.derived.item_visits import at_every_visit
from prepost_gui.cli import main
from tests.support import COLUMNS, notes_of, random_trial, run, table_of

BEFORE, AFTER = ([f"q{item}_{visit}" for item in (1, 2, 3, 4)] for visit in ("pre", "post"))
TOTAL = {"baseline": "total_pre", "followup": "total_post"}


def questionnaire():
    generator = np.random.default_rng(3)
    answers = (generator.normal(2, 1, (60, 1)) + generator.normal(0, 0.7, (60, 8))).round().clip(0, 4)
    frame = pd.DataFrame(answers, columns=BEFORE + AFTER)
    frame.loc[0, "q2_post"] = frame.loc[1, ["q1_post", "q3_post"]] = np.nan
    return frame.assign(arm=["Placebo", "Drug"] * 30, id=range(101, 161))


def test_a_sum_is_built_at_every_visit_and_needs_every_item():
    frame = questionnaire()
    trial = run(frame, sum={"total": BEFORE}, **TOTAL).trial
    np.testing.assert_array_equal(trial.baseline, frame[BEFORE].sum(axis=1))
    np.testing.assert_array_equal(trial.followup, frame[AFTER].sum(axis=1, skipna=False))
    assert "each the sum of 4 items" in trial.preparation[0]
    assert "missing if any item was" in trial.preparation[0]
    assert "2 values of “total_post” counted as missing" in notes_of(trial)


@pytest.mark.parametrize(("rule", "factor"), [("sum", 4), ("mean", 1)])
def test_missing_items_take_the_mean_of_the_others(rule, factor):
    frame = questionnaire()
    trial = run(frame, **{rule: {"total": AFTER}}, min_items=3, **TOTAL).trial
    np.testing.assert_allclose(trial.followup, (factor * frame[AFTER].mean(axis=1)).mask(frame.index == 1))
    assert "With at least 3 of them present" in trial.preparation[0]
    assert "1 value of “total_post” was computed from only some" in notes_of(trial)


def test_a_long_layout_has_one_total_for_all_visits():
    frame = pd.wide_to_long(questionnaire(), ["q1", "q2", "q3", "q4"], "id", "visit", "_", r"\w+").reset_index()
    trial = run(frame, id="id", time="visit", value="total", mean=["total", "q1", "q2", "q3", "q4"]).trial
    np.testing.assert_array_equal(trial.followup, questionnaire()[AFTER].mean(axis=1, skipna=False))


def test_missing_codes_apply_to_the_items_and_not_to_their_total():
    frame = questionnaire()
    frame.loc[5, "q1_post"] = 9
    followup = run(frame, sum={"total": BEFORE}, missing_code=9, **TOTAL).trial.followup
    np.testing.assert_array_equal(followup, frame[AFTER].replace(9, np.nan).sum(axis=1, skipna=False))
    assert 9 in followup


def test_the_cells_of_the_items_are_checked():
    frame = questionnaire().astype({"q3_pre": object})
    frame.loc[4, "q1_pre"] = 99
    assert "1 cell in “q1_pre” holds 99" in notes_of(run(frame, sum={"total": BEFORE}, **TOTAL).trial)
    frame.loc[4, "q3_pre"] = "2 or 3"
    with pytest.raises(PrePostError, match=r"In column “q3_pre”, row \d+, “2 or 3”"):
        run(frame, sum={"total": BEFORE}, min_items=2, **TOTAL)


def test_an_item_that_was_not_reversed_is_named():
    frame = questionnaire()
    assert "reverse" not in notes_of(run(frame, sum={"total": BEFORE}, **TOTAL).trial)
    frame["q2_pre"] = 4 - frame.q2_pre
    assert "“q2_pre” falls as the other items rise" in notes_of(run(frame, sum={"total": BEFORE}, **TOTAL).trial)


@pytest.mark.parametrize(
    ("pattern", "items", "visits", "names"),
    [
        ("q{}_{}", "123", ["0", "6", "12"], ["t_0", "t_6", "t_12"]),
        ("{1}_phq9_{0}", "123", ["bl", "w6", "m3"], ["t_bl", "t_w6", "t_m3"]),
        ("Grip {} {}", ["left", "right"], ["baseline", "week 2", "week 12"], ["t_baseline", "t_week2", "t_week12"]),
        ("{}{}", ["left", "right"], ["pre", "post"], ["t_pre", "t_post"]),
        ("T{1}_item{0}", "123", ["1", "2", "3"], ["t_t1", "t_t2", "t_t3"]),
        ("bdi{}{}", "123", ["", "_post"], ["t", "t_post"]),
        ("hads_{}.{}", "abc", ["v1", "v2"], ["t_v1", "t_v2"]),
    ],
)
def test_the_items_of_any_one_visit_give_those_of_the_others(pattern, items, visits, names):
    expected = [tuple(pattern.format(item, visit) for item in items) for visit in visits]
    columns = [name for each in reversed(expected) for name in each]
    table = table_of(pd.DataFrame(np.ones((3, len(columns))), columns=columns).assign(arm="A").to_csv(index=False))
    for chosen in expected:
        recipes = at_every_visit(table, Recipe("t", chosen)).recipes
        assert [(each.name, each.sources) for each in recipes] == list(zip(names, expected, strict=True))


def test_a_visit_that_lacks_an_item_gets_no_total():
    table = table_of(questionnaire().assign(q1_6m=1).to_csv(index=False))
    expanded = at_every_visit(table, Recipe("total", tuple(BEFORE)))
    assert ([each.name for each in expanded.recipes], expanded.incomplete) == (["total_pre", "total_post"], ("q1_6m",))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sum": {"total": ["q1_pre"]}}, "needs two or more"),
        ({"sum": {"total": BEFORE}, "min_items": 5}, "must be from 1 to 4"),
        ({"sum": {"q1": BEFORE}}, "already a column “q1_pre”"),
        ({"sum": {"total": ["q1_pre", "q9_pre"]}}, "no column “q9_pre”"),
        ({"min_items": 2}, "applies to a sum or a mean"),
    ],
)
def test_a_bad_recipe_is_refused(options, message):
    with pytest.raises(PrePostError, match=message):
        run(questionnaire(), **TOTAL, **options)


def analysed(capsys, *arguments):
    assert main(["analyze", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_study_of_the_columns_in_use_keeps_the_items(tmp_path, capsys):
    data, study = tmp_path / "trial.csv", tmp_path / "trial.prepost"
    questionnaire().to_csv(data, index=False)
    columns = [*COLUMNS[:2], "--baseline=total_pre", "--followup=total_post", "--sum", "total", *BEFORE]
    first = analysed(capsys, data, *columns, "--min-items=3", f"--save={study}", "--only-used-columns")
    assert analysed(capsys, study) == first


def workbook(path, visits, demographics):
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        demographics.to_excel(writer, sheet_name="Demographics", index=False)
        visits.to_excel(writer, sheet_name="Visits", index=False)
    return path


def two_sheets():
    """Two people have no demographics, and three who have are not in the trial. One sheet pads its IDs."""
    visits = random_trial(2).assign(id=range(1, 51))
    ages = pd.DataFrame({"id": range(3, 54), "age": np.random.default_rng(2).integers(20, 80, 51)})
    return visits, ages, ages.assign(id=[f"{each:03}" for each in ages.id]).sample(frac=1, random_state=1)


@pytest.mark.parametrize("long", [False, True])
def test_covariates_come_from_another_sheet_by_id(tmp_path, capsys, long):
    visits, ages, written = two_sheets()
    data = visits.melt(["id", "arm"], ["pre", "post"], "visit", "score") if long else visits
    path = workbook(tmp_path / "trial.xlsx", data, written.rename(columns={"id": "Number"}))
    options = [*COLUMNS, "--covariate=age", *["--id=id", "--time=visit", "--value=score"] * long]
    study = tmp_path / "trial.prepost"
    output = analysed(
        capsys, path, *options, "--join", "Demographics", "id", "Number", f"--save={study}", "--only-used-columns"
    )
    expected = run(visits.merge(ages, how="left"), covariate="age").primary
    assert output["primary"]["estimate"] == pytest.approx(expected.estimate)
    counted = "2 people in the data had no row there, and so no values from it. 3 people on it were not in the data."
    assert any(counted in note for note in output["notes"])
    assert analysed(capsys, study) == output


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda sheet: pd.concat([sheet, sheet[:1].assign(age=1)]), "with different values of “age”"),
        (lambda sheet: sheet.assign(id="X" + sheet.id), "No ID in “id” is among"),
        (lambda sheet: sheet.rename(columns={"id": "code"}), "name the ID column"),
    ],
)
def test_a_sheet_that_cannot_be_matched_is_refused(tmp_path, capsys, spoil, message):
    visits, _, written = two_sheets()
    path = workbook(tmp_path / "trial.xlsx", visits, spoil(written))
    assert main(["analyze", str(path), *COLUMNS, "--covariate=age", "--join", "Demographics"]) == 2
    assert message in capsys.readouterr().err
