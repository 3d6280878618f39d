import numpy as np
import pandas as pd
import pytest

from prepost_gui.cli import main
from support import REFERENCE, random_trial, run

TRAPS = REFERENCE / "traps"


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_a_copy_of_the_baseline_is_dropped_from_every_model_and_costs_nobody(scale):
    frame = random_trial(1)
    frame["pounds"] = (2.2046 * frame.pre).round().mask(frame.index < 3)
    analysis = run(frame, covariate="pounds", scale=scale)
    assert [each.effect for each in analysis.results] == [each.effect for each in run(frame, scale=scale).results]
    assert any("“pounds” was dropped from the covariates, because it repeats the baseline" in n for n in analysis.notes)


def test_covariates_that_add_up_to_the_baseline_do_not_stop_crm():
    frame = random_trial(1).assign(first=np.random.default_rng(5).normal(40, 5, 50))
    frame["second"] = frame.pre - frame["first"]
    both, one = (run(frame, methods="crm", covariate=names).primary for names in (["first", "second"], ["first"]))
    assert (both.effect, both.record.covariates) == (one.effect, ("first",))


def test_a_covariate_far_out_of_balance_brings_a_warning():
    frame = random_trial(1).assign(age=np.random.default_rng(5).normal(60, 9, 50), mood=["low", "high"] * 25)
    treated = frame.arm == "Drug"
    assert not any("far more than" in note for note in run(frame, covariate="age", factor="mood").notes)
    frame["age"] += 18 * treated
    frame["mood"] = np.where(treated ^ (frame.index % 10 == 0), "high", "low")
    warned = [note.split()[0] for note in run(frame, covariate="age", factor="mood").notes if "far more than" in note]
    assert warned == ["“age”", "“mood”"]


def test_skewness_brings_a_warning_only_where_it_does_not_cancel():
    noise = np.random.default_rng(1).exponential(5, 120)
    for sizes, warned in (((105, 15), True), ((60, 60), False)):
        frame = random_trial(1, *sizes).assign(post=lambda f: 0.7 * f.pre + noise)
        assert any("too short on one side" in note for note in run(frame).notes) == warned


@pytest.mark.parametrize("options", [{"variance": "hc0"}, {"variance": "bootstrap"}, {"df": "residual"}])
def test_an_estimator_with_no_allowance_is_cautioned_in_a_small_arm(options):
    assert "too narrow" in run(random_trial(1, 12, 12), **options).primary.caution
    assert run(random_trial(1, 60, 60), **options).primary.caution is None
    assert run(random_trial(1, 12, 12)).primary.caution is None


def test_a_yes_no_outcome_is_a_difference_in_proportions_with_no_typing_errors():
    frame = pd.read_csv(TRAPS / "binary.csv")
    analysis, shares = run(frame, primary="anova-post"), frame.groupby("arm").post.mean()
    assert analysis.primary.estimate == pytest.approx(shares["Drug"] - shares["Placebo"])
    assert any("difference in the proportions with 1" in note for note in analysis.notes)
    assert not any("typing" in note for note in analysis.notes)


@pytest.mark.parametrize(("margins", "warned"), [(["--margin=2"], True), (["--margin=2", "--margin=3"], False)])
def test_one_margin_for_several_outcomes_brings_a_warning(margins, warned, capsys):
    outcomes = ["--baseline=a0", "--followup=a1", "--baseline=b0", "--followup=b1", "--better=lower", "--json"]
    assert main(["analyze", str(TRAPS / "holm-ni.csv"), "--arm=arm", "--control=Placebo", *outcomes, *margins]) == 0
    assert ("to both outcomes, though their units may differ. Give --margin once" in capsys.readouterr().out) == warned
