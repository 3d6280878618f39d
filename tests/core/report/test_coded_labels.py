"""Sentences stay readable, and true, when arms and visits are mere numbers."""

import numpy as np
import pytest

from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from tests.reports import words_of
from tests.support import findings_of, random_trial, settings_for


@pytest.fixture(scope="module")
def content():
    frame = random_trial(1).round(2).rename(columns={"pre": "0", "post": "12"})
    frame["arm"] = np.where(frame.arm == "Placebo", 0, 1)
    frame["6"] = (frame["12"] + np.random.default_rng(1).normal(0, 3, 50)).round(2)
    frame["pp"] = np.where(frame.index.isin([0, 1, 20]), "N", "Y")
    frame.loc[[5, 6, 30, 31], "12"] = np.nan
    return (
        frame.reset_index(names="id").melt(["id", "arm", "pp"], ["0", "6", "12"], "week", "score").to_csv(index=False)
    )


def report(content, plan=None, **roles):
    outcome = Outcome("0", "12", "score", visits=("6", "12"))
    return words_of(
        findings_of(content.encode(), settings_for(outcome, plan, id="id", time="week", control="0", **roles))
    )


def test_dropouts_are_counted_once_and_the_approaches_explained(content):
    words = report(content, Plan(sensitivity=True, imputations=5))
    assert "leaves out 4 who have no value at the primary visit." in words
    assert "Of these, 4 have a value at another follow-up" in words
    assert "Copy-reference imputation predicts dropouts' values from the control arm." in words


def test_after_exclusions_a_difference_at_baseline_is_not_called_chance(content):
    assert "Baseline differences were not tested" in report(content)
    words = report(content, filters=(Filter("pp", ("Y",)),))
    assert "3 people (2 in arm 0 and 1 in arm 1) were excluded" in words
    assert "because allocation was randomized" not in words
    assert "may not be due to chance alone" in words
