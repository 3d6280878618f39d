"""What the model checks say of ranks."""

import numpy as np

from support import random_trial, run

SKEWED = random_trial(1, 105, 15).assign(post=lambda f: 0.7 * f.pre + np.random.default_rng(1).exponential(5, 120))


def notes_under_ranks(frame):
    return [note for note in run(frame, methods="win").notes if "skewed" in note or "SDs from" in note]


def test_skew_brings_advice_on_ranks_and_switches_nothing():
    analysis = run(SKEWED)
    assert any("based on ranks, we advise ANCOVA on ranks." in note for note in analysis.notes)
    assert analysis.primary.method == "ancova1"


def test_skew_is_no_warning_for_a_rank_method():
    assert not any("skewed" in note for note in notes_under_ranks(SKEWED))


def test_an_extreme_value_is_still_pointed_out_by_the_model_that_found_it():
    [note] = notes_under_ranks(SKEWED)
    assert "1 person lies more than 6 SDs from ANCOVA I's prediction" in note
