"""The columns of a yes/no outcome -> 1 for the event and 0 for the other value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.cells.conversions import converted
from prepost_core.cells.labels import Labels, read_labels
from prepost_core.cells.review import Mark
from prepost_core.cells.yes_no.event_value import TwoValues, find_event, real_values, with_other_value
from prepost_core.cells.yes_no.tally import holds, tally
from prepost_core.cells.yes_no.third_values import third_value_question, third_values
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import quoted, quoted_list, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Event
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.reading.grid import Cells
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.table import Column


@dataclass(frozen=True)
class _Read:
    labels: Labels
    notes: list[Note]
    computed: bool  # from items or scores, so that its values are not the file's cells


class EventColumns:
    """`named` is the event as it was typed. The follow-ups are read on `rows`, and the baseline on `cohort_rows`.

    In a long layout, the baseline may be the follow-ups' own column.
    """

    def __init__(
        self,
        reader: ColumnReader,
        named: str,
        followups: Sequence[Column],
        baseline: Column | None,
        rows: Bools,
        cohort_rows: Bools,
    ) -> None:
        self._reader, self._named, self._rows = reader, named, rows
        # Where only one visit has value labels, the others' codes mean the same.
        self._lent = next((each.value_labels for each in followups if each.value_labels), {})
        self._read = {column: self._read_column(column, rows) for column in followups}
        first = self._read_column(baseline, cohort_rows) if baseline and baseline not in followups else None
        event = find_event(named, self._labels, [first.labels] if first else [], rows)
        if event is None:
            raise self._no_such_event()
        self._two = with_other_value(event, self._labels, rows)
        if baseline and first and (two := self._shared_with(baseline, first.labels, cohort_rows)):
            self._read[baseline], self._two = first, two
        self.event = Event(event, at_baseline=baseline in self._read)
        self.note = self._two.note(quoted_list((each.name for each in self._read), 4))

    def __contains__(self, column: Column) -> bool:
        return column in self._read

    @property
    def _labels(self) -> list[Labels]:
        return [each.labels for each in self._read.values()]

    def values(self, column: Column, rows: Bools) -> tuple[Floats, list[Note]]:
        """By row."""
        read, reader = self._read[column], self._reader
        labels, notes = read.labels, read.notes
        if not read.computed:
            notes = [*notes, *reader.record(column, labels.marks * rows)]
        if (strays := third_values(labels, self._two, rows)).any():
            reader.review.marks[column.name][strays] = Mark.THIRD_VALUE
            raise QuestionError(third_value_question(reader.table, labels, self._two, strays, not read.computed))
        return np.where(labels.codes < 0, np.nan, holds(labels, self._two.event)), notes

    def _read_column(self, column: Column, rows: Bools) -> _Read:
        table, settings = self._reader.table, self._reader.settings
        if isinstance(column, BuiltColumn) or self._is_scored(column):
            numbers, notes = self._reader.numbers(column, rows)
            computed = Column(column.name, Cells([0, len(numbers)], numbers=numbers), np.arange(len(numbers)))
            return _Read(read_labels(table, computed, Settings()), notes, computed=True)
        labelled = replace(column, value_labels=column.value_labels or self._lent)
        labels = read_labels(table, labelled, settings, real_values(self._named))
        return _Read(labels, labels.notes, computed=False)

    def _is_scored(self, column: Column) -> bool:
        """Whether the user gave its words scores, and named a score as the event."""
        texts = column.written()[0]
        return is_number(self._named) and bool(
            converted(self._reader.table, column, texts, self._reader.settings).values
        )

    def _shared_with(self, baseline: Column, labels: Labels, rows: Bools) -> TwoValues | None:
        """The two values, if the baseline is yes/no in them. A count may well hold some 0s and 1s."""
        two = self._two if self._two.other else with_other_value(self._two.event, [labels], rows)
        strays = third_values(labels, two, rows)
        if not strays.any():
            return two
        cells = np.flatnonzero(rows & (labels.codes >= 0) & ~strays)
        return two if len(cells) and not is_number(baseline.shown(int(cells[0]))) else None

    def _no_such_event(self) -> DataError:
        names = quoted_list((each.name for each in self._read), 4)
        values = quoted_list(tally(self._labels, self._rows), 6)
        return DataError(
            f"{quoted(self._named)} was named as the event, but {names} {verb(len(self._read), 'holds', 'hold')} "
            f"{values}. Name one of those as the event."
        )
