"""Each layout of a crossover gives the entries of the plain one."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.cells.review import Review
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import Recipe
from prepost_core.model.settings.roles import Correction
from tests.crossover_files import (
    BY_VISIT,
    asked,
    assert_holds,
    by_visit,
    changed,
    first_treatment,
    prepared,
    sequences,
    three,
    two,
    warnings_of,
    within,
)
from tests.support import notes_of, run


def later(frame):
    return frame.id.duplicated()


def with_one_baseline(frame):
    return frame.assign(pre=frame.groupby("id").pre.transform("first"))


LAYOUTS = {
    "a row for each period": lambda d: (d, {}),
    "sorted by period": lambda d: (d.sort_values("period", kind="stable"), {}),
    "a row for each visit": lambda d: (by_visit(d), BY_VISIT),
    "treatment at follow-up only": lambda d: (
        by_visit(d).assign(treatment=lambda rows: rows.treatment.where(rows.visit == "post")),
        BY_VISIT,
    ),
    "period at baseline only": lambda d: (
        by_visit(d).assign(period=lambda rows: rows.period.where(rows.visit == "pre")),
        BY_VISIT,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("frame", [two, three])
def test_layouts(frame, layout):
    data, choices = LAYOUTS[layout](frame())
    trial = prepared(data, all_arms=True, **choices)
    assert_holds(trial, frame())
    assert not trial.left_out
    assert not warnings_of(trial)


def test_ids_on_the_first_row_only():
    assert_holds(prepared(two().assign(id=two().id.mask(later(two())))), two())


def test_treatment_and_period_on_the_first_visit_only():
    data = by_visit(two()).sort_values(["id", "period"], kind="stable")
    data[["period", "treatment"]] = data[["period", "treatment"]].where(data.visit == "pre")
    fill_down = asked(data, **BY_VISIT).answers[0]
    assert_holds(prepared(data, fill_down.apply(within(**BY_VISIT))), two())


@pytest.mark.parametrize("blank", [np.nan, "n/a"])
def test_what_is_given_once_serves_for_every_treatment(blank):
    frame = with_one_baseline(three()).assign(age=lambda d: 30 + d.id, sex=lambda d: np.where(d.id % 2, "F", "M"))
    data = frame.assign(
        **{name: frame[name].astype(object).mask(later(frame), blank) for name in ("pre", "age", "sex")}
    )
    trial = prepared(data, treatments=("Spinach",), covariates=("age",), factors=("sex",))
    compared = frame[frame.treatment != "Beetroot"]
    assert_holds(trial, compared)
    np.testing.assert_array_equal(trial.covariates[0].values, compared.age)
    np.testing.assert_array_equal(trial.factors[0].codes, compared.sex == "M")
    assert "“age”, “sex” and “pre” have one value for each person" in notes_of(trial)


def test_a_single_baseline_takes_its_correction_and_its_items_along():
    frame = with_one_baseline(two())
    data = frame.assign(a=(frame.pre - 1).mask(later(frame)), b=np.where(later(frame), np.nan, 1)).drop(columns="pre")
    data = changed(data, 1, 1, a="l55")
    choices = {"recipes": (Recipe("pre", ("a", "b")),), "corrections": (Correction(2, "a", "l55", "155"),)}
    assert_holds(prepared(data, **choices), frame)


def test_a_missing_baseline_of_one_period_stays_missing():
    data = changed(two(), 1, 2, pre=np.nan)
    assert np.isnan(prepared(data).baseline).tolist() == data.pre.isna().tolist()
    assert np.isnan(prepared(by_visit(data), **BY_VISIT).baseline).tolist() == data.pre.isna().tolist()


@pytest.mark.parametrize("cells", [{}, {"period": np.nan, "treatment": np.nan}, {"period": 0, "treatment": np.nan}])
def test_one_baseline_visit(cells):
    rows = by_visit(two()).assign(age=lambda d: (30 + d.id).where(d.visit == "pre"))
    data = pd.concat([rows[(rows.visit == "pre") & (rows.period == 1)].assign(**cells), rows[rows.visit == "post"]])
    review = Review()
    trial = prepared(data, review=review, covariates=("age",), **BY_VISIT)
    assert_holds(trial, with_one_baseline(two()))
    np.testing.assert_array_equal(trial.covariates[0].values, 31 + trial.pairing.person)
    assert sequences(trial) == {"Drug, then Placebo": 12, "Placebo, then Drug": 10}
    assert not warnings_of(trial)
    assert (review.person_of_row >= 0).all()


def test_no_baseline_and_no_periods():
    frame = two().drop(columns="period")
    trial = prepared(frame, outcome=Outcome(None, "post"), period=None)
    assert_holds(trial, frame.assign(pre=np.nan))
    assert sequences(trial) == {"Everyone": 22}
    assert not warnings_of(trial)


@pytest.mark.parametrize(
    "names",
    [
        ("first", "second", "third"),
        ("One", "Two", "Three"),
        ("Period I", "Period II", "Period III"),
        ("P9", "P10", "P11"),
        ("Week 6", "Month 3", "Month 6"),
        ("2023-12-01", "2024-02-01", "2024-10-01"),
        ("A", "B", "C"),
    ],
)
def test_periods_are_in_time_order_whatever_the_order_of_the_rows(names):
    data = three().assign(period=lambda d: np.array(names)[d.period - 1]).iloc[::-1]
    assert prepared(data, all_arms=True).pairing.periods.levels == names


@pytest.mark.parametrize("names", [("Spring", "Autumn"), ("30/11/2023", "02/03/2024")])
def test_periods_with_other_names_follow_the_rows(names):
    trial = prepared(two().assign(period=lambda d: np.array(names)[d.period - 1]))
    assert trial.pairing.periods.levels == names
    assert "taken in the order of the rows" in notes_of(trial)


def test_a_third_treatment_is_set_aside_and_nobody_with_it():
    data = pd.concat([three(), pd.DataFrame([[25, 1, "Beetroot", 140, 139]], columns=three().columns)])
    trial = prepared(data, treatments=("Spinach",))
    assert_holds(trial, three().query("treatment != 'Beetroot'"))
    assert (trial.pairing.people, trial.left_out) == (25, ())
    assert sequences(trial)["Beetroot first, the rest unknown"] == 1
    assert "The values under “Beetroot” were set aside" in notes_of(trial)


def test_those_who_left_take_the_only_order_that_fits():
    assert sequences(prepared(two())) == {"Drug, then Placebo": 12, "Placebo, then Drug": 10}
    found = sequences(prepared(three(), all_arms=True))
    assert (len(found), found["Spinach, then Placebo, then Beetroot"]) == (6, 6)


@pytest.mark.parametrize(
    "spell", ["-".join, lambda order: "".join(each[0] for each in order), lambda order: hash(order)]
)
def test_the_sequence_column_tells_the_order_of_someone_who_left(spell):
    whole = three().query("id not in (1, 11)")
    data = whole.assign(order=whole.id.map(whole.groupby("id").treatment.agg(tuple).map(spell)))
    data = data[(data.id != 2) | (data.period == 1)]
    assert sequences(prepared(data, all_arms=True))["Spinach first, the rest unknown"] == 1
    assert sequences(prepared(data, all_arms=True, sequence="order")) == sequences(prepared(whole, all_arms=True))


def test_a_column_of_first_treatments_says_nothing_of_the_later_ones():
    data = three().assign(first=first_treatment)
    assert sequences(prepared(data, all_arms=True, sequence="first")) == sequences(prepared(data, all_arms=True))


def test_codes_need_not_be_those_of_the_first_treatment():
    data = two().assign(order=lambda d: np.where(first_treatment(d) == "Drug", 2, 1))
    data["treatment"] = np.where(data.treatment == "Drug", 1, 2)
    assert sequences(prepared(data, control="2", sequence="order")) == {"1, then 2": 12, "2, then 1": 10}


def test_sequences_use_the_names_of_the_report():
    assert "Aspirin, then Placebo" in sequences(prepared(two(), arm_names=(("Drug", "Aspirin"),)))


def test_the_python_keywords():
    data = two().assign(order=first_treatment)
    analysis = run(data, arm="treatment", within_person=True, id="id", period="period", sequence="order")
    assert_holds(analysis.trial, two())
