"""A column -> categories: arms, visits, sites."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from prepost_core.cells.column_answers import missing_codes_of
from prepost_core.cells.corrections import current_corrections
from prepost_core.cells.review import Mark, Marks
from prepost_core.cells.shared_labels import SharedLabels
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.roles import Correction
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import number_text
from prepost_core.reading.language.notation import (
    is_number,
    is_spreadsheet_error,
    means_no_category,
    read_number,
    without_footnote,
)
from prepost_core.reading.language.spelling import as_in_capitals, as_latin, capitals_may_hide_a_letter, loose, tidy
from prepost_core.reading.table import Column, Table

_WHOLE_NUMBER = re.compile(r"[-+]?\d{1,15}(?:[.,]0{1,2}|[.,]0{4,})?")
_FULL_STOP = re.compile(r"(?<=[^\W\d_]{2})[.,;]$")


def label_key(text: str) -> str:
    """Equal for labels that a reader takes as the same: Drug, "drug " and "Drug.", 1 and 1.0."""
    text = without_footnote(text) if _has_footnote(text) else text
    key = _FULL_STOP.sub("", loose(text).replace("−", "-"))
    return number_text(float(key.replace(",", "."))) if _WHOLE_NUMBER.fullmatch(key) else key


def _has_footnote(text: str) -> bool:
    """As site "1²" has, which is not site 12."""
    reading = None if text.isascii() else read_number(text)
    return reading is not None and reading.footnoted


class _Keys:
    """Keys for one column, whose other labels tell what capitals hide: "KADIN" beside "Kadın" is that word."""

    def __init__(self, labels: Sequence[str]) -> None:
        keys = sorted(label_key(label) for label in labels if not label.isascii())
        self._in_full = {as_in_capitals(key): key for key in keys if as_in_capitals(key) != key}

    def __call__(self, text: str) -> str:
        key = label_key(text)
        if self._in_full and capitals_may_hide_a_letter(text):
            return self._in_full.get(as_in_capitals(key), key)
        return key


def natural_order(text: str) -> list[tuple[int, float, str]]:
    """Week 2 comes before week 12."""
    parts = re.split(r"((?:^-)?[0-9]{1,15}(?:\.[0-9]{1,15})?)", text.casefold())
    return [(0, float(part), "") if index % 2 else (1, 0.0, part) for index, part in enumerate(parts) if part]


@dataclass(frozen=True)
class Labels:
    column: Column
    levels: list[str]
    codes: Ints  # -1 where missing
    marks: Marks
    notes: list[Note]
    keys: dict[str, int]
    key_of: Callable[[str], str]

    def find(self, name: str) -> int | None:
        """By the label as it is displayed, or by the code behind it."""
        key = self.key_of(name)
        return self.keys.get(key, self.keys.get(as_in_capitals(key)))


def read_labels(
    table: Table,
    column: Column,
    settings: Settings,
    real: Sequence[str] = (),
    merges: Sequence[tuple[str, str]] = (),
    is_arm: bool = False,
) -> Labels:
    """`real` are labels that the user named, which therefore cannot mean missing."""
    corrections = [each for each in current_corrections(table, column, settings) if each[1].cause != "unreadable"]
    texts, text_codes = _corrected_texts(column, corrections)
    counts = np.bincount(text_codes, minlength=len(texts)).tolist()
    value_labels = SharedLabels(table, column, settings, label_key).value_labels
    shown = [value_labels.get(text, text) for text in texts]
    key_of = _Keys(shown)
    keys = list(map(key_of, shown))
    text_marks = _missing_marks(column, texts, keys, counts, settings, set(map(key_of, real)), is_arm)

    spellings = _spellings(keys, shown, counts, text_marks)
    names = {key: _usual_spelling(key, found) for key, found in spellings.items()}
    merged = _valid_merges({key_of(label): key_of(arm) for label, arm in merges}, names)
    ordered = sorted((key for key in names if key not in merged), key=lambda key: natural_order(names[key]))
    index_of = {key: index for index, key in enumerate(ordered)}
    index_of |= {key: index_of[arm] for key, arm in merged.items()}
    code_of_text = [
        index_of.get(key, -1) if mark == Mark.FINE else -1 for key, mark in zip(keys, text_marks, strict=True)
    ]
    for text, code in zip(texts, code_of_text, strict=True):
        if code >= 0 and text in column.value_labels:
            index_of.setdefault(label_key(text), code)

    marks = np.array(text_marks, np.uint8)[text_codes]
    for index, correction in corrections:
        marks[index] = Mark.CORRECTED if correction.value else Mark.SET_MISSING
    return Labels(
        column,
        levels=[names[key] for key in ordered],
        codes=np.array(code_of_text, np.intp)[text_codes],
        marks=marks,
        notes=[*_spelling_notes(column, spellings, names), *_notes(column, names, merged, is_arm)],
        keys=index_of,
        key_of=key_of,
    )


def _corrected_texts(column: Column, corrections: list[tuple[int, Correction]]) -> tuple[list[str], Ints]:
    """The distinct texts and which one each row has, with a text added for each correction."""
    texts, codes = column.distinct
    if corrections:
        texts, codes = list(texts), codes.copy()
        for index, correction in corrections:
            codes[index] = len(texts)
            texts.append(correction.value or "")
    return texts, codes


def _spellings(keys: list[str], shown: list[str], counts: list[int], marks: list[Mark]) -> dict[str, Counter[str]]:
    """For each label that is in use, how many rows spell it in each way."""
    spellings: dict[str, Counter[str]] = {}
    for key, spelling, number, mark in zip(keys, shown, counts, marks, strict=True):
        if number and mark == Mark.FINE:
            spellings.setdefault(key, Counter())[" ".join(spelling.split())] += number
    return spellings


def _valid_merges(asked: dict[str, str], names: dict[str, str]) -> dict[str, str]:
    """By key. Both labels must be in use, and the second must not itself be merged into another."""
    return {key: arm for key, arm in asked.items() if key in names and arm in names and arm not in asked}


def _spelling_notes(column: Column, spellings: dict[str, Counter[str]], names: dict[str, str]) -> list[Note]:
    notes, name = [], quoted(column.name)
    for key, found in spellings.items():
        if len(found) > 1 and not is_number(key):
            in_ascii = all(map(str.isascii, found))
            ways = "case, spacing or a full stop" if in_ascii else "case, spacing, a full stop or the form of a letter"
            listing = quoted_list(map(tidy, found))
            notes.append(Note(f"In {name}, {listing} differ only in {ways}, and were taken as one.", "data"))
    if any(_has_footnote(text) for found in spellings.values() for text in found):
        notes.append(Note(f"Raised footnote marks after numbers in {name} were ignored.", "data"))
    for key, label in names.items():
        if not key.isascii() and (twin := as_latin(key)) != key and twin in names:
            text = (
                f"In {name}, {quoted(label)} is in Cyrillic letters and {quoted(names[twin])} in Latin ones, so they "
                "were kept apart. If they mean the same, correct one of them."
            )
            notes.append(Note(text, "warning"))
    return notes


def _notes(column: Column, names: dict[str, str], merged: dict[str, str], is_arm: bool) -> list[Note]:
    notes, name = [], quoted(column.name)
    for key, arm in merged.items():
        notes.append(Note(f"We merged {quoted(names[key])} into {quoted(names[arm])}.", "data"))
    if "na" in names and not is_arm:
        text = f"In {name}, “NA” was kept as a category. If it means missing, declare it as a missing code."
        notes.append(Note(text, "warning"))
    return notes


def _usual_spelling(key: str, spellings: Counter[str]) -> str:
    if _WHOLE_NUMBER.fullmatch(key):
        return key
    return tidy(max(spellings, key=lambda text: (spellings[text], text.istitle(), text)))


def _missing_marks(
    column: Column,
    texts: list[str],
    keys: list[str],
    counts: list[int],
    settings: Settings,
    real: set[str],
    is_arm: bool,
) -> list[Mark]:
    codes = set(map(label_key, missing_codes_of(column, settings)))
    marks = []
    for text, key in zip(texts, keys, strict=True):
        if not key:
            marks.append(Mark.BLANK)
        elif text in column.declared_missing or (codes and key not in real and {key, label_key(text)} & codes):
            marks.append(Mark.MISSING_CODE)
        elif key not in real and not text.isdigit() and means_no_category(text):
            marks.append(Mark.ERROR_CELL if is_spreadsheet_error(text) else Mark.MISSING_WORD)
        else:
            marks.append(Mark.FINE)
    sizes: Counter[str] = Counter()
    for key, number in zip(keys, counts, strict=True):
        sizes[key] += number
    others = {key: text for text, key, mark in zip(texts, keys, marks, strict=True) if mark == Mark.FINE and sizes[key]}
    return [
        Mark.FINE if mark == Mark.MISSING_WORD and _is_real(key, sizes, others, is_arm) else mark
        for key, mark in zip(keys, marks, strict=True)
    ]


def _is_real(key: str, sizes: Counter[str], others: dict[str, str], is_arm: bool) -> bool:
    """ "NA" is also noradrenaline and North America, and "-" goes with "+"."""
    if key == "-" and "+" in others:
        return True
    if is_arm and len(others) < 2:
        return True
    if key != "na" or all(map(is_number, others)):
        return False
    if is_arm:
        return sizes[key] >= min(sizes[other] for other in others) / 2
    return (
        any(re.fullmatch("(?!YES|NO|TRUE|FALSE)[A-Z]{2,5}", text) for text in others.values())
        and sizes[key] >= sizes.total() / 10
    )
