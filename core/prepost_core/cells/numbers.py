"""A column -> numbers. Text that is not plainly a number or a gap is never guessed at."""

import math
from dataclasses import dataclass

import numpy as np

from prepost_core.cells.codes.missing_codes import holds_code
from prepost_core.cells.column_answers import missing_codes_of
from prepost_core.cells.conversions import Converted, converted
from prepost_core.cells.corrections import current_corrections
from prepost_core.cells.review import Mark, Marks
from prepost_core.cells.texts.conversion_questions import conversion_question, percent_beside_fractions
from prepost_core.cells.texts.decimals import settle_decimal_mark
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, set_reading
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.notation import (
    LARGEST,
    WrittenNumber,
    is_spreadsheet_error,
    means_no_number,
    read_number,
    typed_number,
    without_footnote,
)
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.table import Column, Table


@dataclass(frozen=True)
class Numbers:
    column: Column
    values: Floats  # NaN unless usable
    marks: Marks
    remarks: tuple[Note, ...]  # on how the column as a whole was read
    written: Floats  # as the file has them, before missing codes and corrections
    question: Question | None = None  # how to read the cells that need a decision, if one answer can settle them


def read_numbers(table: Table, column: Column, settings: Settings, relevant: Bools) -> Numbers:
    """Raises QuestionError if a relevant cell's decimal mark cannot be told."""
    texts, codes = column.written()
    stored = column.stored
    corrections = current_corrections(table, column, settings)
    pending = relevant.copy()
    pending[[index for index, _ in corrections]] = False
    declared = {*column.declared_missing, *missing_codes_of(column, settings)}
    is_stored = ~np.isnan(stored)
    conversion = converted(table, column, texts, settings)
    parser = _Parser(
        column.name, texts, set(map(loose, declared)), settings.reading.decimal, bool(is_stored.any()), conversion
    )
    unsettled = parser.settle(stored[is_stored], table.source.reading)
    if unsettled and (asked := pending & np.isin(codes, unsettled)).any():
        raise QuestionError(_which_mark(table, column, int(asked.argmax())))

    values = np.where(is_stored, stored, np.array(parser.values)[codes])
    marks = np.where(is_stored, Mark.FINE, np.array(parser.marks)[codes]).astype(np.uint8)
    marks[np.abs(values) >= LARGEST] = Mark.NEEDS_DECISION
    plain = ~np.array([text in conversion.values for text in texts])[codes] if conversion.values else np.True_
    marks[plain & (values > conversion.plain_up_to)] = Mark.NEEDS_DECISION
    written = values.copy()
    for code in map(typed_number, declared):
        if code is not None:
            marks[plain & holds_code(values, code)] = Mark.MISSING_CODE
    for index, correction in corrections:
        if correction.cause == "unreadable" and marks[index] != Mark.NEEDS_DECISION:
            continue
        values[index], marks[index] = _corrected(correction.value)
    values[(marks != Mark.FINE) & (marks != Mark.CORRECTED)] = np.nan
    marks[~relevant] = Mark.FINE
    question = None
    if (undecided := pending & (marks == Mark.NEEDS_DECISION)).any():
        question = conversion_question(table, column, settings, column.text(int(undecided.argmax())))
    elif parser.sign == "%" and not np.isnan(values).all():
        question = percent_beside_fractions(table, column, settings, float(np.nanmedian(np.abs(values))))
    return Numbers(column, values, marks, tuple(parser.remarks), written, question)


def _corrected(typed: str | None) -> tuple[float, Mark]:
    if typed is None:
        return math.nan, Mark.SET_MISSING
    number = typed_number(typed)
    return (math.nan, Mark.NEEDS_DECISION) if number is None else (number, Mark.CORRECTED)


