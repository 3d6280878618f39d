import numpy as np
import pandas as pd
import pytest

from prepost_core.recognising.change_scores import ChangeScore, change_score, rebuilt_followup
from support import table_of

GENERATOR = np.random.default_rng(1)
PRE = GENERATOR.normal(60, 10, 40).round(1)
POST = (PRE + GENERATOR.normal(-3, 6, 40)).round(1)
CHANGES = {
    "difference": POST - PRE,
    "reduction": PRE - POST,
    "percent": 100 * (POST - PRE) / PRE,
    "percent reduction": 100 * (PRE - POST) / PRE,
}


def judged(name, **columns):
    table = table_of(pd.DataFrame({"pre": PRE, **columns}).round(1).to_csv(index=False))
    return change_score(table, table.column(name), table.column("pre"))


@pytest.mark.parametrize("kind", CHANGES)
def test_a_change_is_known_by_its_values_whatever_its_name(kind):
    assert judged("x", post=POST, x=CHANGES[kind]) == ChangeScore(kind, "post")
    assert judged("post", post=POST, x=CHANGES[kind]) is None
    assert rebuilt_followup(kind, PRE, CHANGES[kind]) == pytest.approx(POST)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("chg_w12", "difference"), ("Δ weight", "difference"), ("weight loss", "reduction"), ("% change", "percent")],
)
def test_without_its_followup_a_change_is_known_by_its_name(name, kind):
    assert judged(name, **{name: CHANGES[kind]}) == ChangeScore(kind)


def test_values_round_zero_are_a_change_of_a_measure_that_is_far_from_it():
    assert judged("w12", w12=POST - PRE) == ChangeScore("difference")


@pytest.mark.parametrize("name", ["post", "blood loss", "gas_exchange", "difficulty"])
def test_a_measurement_is_no_change_even_beside_a_sum(name):
    assert judged(name, **{name: POST / 2, "sum": PRE + POST / 2}) is None
