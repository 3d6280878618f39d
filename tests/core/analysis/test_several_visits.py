import numpy as np
import pandas as pd
import pytest

from fitting import fitted
from prepost_core import PrePostError
from prepost_core.analysis.descriptions.row_status import row_status
from prepost_core.analysis.fitting.repeated import model as repeated_model
from prepost_core.cells.review import Review
from prepost_core.model.messages.questions import Offer
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial, Visit
from support import outside, random_trial, row, run

VISITS = ["w4", "w8", "w12"]
CORRELATION = 0.3 + 0.7 * 0.7 ** np.abs(np.arange(4) - np.arange(4)[:, None])


def values_with_dropout(generator, arm):
    """The effect is −1 a visit. A high value makes a treated person leave before the next."""
    values = 4 * generator.multivariate_normal(np.zeros(4), CORRELATION, len(arm)).T - np.outer(np.arange(4), arm)
    leaves = generator.random((2, len(arm))) < 1 / (1 + np.exp(1.8 - 0.6 * arm * values[1:3]))
    values[2:][np.logical_or.accumulate(leaves)] = np.nan
    return values


def visits_trial(size=40, seed=1):
    arm = np.repeat([0, 1], size)
    values = 50 + values_with_dropout(np.random.default_rng(seed), arm)
    return pd.DataFrame(values.T, columns=["pre", *VISITS]).assign(arm=np.where(arm, "Drug", "Placebo"))


def over_visits(frame, **options):
    return run(frame, **{"followup": "w12", "visits": VISITS} | options)


def at(analysis, method, visit):
    return next(each for each in analysis.comparisons if (each.method, each.visit) == (method, visit))


def test_one_follow_up_gives_the_single_visit_numbers():
    frame = random_trial(1)
    assert [each.to_dict() for each in run(frame, visits=["post"]).results] == [r.to_dict() for r in run(frame).results]
    analysis = run(frame, primary="mmrm", population="homogeneous")
    mmrm, ancova = analysis.primary, row(analysis, "ancova1")
    assert (mmrm.estimate, mmrm.se, mmrm.df) == pytest.approx((ancova.estimate, ancova.se, ancova.df), rel=1e-6)
    assert "mmrm" not in run(frame, methods="all").plan.methods


def test_a_regression_takes_each_visit_by_itself_and_averages_only_full_records():
    frame = visits_trial()
    analysis = over_visits(frame)
    assert at(analysis, "ancova1", "w8").effect == run(frame, followup="w8").primary.effect
    full = run(frame.assign(post=frame[VISITS].mean(axis=1, skipna=False))).primary
    assert at(analysis, "ancova1", "average").estimate == pytest.approx(full.estimate)


def test_with_complete_data_mmrm_is_ancova_at_each_visit_and_hotellings_test_over_time():
    frame = visits_trial().dropna()
    analysis = over_visits(frame, population="homogeneous")
    for visit in (*VISITS, "average"):
        mmrm, ancova = at(analysis, "mmrm", visit), at(analysis, "ancova1", visit)
        assert (mmrm.estimate, mmrm.se, mmrm.df) == pytest.approx((ancova.estimate, ancova.se, ancova.df), rel=1e-6)
    test = next(each.result for each in analysis.overall if each.method == "mmrm")
    assert (test.df1, test.df2) == pytest.approx((2, len(frame) - 4))


def test_a_long_file_gives_the_same_and_names_its_visits():
    wide = visits_trial().reset_index()
    long = wide.melt(["index", "arm"], var_name="visit", value_name="score").dropna().sample(frac=1, random_state=1)
    analysis = over_visits(long, id="index", time="visit", value="score")
    assert [each.visit for each in analysis.main_rows("mmrm")] == [*VISITS, "average"]
    assert [each.p for each in analysis.comparisons] == pytest.approx(
        [each.p for each in over_visits(wide).comparisons]
    )


