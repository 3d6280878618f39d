"""Crossover trials with a row for each person and period, and their analysis."""

from itertools import permutations

import numpy as np
import pandas as pd

from support import run

WITHIN = {"within_person": True, "id": "id", "period": "period"}
THREE = ("Placebo", "Low", "High")


def crossover_rows(people=24, treatments=("Placebo", "Drug"), orders=None, seed=1):
    """People take the orders in turn. `age` and `sex` are the person's, and `sleep` and `room` the period's."""
    generator = np.random.default_rng(seed)
    orders = orders or list(permutations(treatments))
    rows = [(id + 1, period, arm) for id in range(people) for period, arm in enumerate(orders[id % len(orders)], 1)]
    frame = pd.DataFrame(rows, columns=["id", "period", "arm"])
    person, size = frame.id - 1, len(frame)
    level, sleep = generator.normal(60, 8, people)[person], generator.normal(7, 1, size)
    pre = level + generator.normal(0, 3, size)
    early = (level + pre) / 2 + frame.period + sleep - 3 * (frame.arm != "Placebo") + generator.normal(0, 3, size)
    return frame.assign(
        pre=pre,
        early=early,
        post=early + generator.normal(0, 2, size),
        sleep=sleep,
        room=generator.choice(["North", "South", "East"], size),
        age=generator.integers(30, 70, people)[person],
        sex=generator.choice(["F", "M"], people)[person],
    ).round(1)


def within(frame, **options):
    return run(frame, **WITHIN | options)


def said(analysis):
    return " ".join(analysis.notes)
