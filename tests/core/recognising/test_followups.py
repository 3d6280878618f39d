import numpy as np
import pytest

from made_up_trials import PEOPLE, series, wide
from prepost_core.recognising.pairing.followups import likely_followups
from support import table_of


def likely(frame, baseline):
    return likely_followups(table_of(frame.to_csv(index=False)), baseline, "arm")


def crowded(names):
    """The measure stands last, behind others of its scale and columns that were computed from it."""
    frame = wide(names)
    baseline, last = frame.iloc[:, 2], frame.iloc[:, -1]
    others = {
        f"{name}_{when}": series(2, seed)[turn]
        for seed, name in enumerate("abc", 3)
        for turn, when in enumerate(("pre", "post"))
    }
    others |= {"gain": last - baseline, "over": (last > 50).astype(int), "copy": baseline + 1}
    return wide(**others).join(frame.iloc[:, 2:])


@pytest.mark.parametrize(
    "names", ["pain_0|pain_6w|pain_3m", "hbb4deli|hbaftdel", "x17|k3", "pk1|pk2|pk5", "mass|weight_end"]
)
def test_the_baselines_own_follow_ups_come_first(names):
    baseline, *followups = names.split("|")
    found = list(likely(crowded(names), baseline))
    assert sorted(found[: len(followups)]) == sorted(followups)
    assert not {"id", "arm", "over", "copy", "a_pre", baseline} & set(found)


def test_each_has_its_first_values():
    frame = wide("pre|post")
    frame.loc[:3, "post"] = [41.5, np.nan, 60.25, 38.5]
    assert likely(frame, "pre") == {"post": "41.5; 60.25; 38.5; …"}


def test_answers_in_words_go_with_the_same_answers():
    grades = {
        name: np.resize(each.split(), PEOPLE)
        for name, each in {"u": "mild severe", "v": "left right", "w": "severe mild mild"}.items()
    }
    assert list(likely(wide("pre|post", **grades), "u")) == ["w"]


@pytest.mark.parametrize("shift", [-45, 10, 300])
def test_the_size_of_the_effect_changes_no_rank(shift):
    frame = crowded("x17|k3|m9")
    before = list(likely(frame, "x17"))
    frame.loc[frame.arm == "Drug", "k3"] += shift
    assert list(likely(frame, "x17")) == before


@pytest.mark.parametrize("baseline", [None, "", "absent"])
def test_without_a_baseline_column_there_are_none(baseline):
    assert likely(wide("pre|post"), baseline) == {}


def test_an_unknown_word_for_when_does_not_put_a_follow_up_behind_another_measures():
    (fall, spring), noise = series(2), series(1, 5, 20)[0] - 20
    frame = wide(read_fall=fall, math_spring=(spring + noise).round(1), read_spring=spring)
    assert list(likely(frame, "read_fall")) == ["read_spring", "math_spring"]
