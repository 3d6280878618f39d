"""One measure in two units. The expected values are those from which the mixed file was made."""

import numpy as np
import pandas as pd
import pytest

from answering import answered, built, question_of
from prepost_core import SettingsError
from prepost_core.cells.units.unit_names import certain_conversion
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Conversion
from prepost_core.study.trimming import columns_in_use
from support import notes_of, random_trial, run, settings_for, table_of

TRUE = random_trial(4).assign(id=range(50))
OTHER = np.arange(50) % 3 == 0
POUND = 0.45359237
LONG = settings_for(Outcome("pre", "post", "y"), id="id", time="visit")


def in_pounds(values, where=OTHER):
    return np.where(where, values / POUND, values)


def units(usual="kg", other="lb"):
    return np.where(OTHER, other, usual)


def long_frame(factor=1 / POUND, names=("kg", "lb")):
    parts = (TRUE[["id", "arm"]].assign(visit=v, y=np.where(OTHER, TRUE[v] * factor, TRUE[v])) for v in ("pre", "post"))
    return pd.concat(part.assign(unit=units(*names)) for part in parts).reset_index(drop=True)


def text(frame):
    return frame.to_csv(index=False)


def assert_true(trial):
    np.testing.assert_allclose([trial.baseline, trial.followup], [TRUE.pre, TRUE.post], rtol=1e-12)


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (53, "mmol/mol", "%", 7.0),
        (6.5, "% (NGSP)", "mmol/mol Hb", 47.53),
        (98.6, "°F", "℃", 37),
        (100, "deg C", "Fahrenheit", 212),
        (10, "lbs.", "Kilogramm", 4.536),
        (70, "inches", "m", 1.778),
        (1.2, "mg/dL", "mg/L", 12),
        (88, "µmol/l", "mmol/L", 0.088),
        (4500, "cells/mm³", "x10^9/L", 4.5),
        (760, "mm Hg", "kPa", 101.325),
        (90, "мин", "hours", 1.5),
    ],
)
def test_certain_conversions(value, source, target, expected):
    factor, offset = certain_conversion(source, target)
    assert factor * value + offset == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "pair",
    [
        ("kg", "Kilograms"),
        ("ng/mL", "ug/L"),
        ("10⁹/L", "10*3/uL"),
        ("mIU/L", "µU/ml"),
        ("%", "percent"),
        ("pts", "points"),
    ],
)
def test_two_spellings_are_one_unit(pair):
    assert not notes_of(built(text(long_frame(1, pair)), LONG))


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        ("y", "unit"),
        ("AVAL", "AVALU"),
        ("LBORRES", "LBORRESU"),
        ("LBSTRESN", "LBSTRESU"),
        ("Wert", "Maßeinheit"),
        ("result", "Unit of measure"),
    ],
)
@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_a_long_file_is_converted_by_one_answer(value, unit, order):
    frame = long_frame().rename(columns={"y": value, "unit": unit})
    content, settings = text(frame[["id", value, "visit", "arm", unit][order]]), LONG.with_outcome(0, value=value)
    assert f"--convert {value} kg" in question_of(content, settings).command_line
    trial = answered(content, settings, "Convert to kg")
    assert_true(trial)
    assert "34 values in “lb” converted (× 0.453592)" in notes_of(trial)


@pytest.mark.parametrize(
    "header",
    [
        "w_pre,w_pre_unit,w_post,w_post_unit",
        "w_pre,unit_pre,w_post,unit_post",
        "w_pre,unit,w_post,unit",
        "w_pre,Einheit1,w_post,Einheit2",
        "unit,w_pre,unit,w_post",
    ],
)
def test_a_wide_file_has_a_unit_beside_each_visit(header):
    later = np.arange(50) % 4 == 1
    columns = [in_pounds(TRUE.pre), units(), in_pounds(TRUE.post, later), np.where(later, "lbs", "kg")]
    if header.startswith("unit"):
        columns = [columns[index] for index in (1, 0, 3, 2)]
    rows = text(pd.DataFrame(dict(enumerate([TRUE.arm, *columns])))).partition("\n")[2]
    assert_true(answered(f"arm,{header}\n{rows}", settings_for(Outcome("w_pre", "w_post")), "Convert to kg"))


def test_one_unit_column_serves_all_visits_but_no_other_measure():
    age = np.random.default_rng(1).integers(30, 70, 50)
    frame = TRUE.assign(pre=in_pounds(TRUE.pre), post=in_pounds(TRUE.post), units=units(), age=age)
    settings = settings_for(covariates=("age",))
    trial = answered(text(frame), settings, "Convert to kg")
    assert_true(trial)
    assert trial.covariates[0].values.tolist() == age.tolist()
    assert "age" not in notes_of(trial)
    converted = question_of(text(frame), settings).answers[0].apply(settings)
    assert "units" in [column.name for column in columns_in_use(table_of(text(frame)), converted)]


