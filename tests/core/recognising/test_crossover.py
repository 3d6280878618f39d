import numpy as np
import pandas as pd
import pytest

from made_up_crossovers import by_visit, crossover
from made_up_trials import PEOPLE, described, long, wide
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe, describe_chosen
from prepost_core.preparing.first_guess import first_settings, with_every_treatment
from support import REFERENCE, outside, table_of

TWO = crossover()
PAIRED = TWO.drop(columns=["sequence", "period"])
LETTERS = TWO.assign(treatment=TWO.treatment.str[0], sequence=TWO.sequence.str[0])


def design(found):
    """The columns of the person, treatment, period, sequence and visit."""
    layout = found.layout
    assert layout.within_person
    assert (found.cluster, layout.parameter, found.yes_no) == (None, None, ())
    return "|".join(name or "" for name in (layout.id, found.arm, layout.period, layout.sequence, layout.time))


@pytest.mark.parametrize(
    ("name", "columns", "people", "measure"),
    [
        ("synthetic/crossover-two.csv", "id|treatment|period||", 22, "pre|post"),
        ("synthetic/crossover-three.csv", "id|treatment|period||", 24, "pre|post"),
        ("synthetic/paired.csv", "id|treatment|||", 18, "pre|post"),
        ("misleading/crossover-unknown-id.csv", "rid|treat|||", 48, "pre_score|post_score"),
        ("trials/glucose-crossover.csv", "ID|Treatment|Period|Sequence|Time", 46, "Pre|Post"),
        ("trials/patel-crossover.csv", "subject|treatment|period|sequence|", 17, "baseline|fev1"),
        ("files/crossover.csv", "ID|Treatment|Period|Order|", 122, "Time1|Time2|Time3"),
    ],
)
def test_the_reference_crossovers_are_proposed_and_wait_to_be_confirmed(name, columns, people, measure):
    found = describe(table_of(REFERENCE / name if (REFERENCE / name).exists() else outside(name)), Settings())
    assert (design(found), found.people) == (columns, people)
    assert ["|".join((each.baseline, *each.visits)) for each in found.measures] == [measure]
    assert not first_settings(found, Settings()).roles.control


def with_slip(column, value):
    frame = TWO.copy()
    frame.loc[1, column] = value
    return frame


