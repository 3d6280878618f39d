import numpy as np
import pandas as pd
import pytest

from made_up_trials import PEOPLE, described, long, offered, series, wide
from prepost_core.model.description import Layout


@pytest.mark.parametrize(
    ("id", "time", "visits"),
    [
        ("id", "visit", "Baseline|Week 2|Week 12"),
        ("id", "visit", "Baseline|Week 4|Week 8|End of study"),
        ("subid", "year", "2015|2016"),
        ("Mouse", "Day", "0|7|14"),
        ("PID", "t", "0|1|2"),
        ("code", "when", "pre|post|follow-up"),
        ("Proband", "Messzeitpunkt", "T0|T1|T2"),
        ("paciente", "momento", "basal|3 meses|1 año"),
        ("record_id", "redcap_event_name", "baseline_arm_1|6_weeks_arm_1|3_months_arm_1"),
        ("subject", "timepoint", "pre|meso1|meso2"),
        ("编号", "时间", "治疗前|治疗后"),
    ],
)
@pytest.mark.parametrize("order", ["person", "visit", "shuffled"])
def test_a_long_file_is_found_in_any_order_of_rows(id, time, visits, order):
    frame = long(visits.split("|"), id, time)
    frame = {"person": frame, "visit": frame.sort_values(time), "shuffled": frame.sample(frac=1, random_state=1)}[order]
    found = described(frame)
    assert (found.layout.id, found.layout.time, found.arm, found.people) == (id, time, "arm", PEOPLE)
    assert offered(frame) == [visits]


def test_visits_whose_names_say_nothing_follow_each_persons_rows():
    frame = long(["winter", "spring", "autumn"], time="season")
    assert (offered(frame), described(frame).layout.sure) == (["winter|spring|autumn"], False)


def test_screening_and_unscheduled_visits_are_not_offered():
    frame = long(["Screening", "Baseline", "Unscheduled 1", "Week 4", "Week 5", "Early termination"])
    frame = frame[(frame.visit != "Week 5") | (frame.id == 101)]
    assert offered(frame) == ["Baseline|Week 4"]


def test_a_baseline_column_goes_to_the_measure_that_it_belongs_to():
    frame = long([4, 5, 6])
    base = np.repeat(series(4)[3], 3)
    frame.insert(2, "anxiety", np.ravel(series(3, seed=5), "F"))
    frame = frame.assign(basval=base, d=frame.score - base, change=frame.score - base)
    found = [(each.value, each.baseline, each.visits, each.sure) for each in described(frame).measures]
    assert found == [("score", "basval", ("4", "5", "6"), True), ("anxiety", "4", ("5", "6"), False)]


def test_a_baseline_column_that_copies_the_first_visit_marks_it_as_the_baseline():
    frame = long([1, 2, 3])
    frame["score_bl"] = frame.groupby("id").score.transform("first")
    assert (offered(frame), described(frame).measures[0].sure) == (["1|2|3"], True)


def test_clocks_counters_and_facts_about_the_person_are_no_measures():
    frame = long([0, 4, 8], time="week", value="headache days")
    frame = pd.concat([frame.assign(reading=1), frame.assign(reading=2)]).sort_index(kind="stable")
    jitter = np.random.default_rng(0).integers(0, 5, len(frame))
    frame = frame.assign(elapsed_days=7 * frame.week + jitter, height=frame.id + 60, n=np.arange(len(frame)) + 1)
    assert [each.value for each in described(frame).measures] == ["headache days"]


def test_one_column_that_holds_several_measures_is_told_by_its_parameter():
    frame = pd.concat(long(["Baseline", "Week 8"], value="AVAL").assign(PARAMCD=code) for code in ("SBP", "DBP"))
    found = described(frame)
    assert (found.layout, found.parameters) == (Layout("id", "visit", True, "PARAMCD"), ("DBP", "SBP"))


def test_forms_with_fields_of_their_own_at_each_visit():
    frame = long(["baseline", "month 6"])
    frame = frame.assign(chol_bl=frame.score[::2], chol_6m=frame.score[1::2]).drop(columns="score")
    assert [(each.value, each.baseline, each.visits) for each in described(frame).measures] == [
        ("chol_6m", "chol_bl", ("month 6",))
    ]


def test_a_long_file_may_have_no_id():
    assert described(long(["pre", "post"]).drop(columns="id")).layout == Layout(None, "visit")


