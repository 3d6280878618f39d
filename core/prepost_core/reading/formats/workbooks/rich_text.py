"""Text whose look is part of its meaning: a raised footnote mark, or a value that is struck through."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from prepost_core.reading.language.notation import is_number

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ENDS_IN_A_NUMBER = re.compile(r"\d[.,%]?\s?$")
_STARTS_WITH_A_NUMBER = re.compile(r"\s?[.,]?\d")
_STROKE = "\u0336"  # through the character before it


@dataclass(frozen=True)
class Font:
    raised: bool = False
    struck: bool = False


PLAIN = Font()
Run = tuple[str, Font]


def is_struck(runs: Sequence[Run]) -> bool:
    """All of it."""
    return {font.struck for text, font in runs if text.strip()} == {True}


def text_apart(runs: Sequence[Run]) -> str | None:
    """Keeps apart digits that would run together, as 39 and a raised 1 would into 391. None if there are none.

    Raised digits elsewhere stay plain, so that a heading such as "kg/m2" keeps its name.
    """
    plain = "".join(text for text, _ in runs)
    if is_number(plain.strip()) and any(font.struck and text.strip() for text, font in runs) and not is_struck(runs):
        # An old value beside its correction. With its strokes it is no number, and the user is asked.
        return "".join(re.sub(r"(\S)", rf"\1{_STROKE}", text) if font.struck else text for text, font in runs)
    written = ""
    for raised, group in groupby(runs, key=lambda run: run[1].raised):
        text = "".join(text for text, _ in group)
        before, after = written, plain[len(written) + len(text) :]
        is_beside_number = _ENDS_IN_A_NUMBER.search(before) if before.strip() else _STARTS_WITH_A_NUMBER.match(after)
        written += text.translate(_SUPERSCRIPTS) if raised and is_beside_number else text
    return None if written == plain else written
