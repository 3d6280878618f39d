"""Whether 1,234 is about one or about a thousand."""

import math
from collections.abc import Sequence

import numpy as np

from prepost_core.arrays import Floats
from prepost_core.reading.notation import Reading
from prepost_core.settings import ReadOptions

_OTHER = {".": ",", ",": "."}


def settle_decimal_mark(
    mark: str, ambiguous: Sequence[Reading], proven: set[str], certain: Floats, file: ReadOptions
) -> str | None:
    """The decimal mark under which to read a column's ambiguous texts, which all contain `mark`.

    `proven` are the marks that the column's other texts prove, and `certain` its other values.
    None means that only the user can tell.
    """
    small = float(np.median([abs(reading.under(mark) or 0) for reading in ambiguous]))
    others = np.abs(certain[certain != 0])
    by_size = None
    if len(others):
        by_size = _OTHER[mark] if float(np.median(others)) > small * math.sqrt(1000) else mark
    if proven == {mark}:
        return mark
    evidence = proven or ({file.decimal} if file.decimal else set())
    if len(evidence) == 1:
        (convention,) = evidence
        return convention if by_size in (None, convention) else None
    if evidence:
        return None
    # A file separated by commas has decimal points, and one separated by semicolons has decimal commas.
    by_separator = {",": ".", ";": ","}.get(file.separator or "")
    if by_size is None:
        return mark if by_separator == mark else None
    if by_separator in (None, by_size) and (by_size != mark or by_separator or not file.separator):
        return by_size
    return None