class _Parser:
    """Gives each distinct text of a column a value and a mark."""

    def __init__(
        self,
        name: str,
        texts: list[str],
        codes: set[str],
        chosen_mark: str | None,
        has_stored: bool,
        conversion: Converted,
    ) -> None:
        self._name = quoted(name)
        self._chosen = chosen_mark
        self.values = [math.nan] * len(texts)
        self.marks = [Mark.FINE] * len(texts)
        self.remarks: list[Note] = []
        self._ambiguous: dict[int, WrittenNumber] = {}
        self._proven: set[str] = set()
        self.sign = ""  # one that every value carries
        symbols: dict[int, str] = {}
        numbers = footnoted = 0
        for index, text in enumerate(texts):
            if codes and text and loose(without_footnote(text)) in codes:
                self.marks[index] = Mark.MISSING_CODE
            elif text in conversion.values:
                self.values[index] = conversion.values[text]
                self.marks[index] = Mark.MISSING_WORD if math.isnan(self.values[index]) else Mark.FINE
            elif (reading := read_number(text)) is None:
                self.marks[index] = _mark_of_text(text)
            else:
                self._take(index, reading)
                numbers += 1
                footnoted += reading.footnoted
                if reading.symbol:
                    symbols[index] = reading.symbol
        if len(set(symbols.values())) == 1 and len(symbols) == numbers and not has_stored:
            self.sign = next(iter(symbols.values()))
            remark = f"Every value in {self._name} has the sign {self.sign}, which was set aside."
            if self.sign == "%":
                remark += " They are percentages: 50% is 50."
            self._remark(remark)
        else:  # 45% beside 0.45 or 45 could be either
            for index in symbols:
                self.marks[index] = Mark.NEEDS_DECISION
        if conversion.values:
            self._remark(conversion.remark)
        if footnoted:
            self._remark(f"Raised footnote marks after numbers in {self._name} were ignored.")
        if numbers > len(symbols) + footnoted and has_stored:
            self._remark(f"Some numbers in {self._name} are stored as text. They were read as numbers.")

    def _remark(self, text: str, doubtful: bool = False) -> None:
        self.remarks.append(Note(text, "warning" if doubtful else "data"))

    def _take(self, index: int, reading: WrittenNumber) -> None:
        if self._chosen:
            value = reading.under(self._chosen)
            if value is None and reading.symbol == "%":  # a workbook's percentages are always given a point
                value = reading.point
        elif reading.ambiguous:
            self._ambiguous[index] = reading
            return
        else:
            value = reading.comma if reading.point is None else reading.point
            if mark := reading.mark:
                self._proven.add(mark)
        if value is None:
            self.marks[index] = Mark.NEEDS_DECISION
        else:
            self.values[index] = value

    def settle(self, stored: Floats, file: ReadOptions) -> list[int]:
        """Read the ambiguous texts where the evidence allows. Returns those that are left."""
        if len(self._proven) > 1:
            self._remark(f"{self._name} mixes decimal points and decimal commas. Both were read as decimal marks.")
        elif self._proven == {","}:
            self._remark(f"{self._name} was read with a decimal comma.")
        unsettled = []
        certain = np.array(self.values)
        certain = np.concatenate([stored, certain[~np.isnan(certain)]])
        for mark in sorted({each.written_mark for each in self._ambiguous.values()}):
            group = {index: each for index, each in self._ambiguous.items() if each.written_mark == mark}
            decimal = settle_decimal_mark(mark, list(group.values()), self._proven, certain, file)
            for index, reading in group.items():
                if decimal is None:
                    self.marks[index] = Mark.NEEDS_DECISION
                    unsettled.append(index)
                else:
                    self.values[index] = reading.under(decimal) or 0.0
            if decimal and (decimal != mark or (mark == "," and not self._proven)):
                role = "decimal mark" if decimal == mark else "thousands separator"
                self._remark(
                    f"In {self._name}, the {'point' if mark == '.' else 'comma'} was read as a {role}.",
                    decimal != mark and not self._proven,
                )
        return unsettled


def _mark_of_text(text: str) -> Mark:
    if not text:
        return Mark.BLANK
    if is_spreadsheet_error(text):
        return Mark.ERROR_CELL
    return Mark.MISSING_WORD if means_no_number(text) else Mark.NEEDS_DECISION


def _which_mark(table: Table, column: Column, index: int) -> Question:
    text, row = column.text(index), int(table.rows[index])
    reading = read_number(text) or WrittenNumber(0, 0)
    return Question(
        f"In column {quoted(column.name)}, row {row:,}, {quoted(text)} could mean {reading.point:g} or "
        f"{reading.comma:g}, and the rest of the file does not settle it. Which is its decimal mark?",
        (
            set_reading(f"Point: it means {reading.point:g}", decimal="."),
            set_reading(f"Comma: it means {reading.comma:g}", decimal=","),
        ),
        "Say so with --decimal point or --decimal comma.",
        (row, column.name),
    )
