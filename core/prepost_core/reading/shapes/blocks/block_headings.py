"""Blocks whose arm is named only in their headings: "Yoga ID, pre, post" above "Waitlist ID, pre, post"."""

import re
from dataclasses import replace
from itertools import dropwhile, takewhile
from typing import NamedTuple

from prepost_core.reading.finding.header_row import unique_names
from prepost_core.reading.language.column_names import ARM, CONTROL, ID_WORD, mentions
from prepost_core.reading.language.spelling import loose, tidy
from prepost_core.reading.shapes import combining, joining
from prepost_core.reading.shapes.combining import Part
from prepost_core.reading.shapes.measures_or_arms import are_measures
from prepost_core.reading.table import Column

# In Chinese and Japanese, which have no spaces, each character counts as a word.
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+")
_GROUP_SIZE = re.compile(r"[,(]? ?\bn ?= ?\d+ ?\)?", re.IGNORECASE)
_JOINTS = " _.:,/–-"


class _Heading(NamedTuple):
    """One column's headings in all the blocks."""

    own: list[str]  # what each block alone has
    shared: str


def titled_by_headings(parts: list[Part]) -> list[Part] | None:
    """With the words that tell their headings apart as titles, and the rest as names. None if that is not all."""
    if len(parts) > combining.MOST_ARMS or combining.title_role(parts) or combining.named_arm(parts[0].table):
        return None
    differing = {}
    for place, columns in enumerate(zip(*(part.table.columns for part in parts), strict=False)):
        texts = [_GROUP_SIZE.sub("", _whole_heading(column)) for column in columns]
        if len(set(map(loose, texts))) > 1:
            differing[place] = _split(texts)
    if not _name_arms(differing):
        return None
    titles = next(iter(differing.values())).own
    titled = [Part(title, _renamed(part, differing).table) for title, part in zip(titles, parts, strict=True)]
    return titled if combining.title_role(titled) == "arm" else None


def likely_arms(parts: list[Part]) -> list[Part] | None:
    """The same, unless the values show that each block is another measure."""
    titled = titled_by_headings(parts)
    if titled is None or any(mentions(CONTROL, part.title) for part in titled):
        return titled
    width = min(len(part.table.columns) for part in titled)
    first = 1 if joining.id_of(titled[0].table) is titled[0].table.columns[0] else 0
    return None if are_measures([part.table.columns[first:width] for part in titled]) else titled


def _whole_heading(column: Column) -> str:
    """The first alias has all its lines, where the name may be only one of them."""
    return column.aliases[0] if column.aliases else ""


def _split(texts: list[str]) -> _Heading:
    """The words that all begin and end with are shared. "Group" stays with the arm, as in "Group A"."""
    words = [list(_WORD.finditer(text)) for text in texts]
    keys = [[loose(word[0]) for word in each] for each in words]
    before = _shared_start(keys)
    after = _shared_start([each[before:][::-1] for each in keys])
    shared_end = keys[0][len(keys[0]) - after :]
    if any(map(ID_WORD.fullmatch, shared_end)):  # as in "High dose ID" and "Low dose ID"
        after = len(list(dropwhile(lambda word: not ID_WORD.fullmatch(word), shared_end)))
    if before and any(before + after == len(each) for each in keys):  # as in "Diet" and "Diet and exercise"
        before -= 1
    if any(before + after == len(each) for each in keys):
        return _Heading([], "")
    if before and ARM.fullmatch(keys[0][before - 1]):
        before -= 1
    if after and ARM.fullmatch(keys[0][-after]):
        after -= 1
    spans = [(each[before].start(), each[-after - 1].end()) for each in words]
    start, end = spans[0]
    shared = f"{texts[0][:start].rstrip(_JOINTS)} {texts[0][end:].lstrip(_JOINTS)}".replace("( )", "")
    return _Heading([text[slice(*span)] for text, span in zip(texts, spans, strict=True)], tidy(shared))


def _shared_start(keys: list[list[str]]) -> int:
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*keys, strict=False))))


def _name_arms(differing: dict[int, _Heading]) -> bool:
    """Every heading that differs does so by the same words, and those are not just other names for one column."""
    owns = {tuple(map(loose, heading.own)) for heading in differing.values()}
    if len(owns) != 1 or owns == {()}:
        return False
    titles = next(iter(differing.values())).own
    if any(mentions(CONTROL, title) for title in titles):
        return True
    are_ids = any(ID_WORD.fullmatch(loose(title)) for title in titles)
    return not are_ids and (0 in differing or len(differing) > 1)


def _renamed(part: Part, differing: dict[int, _Heading]) -> Part:
    names = list(part.table.names)
    for place, heading in differing.items():
        if loose(names[place]) not in loose(heading.shared):  # or the arm was in another line of headings
            names[place] = heading.shared or ("value" if place else "ID")
    named = zip(part.table.columns, unique_names(names), strict=True)
    return replace(part, table=replace(part.table, columns=tuple(replace(c, name=name) for c, name in named)))
