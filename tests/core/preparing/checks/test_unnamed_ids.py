"""People on several rows are known by the values of their ID, whatever it is called."""

import re

import numpy as np
import pandas as pd
import pytest

from prepost_core.preparing.trial_builder import build_trials
from support import settings_for, table_of

ARMS = np.array(["Placebo", "Drug"])


def warnings(frame):
    (trial,) = build_trials(table_of(frame.to_csv(index=False)), settings_for())
    return " ".join(note.text for note in trial.notes if re.search(r"more than one (row|arm)", note.text))


def measured(frame, seed=0):
    """Nothing in the outcome links a person's rows."""
    generator = np.random.default_rng(seed)
    pre = generator.normal(50, 9, len(frame))
    return frame.assign(pre=pre.round(1), post=(pre + generator.normal(0, 6, len(frame))).round(1))


def crossover(name, codes, staying, rows_each=2, facts=False):
    generator = np.random.default_rng(1)
    rows = []
    for code in codes:
        start, age, sex = generator.integers(2), generator.integers(20, 80), generator.choice(["F", "M"])
        for period in range(rows_each if generator.random() < staying else 1):
            rows.append({name: code, "arm": ARMS[(start + period) % 2]} | ({"age": age, "sex": sex} if facts else {}))
    return measured(pd.DataFrame(rows))


@pytest.mark.parametrize("name", ["rid", "kenn", "Løbenr"])
@pytest.mark.parametrize(
    "codes", [range(1, 49), range(3001, 3145, 3), [f"K-{n}" for n in range(48)]], ids=["from 1", "gaps", "text"]
)
@pytest.mark.parametrize("staying", [1, 0.5])
def test_a_persons_rows_in_a_run(name, codes, staying):
    frame = crossover(name, codes, staying)
    crossed = frame[name].duplicated().sum()
    assert f"By “{name}”, {crossed} people are in more than one arm" in warnings(frame)


@pytest.mark.parametrize("rows_each", [2, 4, 6])
def test_rows_that_are_apart_but_agree_on_the_person(rows_each):
    frame = crossover("kenn", range(1, 31), 0.8, rows_each, facts=True).sample(frac=1, random_state=0)
    assert "By “kenn”" in warnings(frame)


def test_many_readings_of_people_in_one_arm():
    frame = crossover("kenn", range(1, 31), 1, 6, facts=True).assign(arm=lambda rows: ARMS[rows.kenn % 2])
    assert "30 IDs in “kenn” are on more than one row" in warnings(frame)


@pytest.mark.parametrize("name", ["pair", "pair_id", "matchid", "block", "twin set", "age", "day"])
def test_a_name_can_say_that_they_are_pairs_of_people(name):
    assert warnings(crossover(name, range(20, 60), 1)) == ""


@pytest.mark.parametrize(
    "others",
    [{"age": np.arange(80) * 7 % 50 + 20}, {"sex": np.resize(list("FMFFM"), 80)}, {"patient": range(80)}],
    ids=["age", "sex", "patient"],
)
@pytest.mark.parametrize("whole", [False, True], ids=["matched pairs", "households"])
def test_so_can_the_peoples_own_columns(others, whole):
    frame = crossover("unit", range(20, 60), 1).assign(**others)
    assert warnings(frame.assign(arm=ARMS[frame.unit % 2]) if whole else frame) == ""


@pytest.mark.parametrize("people", [16, 40, 200])
def test_clean_trials_stay_quiet(people):
    generator = np.random.default_rng(people)
    for seed in range(25):
        arms = generator.permutation(np.resize(ARMS, people))
        frame = measured(pd.DataFrame({"arm": arms, "age": generator.integers(20, 80, people)}), seed)
        scores = {f"x{most}": generator.integers(0, most, people) for most in (10, people // 2, people, 4 * people)}
        frame = frame.assign(
            **scores, rounded=frame.pre.round(), born=2020 - frame.age, nth=frame.groupby("arm").cumcount() + 1
        )
        assert warnings(frame.sort_values(generator.choice(frame.columns.drop("nth")))) == ""
