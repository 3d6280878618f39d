"""A yes/no outcome that is analysed as 0 and 1."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.outcome import Outcome
from reports import words_of
from support import REFERENCE, findings_of, random_trial, run, settings_for

RARE = "fewer than 5 people with one of the outcome's two values"


def cures(control, treatment, size=30, codes=(0, 1)):
    cured = np.concatenate([np.arange(size) < control, np.arange(size) < treatment])
    return random_trial(3, size, size).assign(post=np.where(cured, codes[1], codes[0]))


def report(frame, **outcome):
    return words_of(findings_of(frame.to_csv(index=False), settings_for(Outcome("pre", "post", **outcome))))


@pytest.mark.parametrize("codes", [(0, 1), (1, 2)])
@pytest.mark.parametrize("hypothesis", ["non-inferiority", "equivalence"])
@pytest.mark.parametrize(("margin", "flag"), [(1, "0.01"), (7.5, "0.075")])
def test_a_margin_in_points_is_refused(codes, hypothesis, margin, flag):
    with pytest.raises(DataError, match=f"give --margin {flag}"):
        run(cures(20, 15, codes=codes), margin=margin, better="higher", hypothesis=hypothesis)


def test_a_margin_is_reported_in_points():
    assert "by the margin, 10 percentage points, or more" in report(cures(20, 15), margin=0.1, better="higher")


def test_an_outcome_coded_0_and_100_takes_its_margin_in_points():
    analysis = run(cures(20, 15, codes=(0, 100)), margin=10, better="higher")
    assert analysis.treatments[0].margin.bounds == (-10,)


def test_no_verdict_rests_on_a_margin_wider_than_all_the_values():
    shares = random_trial(3).assign(pre=lambda rows: rows.pre / 200, post=lambda rows: rows.post / 200)
    assert "Non-inferiority cannot be concluded" in report(shares, margin=10, better="higher")
    assert "Non-inferiority was shown" in report(shares, margin=0.1, better="higher")


@pytest.mark.parametrize("codes", [(0, 1), (0, 100)])
@pytest.mark.parametrize(("cured", "is_rare"), [((25, 5), False), ((26, 15), True), ((15, 4), True), ((15, 0), True)])
def test_a_rare_value_in_either_arm_is_cautioned(cured, is_rare, codes):
    analysis = run(cures(*cured, codes=codes), primary="anova-post")
    assert analysis.primary.estimate == pytest.approx(codes[1] * (cured[1] - cured[0]) / 30)
    assert (RARE in " ".join(analysis.notes)) == is_rare


def test_the_caution_stands_in_the_verdict_once():
    findings = findings_of(
        cures(29, 30).to_csv(index=False), settings_for(Outcome("pre", "post", margin=0.05, better="higher"))
    )
    summary = words_of(findings, "summary")
    assert "Non-inferiority cannot be concluded, although" in summary
    assert summary.count(RARE) == 1


def test_a_subgroup_without_events_is_named():
    frame = pd.read_csv(REFERENCE / "misleading" / "subgroup-without-events.csv")
    events = frame.groupby(["severity", "arm"]).admitted.sum().groupby("severity").min()
    analysis = run(frame, control="Usual", baseline="score0", followup="admitted", subgroup="severity")
    (note,) = (each for each in analysis.notes if RARE in each)
    assert {level for level in events.index if f"“{level}”" in note} == set(events.index[events < 5])
    assert events.min() == 0
