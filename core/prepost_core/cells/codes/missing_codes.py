"""Values that look like codes for missing, although nobody has declared them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from prepost_core.model.arrays import Bools, Floats
from prepost_core.reading.table import Column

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
_ONE_DIGIT_REPEATED = [sign * int(digit * n) for digit in "123456" for n in range(2, 6) for sign in (1, -1)]
_UNUSUAL = np.setdiff1d(_ONE_DIGIT_REPEATED, _CODES)
_WITH_UNUSUAL = np.union1d(_CODES, _UNUSUAL)
_NO_ANSWER = re.compile(
    r"missing|refused|declined|unknown|no answer|n.t know|not (?:know|ans|appl|avail|done|meas|rec)|lost|withdr|^n/?a$",
    re.IGNORECASE,
)
_NUMERIC_CODE = re.compile(r"-?(?:\d+\.?\d*|\.\d+)")
_SINGLE_PRECISION = 2e-7
_FAR_OUT = 3  # interquartile ranges, as in Tukey's outer fences
RARELY_TRUE = 777  # codes from here up are seldom true values, unlike 77 or 99


def holds_code(values: Floats, code: float) -> Bools:
    """Stata and others keep 999.9 as 999.900024, and write that into their exports."""
    if code == round(code) and abs(code) < 1 << 24:
        return np.asarray(values == code)
    if code == round(code):
        return np.isin(values, (code, float(np.float32(np.clip(code, -1e38, 1e38)))))
    return np.asarray(np.abs(values - code) <= _SINGLE_PRECISION * abs(code))


def suspected_codes(column: Column, values: Floats) -> list[float]:
    values = values[~np.isnan(values)]
    if ((values == 0) | (values == 1)).all():  # no and yes, even if "yes" is labelled "Lost"
        return []
    labelled = [
        float(code)
        for code, label in column.value_labels.items()
        if _NO_ANSWER.search(label) and _NUMERIC_CODE.fullmatch(code)
    ]
    return list(dict.fromkeys([*_far_out_codes(values), *labelled]))


def is_usual_code(value: float) -> bool:
    return value in _CODES and value not in _ONLY_IN_A_FAMILY


def unusual_codes(values: Floats, known_codes: Callable[[], Sequence[float]]) -> list[float]:
    """Such as 444 or 55, with the usual codes that they hid. Alone, one of them is just a high value."""
    if not len(held := values[values == _nearest(_UNUSUAL, values)]):
        return []
    rest = values[(values != _nearest(_WITH_UNUSUAL, values)) | (np.abs(values) < 10)]
    if len(np.unique(rest[:1000])) < 3 or ((held >= rest.min()) & (held <= rest.max())).all():
        return []
    far = _far_out_codes(values, _WITH_UNUSUAL)
    usual = [code for code in far if code not in _UNUSUAL]
    lengths = {len(f"{abs(code):.0f}") for code in (*usual, *known_codes()) if abs(code) >= 10}

    def is_code(code: float) -> bool:
        repeats, is_long = int((held == code).sum()) - 1, abs(code) > 100
        in_company = bool(lengths) if is_long else 2 in lengths
        if code in far:
            return in_company or (is_long and repeats > 0)
        return in_company and is_long and repeats > 0 and code > rest.max()

    unusual = list(filter(is_code, np.unique(held).tolist()))
    return sorted([*usual, *unusual]) if unusual else []


def _nearest(codes: Floats, values: Floats) -> Floats:
    """For each value, from codes in ascending order."""
    return np.asarray(codes[np.searchsorted((codes[1:] + codes[:-1]) / 2, values)])


def _far_out_codes(values: Floats, codes: Floats = _CODES) -> list[float]:
    nearest = _nearest(codes, values)
    is_code = np.abs(values - nearest) <= _SINGLE_PRECISION * np.abs(nearest)
    if not is_code.any():
        return []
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
    if lowest == 1:  # then 0 is merely the next count
        gap = max(gap, 1)
    held = np.unique(nearest[is_code]).tolist()
    for code in held:
        if highest < code <= highest + 1:  # an oxygen saturation runs on through 95 to 99
            highest = code
    far = [
        code
        for code in held
        if code > highest + gap
        or code < lowest - gap
        or code < 0 <= lowest
        or (code >= RARELY_TRUE and code > upper + 3 * gap and code not in _ONLY_IN_A_FAMILY)
    ]
    return [code for code in far if code not in _ONLY_IN_A_FAMILY or any(0 < other - code < 10 for other in far)]
