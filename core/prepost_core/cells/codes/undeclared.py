"""Warns of the undeclared codes in a column in use, and marks their cells."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from prepost_core.cells.codes.code_question import Suspects, code_doubt
from prepost_core.cells.codes.fellow_items import fellows_by_name, items_of_its_total, scored_together
from prepost_core.cells.codes.missing_codes import holds_code, suspected_codes, unusual_codes
from prepost_core.cells.codes.short_scales import ShortScale, may_hide_a_code, short_scale
from prepost_core.cells.column_answers import missing_codes_of
from prepost_core.cells.numbers import Numbers, read_numbers
from prepost_core.cells.review import Mark, Review
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import listed, quoted, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import number_text
from prepost_core.reading.language.notation import typed_number
from prepost_core.reading.table import Column, Table

_JUDGED_ROWS = 2000  # of a fellow that is not in use


class CodeFinder:
    """A measure's items are judged once and together, so that one question covers them all."""

    def __init__(self, table: Table, settings: Settings, review: Review) -> None:
        self._table, self._settings, self._review = table, settings, review
        self._judged: dict[tuple[tuple[Column, ...], bytes], tuple[ShortScale | None, list[Note]]] = {}

    def flag(self, numbers: Numbers, rows: Bools) -> list[Note]:
        column, values = numbers.column, numbers.values[rows & ~np.isnan(numbers.values)]
        far = self._far_codes(column, values, rows)
        scale, notes = self._judge_items(column, rows) if may_hide_a_code(values, far) else (None, [])
        off_scale = scale.codes_among(values) if scale else []
        self._mark(numbers, self._suspects(numbers, rows, off_scale))
        if suspects := self._suspects(numbers, rows, [code for code in far if code not in off_scale]):
            self._mark(numbers, suspects)
            notes = [*notes, self._raised([suspects])]
        real = self._real_values(column)
        if confirmed := [c for c in dict.fromkeys(far + off_scale) if c in real and holds_code(values, c).any()]:
            were = verb(len(confirmed), "was confirmed as a real value", "were confirmed as real values")
            notes = [Note(f"In {quoted(column.name)}, {listed(map(number_text, confirmed))} {were}.", "data"), *notes]
        return notes

    def _far_codes(self, column: Column, values: Floats, rows: Bools) -> list[float]:
        usual = suspected_codes(column, values)
        unusual = unusual_codes(values, lambda: self._known_codes(column, rows))
        return list(dict.fromkeys([*unusual, *usual]))

    def _known_codes(self, column: Column, rows: Bools) -> list[float]:
        """Those that were declared, accepted or found for any column of its measure."""
        texts = [each.original for each in self._settings.roles.corrections if each.cause == "code"]
        found: list[float] = []
        for numbers in self._read(scored_together(self._table, column, self._settings), rows):
            texts += [*missing_codes_of(numbers.column, self._settings), *numbers.column.declared_missing]
            found += suspected_codes(numbers.column, numbers.values[rows])
        return [*found, *(code for code in map(typed_number, texts) if code is not None)]

    def _judge_items(self, column: Column, rows: Bools) -> tuple[ShortScale | None, list[Note]]:
        measure = scored_together(self._table, column, self._settings)
        key = tuple(measure), rows.tobytes()
        if key not in self._judged:
            read = self._read(measure, rows)
            others = self._read_heads(fellows_by_name(self._table, measure))
            is_total = bool(items_of_its_total(self._table, column, self._settings))
            scale, used = short_scale([each.values[rows] for each in read], list(others.values()), is_total)
            self._review.evidence |= {name for name, is_used in zip(others, used, strict=True) if is_used}
            notes = []
            if scale:
                found = (self._suspects(each, rows, scale.codes_among(each.values[rows])) for each in read)
                if holders := list(filter(None, found)):
                    notes.append(self._raised(holders, f"{scale.lowest} to {scale.highest}"))
            self._judged[key] = scale, notes
        return self._judged[key]

    def _read(self, columns: Sequence[Column], rows: Bools) -> list[Numbers]:
        """A column's own faults are raised when its turn comes."""
        read = []
        for column in columns:
            with suppress(QuestionError):
                read.append(read_numbers(self._table, column, self._settings, rows))
        return read

    def _read_heads(self, columns: Sequence[Column]) -> dict[str, Floats]:
        rows = np.arange(min(len(self._table.rows), _JUDGED_ROWS))
        head = replace(self._table, columns=tuple(columns)).only_rows(rows)
        no_row = np.zeros(len(rows), bool)  # so that none of their cells is asked about
        return {each.name: read_numbers(head, each, self._settings, no_row).values for each in head.columns}

    def _real_values(self, column: Column) -> set[float | None]:
        given = self._settings.roles.real_values
        return {typed_number(value) for name, value in given if column in self._table.matching(name)}

    def _suspects(self, numbers: Numbers, rows: Bools, codes: list[float]) -> Suspects | None:
        real, fine = self._real_values(numbers.column), rows & (numbers.marks == Mark.FINE)
        cells = {code: fine & holds_code(numbers.values, code) for code in codes if code not in real}
        if not (present := [code for code, held in cells.items() if held.any()]):
            return None
        return Suspects(numbers.column, present, np.flatnonzero(np.any(list(cells.values()), axis=0)))

    def _mark(self, numbers: Numbers, suspects: Suspects | None) -> None:
        if suspects:
            numbers.marks[suspects.indices] = Mark.SUSPICIOUS

    def _raised(self, found: list[Suspects], scale: str = "") -> Note:
        note, question = code_doubt(self._table, found, scale)
        self._review.suggest(question)
        return note
