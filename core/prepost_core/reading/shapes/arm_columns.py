"""Columns for each arm, as GraphPad Prism keeps them: "Placebo pre", "Placebo post", "Drug pre", "Drug post"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from prepost_core.model.messages.words import quoted_list
from prepost_core.reading.language.column_names import ARM, CONTROL, id_column, mentions
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.combining import Part, could_be_arm, named_arm, names_a_time, stacked
from prepost_core.reading.shapes.offers import AS_IS, may_ask, shape_question
from prepost_core.reading.table import Column, Table

_MOST_COLUMNS = 200
_JOINT = re.compile(r"[ _.:,/()–-]+|(?<=[a-z])(?=[A-Z])")
_Blocks = dict[str, dict[str, Column]]  # by arm, and then by what is left of the name


def by_arm(table: Table, expected: Sequence[str]) -> Table | None:
    """None if the table is not of this kind."""
    chosen = "arm-columns" in table.source.reading.shape
    if len(table.columns) > _MOST_COLUMNS or not (chosen or may_ask(table, expected)):
        return None
    if not (blocks := max(_groupings(table), key=lambda each: sum(map(len, each.values())), default=None)):
        return None
    inside = {column for block in blocks.values() for column in block.values()}
    outside = [column for column in table.columns if column not in inside]
    has_own_arm = any(_is_arm(name, column) for block in blocks.values() for name, column in block.items())
    has_arm = any(could_be_arm(column) and not _holds_visits(column) for column in outside)
    if has_own_arm or (not chosen and (has_arm or len(outside) > len(inside))):
        return None
    parts = [_part(arm, block, outside, table) for arm, block in blocks.items()]
    result = stacked(parts, f"the columns for each arm, {quoted_list(blocks)},", "arm")
    result = replace(result, notes=(*table.notes, *result.notes))
    if chosen:
        return result
    text = f"There seem to be columns for each arm: {quoted_list(blocks)}. Does each hold different people?"
    choices = {"arm-columns": "Yes, put the arms together", AS_IS: "No, keep it as it is"}
    return replace(table, obstacle=shape_question(text, choices, result))


def _is_arm(name: str, column: Column) -> bool:
    return bool(ARM.fullmatch(name.casefold())) and could_be_arm(column, fewest=1)


def _holds_visits(column: Column) -> bool:
    labels = list(filter(None, column.head(200).distinct[0]))
    return bool(labels) and all(map(names_a_time, labels))


def _part(arm: str, block: dict[str, Column], outside: list[Column], table: Table) -> Part:
    """An arm with fewer people leaves its last rows blank."""
    filled = np.any([column.values() != "" for column in block.values()], axis=0)
    columns = (*outside, *(replace(column, name=name) for name, column in block.items()))
    return Part(arm, replace(table, columns=columns, notes=()).only_rows(np.flatnonzero(filled)))


def _splits(name: str) -> list[tuple[str, str]]:
    halves = ((name[: joint.start()], name[joint.end() :]) for joint in _JOINT.finditer(name))
    return [(_closed(first), _closed(second)) for first, second in halves if first and second][:12]


def _closed(half: str) -> str:
    """A bracket may have gone with the joint."""
    unclosed = half.count("(") - half.count(")")
    return half.removesuffix(")") if unclosed < 0 else half + ")" * unclosed


def _groupings(table: Table) -> Iterator[_Blocks]:
    """Ways in which the names are each of some arms with each of some visits."""
    splits = [(pair, column) for column in table.columns for pair in _splits(column.name)]
    for named in (dict(splits), {pair[::-1]: column for pair, column in splits}):
        keyed = {(loose(arm), loose(rest)): column for (arm, rest), column in named.items()}
        for arm, rest in list(named)[:40]:
            arms = [each for each, other in named if loose(other) == loose(rest)]
            rests = [each for other, each in named if loose(other) == loose(arm)]
            rests = [each for each in rests if all((loose(other), loose(each)) in keyed for other in arms)]
            if 2 <= len(arms) <= 12 and len(rests) >= 2 and _are_arms(arms, rests):
                yield {each: {other: keyed[loose(each), loose(other)] for other in rests} for each in arms}
    # With a column of visits, each arm needs only one column, headed by its bare name.
    if 3 <= len(table.columns) <= 14 and any(mentions(CONTROL, name) for name in table.names):
        others = [column for column in table.columns if not _holds_visits(column) and column is not id_column(table)]
        numeric = all(any(map(is_number, column.head(20).distinct[0])) for column in others)
        if numeric and len(others) >= 2 and any(map(_holds_visits, table.columns)) and not named_arm(table):
            yield {column.name: {"value": column} for column in others}


def _are_arms(arms: list[str], rests: list[str]) -> bool:
    if any(map(names_a_time, arms)) or any(mentions(CONTROL, rest) for rest in rests):
        return False
    return sum(map(names_a_time, rests)) >= 2 or any(mentions(CONTROL, arm) for arm in arms)
