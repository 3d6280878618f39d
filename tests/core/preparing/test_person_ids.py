"""IDs that count from 1 in each centre."""

import numpy as np
import pytest

from answering import answered, built
from prepost_core.model.settings.outcome import Outcome
from support import notes_of, random_trial, settings_for

TRIAL = random_trial(2).head(40).assign(id=np.tile(np.arange(10) + 1, 4), site=np.repeat(list("ABCD"), 10))
TRIAL["arm"] = np.random.default_rng(2).permutation(["Placebo", "Drug"] * 20)


def test_a_long_file_keeps_each_centre_s_people_apart():
    content = TRIAL.melt(["site", "id", "arm"], ["pre", "post"], "visit", "y").to_csv(index=False)
    trial = answered(content, settings_for(Outcome("pre", "post", "y"), id="id", time="visit"), "Yes, they are")
    np.testing.assert_allclose([trial.baseline, trial.followup], [TRIAL.pre, TRIAL.post])
    assert "start again in each arm and each “site”" in notes_of(trial)


@pytest.mark.parametrize("name", ["site", "School"])
def test_a_wide_file_is_then_not_said_to_repeat_people(name):
    content = TRIAL.rename(columns={"site": name}).to_csv(index=False)
    trial = built(content, settings_for(assumptions=("ids-restart",)))
    assert len(trial.baseline) == 40
    assert "more than one row" not in notes_of(trial)
