"""How grave a caution is, and the remedy that goes with it."""

import numpy as np
import pytest

from prepost_core.model.messages.notes import Weight
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from support import random_trial, run


def with_dropouts(size, lost):
    frame = random_trial(3, size // 2, size // 2)
    frame.loc[np.linspace(0, size - 1, lost).astype(int), "post"] = np.nan
    return frame


def skewed(effect=0.0):
    frame, generator = random_trial(3, 30, 30), np.random.default_rng(8)
    treated = frame.arm != frame.arm[0]
    return frame.assign(post=generator.lognormal(1, 0.8, 60) + effect * treated)


def note_on(analysis, words):
    [note] = [note for note in analysis.remarks if words in note.text]
    return note


@pytest.mark.parametrize(
    ("size", "lost", "weight"), [(40, 3, Weight.MINOR), (100, 15, Weight.USUAL), (100, 48, Weight.GRAVE)]
)
def test_a_loss_weighs_by_its_share(size, lost, weight):
    assert note_on(run(with_dropouts(size, lost)), "leaves out").weight == weight


def test_a_third_of_one_arm_is_grave_whatever_the_whole_share():
    frame = random_trial(3, 20, 80)
    frame.loc[frame.index[frame.arm == frame.arm.value_counts().idxmin()][:7], "post"] = np.nan
    assert note_on(run(frame), "leaves out").weight == Weight.GRAVE


def test_a_grave_loss_offers_the_sensitivity_analysis_until_it_is_run():
    frame = with_dropouts(100, 48)
    assert note_on(run(frame), "leaves out").remedy.apply(Settings()).plan.sensitivity
    assert not hasattr(note_on(run(frame, sensitivity=True, imputations=20), "leaves out"), "remedy")


@pytest.mark.parametrize("options", [{"missing": "impute", "imputations": 20}, {"methods": "crm"}])
def test_keeping_many_dropouts_in_the_model_is_still_grave(options):
    assert note_on(run(with_dropouts(100, 48), **options), "48 of 100 people (48%) have no").weight == Weight.GRAVE


def test_severe_skew_is_grave_in_arms_of_one_size():
    note = note_on(run(skewed()), "skewed")
    assert note.weight == Weight.GRAVE
    assert "could change the conclusion" in note.text


def test_skew_is_not_grave_beside_an_overwhelming_effect():
    assert note_on(run(skewed(effect=30)), "skewed").weight < Weight.GRAVE


def test_the_remedy_for_skew_finds_its_outcome_after_a_new_name():
    analysis = run(skewed())
    settings = Settings(outcomes=(Outcome("a", "b"), analysis.outcome)).with_outcome(1, label="CRP", unit="mg/L")
    mended = note_on(analysis, "skewed").remedy.apply(settings)
    assert [each.scale for each in mended.outcomes] == ["difference", "ratio"]


def test_values_with_no_logarithm_are_offered_ranks():
    frame = skewed().assign(post=lambda each: each.post - 2)
    assert note_on(run(frame), "skewed").remedy.label == "Use ANCOVA on ranks"


def test_no_button_changes_the_scale_of_a_margin():
    assert not hasattr(note_on(run(skewed(), margin=2, better="lower"), "skewed"), "remedy")


def test_normal_values_are_seldom_called_skewed():
    trials = (run(random_trial(seed, 15, 15), methods="ancova1") for seed in range(100))
    assert sum(any("highly skewed" in note for note in each.notes) for each in trials) <= 1
