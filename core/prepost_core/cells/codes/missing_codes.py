"""Values that look like codes for missing, although nobody has declared them."""

import re

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Answer, Question
from prepost_core.model.messages.words import count, listed, quoted, verb
from prepost_core.model.settings.roles import Correction
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import number_text
from prepost_core.reading.table import Column, Table

_NINES = (99, 999, 9999, 99999, 999999)
_REPEATED = [sign * int(digit * length) for digit in "678" for length in range(2, 6) for sign in (1, -1)]
_DECIMALS = [
    sign * code for code in (9.9, 9.99, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99, 888.8) for sign in (1, -1)
]
# Castor's -95 to -99, and 997 to 999 for "refused", "don't know" and "not asked", are such families.
_FAMILIES = [sign * (nines - step) for nines in _NINES for step in range(10 if nines > 99 else 5) for sign in (1, -1)]
_CODES = np.array(
    sorted({*range(-9, 1), *range(-94, -89), *_REPEATED, *_DECIMALS, *_FAMILIES} - {66, 9.9, 9.99}), float
)
_ONLY_IN_A_FAMILY = {95, 96, *range(990, 997)}
_NO_ANSWER = re.compile(
    r"missing|refused|declined|unknown|no answer|n.t know|not (?:know|ans|appl|avail|done|meas|rec)|lost|withdr|^n/?a$",
    re.IGNORECASE,
)
_NUMERIC_CODE = re.compile(r"-?(?:\d+\.?\d*|\.\d+)")
_SINGLE_PRECISION = 2e-7
_MOST_BY_CELL = 1000
_FAR_OUT = 3  # interquartile ranges, as in Tukey's outer fences
_RARELY_TRUE = 777  # codes from here up are seldom true values, unlike 77 or 99


def holds_code(values: Floats, code: float) -> Bools:
    """Stata and others keep 999.9 as 999.900024, and write that into their exports."""
    if code == round(code) and abs(code) < 1 << 24:
        return np.asarray(values == code)
    if code == round(code):
        return np.isin(values, (code, float(np.float32(np.clip(code, -1e38, 1e38)))))
    return np.asarray(np.abs(values - code) <= _SINGLE_PRECISION * abs(code))


def suspected_codes(column: Column, values: Floats) -> list[float]:
    if np.isin(values[~np.isnan(values)], (0, 1)).all():  # no and yes, even if "yes" is labelled "Lost"
        return []
    labelled = [
        float(code)
        for code, label in column.value_labels.items()
        if _NO_ANSWER.search(label) and _NUMERIC_CODE.fullmatch(code)
    ]
    return list(dict.fromkeys([*_far_out_codes(values[~np.isnan(values)]), *labelled]))


def _far_out_codes(values: Floats) -> list[float]:
    nearest = _CODES[np.searchsorted((_CODES[1:] + _CODES[:-1]) / 2, values)]
    is_code = np.abs(values - nearest) <= _SINGLE_PRECISION * np.abs(nearest)
    # -2 to -6 are ordinary values of a change or a z-score, unless all the rest lie well above zero.
    rest = values[~is_code]
    if not len(rest) or rest.min() <= rest.std():
        is_code &= (nearest < -6) | (nearest > -2)
    others = values[~is_code]
    if len(np.unique(others[:1000])) < 3:
        return []
    lowest, lower, upper, highest = np.percentile(others, [0, 25, 75, 100])
    spread = upper - lower if upper > lower else highest - lowest
    gap = _FAR_OUT * spread
    far = [
        code
        for code in np.unique(nearest[is_code]).tolist()
        if code > highest + gap
        or code < lowest - gap
        or code < 0 <= lowest
        or (code >= _RARELY_TRUE and code > upper + 3 * gap and code not in _ONLY_IN_A_FAMILY)
    ]
    return [code for code in far if code not in _ONLY_IN_A_FAMILY or any(0 < other - code < 10 for other in far)]


def confirmation(column: Column, codes: list[float]) -> Note:
    real = verb(len(codes), "was confirmed as a real value", "were confirmed as real values")
    return Note(f"In {quoted(column.name)}, {listed(map(number_text, codes))} {real}.", "data")


def doubt_of(table: Table, column: Column, codes: list[float], indices: Ints) -> tuple[Note, Question]:
    shown, cells = list(map(number_text, codes)), len(indices)
    several = len(codes) > 1
    holds = f"{count(cells, 'cell')} in {quoted(column.name)} {verb(cells, 'holds', 'hold')} {listed(shown, last='or')}"
    if several:
        text = f"{holds}, which look like codes for missing but were analysed as real values."
        remedy, asked = "If they mean missing, declare them as missing codes", "Do they mean missing?"
    else:
        text = f"{holds}, which looks like a code for missing but was analysed as a real value."
        remedy, asked = "If it means missing, declare it as a missing code", "Does it mean missing?"
    label = f"Treat all {len(codes)} codes as missing" if several else f"Treat {shown[0]} as missing"
    # A declared code holds for every column, and 0 or 99 may well be a true value in another.
    by_cell = cells <= _MOST_BY_CELL and any(-10 < code < _RARELY_TRUE for code in codes)

    def as_missing(settings: Settings) -> Settings:
        if by_cell:
            gaps = (Correction(int(table.rows[i]), column.name, column.text(i), None, "code") for i in indices.tolist())
            return settings.with_corrections(gaps)
        return settings.with_roles(missing_codes=(*settings.roles.missing_codes, *shown))

    def as_real(settings: Settings) -> Settings:
        return settings.with_roles(real_values=(*settings.roles.real_values, *((column.name, each) for each in shown)))

    answers = (
        Answer(label, as_missing),
        Answer("No, they are real values" if several else "No, it is a real value", as_real),
    )
    question = Question(f"{text} {asked}", answers, cell=(int(table.rows[indices[0]]), column.name), exhaustive=True)
    return FlaggedNote(f"{text} {remedy}.", "warning", "(On the command line: --missing-code.)"), question
