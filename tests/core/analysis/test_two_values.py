"""A yes/no outcome that is analysed as 0 and 1."""

from dataclasses import replace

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
    assert "by the margin of 10 percentage points or more" in report(cures(20, 15), margin=0.1, better="higher")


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


@pytest.mark.parametrize("codes", [(-1, 1), (1, 5), (0, 50)])
def test_the_range_of_another_baseline_does_not_excuse_a_margin_wider_than_the_two_values(codes):
    frame = cures(20, 15, codes=codes).assign(pre=lambda rows: 10 * (rows.pre - rows.pre.mean()))
    assert "Non-inferiority cannot be concluded" in report(frame, margin=60, better="higher")


def test_nor_does_it_when_a_code_for_missing_is_a_third_value():
    frame = cures(20, 15)
    frame.loc[0, "post"] = 9
    assert "Non-inferiority cannot be concluded" in report(frame, margin=10, better="higher")


@pytest.mark.parametrize("codes", [(0, 1), (0, 100)])
def test_the_one_person_who_was_not_cured_is_no_typing_error(codes):
    said = report(cures(60, 59, size=60, codes=codes))
    assert "typing error" not in said
    assert "skewed" not in said


def test_a_baseline_of_another_measure_is_neither_counted_nor_subtracted_in_silence():
    frame = cures(20, 15)
    assert "a change from it has no meaning" in report(frame)
    assert "Mean (SD) or number (%)" in report(frame)
    assert "has no meaning" not in report(frame.assign(pre=np.arange(60) % 2))


def test_holm_is_not_blamed_for_what_a_rare_value_undermines():
    frame = cures(29, 30).assign(other=lambda rows: rows.post.to_numpy()[::-1])
    outcomes = [Outcome("pre", name, margin=0.3, better="higher") for name in ("post", "other")]
    settings = replace(settings_for(outcomes[0]), outcomes=tuple(outcomes)).with_plan(holm=True)
    said = words_of(findings_of(frame.to_csv(index=False), settings))
    assert "cannot be concluded, although its test is passed after Holm's adjustment" in said


@pytest.mark.parametrize("codes", [(0, 1), (1, 2)])
def test_the_notes_name_the_flag_for_an_event_and_offer_it(codes):
    content, settings = cures(29, 20, codes=codes).to_csv(index=False), settings_for()
    findings = findings_of(content, settings)
    flagged = [note for note in findings.analyses[0].remarks if f"--event {codes[1]}" in note.with_flags]
    assert [RARE in note.text for note in flagged] == [False, True]
    assert not any("--event" in note.text for note in flagged)
    primary = findings_of(content, flagged[0].remedy.apply(settings)).analyses[0].primary
    assert (primary.measure.id, primary.estimate) == ("risk-difference", pytest.approx(-0.3))
