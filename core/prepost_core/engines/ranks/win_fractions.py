"""A person's win fraction is the share of the other arm whose values they exceed, ties counting half."""

import numpy as np

from prepost_core.model.arrays import Bools, Floats


def win_fractions(values: Floats, treated: Bools) -> Floats:
    """Everyone who is not treated is a control, and each arm has someone."""
    distinct, places = np.unique(values, return_inverse=True)
    fractions = np.empty(len(values))
    for own in (treated, ~treated):
        others = np.bincount(places[~own], minlength=len(distinct))
        fractions[own] = ((np.cumsum(others) - others / 2) / others.sum())[places[own]]
    return fractions
