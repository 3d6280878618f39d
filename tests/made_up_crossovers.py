"""Trials in which each person had every treatment, with believable values."""

import numpy as np
import pandas as pd


def crossover(people=24, treatments=("Placebo", "Drug"), seed=0):
    """A row for each person and period. The orders are the rotations of `treatments`."""
    generator, rows = np.random.default_rng(seed), []
    for person, start in enumerate(generator.permutation(people) % len(treatments), 1):
        order, level = np.roll(treatments, start), generator.normal(140, 12)
        for period, treatment in enumerate(order, 1):
            pre, post = generator.normal(level, 5, 2).round(1)
            rows.append((person, "-".join(order), period, treatment, pre, post))
    return pd.DataFrame(rows, columns=["id", "sequence", "period", "treatment", "pre", "post"])


def by_visit(frame):
    """A row for each person, period and visit."""
    others = frame.columns.drop(["pre", "post"]).tolist()
    return frame.melt(others, var_name="visit", value_name="value", ignore_index=False).sort_index(kind="stable")
