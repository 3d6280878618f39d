"""Whether 1,234 is about one or about a thousand."""

import math
from collections.abc import Sequence

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.reading.language.notation import WrittenNumber

_OTHER = {".": ",", ",": "."}
# A file separated by commas has decimal points, and one separated by semicolons has decimal commas.
_BY_SEPARATOR = {",": ".", ";": ","}


def settle_decimal_mark(
    mark: str, ambiguous: Sequence[WrittenNumber], proven: set[str], certain: Floats, file: ReadOptions
) -> str | None:
    """The decimal mark under which to read a column's ambiguous texts, which all contain `mark`.

    `proven` are the marks that the column's other texts prove, and `certain` its other values.
    None means that only the user can tell.
    """
    by_size = _by_size(mark, ambiguous, certain)
    if len(proven) > 1:
        return None
    if proven:
        (proof,) = proven
        contradicted = proof != mark and by_size == mark
        return None if contradicted else proof
    return _by_signs(mark, by_size, file)


def _by_size(mark: str, ambiguous: Sequence[WrittenNumber], certain: Floats) -> str | None:
    """The decimal mark that brings the texts nearer to the column's other values, on a log scale."""
    others = np.abs(certain[certain != 0])
    if not len(others):
        return None
    small = float(np.median([abs(reading.under(mark) or 0) for reading in ambiguous]))
    return _OTHER[mark] if float(np.median(others)) > small * math.sqrt(1000) else mark


def _by_signs(mark: str, by_size: str | None, file: ReadOptions) -> str | None:
    """With no proof, the signs are the values' size, the file's other columns and its separator."""
    by_separator = _BY_SEPARATOR.get(file.separator or "")
    signs = [sign for sign in (by_size, file.decimal, by_separator) if sign]
    if len(set(signs)) != 1:
        # Another column may be a list such as "1,2". It does not outweigh a separator that agrees with the mark.
        return "." if mark == by_separator == "." and by_size != "," else None
    if signs[0] == mark:
        return mark if file.decimal or by_separator or not file.separator else None
    # A value grows a thousandfold on the evidence of its own column or, for a comma, of both other signs.
    return signs[0] if by_size or (len(signs) > 1 and mark == ",") else None
