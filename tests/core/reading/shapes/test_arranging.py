"""One trial, laid out in many ways, is the same trial."""

import numpy as np
import pytest

from answering import answered, built, question_of
from laid_out import beside, pick, text, turned, workbook
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.reading.file_reader import read_table
from support import REFERENCE, notes_of, outside, settings_for, table_of

NAMES = ["id", "arm", "pre", "post"]
ARMS = ["Placebo"] * 8 + ["Drug"] * 6
PEOPLE = [[101 + i, arm, 60.5 + i, 70.25 - i * i / 4] for i, arm in enumerate(ARMS)]
PLACEBO, DRUG = PEOPLE[:8], PEOPLE[8:]
ODD, EVEN = PEOPLE[::2], PEOPLE[1::2]


def renumbered(rows):
    return [[index, *row[1:]] for index, row in enumerate(rows, 1)]


def assert_the_trial(trial):
    found = zip(np.where(trial.arm, "Drug", "Placebo"), trial.baseline, trial.followup, strict=True)
    assert sorted(found) == sorted(tuple(person[1:]) for person in PEOPLE)
    assert not trial.left_out


def by_arm(*columns, names=("pre", "post")):
    return [[[arm], list(names), *pick(rows, *columns)] for arm, rows in (("Placebo", PLACEBO), ("Drug", DRUG))]


ARMS_TOGETHER, TURN, JOIN, STACK = "Yes, put the arms", "Yes, turn", "The same people", "Different people"
BLOCKS = by_arm(0, 2, 3, names=("id", "pre", "post"))
QUALTRICS = [NAMES, ["Who?", "Group", "How bad?", "And now?"], [f'{{"ImportId":"QID{n}"}}' for n in range(4)]]
LAYOUTS = {
    "stacked": ([NAMES, *ODD, [], *pick([NAMES, *EVEN], 0, 1, 3, 2)],),
    "stacked with no gap": ([NAMES, *ODD, *pick([[name.upper() for name in NAMES], *EVEN], 1, 3, 0, 2)],),
    "stacked by site": ([["Leeds"], NAMES, *ODD, [], ["York"], [], NAMES, *EVEN],),
    "stacked under other names": ([NAMES, *ODD, [], ["Nr", "Gruppe", "vorher", "nachher"], *EVEN], STACK),
    "stacked under other names, with no gap": ([NAMES, *ODD, ["Nr", "Gruppe", "vor", "nach"], *EVEN], STACK),
    "stacked under other names, the baseline last": (
        [NAMES, *ODD, [], ["Nr", "Gruppe", "nachher", "vorher"], *pick(EVEN, 0, 1, 3, 2)],
        STACK,
    ),
    "stacked with a further column": ([NAMES, *ODD, [], [*NAMES, "age"], *([*person, 50] for person in EVEN)], STACK),
    "stacked further right": ([NAMES, *ODD, *([None] * 3 + row for row in [NAMES, *EVEN])],),
    "stacked with no ids": ([*pick([NAMES, *ODD], 1, 2, 3), [], *pick([NAMES, *EVEN], 1, 3, 2)], STACK),
    "stacked by visit": ([*pick([NAMES, *PEOPLE], 0, 1, 2), [], *pick([NAMES, *PEOPLE[::-1]], 0, 3)], JOIN),
    "stacked by arm": ([*BLOCKS[0], [], *BLOCKS[1]], ARMS_TOGETHER),
    "subheadings": (
        [["id", "pre", "post"], ["Placebo"], *pick(PLACEBO, 0, 2, 3), ["Drug"], *pick(DRUG, 0, 2, 3)],
        ARMS_TOGETHER,
    ),
    "means below": ([NAMES, *PEOPLE, [], ["Group", "Before", "After"], ["Placebo", 64, 66], ["Drug", 71, 42]],),
    "side by side": (beside([NAMES, *ODD], [NAMES, *EVEN]),),
    "three, touching": (
        beside([NAMES, *PEOPLE[:5]], pick([NAMES, *PEOPLE[5:9]], 0, 1, 3, 2), [NAMES, *PEOPLE[9:]], gap=0),
    ),
    "saved by pandas": (beside([NAMES, *ODD], [[f"{name}.1" for name in NAMES], *EVEN], gap=0),),
    "side by side, numbered from 1": (beside([NAMES, *renumbered(PLACEBO)], [NAMES, *renumbered(DRUG)]),),
    "side by side in another order": (
        beside(pick([NAMES, *PEOPLE], 0, 1, 2), pick([NAMES, *PEOPLE[::-1]], 0, 3)),
        JOIN,
    ),
    "side by side under other names": (beside([NAMES, *PEOPLE[::-2]], [["Nr", "Gruppe", "vor", "nach"], *ODD]), STACK),
    "side by side, one lower": (beside([NAMES, *ODD], [[], [], NAMES, *EVEN]),),
    "side by side, the IDs named apart": (
        beside(pick([NAMES, *PEOPLE], 0, 1, 2), [["Patient", "post"], *pick(PEOPLE[::-1], 0, 3)]),
        JOIN,
    ),
    "a spacer": (
        beside(pick([NAMES, *PEOPLE], 0, 1), [["MRN", "pre", "post"], *([9000 + p[0], *p[2:]] for p in PEOPLE)]),
    ),
    "side by side, reordered": (beside([NAMES, *ODD], pick([NAMES, *EVEN], 1, 0, 3, 2)),),
    "side by side, numbered": (beside([NAMES, *ODD], [[f"{name}_2" for name in NAMES], *EVEN], gap=0),),
    "side by side in step": (beside(pick([NAMES, *PEOPLE], 0, 1, 2), pick([NAMES, *PEOPLE], 0, 3)),),
    "Prism": (beside(*by_arm(2, 3), gap=0), ARMS_TOGETHER),
    "Prism with ids": (beside(*BLOCKS), ARMS_TOGETHER),
    "arms in the names": (
        beside(
            [["pre_Placebo", "post_Placebo"], *pick(PLACEBO, 2, 3)],
            [["post_Drug", "pre_Drug"], *pick(DRUG, 3, 2)],
            gap=0,
        ),
        ARMS_TOGETHER,
    ),
    "arms under visits": (
        [["pre", None, "post"], ["Placebo", "Drug"] * 2, *pick(beside(PLACEBO, DRUG, gap=0), 2, 6, 3, 7)],
        ARMS_TOGETHER,
    ),
    "transposed": ([["My trial"], *turned([NAMES, *PEOPLE])], TURN),
    "transposed under arms": ([[None, "Placebo", *[None] * 7, "Drug"], *turned(pick([NAMES, *PEOPLE], 2, 3))], TURN),
    "Qualtrics": ([*QUALTRICS, *PEOPLE],),
    "units after a word": ([NAMES, ["Unit", "-", "kg", "kg"], *PEOPLE],),
    "transposed with units": (turned([NAMES, [None, None, "kg", "kg"], *PEOPLE]), TURN),
    "units after a gap": ([NAMES, [], [None, None, "kg", "kg"], *PEOPLE],),
    "units": ([NAMES, ["-", None, "%", "n/a"], *PEOPLE],),
}


