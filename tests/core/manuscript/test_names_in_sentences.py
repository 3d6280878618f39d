"""A name loses its capital in mid-sentence only when that cannot damage it."""

import pytest

from prepost_core.report.names import as_an_arm, in_sentence


@pytest.mark.parametrize(
    "name", ["Pain (VAS)", "Six-minute walk", "Exercise and CBT", "Usual care", "Dorsiflexion", "Week 12"]
)
def test_an_ordinary_name_loses_its_first_capital_alone(name):
    assert in_sentence(name) == name[0].lower() + name[1:]


@pytest.mark.parametrize(
    "name",
    ["CRP", "HbA1c", "pH", "Berg balance", "Timed Up and Go", "Pain Disability Index", "Drug A", "Pain_6m", "5 mg", ""],
)
def test_any_other_stands_as_typed(name):
    assert in_sentence(name) == name


def test_an_arm_is_not_called_one_twice():
    names = "placebo", "control group", "Group B", "B"
    assert [as_an_arm(name) for name in names] == ["the placebo arm", "the control group", "Group B", "arm B"]
