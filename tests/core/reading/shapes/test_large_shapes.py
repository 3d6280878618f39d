"""A shape is found at any size, or the limit is stated."""

import numpy as np
import pytest

from answering import answered
from laid_out import beside, pick, text, turned
from prepost_core.model.settings.outcome import Outcome
from prepost_core.reading.shapes.blocks.tables_below import MOST_TABLES
from support import notes_of, settings_for, table_of

NAMES = ["id", "arm", "pre", "post"]


def people(size, arms=("Placebo", "Drug")):
    values = np.random.default_rng(size).normal(50, 10, (size, 2)).round(2).tolist()
    return [[i + 1, arms[i % len(arms)], *pair] for i, pair in enumerate(values)]


def sites(number):
    """Every other one has its follow-up first."""
    everyone = people(4 * number)
    tables = [[NAMES, *everyone[start : start + 4]] for start in range(0, len(everyone), 4)]
    return everyone, [pick(rows, 0, 1, 3, 2) if index % 2 else rows for index, rows in enumerate(tables)]


def assert_everyone(trial, everyone):
    assert [trial.baseline.tolist(), trial.followup.tolist()] == turned(pick(everyone, 2, 3))
    assert not trial.left_out


@pytest.mark.parametrize("number", [61, 300])
def test_many_blocks_are_stacked_by_name(number):
    everyone, tables = sites(number)
    rows = [row for index, table in enumerate(tables) for row in [[f"Clinic {index}"], *table, []]]
    assert_everyone(answered(text(rows), settings_for()), everyone)
    table = table_of(text(rows))
    assert len(set(table.column("part").values())) == number
    assert len(notes_of(table)) < 300


def test_many_tables_side_by_side():
    everyone, tables = sites(260)
    assert_everyone(answered(text(beside(*tables)), settings_for()), everyone)


def test_many_subheadings():
    everyone = people(80)
    rows = [[NAMES[0], *NAMES[2:]]]
    for start in range(0, 80, 4):
        rows += [[f"Clinic {start}"], *pick(everyone[start : start + 4], 0, 2, 3)]
    table = table_of(text(rows))
    assert (table.names, len(table.rows)) == (["part", "id", "pre", "post"], 80)


def test_past_the_limit_the_user_is_warned_unless_the_names_are_only_reprinted():
    everyone, tables = sites(MOST_TABLES + 1)
    assert "more than the limit of 2,000 tables" in notes_of(table_of(text([row for rows in tables for row in rows])))
    printed = table_of(text([row for start in range(0, 8004, 4) for row in [NAMES, *everyone[start : start + 4]]]))
    assert (len(printed.rows), [note.kind for note in printed.notes]) == (8004, ["data"])


@pytest.mark.parametrize("arms", [("Placebo", "Drug"), ("Placebo", "Drug", "Drug")])
@pytest.mark.parametrize("size", [120, 180, 500, 720, 3000])
def test_a_transposed_file_is_noticed_however_its_arms_take_turns(size, arms):
    everyone = people(size, arms)
    assert_everyone(answered(text(turned([NAMES, *everyone])), settings_for(), "Yes, turn"), everyone)


def test_a_transposed_file_with_its_arm_after_many_measures():
    everyone = people(20)
    names, arms, *outcome = turned([NAMES, *everyone])
    labs = [[f"lab {index}", *range(index, index + 20)] for index in range(100)]
    assert_everyone(answered(text([names, *outcome, *labs, arms]), settings_for(), "Yes, turn"), everyone)


def test_columns_for_each_arm_among_very_many():
    names = [f"{arm} m{index} {when}" for arm in ("Placebo", "Drug") for index in range(80) for when in ("pre", "post")]
    values = np.random.default_rng(1).normal(50, 10, (8, len(names))).round(2)
    trial = answered(text([names, *values.tolist()]), settings_for(Outcome("m79 pre", "m79 post")), "Yes, put the arms")
    assert trial.followup.tolist() == [*values[:, 159], *values[:, -1]]
