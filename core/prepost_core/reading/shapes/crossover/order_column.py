"""The column that says in which order each person had the treatments, and what its labels mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.questions import Answer, Question
from prepost_core.model.messages.words import quoted, quoted_list, spaced
from prepost_core.model.settings.read_options import Orders
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import mentions
from prepost_core.reading.language.notation import is_number, means_no_category
from prepost_core.reading.language.orders import ORDER, Order, completed, spelled_order
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.shapes.offers import ShapeQuestion
from prepost_core.reading.table import Column

_MOST_LABELS = 24  # the orders of four treatments
_JUDGED_ROWS = 2000
_NEARLY_ALL = 0.8  # of the rows, which leaves room for a slip or two
_FEW_TREATMENTS = 3  # with more, the orders are too many for buttons
_NUMBERED = re.compile(r"\D*\d+")
# These name a treatment too.
_NO_ORDER = re.compile(r"pref\w*|guess\w*|better|best|favou?r\w*|chos\w+|choice|domina\w+|last|second|2|final")


def labels_of(column: Column) -> tuple[list[str], Ints]:
    """Those that are in use, and which one each row has, or -1."""
    texts, codes = column.distinct
    spelling: dict[str, str] = {}
    index, code_of = dict[str, int](), np.full(len(texts), -1)
    for code in np.unique(codes).tolist():
        label = column.value_labels.get(texts[code], texts[code])
        if label and texts[code] not in column.declared_missing and not means_no_category(label):
            spelling.setdefault(loose(label), label)
            code_of[code] = index.setdefault(loose(label), len(index))
    return list(spelling.values()), code_of[codes]


def has_few_labels(column: Column) -> bool:
    texts, codes = column.head(_JUDGED_ROWS).distinct
    return len({texts[code] for code in np.unique(codes)} - {""}) <= min(_MOST_LABELS, max(2, len(codes) - 1))


@dataclass(frozen=True, eq=False)
class OrderColumn:
    column: Column
    labels: Sequence[str]
    codes: Ints  # of each row, or -1
    treatments: Sequence[str]
    periods: int  # 0 if the orders alone say how many there are
    given: Orders  # the user's answers

    @property
    def is_named(self) -> bool:
        return mentions(ORDER, self.column.name)

    @cached_property
    def _spelled(self) -> list[Order]:
        """As far as each label goes. A number may be the code of any order, unless it is a treatment's whole name."""
        given = {loose(code): treatments for code, treatments in self.given}
        names, orders = list(map(loose, self.treatments)), []
        for label in self.labels:
            if (told := list(map(loose, given.get(loose(label), ())))) and set(told) <= set(names):
                orders.append(tuple(map(names.index, dict.fromkeys(told))))
                continue
            order = spelled_order(label, self.treatments) or ()
            is_code = (
                len(order) == 1 and _NUMBERED.fullmatch(label) and (label.isdecimal() or loose(label) not in names)
            )
            orders.append(() if is_code else order)
        return orders

    @cached_property
    def orders(self) -> list[Order]:
        """Of each label. Empty where it gives no whole order."""
        if self.periods and self.periods != len(self.treatments):
            return [order if len(order) == self.periods else () for order in self._spelled]
        whole, treatments = self._spelled, len(self.treatments)
        # Where nobody has all three treatments, "AB" does not go on to C.
        if self.periods or treatments == 2 or any(len(order) == treatments for order in whole):
            whole = [completed(order, treatments) for order in whole]
        return [order if len(order) >= max(2, self.periods) else () for order in whole]

    @property
    def unread(self) -> list[str]:
        return [label for label, order in zip(self.labels, self.orders, strict=True) if not order]

    def _mostly(self, holds: list[bool]) -> bool:
        given = self.codes[self.codes >= 0]
        return bool(len(given) and np.array(holds)[given].mean() >= _NEARLY_ALL)

    @property
    def spells_orders(self) -> bool:
        """Unless the column is named as an order, it must use every treatment, and 12 and 21 are likelier ages."""
        has_all = len({each for order in self._spelled for each in order}) == len(self.treatments)
        plausible = self.is_named or (has_all and not all(map(is_number, self.labels)))
        return plausible and self._mostly([len(order) > 1 for order in self._spelled])

    @property
    def names_the_first(self) -> bool:
        """Unless its own name says so, it must give more than initials, which the sexes' may be."""
        in_words = all((len(label) > 1 and not is_number(label)) or label in self.treatments for label in self.labels)
        has_all = len({order[0] for order in self._spelled if order}) == len(self.treatments)
        plausible = self.is_named or (in_words and has_all and not mentions(_NO_ORDER, self.column.name))
        return plausible and self._mostly(list(map(bool, self._spelled)))

    @property
    def is_read(self) -> bool:
        return self.spells_orders or self.names_the_first

    def places(self) -> Ints:
        """(row, treatment): its period, from 0, or -1."""
        table = np.full((len(self.labels) + 1, len(self.treatments)), -1)
        for code, order in enumerate(self.orders):
            table[code, list(order)] = np.arange(len(order))
        return np.asarray(table[self.codes])

    def question(self, without: Answer | None, flag: str) -> Question:
        """About the first label that gives no order. `without` goes on with no order, as `flag` does."""
        label, *others = self.unread
        length = self.periods or len(self.treatments)
        is_pair = len(self.labels) == 2 == length == len(self.treatments) and bool(others)

        def answer(order: tuple[str, ...]) -> Answer:
            told = ((label, order), (others[0], order[::-1])) if is_pair else ((label, order),)
            return Answer(f"{quoted(label, 20)} is {', then '.join(order)}", lambda s: _telling(s, told))

        few = len(self.treatments) <= _FEW_TREATMENTS
        answers = list(map(answer, permutations(self.treatments, length))) if few else []
        name = quoted(self.column.name)
        text = spaced(
            f"In {name}, which order of {quoted_list(self.treatments)} does {quoted(label)} stand for?",
            f"{quoted(others[0])} will be taken as the reverse." if is_pair else "",
            "" if few else f"Spell out each order in the file, as in {quoted('-'.join(self.treatments[:length]))}.",
        )
        example = " ".join(map(typed, (label, *self.treatments[:length])))
        flags = spaced(f"Give each code's treatments in turn, as in --order {example}.", flag)
        return ShapeQuestion(text, (*answers, *filter(None, [without])), flags)


def _telling(settings: Settings, told: Orders) -> Settings:
    return replace(settings, reading=replace(settings.reading, orders=(*settings.reading.orders, *told)))


def likeliest(candidates: Sequence[OrderColumn]) -> OrderColumn | None:
    """One that is named as an order, though it holds codes, comes before one that merely names a treatment."""
    possible = [each for each in candidates if each.labels and (each.is_named or each.is_read)]
    return max(possible, key=lambda each: (each.spells_orders, each.is_named, each.is_read), default=None)
