"""Columns for each arm, as GraphPad Prism keeps them: "Placebo pre", "Placebo post", "Drug pre", "Drug post"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.words import quoted_list
from prepost_core.reading.language.column_names import ARM, CONTROL, PERSONAL, id_column, mentions, named_as_id
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.combining import (
    MOST_ARMS,
    Part,
    could_be_arm,
    mentions_a_time,
    named_arm,
    stacked,
    starts_with_numbers,
)
from prepost_core.reading.shapes.measures_or_arms import are_measures
from prepost_core.reading.shapes.offers import AS_IS, may_ask, shape_question
from prepost_core.reading.table import Column, Table

_MANY_COLUMNS = 200  # with more, arms are sought unasked only if a name says that one is the control
_MOST_SPLITS = 12  # of one name
_JOINT = re.compile(r"[ _.:,/()–-]+|(?<=[a-z])(?=[A-Z])")
_Blocks = dict[str, dict[str, Column]]  # by arm, and then by what is left of the name


def by_arm(table: Table, expected: Sequence[str]) -> Table | None:
    """None if the table is not of this kind."""
    chosen = "arm-columns" in table.source.reading.shape
    if not (chosen or (may_ask(table, expected) and _is_worth_searching(table))):
        return None
    blocks = max(_groupings(table), key=_column_count, default=None)
    if not blocks or _has_own_arm(blocks):
        return None
    inside = {column for block in blocks.values() for column in block.values()}
    outside = [column for column in table.columns if column not in inside]
    has_arm = any(could_be_arm(column) and not _holds_visits(column) for column in outside)
    if not chosen and (has_arm or len(outside) > len(inside) or _are_measures(blocks, outside)):
        return None
    parts = [_part(arm, block, outside, table) for arm, block in blocks.items()]
    result = stacked(parts, f"the columns for each arm, {quoted_list(blocks)},", "arm")
    result = replace(result, notes=(*table.notes, *result.notes))
    if chosen:
        return result
    text = f"There seem to be columns for each arm: {quoted_list(blocks)}. Does each hold different people?"
    choices = {"arm-columns": "Yes, put the arms together", AS_IS: "No, keep it as it is"}
    return replace(table, obstacle=shape_question(text, choices, result))


def _is_worth_searching(table: Table) -> bool:
    return len(table.columns) <= _MANY_COLUMNS or any(mentions(CONTROL, name) for name in table.names)


def _column_count(blocks: _Blocks) -> int:
    return sum(len(block) for block in blocks.values())


def _has_own_arm(blocks: _Blocks) -> bool:
    """A block with a column of arms in it is not one arm."""
    return any(
        ARM.fullmatch(name.casefold()) and could_be_arm(column, fewest=1)
        for block in blocks.values()
        for name, column in block.items()
    )


def _are_measures(blocks: _Blocks, outside: list[Column]) -> bool:
    """As "SBP" and "DBP" are. Not if one is named as a control, or if there are no IDs and they end on other rows."""
    if any(mentions(CONTROL, arm) for arm in blocks):
        return False
    if any(mentions(PERSONAL, column.name) for column in outside) and _fill_the_same_rows(blocks):
        return True  # a row with one age is one person
    if not any(map(named_as_id, outside)):
        ends = {int(_filled_rows(block).max(initial=0)) for block in blocks.values()}
        if len(ends) > 1:
            return False
    return are_measures([list(block.values()) for block in blocks.values()])


def _fill_the_same_rows(blocks: _Blocks) -> bool:
    first, *others = map(_filled_rows, blocks.values())
    return all(np.array_equal(first, each) for each in others)


def _filled_rows(block: dict[str, Column]) -> Ints:
    """An arm with fewer people leaves its last rows blank."""
    return np.flatnonzero(np.any([column.values() != "" for column in block.values()], axis=0))


def _holds_visits(column: Column) -> bool:
    labels = list(filter(None, column.head(200).distinct[0]))
    return bool(labels) and all(map(mentions_a_time, labels))


def _part(arm: str, block: dict[str, Column], outside: list[Column], table: Table) -> Part:
    columns = (*outside, *(replace(column, name=name) for name, column in block.items()))
    return Part(arm, replace(table, columns=columns, notes=()).only_rows(_filled_rows(block)))


def _splits(name: str) -> list[tuple[str, str]]:
    """The ways to cut a name in two: "Low dose pre" is "Low" and "dose pre", or "Low dose" and "pre"."""
    splits = []
    for joint in _JOINT.finditer(name):
        first, second = name[: joint.start()], name[joint.end() :]
        if first and second:
            splits.append((closed(first), closed(second)))
    return splits[:_MOST_SPLITS]


def closed(half: str) -> str:
    """A bracket may have gone with the joint."""
    unclosed = half.count("(") - half.count(")")
    if unclosed < 0:
        return half.removesuffix(")")
    return half + ")" * unclosed


def _groupings(table: Table) -> Iterator[_Blocks]:
    """Every way in which the columns may fall into a block for each arm."""
    arm_first: dict[tuple[str, str], Column] = {}  # "Drug pre"
    arm_last: dict[tuple[str, str], Column] = {}  # "pre Drug"
    for column in table.columns:
        for first, second in _splits(column.name):
            arm_first[first, second] = column
            arm_last[second, first] = column
    yield from _arms_by_visits(arm_first)
    yield from _arms_by_visits(arm_last)
    if blocks := _one_column_each(table):
        yield blocks


def _arms_by_visits(columns: dict[tuple[str, str], Column]) -> Iterator[_Blocks]:
    """Groupings in which each of some arms has each of some visits. `columns` are by arm and rest of the name."""
    by_key: dict[tuple[str, str], Column] = {}
    arms_with: dict[str, list[str]] = defaultdict(list)
    rests_of: dict[str, list[str]] = defaultdict(list)
    for (arm, rest), column in columns.items():
        by_key[loose(arm), loose(rest)] = column
        arms_with[loose(rest)].append(arm)
        rests_of[loose(arm)].append(rest)
    for arms in dict.fromkeys(tuple(each) for each in arms_with.values() if 2 <= len(each) <= MOST_ARMS):
        its_rests = rests_of[loose(arms[0])]
        shared_rests = [rest for rest in its_rests if all((loose(arm), loose(rest)) in by_key for arm in arms)]
        if _are_arms(arms, shared_rests):
            yield {arm: {rest: by_key[loose(arm), loose(rest)] for rest in shared_rests} for arm in arms}


def _one_column_each(table: Table) -> _Blocks | None:
    """With a column of visits, each arm needs only one column, headed by its bare name."""
    if not 3 <= len(table.columns) <= MOST_ARMS + 2:  # the arms, the visit and perhaps an ID
        return None
    if not any(mentions(CONTROL, name) for name in table.names):
        return None
    if not any(map(_holds_visits, table.columns)) or named_arm(table):
        return None
    arms = [column for column in table.columns if not _holds_visits(column) and column is not id_column(table)]
    if len(arms) < 2 or not all(map(starts_with_numbers, arms)):
        return None
    return {column.name: {"value": column} for column in arms}


def _are_arms(arms: Sequence[str], rests: list[str]) -> bool:
    if len(rests) < 2:
        return False
    if any(map(mentions_a_time, arms)) or any(mentions(CONTROL, rest) for rest in rests):
        return False
    return sum(map(mentions_a_time, rests)) >= 2 or any(mentions(CONTROL, arm) for arm in arms)
