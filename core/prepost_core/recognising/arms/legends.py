"""The meaning of codes, where a heading or a label gives it: "Group (0 = control, 1 = exercise)"."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from prepost_core.reading.table import Column

_USUAL_WORDS = 2  # of the first meaning, where no bracket parts it from the title
_CODE = re.compile(r"(?<!\w)(?<!\d\.)[^\W_]{1,3}(?!\w|\.\d)")
_LETTERS = re.compile(r"[^\W\d_]")
_CONJUNCTION = re.compile(r"or|and|vs|versus|to|oder|und|ou|et|o|y|e", re.IGNORECASE)
_BEFORE_LEGEND = re.compile(r".*[(\[{:?]", re.DOTALL)
_PUNCTUATION = " \t\n=:;,./|-–→>()[]{}\"'"


class Legend(NamedTuple):
    title: str  # the text without its legend
    meanings: dict[str, str]  # by code


def legend_in(text: str, codes: Collection[str]) -> Legend:
    """The codes may all stand before their meanings, or all after them. If that is unclear, there is no legend."""
    places = _places(text, codes)
    if not places:
        return Legend(text, {})
    first, last = places[0], places[-1]
    if len(places) == 1 and not (_follows_equals(last) or _precedes_equals(last)):
        return Legend(text, {})
    head = text[: first.start()]
    between = [text[one.end() : other.start()] for one, other in pairwise(places)]
    tail = text[last.end() :]
    in_brackets = all(text[: each.start()].endswith("(") and text[each.end() :].startswith(")") for each in places)
    if all(map(_follows_equals, places)) or not _LETTERS.search(tail):
        opening = _BEFORE_LEGEND.match(head.rstrip(_PUNCTUATION))
        title = opening[0] if opening else " ".join(head.strip(_PUNCTUATION).split()[:-_USUAL_WORDS])
        meanings = [head[len(title) :], *between]
    elif not in_brackets and not any(map(_follows_equals, places)):
        title, meanings = head, [*between, tail]
    else:
        return Legend(text, {})
    by_code = {place[0]: each.strip(_PUNCTUATION) for place, each in zip(places, meanings, strict=True)}
    if any(_CONJUNCTION.fullmatch(each) or not _LETTERS.search(each) for each in by_code.values()):
        return Legend(text, {})  # "Drug or placebo (1 or 2)" only lists the codes
    return Legend(title.strip(_PUNCTUATION) or text, by_code)


def _places(text: str, codes: Collection[str]) -> list[re.Match[str]]:
    """Where each code stands by itself. None at all if a code does so twice."""
    wanted = {code.lower() for code in codes}
    found = [each for each in _CODE.finditer(text) if each[0].lower() in wanted]
    return found if len({each[0].lower() for each in found}) == len(found) else []


def _follows_equals(place: re.Match[str]) -> bool:
    return place.string[: place.start()].rstrip().endswith("=")


def _precedes_equals(place: re.Match[str]) -> bool:
    return place.string[place.end() :].lstrip().startswith("=")


def legend_of(column: Column, codes: Collection[str]) -> Legend:
    """From the heading, or else from the file's label of the column. The codes are in lower case."""
    title, meanings = legend_in(column.name, codes)
    meanings = meanings or legend_in(column.label, codes).meanings
    return Legend(title, {code.lower(): meaning for code, meaning in meanings.items()})
