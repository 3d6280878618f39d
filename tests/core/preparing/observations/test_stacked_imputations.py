"""A copy of the data for each imputation. The expected trial is the one from before imputation."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.observations.stacked_imputations import people_once
from prepost_core.preparing.trial_builder import build_trials
from support import notes_of, settings_for
from unobserved import (
    DROPOUTS,
    LONG,
    analysed,
    assert_as_meant,
    complete,
    lengthened,
    statuses,
    table_from,
    with_dropouts,
)


def stacked(name="Imputation_", numbers=range(6)):
    copies = []
    for number in numbers:
        copy = with_dropouts()
        if number:
            copy.loc[DROPOUTS, "post"] = np.random.default_rng(number).normal(90, 9, len(DROPOUTS)).round(2)
        copies.append(copy.assign(**{name: number}))
    return pd.concat(copies, ignore_index=True)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    "name",
    ["Imputation_", "Imputación_", ".imp", "_mi_m", "_mj", "X_Imputation_", "imp", "Imputationsnummer", "IMPNUM"],
)
def test_each_person_counts_once_and_no_imputed_value_counts(name, first):
    analysis = analysed(stacked(name, range(first, 6)))
    assert_as_meant(analysis, with_dropouts())
    assert analysis.trial.size == 50
    (note,) = analysis.trial.notes
    assert note.kind == ("warning" if first else "data")
    assert f"5 imputations of the data, numbered in “{name}”" in analysis.trial.preparation[0]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    ("arranged", "layout"),
    [
        (lambda frame: frame.drop(columns="id"), {}),
        (lambda frame: frame.sample(frac=1, random_state=1), {}),
        (lambda frame: lengthened(frame).sample(frac=1, random_state=1), LONG),
    ],
)
def test_the_order_and_the_layout_do_not_matter(arranged, layout, first):
    assert_as_meant(analysed(arranged(stacked(numbers=range(first, 4))), **layout), with_dropouts())


@pytest.mark.parametrize("original", ["Original data", "Datos originales", ""])
def test_the_original_data_may_have_a_label(original):
    frame = stacked().astype({"Imputation_": str}).replace({"Imputation_": {"0": original}})
    assert "Only the original data were used: 50 of 300 rows" in notes_of(analysed(frame).trial)


def test_stata_may_copy_only_the_incomplete_rows():
    frame = stacked("_mi_m")
    assert_as_meant(analysed(frame[(frame._mi_m == 0) | (frame.id - 101).isin(DROPOUTS)]), with_dropouts())


def test_a_filter_that_keeps_one_imputation_is_obeyed_and_excludes_nobody():
    frame = stacked().drop(columns="id")
    analysis = analysed(frame, filters=(Filter("Imputation_", ("2",)),))
    assert_as_meant(analysis, frame.query("Imputation_ == 2"))
    assert (analysis.trial.excluded, analysis.everyone) == ((), None)
    assert "They were not observed" in notes_of(analysis.trial)


def test_a_filter_that_keeps_several_does_not_multiply_people():
    assert_as_meant(analysed(stacked(), filters=(Filter("Imputation_", ("0",), keep=False),)), with_dropouts())


def test_copies_that_do_not_match_are_a_question():
    frame = stacked(numbers=range(1, 4)).drop(index=60)
    with pytest.raises(QuestionError, match="--keep Imputation_ 1") as asked:
        analysed(frame)
    (trial,) = build_trials(table_from(frame), asked.value.question.answers[0].apply(settings_for()))
    assert trial.followup.tolist() == frame.post[:50].tolist()


def test_a_few_rows_with_no_number_are_not_the_original_data():
    frame = pd.concat([stacked(numbers=range(1, 4)), complete()[18:22].assign(id=range(4))])
    with pytest.raises(QuestionError, match="do not hold the same rows"):
        analysed(frame)


@pytest.mark.parametrize("name", ["imp", "MI", "imputation_no"])
@pytest.mark.parametrize("values", [[0, 1] * 25, np.repeat([1, 2], 25), np.repeat(range(5), 10)])
def test_a_column_that_is_only_named_alike_changes_nothing(name, values):
    trial = analysed(complete().assign(**{name: values}), individual=True).trial
    assert (trial.size, trial.notes) == (50, ())


def test_the_periods_of_a_crossover_are_no_copies():
    first = complete().assign(IMP=1, sex=["F", "M"] * 25, age=np.arange(50) % 17 + 30)
    table = table_from(pd.concat([first, first.assign(IMP=2, post=first.post + 1.5)]))
    assert people_once(table, Settings()) is table


def test_the_data_tab_and_the_first_page_know_the_copies():
    table = table_from(stacked())
    assert set(statuses(table)[50:]) == {"Left out: another copy of the data, from imputation"}
    assert people_once(table, Settings()).rows.tolist() == list(range(2, 52))
