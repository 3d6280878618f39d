"""REDCap's zeros on a form that was never filled in. In the expected trial those visits are missing."""

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.recipes import Recipe
from prepost_core.model.settings.roles import Conversion
from support import notes_of
from unobserved import DROPOUTS, LONG, analysed, assert_as_meant, complete

NO_SYMPTOMS, UNFINISHED = 5, 6  # a true 0 on a complete form, and ticks on an incomplete one
ITEMS = range(1, 6)


def form(visit):
    ticks = np.random.default_rng(len(visit)).integers(0, 2, (50, 5))
    ticks[NO_SYMPTOMS], ticks[UNFINISHED] = 0, 1
    frame = pd.DataFrame(ticks, columns=[f"sx___{item}" for item in ITEMS]).assign(sx_complete=2)
    frame.loc[UNFINISHED, "sx_complete"] = 0
    if visit == "post":
        frame.loc[DROPOUTS] = 0
    return frame


def people():
    return complete()[["id", "arm"]].assign(height=np.arange(150, 200))


def meant():
    pre, post = (form(visit).iloc[:, :5].sum(axis=1) for visit in ("pre", "post"))
    return people().assign(pre=pre, post=post.drop(index=DROPOUTS))


def wide(named=lambda name, visit: name.replace("sx", f"sx_{visit}")):
    forms = [form(visit).rename(columns={c: named(c, visit) for c in form(visit)}) for visit in ("pre", "post")]
    recipes = tuple(Recipe(visit, tuple(each.columns[:5])) for visit, each in zip(("pre", "post"), forms, strict=True))
    return pd.concat([people(), *forms], axis=1), {"recipes": recipes}


def with_a_blank_status():
    frame, roles = wide()
    return frame.assign(sx_post_complete=frame.sx_post_complete.replace(0, np.nan)), roles


def with_one_status():
    frame, roles = wide()
    return frame.drop(columns="sx_pre_complete"), roles


def never_verified():
    frame, roles = wide()
    return frame.assign(sx_post_complete=frame.sx_post_complete.replace(2, 1)), roles


def with_events_interleaved():
    frame, roles = wide(lambda name, visit: f"{name}_{visit}")
    return frame[[*people(), *(f"{name}_{visit}" for name in form("pre") for visit in ("pre", "post"))]], roles


def with_labels():
    frame, roles = wide(lambda name, visit: "Complete?" if "complete" in name else f"At {visit} (choice={name[-1]})")
    for index, name in list(enumerate(frame))[3:]:
        words = {0: "Incomplete", 2: "Complete"} if name == "Complete?" else {0: "Unchecked", 1: "Checked"}
        frame.isetitem(index, frame.iloc[:, index].map(words))
    return frame, roles | {"conversions": (Conversion("scores", scores=(("Unchecked", 0), ("Checked", 1))),)}


def longitudinal():
    frame = pd.concat(pd.concat([people().assign(visit=visit), form(visit)], axis=1) for visit in ("pre", "post"))
    return frame, LONG | {"recipes": (Recipe("score", tuple(form("pre").columns[:5])),)}


def calculated():
    status = form("post").sx_complete
    return meant().fillna(0).assign(seen=np.where(status == 2, "2024-03-01", ""), followup_complete=status), {}


@pytest.mark.parametrize(
    "export",
    [
        wide,
        with_a_blank_status,
        with_one_status,
        never_verified,
        with_events_interleaved,
        with_labels,
        longitudinal,
        calculated,
    ],
)
def test_the_zeros_stay_until_they_are_declared_missing(export):
    frame, roles = export()
    asked, missing = analysed(frame, **roles), analysed(frame, "unfilled-missing", **roles)
    assert_as_meant(asked, meant().fillna(0))
    (doubt,) = (note.with_flags for note in asked.trial.notes if "empty form" in note.text)
    assert doubt.startswith("6 values of")
    assert "--assume unfilled-missing" in doubt
    assert "_complete" in doubt or "Complete?" in doubt
    assert_as_meant(missing, meant())
    assert missing.trial.size == 50


def test_zeros_that_are_declared_real_are_not_asked_about_again():
    frame, roles = wide()
    analysis = analysed(frame, "unfilled-zero", **roles)
    assert_as_meant(analysis, meant().fillna(0))
    assert "--assume" not in notes_of(analysis.trial)


def test_a_form_with_another_answer_was_filled_in():
    frame, _ = calculated()
    frame.loc[DROPOUTS[0], "seen"] = "2024-03-02"
    assert np.flatnonzero(np.isnan(analysed(frame, "unfilled-missing").trial.followup)).tolist() == DROPOUTS[1:]


@pytest.mark.parametrize("status", [0, [0, 1] * 25, 2, ["yes", "no"] * 25])
def test_a_typed_zero_is_quiet_if_the_status_says_nothing(status):
    assert analysed(meant().fillna(0).assign(treatment_complete=status)).trial.notes == ()
