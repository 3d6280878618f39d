"""Filters and exclusions in a crossover count whole people, and never take a period in silence."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.cells.corrections import carried_over
from prepost_core.model.settings.filters import Exclusion, Filter
from prepost_core.model.settings.roles import Correction
from prepost_core.preparing.people.exclusions import exclusion_of
from tests.crossover_files import (
    BY_VISIT,
    assert_holds,
    by_visit,
    changed,
    prepared,
    sequences,
    three,
    two,
    warnings_of,
    within,
)
from tests.support import table_of

ADHERENT = (Filter("adherent", ("Yes",), reason="did not adhere"),)
LAYOUTS = pytest.mark.parametrize(("laid_out", "choices"), [(lambda frame: frame, {}), (by_visit, BY_VISIT)])


def excluded(trial):
    return {each.reason: each.sizes for each in trial.excluded}


@LAYOUTS
def test_people_are_excluded_whole_and_counted_by_sequence(laid_out, choices):
    data = laid_out(two().assign(adherent=lambda d: np.where(d.id.isin([1, 2, 3]), "No", "Yes")))
    trial = prepared(data, filters=ADHERENT, exclusions=(Exclusion("withdrew", "7"),), **choices)
    assert_holds(trial, two().query("id not in (1, 2, 3, 7)"))
    assert excluded(trial) == {"withdrew": (1, 0), "did not adhere": (1, 2)}
    assert sequences(trial) == {"Drug, then Placebo": 10, "Placebo, then Drug": 8}
    assert "4 people were excluded" in warnings_of(trial)
    assert_holds(trial.everyone, two())


@LAYOUTS
@pytest.mark.parametrize("rows_only", [False, True])
def test_whoever_loses_one_of_two_periods_is_excluded(laid_out, choices, rows_only):
    data = laid_out(changed(two().assign(adherent="Yes"), 3, 2, adherent="No"))
    trial = prepared(
        data, filters=(Filter("adherent", ("Yes",), reason="did not adhere", rows_only=rows_only),), **choices
    )
    assert_holds(trial, two().query("id != 3"))
    assert excluded(trial) == {"did not adhere, under one of their treatments": (0, 1)}
    assert_holds(trial.everyone, two())


@LAYOUTS
def test_whoever_loses_one_of_three_periods_stays_and_ends_intention_to_treat(laid_out, choices):
    data = changed(three().assign(adherent="Yes"), 3, 1, adherent="No")
    trial = prepared(laid_out(data), filters=ADHERENT, all_arms=True, **choices)
    assert (trial.size, trial.excluded, trial.pairing.cut_short, trial.removed_by_choice) == (69, (), 1, 1)
    assert "not by intention to treat" in warnings_of(trial)
    assert sequences(trial) == sequences(trial.everyone)
    assert_holds(trial.everyone, three())


def test_a_period_of_a_treatment_that_is_not_compared_is_no_loss():
    data = changed(three().assign(adherent="Yes"), 3, 2, adherent="No")
    assert not prepared(data, filters=ADHERENT, treatments=("Spinach",)).removed_by_choice


def test_a_flag_on_the_first_row_describes_the_person():
    data = two().assign(adherent=lambda d: np.where(d.id.duplicated(), "", np.where(d.id == 3, "No", "Yes")))
    assert excluded(prepared(data, filters=ADHERENT)) == {"did not adhere": (0, 1)}


@LAYOUTS
def test_picking_a_measure_excludes_nobody(laid_out, choices):
    data = laid_out(pd.concat([two().assign(test="SBP"), two().assign(test="DBP", post=80)]))
    trial = prepared(data, filters=(Filter("test", ("SBP",)),), **choices)
    assert_holds(trial, two())
    assert not trial.removed_by_choice
    assert not warnings_of(trial)


def test_picking_the_first_two_of_four_periods_excludes_nobody():
    stayed = two().query("id not in (2, 4, 8)")
    data = pd.concat([stayed, stayed.assign(period=stayed.period + 2)])
    trial = prepared(data, filters=(Filter("period", ("1", "2")),))
    assert_holds(trial, stayed)
    assert not trial.removed_by_choice
    assert list(sequences(trial).values()) == [11, 8]


def test_a_sequence_whose_people_were_all_excluded_is_still_counted():
    gone = tuple(Exclusion("withdrew", name) for name in ("20", "21"))
    trial = prepared(three().query("id not in (5, 6, 24)"), all_arms=True, exclusions=gone)
    assert excluded(trial) == {"withdrew": (1, 1, 0, 0, 0, 0)}
    assert list(sequences(trial).values())[:2] == [0, 0]


def test_the_window_excludes_by_the_id():
    table = table_of(two().assign(id=lambda d: d.id.astype(object).mask(d.id.duplicated())).to_csv(index=False))
    assert exclusion_of(table, within(), 4, "withdrew") == Exclusion("withdrew", "3", "id")


def test_a_correction_follows_its_period_into_an_updated_file():
    data = two().assign(pre=lambda d: d.pre.mask(d.id == 1, 999))
    old, new = (table_of(each.to_csv(index=False)) for each in (data, data.iloc[::-1]))
    (moved,) = carried_over(old, new, within(corrections=(Correction(3, "pre", "999", "162"),)))
    assert moved.row == 41
