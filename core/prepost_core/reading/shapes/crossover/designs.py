"""Which columns are the treatments or the periods of a file with a row for each person, and what orders them."""

import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from prepost_core.reading.language.column_names import ARM, CONTROL, mentions, words_of
from prepost_core.reading.language.orders import ORDER, PERIOD, treatments_in
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.combining import could_be_arm
from prepost_core.reading.shapes.crossover.column_blocks import Blocks, period_blocks, treatment_blocks
from prepost_core.reading.shapes.crossover.order_column import OrderColumn, has_few_labels, labels_of, likeliest
from prepost_core.reading.table import Column, Table

BY_TREATMENT, BY_PERIOD = "treatment-columns", "period-columns"
_NEARLY_ALL = 0.8  # of the people, which leaves room for a slip or two
_MOST_TRIED = 40  # columns, as the order. It stands near the left


@dataclass(frozen=True, eq=False)
class Design:
    shape: str
    blocks: Blocks
    order: OrderColumn | None
    own_treatment: str | None = None  # the measure that holds each period's treatment

    @property
    def names_a_control(self) -> bool:
        return any(mentions(CONTROL, label) for label in self.blocks.labels)

    @property
    def names_periods(self) -> bool:
        """In words, for bare numbers may as well count visits or items."""
        return not any(label.isdecimal() for label in self.blocks.labels)

    @property
    def order_is_read(self) -> bool:
        return bool(self.own_treatment or (self.order and self.order.is_read))


class Designs:
    """`expected` are the names that the user gave, which may be those of the rearranged table."""

    def __init__(self, table: Table, expected: Sequence[str], taken: set[Column]) -> None:
        self._table, self._expected, self._taken = table, set(map(loose, expected)), taken
        sequence, self._given = table.source.reading.sequence, table.source.reading.orders
        self._named = table.matching(sequence) if sequence else []
        columns = self._named or ([] if sequence == "" else filter(has_few_labels, table.columns[:_MOST_TRIED]))
        self._labels = {column: labels_of(column) for column in columns}

    def by_treatment(self) -> Design | None:
        def merit(design: Design) -> tuple[int, ...]:
            blocks = design.blocks
            signs = self._hits(design), design.order_is_read, design.names_a_control, not blocks.is_bare
            return *signs, len(blocks.columns), -sum(map(len, blocks.labels))

        found = [
            Design(BY_TREATMENT, blocks, self._order(blocks, 0, lambda *_, labels=blocks.labels: labels))
            for blocks in treatment_blocks(self._table, self._taken)
        ]
        return max(found, key=merit, default=None)

    def by_period(self) -> Design | None:
        def merit(design: Design) -> tuple[int, ...]:
            says_period = any(mentions(PERIOD, label) for label in design.blocks.labels)
            return self._hits(design), says_period, design.order_is_read, len(design.blocks.columns)

        return max(map(self._of_periods, period_blocks(self._table, self._taken)), key=merit, default=None)

    def _hits(self, design: Design) -> int:
        return len(self._expected & set(map(loose, design.blocks.measures)))

    def _of_periods(self, blocks: Blocks) -> Design:
        if own := next((name for name, columns in blocks.measures.items() if _are_treatments(name, columns)), None):
            return Design(BY_PERIOD, blocks, None, own)
        periods = len(blocks.labels)

        def treatments(column: Column, labels: Sequence[str]) -> Sequence[str]:
            told = list(dict.fromkeys(name for _, order in self._given for name in order))
            first = _first_treatments(column, labels) if periods == 2 else []
            return treatments_in(labels, periods) or told or first

        return Design(BY_PERIOD, blocks, self._order(blocks, periods, treatments))

    def _order(
        self, blocks: Blocks, periods: int, treatments: Callable[[Column, Sequence[str]], Sequence[str]]
    ) -> OrderColumn | None:
        """Where nothing names the treatments, they get letters."""
        inside, letters = blocks.columns, list(string.ascii_uppercase[:periods])
        candidates = [
            OrderColumn(column, labels, codes, treatments(column, labels) or letters, periods, self._given)
            for column, (labels, codes) in self._labels.items()
            if column not in inside
        ]
        return next(iter(candidates), None) if self._named else likeliest(candidates)


def _are_treatments(name: str, columns: Sequence[Column]) -> bool:
    """A parallel trial may repeat its arm at each visit."""
    if not (mentions(ARM, name) and all(map(could_be_arm, columns))):
        return False
    first, second = (column.values() for column in columns[:2])
    both = (first != "") & (second != "")
    same_labels = set(first[both]) & set(second[both])
    return bool(same_labels and np.mean(first[both] != second[both]) > _NEARLY_ALL)


def _first_treatments(column: Column, labels: Sequence[str]) -> list[str]:
    """The two of a column such as "first", which holds "Drug" and "Placebo", or "Drug first" and "Placebo first"."""
    names = [" ".join(word for word in label.split() if not ORDER.fullmatch(word.lower())) for label in labels]
    if len(names) != 2 or any(word.isdecimal() for name in names for word in words_of(name)[-1:]):
        return []
    says_first = any("first" in words_of(text) for text in (column.name, *labels))
    return names if says_first or any(mentions(CONTROL, name) for name in names) else []
