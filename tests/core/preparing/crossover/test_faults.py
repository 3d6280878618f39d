"""What a crossover cannot hold is refused by name, and what is doubtful is said."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.cells.review import Review
from prepost_core.model.messages.errors import DataError
from tests.crossover_files import (
    BY_VISIT,
    asked,
    assert_holds,
    by_visit,
    changed,
    first_treatment,
    prepared,
    sequences,
    two,
    warnings_of,
    within,
)
from tests.support import notes_of

# Person 3 has Placebo in row 5, and then Drug in row 6.
FAULTS = {
    "has “Placebo” twice, in rows 5 and 6": ({"treatment": "Placebo"}, "treatment", (5, 6)),
    "has two treatments in period “1”: “Placebo” in row 5 and “Drug” in row 6": ({"period": 1}, "period", (5, 6)),
    "has no period for “Drug”, in row 6": ({"period": np.nan}, "period", (6,)),
}


@pytest.mark.parametrize("by_visits", [False, True])
@pytest.mark.parametrize("words", FAULTS)
def test_the_person_is_named_and_can_be_excluded(words, by_visits):
    cells, column, rows = FAULTS[words]
    data, choices = changed(two(), 3, 2, **cells), BY_VISIT if by_visits else {}
    data = by_visit(data) if by_visits else data
    question = asked(data, **choices)
    assert f"Person “3” {words}" in question.text
    assert (question.cell, question.rows) == ((6, column), rows)
    trial = prepared(data, question.answers[-1].apply(within(**choices)))
    assert_holds(trial, two().query("id != 3"))
    assert trial.removed_by_choice == 1
    assert [size for size in sequences(trial).values() if size] == [12, 9]


@pytest.mark.parametrize("labels", [("Drug-Placebo", "Placebo-Drug"), ("DP", "PD"), ("Drug", "Placebo"), (1, 2)])
def test_an_order_that_contradicts_the_sequence(labels):
    data = two().assign(order=lambda d: np.where((first_treatment(d) == "Drug") | (d.id == 3), *labels))
    question = asked(data, sequence="order")
    assert "Person “3” has “Placebo” in period “1”, in row 5" in question.text
    assert f"“{labels[0]}”, has “Drug” there" in question.text
    assert (question.cell, set(question.rows)) == ((5, "order"), {5, 6})
    assert_holds(prepared(data, question.answers[0].apply(within(sequence="order"))), two())


def test_a_spelled_order_is_not_outvoted():
    data = two().assign(order=lambda d: np.where(first_treatment(d) == "Drug", "P then D", "D then P"))
    assert "The same holds for 21 people more" in asked(data, sequence="order").text


def test_readings_within_a_period_can_be_averaged():
    data = pd.concat([two().assign(post=two().post + step) for step in (-1, 1)])
    assert_holds(prepared(data, asked(data).answers[0].apply(within())), two())


def test_nobody_with_two_treatments():
    data = two().assign(id=range(41))
    question = asked(data)
    assert "nobody had two of the treatments" in question.text
    assert prepared(data, question.answers[0].apply(within())).pairing is None


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"within_person": False}, "Add --within-person"),
        ({"within_person": False, "period": None, "sequence": "period"}, "chosen as the sequence"),
        ({"cluster": "period"}, "Leave out --cluster"),
        ({"id": None}, "choose the column that identifies them"),
        ({"control": "Sham"}, "has no treatment “Sham”. Its treatments are"),
        ({"period": "pre"}, "too many for periods"),
    ],
)
def test_choices_that_do_not_fit(choices, words):
    with pytest.raises(DataError, match=words):
        prepared(two(), **choices)


@pytest.mark.parametrize("frame", [two(), two().assign(period=lambda d: 1 + (d.treatment == "Drug"))])
def test_periods_that_were_not_named(frame):
    review = Review()
    assert "“period” seems to hold the periods" in warnings_of(prepared(frame, review=review, period=None))
    (question,) = review.suggestions.values()
    assert question.answers[0].apply(within(period=None)) == within()
    assert review.evidence == {"period"}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"treatment": np.nan}, "For 1 person, a row with no treatment"),
        ({"treatment": "Mrs Smith"}, "For 1 person, a row with a treatment that hardly anyone else has"),
        ({"period": 22}, "1 person has a period that hardly anyone else has"),
    ],
)
def test_a_slip_is_shown_and_never_printed(cells, words):
    review = Review()
    trial = prepared(changed(two(), 3, 2, **cells), review=review, treatments=("Drug",))
    assert words in warnings_of(trial)
    assert [each.rows for each in review.suggestions.values()] == [(6,)]
    assert trial.pairing.sequences.levels == ("Drug, then Placebo", "Placebo, then Drug")
    assert "Smith" not in notes_of(trial)
    assert not trial.left_out


def test_someone_with_no_treatment_is_left_out_once():
    trial = prepared(two().assign(treatment=lambda d: d.treatment.mask(d.id == 3)))
    assert [(each.reason, each.rows.tolist()) for each in trial.left_out] == [("no treatment recorded", [5])]
    assert trial.pairing.people == 21


def test_free_text_that_repeats_in_each_period_stays_out_of_table_one():
    trial = prepared(two().assign(remark=lambda d: "lives at number " + d.id.astype(str)), table1=("remark",))
    assert trial.characteristics == ()
