"""With no columns named, a workbook opens on the sheet that holds the trial, whatever its size."""

import numpy as np
import pytest

from laid_out import pick, workbook
from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.settings import Settings
from prepost_core.study.opening import open_data
from support import random_trial, settings_for

FRAME = random_trial(5, 15, 15).round(1)
TRIAL = [["id", "arm", "pre", "post"], *([i, *row] for i, row in enumerate(FRAME.to_numpy().tolist(), 1))]
LONG = [
    ["id", "arm", "visit", "score"],
    *([*row[:2], *pair] for row in TRIAL[1:] for pair in zip(("Baseline", "Week 6"), row[2:], strict=True)),
]
DRUGS = ["aspirin", "statin", "insulin", "warfarin", "digoxin", "metformin", "ramipril", "atenolol"]
TAKEN = np.random.default_rng(5).integers(0, 2, (30, len(DRUGS))).tolist()
TABLE_1 = [["id", "arm", *DRUGS], *([*row[:2], *taken] for row, taken in zip(TRIAL[1:], TAKEN, strict=True))]
STOCK = [["item", "price", "stock"], *([f"box {i}", i * 7 % 31, i * i % 50] for i in range(200))]
MEANS = [["arm", "pre", "post"], ["Placebo", 80, 90], ["Drug", 81, 85]]


def opened(settings=None, **sheets):
    return open_data(workbook(**sheets), "trial.xlsx", settings or Settings())


@pytest.mark.parametrize("trial", [TRIAL, LONG], ids=["wide", "long"])
@pytest.mark.parametrize("larger", [TABLE_1, STOCK], ids=["the same people", "something else"])
def test_the_measure_is_found_on_a_smaller_sheet(larger, trial):
    assert opened(Means=MEANS, Large=larger, Outcome=trial).source.reading.sheet == "Outcome"


def test_a_measure_that_only_its_values_pair_is_found_too():
    trial = [["id", "arm", "Uptake i", "Uptake f"], *([*row[:3], row[2] + row[0] % 5] for row in TRIAL[1:])]
    assert opened(Large=TABLE_1, Outcome=trial).source.reading.sheet == "Outcome"


def test_smaller_sheets_that_need_joining_are_offered_and_joined():
    sheets = {"Stock": STOCK, "Values": pick(TRIAL, 0, 2, 3), "List": pick(TRIAL, 0, 1)}
    settings = opened(**sheets).obstacle.answers[0].apply(Settings())
    assert opened(settings, **sheets).names == ["id", "pre", "post", "arm"]


def test_a_table_of_means_does_not_win():
    assert opened(Means=MEANS, Large=TABLE_1).source.reading.sheet == "Large"


def test_named_columns_choose_the_sheet_as_they_did():
    assert opened(settings_for(Outcome(None, "statin")), Large=TABLE_1, Outcome=TRIAL).source.reading.sheet == "Large"
    assert opened(settings_for(), Large=TABLE_1, Outcome=TRIAL).source.reading.sheet == "Outcome"


def test_a_column_that_the_chosen_sheet_lacks_names_the_others():
    table = opened(settings_for(reading=ReadOptions("Large")), Large=TABLE_1, Outcome=TRIAL)
    with pytest.raises(DataError, match="That is sheet “Large”, and there is also “Outcome”"):
        table.column("post")
