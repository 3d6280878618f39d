"""Changes from baseline, rounded so that floating point cannot part equal ones or move one across a threshold."""

import numpy as np

from prepost_core.model.arrays import Floats

_DIGITS = 12
_PERCENT_DECIMALS = 9


def rounded_change(before: Floats, after: Floats) -> Floats:
    """To 12 significant digits of the larger value, so that 5.1 to 3.1 ties with 6.3 to 4.3."""
    size = np.maximum(np.abs(before), np.abs(after))
    decimals = _DIGITS - 1 - np.floor(np.log10(np.maximum(size, 1e-290)))
    # A float holds 10 to a positive power exactly, and its inverse only nearly.
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)
    return np.asarray(np.round((after - before) * up / down) / up * down)


def percent_change(before: Floats, after: Floats) -> Floats:
    """So that 11.5 to 9.2 is a fall of 20%. It is NaN for a baseline at or below zero."""
    base = np.where(before > 0, before, np.nan)
    return np.asarray(np.round(100 * (after - base) / base, _PERCENT_DECIMALS))
