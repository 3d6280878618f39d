"""In a long file, a filter that takes only some of a person's rows."""

import pandas as pd
import pytest

from made_up_trials import long
from prepost_core.model.messages.errors import DataError, SettingsError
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


@pytest.mark.parametrize("extra", [{"visit": "deviation"}, {"visit": "mid"}, {"visit": "post", "param": "B"}])
def test_a_reason_is_not_ignored_when_the_flag_stands_on_a_row_that_is_of_no_use(extra):
    frame = long(["pre", "mid", "post"]).assign(flag="N", param="A")
    marks = frame[frame.id.isin(BROKE) & (frame.visit == "mid")].assign(flag="Y", **extra)
    options = {"exclude": {"flag": ["Y"]}, "keep": {"param": ["A"]}, "reason": {"flag": "Breach"}}
    said = notes(pd.concat([frame, marks]), **options)
    assert "some of the rows of 4 people. Nobody is excluded for such a row. To exclude them" in said
    analysis = run(pd.concat([frame, marks]), **VISITS, **options, whole_people="flag")
    assert analysis.primary.effect == run(frame[~frame.id.isin(BROKE)], **VISITS).primary.effect


def test_a_reason_for_picking_a_parameter_raises_nothing():
    frame = long(["pre", "post"])
    both = pd.concat([frame.assign(param="A"), frame.assign(param="B")])
    assert "Nobody is excluded" not in notes(both, keep={"param": ["A"]}, reason={"param": "The primary outcome"})


def test_only_the_arms_compared_are_counted():
    frame = flagged("post")
    third = frame.assign(id=frame.id + 1000, arm="Third")
    treated = next(arm for arm in frame.arm.unique() if arm != run(frame, **VISITS).trial.arms[0])
    said = notes(pd.concat([frame, third]), exclude={"flag": ["Y"]}, treatment=treated)
    assert "rows of 4 people" in said
    assert "discarded 4 observed values" in said


def test_people_who_lose_every_row_end_intention_to_treat():
    frame = flagged("mid")
    frame.loc[frame.id == 102, "flag"] = "Y"
    assert "took every row of 1 person, so the analysis is not by intention" in notes(frame, exclude={"flag": ["Y"]})


def test_a_flag_that_is_filled_in_at_baseline_alone_leads_to_whole_people():
    frame = long(["pre", "post"])
    frame["flag"] = (~frame.id.isin(BROKE) & (frame.visit == "pre")).map({True: "Y", False: None})
    with pytest.raises(DataError, match=r"No row of visit “post” passes the filter on “flag”.*--whole-people flag"):
        notes(frame, keep={"flag": ["Y"]})
    analysis = run(frame, **VISITS, keep={"flag": ["Y"]}, whole_people="flag")
    assert analysis.primary.effect == run(frame[~frame.id.isin(BROKE)], **VISITS).primary.effect


def test_a_flag_given_once_for_each_person_hides_no_other_filters_loss():
    frame = flagged("post")
    frame["pp"] = frame.id.eq(102).map({True: "N", False: "Y"}).where(frame.visit == "pre")
    assert "discarded 4 observed values" in notes(frame, keep={"pp": ["Y"]}, exclude={"flag": ["Y"]})