def test_mmrm_covers_when_dropout_depends_on_the_previous_visit_and_completers_do_not():
    generator, arm, trials = np.random.default_rng(2026), np.repeat([0, 1], 80), 500
    covered, completers = 0, []
    for _ in range(trials):
        values = values_with_dropout(generator, arm)
        trial = Trial(("Placebo", "Drug"), arm, values[0], values[1:], arm, tuple(map(Visit, VISITS)), 2)
        result = fitted(trial, "mmrm").main(2, trial.contrasts[0])
        covered += result.ci_low < -3 < result.ci_high
        completers.append(np.nanmean(values[3, arm == 1]) - np.nanmean(values[3, arm == 0]))
    assert covered / trials == pytest.approx(0.95, abs=3 * (0.95 * 0.05 / trials) ** 0.5)
    assert np.mean(completers) < -3.5


def test_the_summary_offers_mmrm_and_the_average_takes_it_by_default():
    frame = visits_trial()
    (offer,) = (note for note in over_visits(frame).remarks if isinstance(note, Offer) and "MMRM" in note.text)
    assert f", {frame.w12.isna().sum()} have a value at another follow-up" in offer.text
    assert offer.remedy.apply(Settings()).plan.primary == "mmrm"
    assert over_visits(frame, followup=None, average=True).primary.method == "mmrm"


def test_the_data_tab_does_not_say_that_a_dropout_has_no_follow_up():
    frame = visits_trial()
    review = Review(person_of_row=np.arange(len(frame)))
    status = row_status(len(frame), review, over_visits(frame))
    assert status.of(frame.w12.isna().argmax()) == "Left out: lacks the primary follow-up"


def test_a_small_arm_falls_back_to_pooled_unless_the_covariance_was_named():
    frame = visits_trial().drop(range(4, 40))
    default, pooled = (over_visits(frame, primary="mmrm", **named).primary for named in ({}, {"covariance": "pooled"}))
    assert (default.covariance, default.effect) == ("pooled", pooled.effect)
    assert "one covariance matrix for all arms" in default.caution
    assert over_visits(frame, primary="mmrm", covariance="by-arm").primary.covariance == "by-arm"


def test_more_visits_than_people_suggests_fewer():
    analysis = over_visits(visits_trial().dropna().groupby("arm").head(2))
    assert "fewer visits" in row(analysis, "mmrm").unavailable
    assert row(analysis, "anova-post").estimate is not None


@pytest.mark.parametrize("missing", ["complete", "jump"])
@pytest.mark.parametrize("fault", ["constant", "unattended"])
def test_a_faulty_visit_is_named_and_the_others_show(fault, missing):
    frame = visits_trial()
    frame["w8"] = 7.0 if fault == "constant" else frame.w8.where(frame.arm == "Placebo")
    analysis = over_visits(frame, missing=missing)
    for method in ("ancova1", "mmrm", "crm", "rm"):
        assert [bool(each.unavailable) for each in analysis.main_rows(method)[:3]] == [False, True, False]
    assert any("lacks a result at week 8" in note for note in analysis.notes)


def test_a_model_too_large_for_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(repeated_model, "MOST_BYTES", 1000)
    assert "too large for the memory" in row(over_visits(visits_trial()), "mmrm").unavailable


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"visits": ["w4", "w8"]}, "not among the visits"),
        ({"visits": ["w4", "w12", "w4"]}, "listed twice"),
        ({"visits": ["pre", "w12"]}, "both the baseline"),
        ({"visits": [f"w{week}" for week in range(13)]}, "at most 12"),
        ({"followup": None, "visits": ["w4"], "average": True}, "two or more"),
    ],
)
def test_visits_that_make_no_sense_are_refused(options, words):
    with pytest.raises(PrePostError, match=words):
        over_visits(visits_trial(), **options)


def test_sas_mmrm_of_the_antidepressant_trial():
    frame = pd.read_sas(outside("trials/antidepressant.sas7bdat"), encoding="latin-1")
    layout = {"arm": "THERAPY", "control": "PLACEBO", "id": "PATIENT", "time": "VISIT", "value": "HAMDTL17"}
    visits = {"baseline": "basval", "followup": 7, "visits": [4, 5, 6, 7]}
    primary = run(frame, **layout, **visits, methods="mmrm", covariance="pooled").primary
    assert (primary.estimate, primary.se) == pytest.approx((-2.8018, 1.1163), abs=5e-5)