@pytest.mark.parametrize("save", [text, workbook])
@pytest.mark.parametrize("name", LAYOUTS)
def test_one_sheet(name, save):
    rows, *answers = LAYOUTS[name]
    assert_the_trial(answered(save(rows), settings_for(), *answers))


BEFORE, AFTER = pick([NAMES, *PEOPLE], 0, 1, 2), pick([NAMES, *PEOPLE[::-1]], 0, 3)
RESTARTING = [NAMES, *renumbered(PLACEBO), *renumbered(DRUG)]
WORKBOOKS = {
    "named by visit": ({"Vorher": BEFORE, "Nachher": AFTER}, "Join"),
    "named by nothing": ({"A": BEFORE, "B": AFTER, "Notes": [["Made by", "the nurse"], ["in", "May"]]}, "Join"),
    "ids as text": ({"A": BEFORE, "B": [["Patient", "post"], *([f"00{i}", post] for i, post in AFTER[1:])]}, "Join"),
    "ids that restart": ({"T0": pick(RESTARTING, 0, 1, 2), "T1": pick([NAMES, *RESTARTING[:0:-1]], 0, 1, 3)}, "Join"),
    "ids by another name": (
        {"A": [["Kennung", "arm", "pre"], *BEFORE[:0:-1]], "B": [["Kennung", "post"], *AFTER[5:], *AFTER[1:5]]},
        "Join",
    ),
    "no ids": ({"T0": pick([NAMES, *PEOPLE], 1, 2), "T1": pick([NAMES, *PEOPLE], 1, 3)}, "Join"),
    "arms apart": ({"List": pick([NAMES, *PEOPLE], 0, 1), "Values": pick([NAMES, *PEOPLE], 0, 2, 3)}, "Join"),
    "by site": ({"Leeds": [NAMES, *ODD], "York": pick([NAMES, *EVEN], 0, 1, 3, 2)}, "Each holds a part"),
    "by arm": (
        {arm: pick([NAMES, *renumbered(rows)], 0, 2, 3) for arm, rows in (("Placebo", PLACEBO), ("Drug", DRUG))},
        "Each holds",
    ),
    "more columns elsewhere": ({"Data": [NAMES, *PEOPLE], "Ages": [["id", "age"], *pick(PEOPLE, 0, 0)]},),
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_several_sheets(name):
    sheets, *answers = WORKBOOKS[name]
    assert_the_trial(answered(workbook(**sheets), settings_for(), *answers))


def test_sheets_with_the_same_columns_are_told_apart_by_their_names():
    names = ["id", "arm", "score"]
    content = workbook(Baseline=[names, *pick(PEOPLE, 0, 1, 2)], Week12=[names, *pick(PEOPLE[:0:-1], 0, 1, 3)])
    trial = answered(content, settings_for(Outcome("score Baseline", "score Week12")), "Join")
    np.testing.assert_array_equal(trial.followup, [np.nan, *(person[3] for person in PEOPLE[1:])])
    assert "giving 14 people" in notes_of(trial)
    assert "1 person is not in all of them" in notes_of(trial)


def test_a_join_stops_at_a_person_who_is_twice_on_a_sheet_or_in_two_arms():
    joining = settings_for(reading=ReadOptions(shape=("join-sheets",)))
    assert "“101” is in rows 15 and 16 of “B”" in question_of(workbook(A=BEFORE, B=[*AFTER, [101, 5]]), joining).text
    with pytest.raises(PrePostError, match="Several columns are headed “arm”"):
        built(workbook(A=BEFORE, B=pick([NAMES, [101, "Drug", 0, 1], *PEOPLE[1:]], 0, 1, 3)), joining)


def test_the_same_people_twice_on_a_sheet_are_never_stacked_unasked():
    content = text([NAMES, *pick(PEOPLE, 0, 1, 3, 2), [], NAMES, *PEOPLE])
    assert "second table" in question_of(content, settings_for()).text
    trial = answered(content, settings_for(), "Use only the last")
    assert_the_trial(trial)
    assert "leaves out 14 rows" in notes_of(trial)


def test_numbers_that_start_again_in_each_arms_block_are_different_people():
    rows = beside([[None], ["No"], *([n] for n in range(1, 9))], *by_arm(2, 3), gap=0)
    trial = answered(text(rows), settings_for(), "No, each arm holds different people")
    assert_the_trial(trial)
    assert not [note for note in trial.notes if note.kind == "warning"]


def test_a_question_previews_its_first_answer_and_names_the_flags():
    question = question_of(text(LAYOUTS["Prism"][0]), settings_for())
    assert (question.preview[0], question.preview[-1]) == (("arm", "pre", "post"), ("Drug", "73.5", "28.0"))
    assert "--shape arm-columns" in question.command_line
    assert "--shape as-is" in question.command_line


REDCAP = ["record_id", "redcap_repeat_instrument", "redcap_repeat_instance", "arm", "pre", "post", "grade"]


def redcap(*more):
    return text([REDCAP, *(row for i, arm, pre, post in PEOPLE for make in more for row in make(i, arm, pre, post))])


def main_row(i, arm, pre, post):
    return [[i, None, None, arm, pre, post]]


def events(i, *_):
    return [[i, "events", n, None, None, None, 3] for n in (1, 2)]


def test_redcap_repeat_rows_are_no_people():
    rare = redcap(main_row, lambda i, *_: events(i)[: 2 * (i % 3 == 0)])
    assert_the_trial(built(rare, settings_for()))
    assert "10 rows of REDCap's repeating form “events” were skipped" in notes_of(table_of(rare))
    common = redcap(main_row, events)
    assert_the_trial(answered(common, settings_for(), "No, skip"))
    named = read_table(common.encode(), "x", expected=NAMES[1:])
    assert (len(named.rows), named.obstacle) == (14, None)


def test_a_redcap_form_that_holds_the_outcome_is_kept():
    once = redcap(lambda i, arm, pre, post: [[i, None, None, arm, pre], [i, "exit", 1, None, None, post]])
    assert_the_trial(built(once, settings_for()))
    twice = redcap(
        lambda i, arm, pre, post: [
            [i, None, None, arm, pre],
            *([i, "visit", n, None, None, post * n / 2] for n in (1, 2)),
        ]
    )
    long = settings_for(Outcome("pre", "2", "post"), id="record_id", time="redcap_repeat_instance")
    assert_the_trial(answered(twice, long, "Yes, keep"))


@pytest.mark.parametrize("arms", [("Placebo", "Drug"), (0, 1)])
def test_a_wide_file_with_words_for_ids_is_not_taken_for_transposed(arms):
    people = ([f"T{i}", arms[i % 2], *(["NA"] * 8 if i == 3 else range(i, i + 8))] for i in range(12))
    rows = [[None, None, *"A B C D "], ["id", "arm", *["pre", "post"] * 4], *people]
    assert table_of(text(rows)).obstacle is None


def assert_read_as_it_stands(path):
    table, plain = table_of(path), table_of(path, shape=("as-is",))
    assert (table.obstacle, table.names, table.rows.tolist()) == (None, plain.names, plain.rows.tolist())


@pytest.mark.parametrize("folder", ["synthetic", "traps", "messy"])
def test_ordinary_files_are_left_alone(folder):
    for path in (REFERENCE / folder).iterdir():
        if path.name not in ("cut-short.xlsx", "crossover-two-wide.csv"):
            assert_read_as_it_stands(path)


@pytest.mark.parametrize("folder", ["trials", "files"])
def test_published_files_are_left_alone(folder):
    for path in outside(folder).iterdir():
        assert_read_as_it_stands(path)


def test_a_title_that_names_its_block_is_not_reported_as_skipped():
    assert "skipped" not in notes_of(table_of(text(LAYOUTS["stacked by site"][0])))