def test_visits_that_each_have_one_unit_may_still_differ():
    frame = TRUE.assign(post=TRUE.post * 10, pre_unit="cm", post_unit="mm")
    assert_true(answered(text(frame), settings_for(), "Convert to cm"))


def test_a_covariate_is_converted_too():
    frame = TRUE.assign(weight=in_pounds(TRUE.pre[::-1].to_numpy()), weight_unit=units())
    trial = answered(text(frame), settings_for(covariates=("weight",)), "Convert to kg")
    assert_true(trial)
    np.testing.assert_allclose(trial.covariates[0].values, TRUE.pre[::-1])


@pytest.mark.parametrize("baseline", [TRUE.pre, in_pounds(TRUE.pre)])
def test_a_baseline_column_is_converted_unless_it_was_already(baseline):
    frame = TRUE[["id", "arm"]].assign(visit="post", AVAL=in_pounds(TRUE.post), AVALU=units(), BASE=baseline)
    assert_true(answered(text(frame), LONG.with_outcome(0, baseline="BASE", value="AVAL"), "Convert to kg"))


def test_a_change_takes_no_offset_and_a_percent_change_no_conversion():
    rise, percent = (TRUE.post - TRUE.pre) / 20, 100 * (TRUE.post / TRUE.pre - 1)
    start = 36 + TRUE.pre / 50
    frame = TRUE.assign(pre=np.where(OTHER, 1.8 * start + 32, start), unit=units("°C", "°F"))
    frame = frame.assign(change=np.where(OTHER, 1.8 * rise, rise), pct_change=percent)
    for name, expected in (("change", rise), ("pct_change", percent)):
        trial = answered(text(frame), settings_for(Outcome("pre", name)), "Convert to °C")
        np.testing.assert_allclose([trial.baseline, trial.followup], [start, expected])


def test_a_conversion_that_cannot_be_made_is_warned_of():
    settings = settings_for(conversions=(Conversion("convert", "post", unit="kg"),))
    assert "“post” was not converted to “kg”" in notes_of(built(text(TRUE), settings))


def test_the_user_gives_a_factor_that_depends_on_the_substance():
    frame = long_frame(1 / 18, ("mg/dL", "mmol/L"))
    question = question_of(text(frame), LONG)
    assert (question.factors.target, question.factors.units) == ("mg/dL", ("mmol/L",))
    assert_true(built(text(frame), question.factors.answer((("mmol/L", 18),)).apply(LONG)))
    upside_down = built(text(frame), question.factors.answer((("mmol/L", 1 / 18),)).apply(LONG))
    assert "Check the factor" in notes_of(upside_down)
    found = run(frame, id="id", time="visit", value="y", convert=["y", "mg/dl", "mmol/l=18"])
    assert found.primary.estimate == pytest.approx(run(TRUE).primary.estimate)
    for wrong in (["y"], ["y", "mg/dL", "mmol/L"], ["y", "mg/dL", "mmol/L=0"]):
        with pytest.raises(SettingsError, match="--convert takes"):
            run(frame, convert=wrong)


def test_a_value_with_no_unit_is_not_guessed_at():
    frame = long_frame()
    frame.loc[99, "unit"] = None
    settings = question_of(text(frame), LONG).factors.answer((("no unit", None),)).apply(LONG)
    np.testing.assert_allclose(built(text(frame), settings).followup, [*TRUE.post[:49], np.nan])


def test_a_code_is_seen_and_declared_before_conversion():
    frame = long_frame()
    frame.loc[50, "y"] = 999
    settings = LONG.with_roles(conversions=(Conversion("convert", "y", unit="kg"),))
    assert "holds 999" in notes_of(built(text(frame), settings))
    assert np.isnan(built(text(frame), settings.with_roles(missing_codes=("999",))).followup[0])


def test_units_that_follow_the_test_are_no_mixture():
    weights, heights = long_frame(1, ("kg", "kg")), long_frame(1, ("cm", "cm"))
    content = text(pd.concat([weights.assign(test="weight"), heights.assign(test="height", y=heights.y + 90)]))
    assert "keep the rows of only one" in question_of(content, LONG).text
    assert_true(built(content, LONG.with_roles(filters=(Filter("test", ("weight",)),))))


def test_wards_and_the_units_of_other_columns_are_passed_over():
    frame = long_frame(1)
    assert not notes_of(built(text(frame.assign(unit=np.resize(["ICU", "C", "F"], 100))), LONG))
    assert not notes_of(built(text(frame.rename(columns={"unit": "dose_unit"}).assign(dose=5)), LONG))


def test_values_of_one_size_keep_their_numbers_with_a_warning():
    content = text(long_frame(1))
    trial = built(content, LONG)
    assert_true(trial)
    assert "--read-as one-unit y" in notes_of(trial)
    assert "confirmed" in notes_of(built(content, LONG.with_roles(conversions=(Conversion("one-unit", "y"),))))
