"""A block for each arm, with the arm named only in its headings."""

import numpy as np
import pytest

from answering import answered, question_of
from laid_out import beside, text, workbook
from prepost_core.model.settings.outcome import Outcome
from support import REFERENCE, settings_for, table_of

VALUES = np.random.default_rng(4).normal(50, 10, (3, 9, 4)).round(1)
ARMS = "Yoga", "Swim", "Low dose"
SIZES = 9, 8, 7


def people(arm, restart, width=2):
    first = 1 if restart else 1 + 100 * arm
    return [[first + i, *row[:width]] for i, row in enumerate(VALUES[arm, : SIZES[arm]].tolist())]


# The lines above a block, and the names that its baseline and follow-up should get.
TWO_MEASURES = "Pain pre", "Pain post"
HEADINGS = {
    "in the ID's heading": (lambda arm: [[f"{arm} Subject ID", "pre", "post"]], ("pre", "post")),
    "in brackets": (lambda arm: [[f"ID ({arm})", "pre", "post"]], ("pre", "post")),
    "in place of the ID's": (lambda arm: [[f"{arm} (n={len(arm)})", "pre", "post"]], ("pre", "post")),
    "in every heading": (lambda arm: [["ID", f"pre_{arm}", f"post_{arm}"]], ("pre", "post")),
    "in a title of two cells": (lambda arm: [["Group:", arm], ["ID", "pre", "post"]], ("pre", "post")),
    "beside one measure": (lambda arm: [[arm, "Pain"], ["ID", "pre", "post"]], ("pre", "post")),
    "under measures": (lambda arm: [[None, "Pain", None, "Mood"], [f"{arm} ID", *["pre", "post"] * 2]], TWO_MEASURES),
    "beside measures": (lambda arm: [[arm, "Pain", None, "Mood"], ["ID", *["pre", "post"] * 2]], TWO_MEASURES),
    "over measures": (lambda arm: [[arm], [None, "Pain", None, "Mood"], ["ID", *["pre", "post"] * 2]], TWO_MEASURES),
}


def blocks(name, arms, restart):
    heading = HEADINGS[name][0]
    width = len(heading("")[-1]) - 1
    return [[*heading(ARMS[arm]), *people(arm, restart, width)] for arm in range(arms)]


def assert_the_arms(content, name, arms):
    settings = settings_for(Outcome(*HEADINGS[name][1]), control="Yoga", all_arms=True)
    trial = answered(content, settings, "Yes, put the arms")
    for arm in range(arms):
        rows = trial.arm == trial.arms.index(ARMS[arm])
        assert [trial.baseline[rows].tolist(), trial.followup[rows].tolist()] == VALUES[
            arm, : SIZES[arm], :2
        ].T.tolist()
    assert not trial.left_out
    assert not [note for note in trial.notes if note.kind == "warning"]


@pytest.mark.parametrize(("arms", "restart", "save"), [(2, False, text), (2, True, workbook), (3, True, text)])
@pytest.mark.parametrize("name", HEADINGS)
def test_one_under_another(name, arms, restart, save):
    rows = [row for block in blocks(name, arms, restart) for row in [*block, []]]
    assert_the_arms(save(rows), name, arms)


@pytest.mark.parametrize("name", ["in the ID's heading", "in every heading", "under measures", "beside measures"])
def test_with_no_gap(name):
    assert_the_arms(text([row for block in blocks(name, 2, False) for row in block]), name, 2)


@pytest.mark.parametrize("name", ["in the ID's heading", "in brackets", "in place of the ID's"])
def test_side_by_side(name):
    assert_the_arms(text(beside(*blocks(name, 2, True))), name, 2)


@pytest.mark.parametrize(
    ("first", "second", "arms"),
    [
        ("Group A No", "Group B No", "“Group A” and “Group B”"),
        ("对照组编号", "试验组编号", "“对照组” and “试验组”"),
        ("Patients", "Controls", "“Patients” and “Controls”"),
        ("Diet ID", "Diet + exercise ID", "“Diet” and “Diet + exercise”"),
        ("High intensity - ID", "Low intensity - ID", "“High intensity” and “Low intensity”"),
    ],
)
def test_each_arm_gets_its_whole_name(first, second, arms):
    rows = [[first, "pre", "post"], *people(0, False), [], [second, "pre", "post"], *people(1, False)]
    assert arms in table_of(text(rows)).obstacle.text


@pytest.mark.parametrize(
    ("first", "second", "shift"),
    [("ID", "Patient", 0), ("Baseline ID", "Week 6 ID", 0), ("Weight ID", "Height ID", 100)],
)
def test_other_names_visits_and_measures_are_no_arms(first, second, shift):
    later = [[person, pre + shift, post + shift] for person, pre, post in people(1, True)]
    rows = [[first, "left", "right"], *people(0, True), [], [second, "left", "right"], *later]
    assert "second table" in table_of(text(rows)).obstacle.text


def test_the_measures_of_a_block_are_not_proposed_as_arms():
    path = REFERENCE / "misreads/block-for-each-arm.csv"
    settings = settings_for(Outcome("FirmEO Baseline", "FirmEO Post"), control="Waitlist")
    assert "a block for each arm: “Yoga” and “Waitlist”" in question_of(path, settings).text
    trial = answered(path, settings, "Yes, put the arms")
    assert (trial.arms, np.bincount(trial.arm).tolist()) == (("Waitlist", "Yoga"), [8, 9])


@pytest.mark.parametrize("touching", [False, True])
def test_visits_that_are_numbers_and_blocks_that_touch(touching):
    names = ["pre", "post"] if touching else ["0", "12"]
    first, second = [["Yoga", *names], *people(0, True)], [["Control", *names], *people(1, True)]
    content = text(beside(first, second, gap=0) if touching else [*first, [], *second])
    trial = answered(content, settings_for(Outcome(*names), control="Control"), "Yes, put the arms")
    assert trial.followup.tolist() == [*VALUES[0, :9, 1], *VALUES[1, :8, 1]]
    assert trial.arm.tolist() == [1] * 9 + [0] * 8
