"""Sheets that hold parts of one trial."""

import numpy as np
import pytest

from answering import answered, built, question_of
from laid_out import pick, workbook
from prepost_core.analysis.findings import analyse_table
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from support import REFERENCE, notes_of, settings_for, table_of

VALUES = np.random.default_rng(3).normal(50, 10, (16, 3)).round(1).tolist()
ARMS = ["Placebo"] * 8 + ["Drug"] * 8
SCORES = Outcome("score Baseline", "score Week 6")
JOINING = ReadOptions(shape=("join-sheets",))


def visit(number, absent=(), first_only=False, in_arm=8):
    """Columns: site, arm, ID and score. The IDs start again after `in_arm` people."""
    rows = [[f"S{i // 4 % 2}", ARMS[i], i % in_arm + 1, VALUES[i][number]] for i in range(16) if i not in absent]
    if first_only:
        for index in range(len(rows) - 1, 0, -1):
            rows[index][:2] = [None if a == b else a for a, b in zip(rows[index][:2], rows[index - 1][:2], strict=True)]
    return [["site", "arm", "id", "score"], *rows]


def assert_paired(trial, no_baseline=(), no_followup=()):
    found = zip(np.where(trial.arm, "Drug", "Placebo"), *np.nan_to_num([trial.baseline, trial.followup]), strict=True)
    expected = [
        (ARMS[i], 0 if i in no_baseline else pre, 0 if i in no_followup else post)
        for i, (pre, post, _) in enumerate(VALUES)
    ]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("first_only", [False, True])
@pytest.mark.parametrize(("in_arm", "columns"), [(8, (1, 2, 3)), (4, (0, 1, 2, 3))], ids=["arm", "arm and site"])
def test_ids_that_restart_with_people_missing_from_each_sheet(first_only, in_arm, columns):
    before, after = visit(0, [2], first_only, in_arm), visit(1, [8], first_only, in_arm)
    content = workbook(**{"Baseline": pick(before, *columns), "Week 6": pick(after, *columns)})
    assert_paired(answered(content, settings_for(SCORES), "Join"), [2], [8])


def test_the_arms_may_be_in_another_order_on_the_next_sheet():
    names, *rows = pick(visit(1, first_only=True), 1, 2, 3)
    sheets = {"Baseline": pick(visit(0, first_only=True), 1, 2, 3), "Week 6": [names, *rows[8:], *rows[:8]]}
    assert_paired(answered(workbook(**sheets), settings_for(SCORES), "Join"))


def test_ids_that_restart_on_a_sheet_that_names_no_arm():
    content = workbook(**{"Baseline": pick(visit(0), 1, 2, 3), "Week 6": pick(visit(1, [8]), 2, 3)})
    trial = answered(content, settings_for(SCORES), "Join")
    assert_paired(trial, no_followup=[8])
    assert "in the same order as where the arms are named" in notes_of(trial)


def test_sheets_with_a_titled_block_for_each_arm():
    def blocks(number):
        names, *rows = pick(visit(number), 2, 3)
        return [["Placebo"], names, *rows[:8], [], ["Drug"], names, *rows[8:]]

    content = workbook(**{"Baseline": blocks(0), "Week 6": blocks(1)})
    assert_paired(answered(content, settings_for(SCORES), "Yes, put the arms", "Join"))


def test_the_sample_with_restarting_ids():
    table = table_of(REFERENCE / "misreads/sheets-with-restarting-ids.xlsx", shape=("join-sheets",))
    settings = settings_for(Outcome("score Baseline", "score Month 4"), Plan(variance=("ols",)), arm="Group")
    analysis = analyse_table(table, settings).analyses[0]
    assert (analysis.primary.estimate, analysis.primary.se) == pytest.approx((-0.42842, 1.59171), abs=5e-6)
    assert not [note for note in analysis.trial.notes if note.kind == "warning"]


def test_sheets_that_cannot_be_joined_say_why_and_leave_a_way_out():
    others = [["id", "score"], *([100 + i, i] for i in range(9))]
    content = workbook(A=[["id", "arm", "pre", "post"], *([i, ARMS[i], *VALUES[i][:2]] for i in range(16))], B=others)
    assert question_of(content, settings_for(reading=JOINING)).text.startswith("No other sheet has the people of “A”")
    assert_paired(answered(content, settings_for(reading=JOINING), "Only “A”"))


def wide(rows, labs):
    """With further measures."""
    names = ["id", "arm", "pre", "post", *(f"lab {letter}" for letter in "ABCDEFGH"[:labs])]
    return [names, *([i + 1, ARMS[i], *VALUES[i][:2], *[i * i % 17] * labs] for i in rows)]


def test_a_narrower_sheet_is_one_more_visit():
    table = table_of(REFERENCE / "misreads/narrower-third-sheet.xlsx", shape=("stack-sheets",))
    assert (len(table.rows), len(set(table.column("visit").values()))) == (180, 3)


def test_a_narrower_sheet_is_one_more_site():
    content = workbook(Leeds=wide(range(0, 16, 2), 8), York=wide(range(1, 16, 2), 0))
    assert_paired(answered(content, settings_for(), "Each holds a part"))


@pytest.mark.parametrize(
    "other",
    [
        wide(range(0, 16, 2), 0),
        [["arm", "pre", "post"], ["Placebo", 50, 51], ["Drug", 52, 53]],
        pick(wide(range(16), 0), 0, 1),
    ],
    ids=["an excerpt", "means", "the allocation"],
)
def test_a_sheet_that_is_not_stacked_is_named(other):
    content = workbook(Leeds=wide(range(0, 16, 2), 8), York=wide(range(1, 16, 2), 8), Other=other)
    trial = built(content, settings_for(reading=ReadOptions(shape=("stack-sheets",))))
    assert_paired(trial)
    assert "Sheet “Other” was left out" in notes_of(trial)


@pytest.mark.parametrize(("heading", "more"), [("No", ["tablets", "level"]), ("Patient", [])])
def test_a_sheet_for_each_arm_is_asked_about_though_their_columns_differ(heading, more):
    placebo = [["No", "pre", "post"], *([i + 1, *row[:2]] for i, row in enumerate(VALUES[:8]))]
    drug = [
        [heading, "pre", "post", *more],
        *([i + 1, *row[:2], *row[2:] * len(more)] for i, row in enumerate(VALUES[8:])),
    ]
    content = workbook(Placebo=placebo, Drug=drug)
    assert "--shape stack-sheets" in table_of(content).obstacle.command_line
    assert_paired(answered(content, settings_for(Outcome("pre", "post")), "Each holds a part"))
