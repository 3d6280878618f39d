"""The values that some columns hold between them, matched as labels are."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from prepost_core.cells.labels import Labels
from prepost_core.model.arrays import Bools


def tally(columns: Sequence[Labels], rows: Bools) -> Counter[str]:
    """How many of these rows' cells hold each value, as the first column that has it spells it."""
    sizes: Counter[str] = Counter()
    for labels in columns:
        known = {labels.key_of(value): value for value in sizes}
        counts = np.bincount(labels.codes[rows & (labels.codes >= 0)], minlength=len(labels.levels))
        for level, size in zip(labels.levels, counts.tolist(), strict=True):
            if size:
                sizes[known.get(labels.key_of(level), level)] += size
    return sizes


def holds(labels: Labels, value: str) -> Bools:
    """By row. The value is as displayed, and never the code behind another label."""
    key = labels.key_of(value)
    return np.isin(labels.codes, [code for code, level in enumerate(labels.levels) if labels.key_of(level) == key])