USUAL = "id|treatment|period|sequence|"
VARIANTS = {
    "as it is": (TWO, USUAL),
    "by period": (TWO.sort_values("period", kind="stable"), USUAL),
    "shuffled": (TWO.sample(frac=1, random_state=0), USUAL),
    "six people": (crossover(6), USUAL),
    "many people": (crossover(3000).sort_values("period", kind="stable"), USUAL),
    "four treatments": (crossover(24, ("A", "B", "C", "D")), USUAL),
    "half left": (TWO[(TWO.period == 1) | (TWO.id % 2 == 0)], USUAL),
    "one treatment twice": (with_slip("treatment", TWO.treatment[0]), USUAL),
    "one period twice": (with_slip("period", 1), USUAL),
    "a misspelt treatment": (with_slip("treatment", "Drgu"), USUAL),
    "no baseline": (TWO.drop(columns="pre"), USUAL),
    "one order": (TWO[TWO.sequence == "Placebo-Drug"], "id|treatment|period||"),
    "the sequence is called the arm": (
        LETTERS.rename(columns={"sequence": "arm", "treatment": "drink"}),
        "id|drink|period|arm|",
    ),
    "the sequence names the placebo": (
        TWO.rename(columns={"sequence": "randomization"}).assign(treatment=LETTERS.treatment),
        "id|treatment|period|randomization|",
    ),
    "sessions": (TWO.rename(columns={"period": "session"}), "id|treatment|session|sequence|"),
    "visits as periods": (TWO.rename(columns={"period": "visit"}), "id|treatment|visit|sequence|"),
    "an unusual ID": (TWO.rename(columns={"id": "kenn"}), "kenn|treatment|period|sequence|"),
    "two sides": (PAIRED.assign(side=np.where(TWO.period == 1, "left", "right")), "id|treatment|||"),
    "paired, by treatment": (PAIRED.sort_values("treatment", kind="stable"), "id|treatment|||"),
    "long": (by_visit(TWO), f"{USUAL}visit"),
    "long, periods in words": (by_visit(TWO.assign(period=TWO.period.map({1: "First", 2: "Second"}))), f"{USUAL}visit"),
    "long, sessions": (by_visit(TWO.rename(columns={"period": "session"})), "id|treatment|session|sequence|visit"),
    "long, an unusual ID": (by_visit(TWO.rename(columns={"id": "rid"})), "rid|treatment|period|sequence|visit"),
    "long, paired": (by_visit(PAIRED), "id|treatment|||visit"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_its_columns_are_found_and_its_people_counted(name):
    frame, columns = VARIANTS[name]
    found = described(frame)
    assert (design(found), found.people) == (columns, frame.iloc[:, 0].nunique())
    assert [(each.baseline, each.visits) for each in found.measures] == [("pre", ("post",))] * (name != "no baseline")


RESTARTING = wide("pre|post", id=np.arange(PEOPLE) // 2 + 1)
VISITS = long(["pre", "week 6", "week 12"])
TWO_VISITS = long(["0", "12"], time="week")
OTHERS = {
    "parallel": wide("pre|post"),
    "IDs restart, by arm": RESTARTING.sort_values("arm", kind="stable"),
    "IDs restart, by ID": RESTARTING,
    "IDs restart in each centre": wide("pre|post", id=np.arange(PEOPLE) % 15, site=np.arange(PEOPLE) // 15),
    "IDs restart, long": VISITS.assign(id=(VISITS.id - 101) // 2).sort_values("arm", kind="stable"),
    "matched pairs": PAIRED.rename(columns={"id": "pair"}),
    "pairs who differ in sex": PAIRED.assign(sex=np.resize(list("FMFFM"), len(PAIRED))),
    "long": VISITS,
    "long, with visits called periods": long(["1", "2"], time="period"),
    "a waiting list": VISITS.assign(arm=VISITS.arm.where(VISITS.visit != "week 12", "Drug")),
    "no arm at baseline": TWO_VISITS.assign(arm=TWO_VISITS.arm.where(TWO_VISITS.week == "12", "Untreated")),
    "one arm, before and after": TWO_VISITS.assign(arm=np.where(TWO_VISITS.week == "12", "Drug", "Placebo")),
    "two eyes in one arm": PAIRED.assign(treatment=np.where(TWO.id % 2, "Drug", "Placebo"), eye=["L", "R"] * 24),
    "two forms of a test, in either order": TWO.drop(columns="sequence")
    .rename(columns={"treatment": "form", "period": "session"})
    .assign(form=LETTERS.treatment, arm=np.where(TWO.id % 2, "Drug", "Placebo")),
}


@pytest.mark.parametrize("name", OTHERS)
def test_no_other_design_is_taken_for_one(name):
    assert not described(OTHERS[name]).layout.within_person


@pytest.mark.parametrize("each_arm", [6, 12, 40])
def test_ids_that_restart_in_each_arm_seldom_agree_by_chance(each_arm):
    def is_proposed(seed):
        pre, noise = np.random.default_rng(seed).normal(0, 10, (2, 2 * each_arm)).round(1)
        ids, arms = np.tile(np.arange(1, each_arm + 1), 2), np.repeat(["Placebo", "Drug"], each_arm)
        return described(pd.DataFrame({"id": ids, "arm": arms, "pre": pre, "post": pre + noise})).layout.within_person

    assert not any(map(is_proposed, range(30)))


def test_several_measures_in_one_column_are_told_apart():
    rows = by_visit(TWO)
    frame = pd.concat([rows.assign(parameter="SBP"), rows.assign(parameter="DBP", value=rows.value - 60)])
    table = table_of(frame.to_csv(index=False))
    found = describe(table, Settings())
    assert (found.layout.within_person, found.layout.time, found.layout.parameter) == (True, "visit", "parameter")
    chosen = with_every_treatment(table, Settings().with_roles(arm="treatment", id="id", time="visit"), True)
    assert describe_chosen(table, chosen).layout == found.layout


def test_a_user_who_knows_better_is_offered_the_likely_columns():
    table = table_of(TWO.head(6).to_csv(index=False))  # too few to recognise
    chosen = with_every_treatment(table, Settings().with_roles(arm="treatment"), True)
    assert (chosen.roles.id, chosen.roles.period, describe_chosen(table, chosen).people) == ("id", "period", 3)
    assert with_every_treatment(table, chosen, False) == Settings().with_roles(arm="treatment")
