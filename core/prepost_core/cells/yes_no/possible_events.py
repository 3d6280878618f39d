"""Whether columns are yes/no, before anyone has said so."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from prepost_core.cells.labels import label_key, read_labels
from prepost_core.cells.yes_no.tally import tally
from prepost_core.model.arrays import Bools
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.yes_no_words import are_opposites, says_yes
from prepost_core.reading.table import Column, Table

_FEW_CELLS = 4  # of so few, any measure may show only two different values
_FIRST_ROWS, _MOST_TEXTS = 200, 20  # a measurement shows itself in its first rows, so the rest need not be read
_YES_NO_SHARE = 0.8  # of the cells. The rest may be slips, or "don't know"


def possible_events(table: Table, columns: Sequence[Column], settings: Settings, rows: Bools) -> tuple[str, ...]:
    """The values of which one may be the event, any yes first. Empty if the columns are not yes/no."""
    if any(len(column.head(_FIRST_ROWS).distinct[0]) > _MOST_TEXTS for column in columns):
        return ()
    return events_among(tally([read_labels(table, column, settings) for column in columns], rows))


def events_among(sizes: Counter[str]) -> tuple[str, ...]:
    """From how many cells hold each value."""
    values = sorted(sizes, key=lambda value: not says_yes(value))
    if sizes.total() <= _FEW_CELLS:
        return ()
    if len(values) == 2:
        return tuple(values)
    if len(values) == 1:
        return _with_its_opposite(values[0])
    words = [value for value in values if not is_number(value)]
    for pair in combinations(words[:_MOST_TEXTS], 2):
        if are_opposites(*pair) and sum(sizes[value] for value in pair) >= _YES_NO_SHARE * sizes.total():
            return pair
    return ()


def _with_its_opposite(value: str) -> tuple[str, ...]:
    """A harm that nobody had, or a box that was either ticked or left blank."""
    if says_yes(value) is False:
        return ({"0": "1", "false": "TRUE"}.get(label_key(value), "Yes"), value)
    return (value,) if says_yes(value) and not is_number(value) else ()
