"""Stops at cells that need a decision, and accounts for all the others by column and reason."""

from collections import Counter

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.questions import Answer, Question, QuestionError
from prepost_core.model.settings import Correction, Settings
from prepost_core.model.words import count, listed, quoted, verb
from prepost_core.preparing.missing_codes import confirmation, doubt_of, holds_code, suspected_codes
from prepost_core.preparing.numbers import Numbers
from prepost_core.preparing.review import Mark, Marks, Review
from prepost_core.reading.notation import typed_number
from prepost_core.reading.table import Column, Table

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
    if numbers.question:
        raise QuestionError(numbers.question)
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


def flag_undeclared_codes(
    table: Table, settings: Settings, numbers: Numbers, relevant: Bools, review: Review
) -> list[Note]:
    column, fine = numbers.column, relevant & (numbers.marks == Mark.FINE)
    cells = {c: fine & holds_code(numbers.values, c) for c in suspected_codes(column, numbers.values[relevant])}
    real = {typed_number(value) for name, value in settings.roles.real_values if column in table.matching(name)}
    present = [code for code, found in cells.items() if found.any()]
    notes = [confirmation(column, confirmed)] if (confirmed := [code for code in present if code in real]) else []
    if codes := [code for code in present if code not in real]:
        suspicious = np.any([cells[code] for code in codes], axis=0)
        numbers.marks[suspicious] = Mark.SUSPICIOUS
        note, question = doubt_of(table, column, codes, np.flatnonzero(suspicious))
        review.suggest(question)
        notes.append(note)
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
