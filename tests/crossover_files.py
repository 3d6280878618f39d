"""The synthetic crossovers as frames to be altered, and the trials that they give."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.cells.review import Review
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.preparing.trial_builder import build_trials
from tests.support import REFERENCE, settings_for, table_of

BY_VISIT = {"outcome": Outcome("pre", "post", "y"), "time": "visit"}


def two():
    """Of 22 people, 12 start with Drug. Persons 2 and 4 leave after Placebo, and 8 after Drug."""
    return pd.read_csv(REFERENCE / "synthetic/crossover-two.csv")


def three():
    """Of 24 people, person 1 leaves after Spinach and Placebo, and 11 after Placebo and Spinach."""
    return pd.read_csv(REFERENCE / "synthetic/crossover-three.csv")


def by_visit(frame):
    return frame.melt([name for name in frame if name not in ("pre", "post")], ["pre", "post"], "visit", "y")


def first_treatment(frame):
    return frame.groupby("id").treatment.transform("first")


def changed(frame, person, in_period, **values):
    frame = frame.astype(object)
    frame.loc[(frame.id == person) & (frame.period == in_period), list(values)] = list(values.values())
    return frame


def within(**choices):
    return settings_for(**{"arm": "treatment", "id": "id", "period": "period", "within_person": True} | choices)


def prepared(frame, settings=None, review=None, **choices):
    return build_trials(table_of(frame.to_csv(index=False)), settings or within(**choices), review or Review())[0]


def asked(frame, **choices):
    with pytest.raises(QuestionError) as error:
        prepared(frame, **choices)
    return error.value.question


def sequences(trial):
    pairing = trial.pairing
    return dict(zip(pairing.sequences.levels, pairing.by_sequence(np.ones(pairing.people, bool)), strict=True))


def entries(trial):
    """In an order that does not depend on the layout, if the people stand in the same order."""
    pairing = trial.pairing
    columns = {"person": pairing.person, "treatment": np.array(trial.arms)[trial.arm]}
    columns |= {"period": pairing.periods.codes + 1} if pairing.periods else {}
    frame = pd.DataFrame(columns | {"pre": trial.baseline, "post": trial.followup})
    return frame.sort_values(["person", "treatment"]).reset_index(drop=True)


def assert_holds(trial, frame):
    expected = frame.assign(person=pd.factorize(frame.id)[0]).sort_values(["person", "treatment"])
    found = entries(trial)
    pd.testing.assert_frame_equal(found, expected[found.columns].reset_index(drop=True), check_dtype=False)
    assert ("period" in found) == ("period" in frame)


def warnings_of(trial):
    return " ".join(note.with_flags for note in trial.notes if note.kind == "warning")
