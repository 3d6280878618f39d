"""Stops at cells that need a decision, and accounts for all the others by column and reason."""

import re
from collections import Counter

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.questions import Answer, Question, QuestionError
from prepost_core.model.settings import Correction, Settings
from prepost_core.model.words import count, listed, quoted, verb
from prepost_core.preparing.numbers import Numbers
from prepost_core.preparing.review import Mark, Marks, Review
from prepost_core.reading.cells import number_text
from prepost_core.reading.table import Column, Table

_USUAL_CODES = (0, 99, 88, 77, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999, 8888, 99.9, 999.9, 99.99, 999.99)
_NEGATIVE_CODES = (-1, -7, -8, -9, -66, -77, -88, -98, -99, -777, -888, -999, -9999, -99999, -9.9, -99.9, -999.9)
_NO_ANSWER = re.compile(
    r"missing|refused|declined|unknown|no answer|n.t know|not (?:know|ans|appl|avail|done|meas|rec)|lost|withdr|^n/?a$",
    re.IGNORECASE,
)
_MOST_AT_ONCE = 1000


def stop_at(table: Table, column: Column, cells: Bools, fault: str, remedy: str) -> None:
    """Raise a question that names the first of these cells, if there are any."""
    indices = np.flatnonzero(cells)
    if not len(indices):
        return
    row, text = int(table.rows[indices[0]]), column.text(int(indices[0]))
    others = [f"{quoted(column.text(int(index)), 20)} in row {table.rows[index]:,}" for index in indices[1:4]]
    if len(indices) > 4:
        others.append(f"{len(indices) - 4:,} more")
    also = f" The same goes for {listed(others)}." if others else ""

    def as_missing(settings: Settings) -> Settings:
        gaps = [Correction(int(table.rows[i]), column.name, column.text(int(i)), None) for i in indices]
        return settings.with_corrections(gaps)

    label = "Treat it as missing" if len(indices) == 1 else f"Treat all {len(indices):,} as missing"
    raise QuestionError(
        Question(
            f"In column {quoted(column.name)}, row {row:,}, {quoted(text)} {fault}.{also} {remedy}",
            (Answer(label, as_missing),) if len(indices) <= _MOST_AT_ONCE else (),
            "To treat a value as missing, name it with --missing-code.",
            (row, column.name),
        )
    )


def require_numbers(table: Table, numbers: Numbers, relevant: Bools) -> None:
    undecided = numbers.marks == Mark.NEEDS_DECISION
    remedy = "Correct it, or treat it as missing."
    if undecided.sum() > np.count_nonzero(~np.isnan(numbers.values[relevant])):
        remedy = "Most of this column is not numbers: is it the right one? A column of labels belongs under factors."
    elif undecided.any() and numbers.column.text(int(undecided.argmax())).startswith("="):
        remedy = "It is a formula with no saved result. Open the file in Excel and save it again."
    stop_at(table, numbers.column, undecided, "is not a number that can be analysed", remedy)


def account(column: Column, marks: Marks) -> list[Note]:
    """Counts only. The cells themselves stay out of reports."""
    notes = []
    name = quoted(column.name)
    for mark, what in (
        (Mark.MISSING_WORD, "a word for missing"),
        (Mark.MISSING_CODE, "a declared missing code"),
        (Mark.ERROR_CELL, "a spreadsheet error"),
    ):
        if len(cells := np.flatnonzero(marks == mark)):
            texts = Counter(column.text(int(index)) for index in cells[:5000])
            examples = listed((quoted(text, 20) for text, _ in texts.most_common()), 8, "or")
            text = f"In {name}, {count(len(cells), 'cell')} with {what} ({examples}) counted as missing."
            notes.append(Note(text, "warning" if mark == Mark.ERROR_CELL else "data"))
    for mark, what in ((Mark.CORRECTED, "corrected"), (Mark.SET_MISSING, "treated as missing")):
        if number := int((marks == mark).sum()):
            text = f"In {name}, {count(number, 'cell')} {verb(number, 'was', 'were')} {what} by the user."
            notes.append(Note(f"{text} The file itself is unchanged.", "data"))
    return notes


def flag_undeclared_codes(numbers: Numbers, relevant: Bools, review: Review) -> list[Note]:
    notes = []
    labelled = [
        float(c) for c, label in numbers.column.value_labels.items() if _NO_ANSWER.search(label) and c[-1:].isdigit()
    ]
    for code in dict.fromkeys([*_far_out_codes(numbers.values[relevant]), *labelled]):
        cells = relevant & (numbers.values == code) & (numbers.marks == Mark.FINE)
        if not (number := int(cells.sum())):
            continue
        numbers.marks[cells] = Mark.SUSPICIOUS
        shown = number_text(code)
        text = (
            f"{count(number, 'cell')} in {quoted(numbers.column.name)} {verb(number, 'holds', 'hold')} "
            f"{shown}, which looks like a code for missing but was analysed as a real value. "
            "If it means missing, declare it as a missing code."
        )
        notes.append(Note(text, "warning"))
        review.suggest(Question(text, (_declare(shown),)))
    return notes


def ends_in_means(baseline: Floats, followup: Floats, arms: Ints) -> bool:
    """Averages under the data that have an arm, but no label that we know."""
    values = np.array([baseline, followup])
    for index in range(max(0, len(arms) - 4), len(arms)):
        arm = values[:, arms == arms[index]]
        if not np.isnan(values[:, index]).any() and arm.shape[1] > 5:
            gaps = np.abs(values[:, index] - np.nanmean(arm, axis=1))
            unique = (arm == values[:, [index]]).sum(axis=1).min() == 1  # on a short scale, many people are average
            if unique and (gaps < 0.012 * np.nanstd(arm, axis=1)).all():
                return True
    return False


def _declare(code: str) -> Answer:
    return Answer(f"Treat {code} as missing", lambda s: s.with_roles(missing_codes=(*s.roles.missing_codes, code)))


def _far_out_codes(values: Floats) -> list[float]:
    values = values[~np.isnan(values)]
    is_code = np.isin(values, (*_USUAL_CODES, *_NEGATIVE_CODES))
    others = values[~is_code]
    if len(np.unique(others[:1000])) < 3:
        return []
    lowest, lower, upper, highest = np.percentile(others, [0, 25, 75, 100])
    gap = 3 * ((upper - lower) or (highest - lowest))
    return [
        code
        for code in np.unique(values[is_code]).tolist()
        if code > highest + gap or code < lowest - gap or code < 0 <= lowest or (code >= 777 and code > upper + 3 * gap)
    ]
