"""In a long file, a filter that takes only some of a person's rows."""

import pandas as pd
import pytest

from made_up_trials import long
from prepost_core.model.messages.errors import SettingsError
from support import run

VISITS = {"id": "id", "time": "visit", "value": "score"}
BROKE = [101, 104, 107, 110]


def flagged(visit, mark="Y", rest="N"):
    frame = long(["pre", "mid", "post"])
    return frame.assign(flag=(frame.id.isin(BROKE) & (frame.visit == visit)).map({True: mark, False: rest}))


def notes(frame, **options):
    return " ".join(run(frame, **VISITS, **options).notes)


@pytest.mark.parametrize("rest", ["N", None])
def test_a_flag_at_a_visit_that_is_not_in_use_excludes_nobody_and_says_so(rest):
    said = notes(flagged("mid", rest=rest), exclude={"flag": ["Y"]}, reason={"flag": "Protocol breach"})
    assert "“flag” (Protocol breach) set aside only some of the rows of 4 people. Nobody is excluded" in said
    assert "--whole-people flag" in said
    assert "intention" not in said


@pytest.mark.parametrize("options", [{"exclude": {"flag": ["Y"]}}, {"keep": {"flag": ["N"]}}])
@pytest.mark.parametrize("rows_only", [[], ["flag"]])
def test_discarded_values_are_counted_and_end_intention_to_treat(options, rows_only):
    frame = flagged("post")
    frame.loc[frame.id == BROKE[0], "score"] = [50, 50, float("nan")]
    analysis = run(frame, **VISITS, **options, rows_only=rows_only)
    assert "discarded 3 observed values, which now count as missing" in " ".join(analysis.notes)
    assert any("not by intention to treat" in sentence for sentence in analysis.trial.preparation)


@pytest.mark.parametrize(
    ("marks", "options"),
    [
        (("Y", "N"), {"exclude": {"flag": ["Y"]}}),
        (("Y", None), {"exclude": {"flag": ["Y"]}}),
        (("Y", "N"), {"keep": {"flag": ["N"]}}),
        (("Y", None), {"keep": {"flag": ["(blank)"]}}),
        ((None, "N"), {"exclude": {"flag": ["(blank)"]}}),
    ],
)
def test_one_row_can_exclude_the_whole_person(marks, options):
    frame = flagged("mid", *marks)
    analysis = run(frame, **VISITS, **options, whole_people="flag", reason={"flag": "Protocol breach"})
    assert analysis.primary.effect == run(frame[~frame.id.isin(BROKE)], **VISITS).primary.effect
    assert [(group.reason, group.sizes) for group in analysis.trial.excluded] == [("Protocol breach", (2, 2))]
    assert analysis.everyone.primary.effect == run(frame, **VISITS).primary.effect


def test_picking_a_parameter_or_visits_raises_nothing():
    frame = long(["pre", "mid", "post"]).assign(planned=lambda rows: rows.visit != "mid")
    both = pd.concat([frame.assign(param="A").iloc[:-1], frame.assign(param="B")])
    said = notes(both, keep={"param": ["A"], "planned": ["TRUE"]})
    assert "Nobody is excluded" not in said
    assert "intention" not in said


def test_filtering_out_what_was_carried_forward_discards_no_observation():
    frame = flagged("post", "LOCF", None).rename(columns={"flag": "DTYPE"})
    said = notes(frame, exclude={"DTYPE": ["LOCF"]})
    assert "Nobody is excluded" not in said
    assert "intention" not in said


def test_a_filter_cannot_both_pick_rows_and_exclude_people():
    with pytest.raises(SettingsError, match="Choose one"):
        notes(flagged("mid"), exclude={"flag": ["Y"]}, rows_only="flag", whole_people="flag")
