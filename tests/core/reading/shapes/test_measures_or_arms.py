"""Columns for each arm are asked about, and columns for each measure are not."""

import numpy as np
import pandas as pd
import pytest

from support import REFERENCE, table_of


def columns(seed, size=30, apart=0.0, correlation=0.0, effect=0.0, names=("Yoga", "Swim")):
    generator = np.random.default_rng(seed)
    first, own = generator.normal(size=(2, size))
    second = apart + correlation * first + np.sqrt(1 - correlation**2) * own
    frame = {}
    for name, level, shift in zip(names, (first, second), (0, effect), strict=True):
        frame[f"{name} pre"] = 50 + 10 * level
        frame[f"{name} post"] = 50 + 10 * (level + shift) + generator.normal(0, 4, size)
    return pd.DataFrame(frame).round(1)


def asks(frame, ids=True):
    return table_of(frame.to_csv(index=ids, index_label="ID")).obstacle is not None


def test_systolic_and_diastolic_are_no_arms():
    assert table_of(REFERENCE / "offers/systolic-and-diastolic.csv").obstacle is None


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("how", [{"apart": 3}, {"correlation": 0.85}, {"correlation": -0.85}])
def test_measures_differ_in_scale_or_correlate(how, ids):
    assert not any(asks(columns(seed, **how), ids) for seed in range(10))


@pytest.mark.parametrize("size", [6, 30, 200])
def test_arms_are_asked_about_however_large_the_effect(size):
    assert all(asks(columns(seed, size, effect=5)) for seed in range(20))


def test_arms_that_are_sorted_or_matched_with_a_control_are_asked_about():
    frame = columns(1)
    halves = [frame.filter(like=arm).sort_values(f"{arm} pre", ignore_index=True) for arm in ("Yoga", "Swim")]
    assert asks(pd.concat(halves, axis=1))
    assert asks(columns(1, correlation=0.9, names=("Placebo", "Drug")))


def test_the_user_can_still_say_that_they_are_arms():
    assert len(table_of(columns(1, apart=3).to_csv(index=False), shape=("arm-columns",)).rows) == 60


def test_a_row_with_one_age_is_one_person_unless_it_fills_only_one_block():
    frame = columns(1).assign(age=np.arange(30) + 40)
    assert not asks(frame)
    frame.iloc[:15, :2] = frame.iloc[15:, 2:4] = np.nan
    assert asks(frame)