@pytest.mark.parametrize(
    "others",
    [
        {"id": np.arange(PEOPLE) // 2},
        {"id": np.arange(PEOPLE) % 12, "site": np.arange(PEOPLE) // 12},
        {"id": np.arange(PEOPLE) // 2, "period": np.arange(PEOPLE) % 2 + 1},
        {"time": np.random.default_rng(0).integers(1, 9, PEOPLE), "clinic": np.arange(PEOPLE) // 4},
    ],
    ids=["ids restart in each arm", "ids restart at each site", "crossover", "time to an event"],
)
def test_repeated_values_alone_do_not_make_a_file_long(others):
    found = described(wide("pre|post", **others))
    assert (found.layout.time, found.measures[0].baseline) == (None, "pre")


def test_redcap_events_hold_the_arm_and_the_visit():
    frame = long(["baseline", "week_12"], "record_id", "redcap_event_name", "weight").drop(columns="arm")
    frame["redcap_event_name"] += "_arm_" + (1 + frame.record_id % 2).astype(str)
    assert (described(frame).arm, offered(frame)) == ("redcap_event_name (arm)", ["baseline|week_12"])


def test_a_misspelt_visit_is_not_offered():
    frame = long(["baseline", "week 12"])
    frame.loc[[1, 3, 5, 7], "visit"] = "weeek 12"
    assert offered(frame) == ["baseline|week 12"]


def test_a_cdisc_file_with_several_readings_at_each_visit():
    frame = long(["Baseline", "Week 2", "Week 12"], "USUBJID", "AVISIT", "AVAL").rename(columns={"arm": "TRTP"})
    frame.insert(1, "VISIT", frame.AVISIT.str.upper())
    frame = frame.assign(BASE=frame.groupby("USUBJID").AVAL.transform("first"), TRTA=frame.TRTP)
    parts = [frame.assign(PARAMCD=code, ATPT=when) for code in ("SBP", "DBP") for when in ("Lying", "Standing")]
    frame = pd.concat(parts).assign(ANL01FL=lambda rows: np.where(rows.AVISIT == "Baseline", "", "Y"))
    found = described(frame.assign(CHG=frame.AVAL - frame.BASE))
    assert (found.arm, found.layout) == ("TRTP", Layout("USUBJID", "AVISIT", True, "PARAMCD"))
    assert [(each.value, each.baseline, each.visits) for each in found.measures] == [
        ("AVAL", "BASE", ("Week 2", "Week 12"))
    ]
    assert [(each.filter.column, each.usual) for each in found.row_choices] == [("ANL01FL", True)]


@pytest.mark.parametrize(("time", "visits"), [("Time", [1, 2]), ("wave", [0, 1, 2]), ("visit", ["pre", "post"])])
@pytest.mark.parametrize("order", [None, "visit", "arm and visit"])
@pytest.mark.parametrize("facts", [False, True])
def test_without_ids_the_order_of_the_rows_shows_the_people(time, visits, order, facts):
    frame = long(visits, time=time).drop(columns="id")
    if facts:  # they look like a measure at two visits
        frame = frame.assign(**{f"mood_{n}": np.repeat(each, len(visits)) for n, each in enumerate(series(2, 3), 1)})
    if order:
        turn = frame[time].map(visits.index)
        frame = frame.iloc[np.lexsort((turn, frame.arm) if "arm" in order else (turn,))]
    found = described(frame)
    assert (found.layout.id, found.layout.time, found.measures[0].value) == (None, time, "score")


@pytest.mark.parametrize(
    "when",
    [
        np.random.default_rng(0).choice(["before 6", "6-9", "9-12", "12-15"], PEOPLE),
        np.random.default_rng(0).choice(["Day 1", "Day 2", "Day 3"], PEOPLE),
        np.resize([1, 2], PEOPLE),
        np.repeat([2019, 2020], PEOPLE // 2),
    ],
)
@pytest.mark.parametrize("sort", [False, True])
def test_a_time_that_each_person_has_once_is_no_visit(when, sort):
    arms = np.random.default_rng(1).permutation(np.resize(["A", "B"], PEOPLE))
    frame = wide("height", "anxiety", arm=np.sort(arms) if sort else arms, time=when).rename(columns={"id": "random"})
    assert (described(frame).layout, offered(frame)) == (Layout(), [])
