"""Tables with believable values under any names."""

import numpy as np
import pandas as pd

from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from support import table_of

PEOPLE = 48


def series(count, seed=0, size=50):
    """One measure at `count` visits."""
    generator = np.random.default_rng(seed)
    level = generator.normal(size, size / 5, PEOPLE)
    return [(level + generator.normal(0, size / 12, PEOPLE)).round(1) for _ in range(count)]


def wide(*measures, **others):
    """Each measure is its columns' names, parted by "|"."""
    columns = {"id": np.arange(PEOPLE) + 101, "arm": np.resize(["Placebo", "Drug"], PEOPLE)}
    for index, measure in enumerate(measures):
        names = measure.split("|")
        columns |= dict(zip(names, series(len(names), index, 50 * 3**index), strict=True))
    return pd.DataFrame(columns | others)


def long(visits, id="id", time="visit", value="score"):
    people = wide().rename(columns={"id": id})
    frames = [
        people.assign(**{time: visit, value: each}) for visit, each in zip(visits, series(len(visits)), strict=True)
    ]
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def described(frame):
    return describe(table_of(frame.to_csv(index=False)), Settings())


def offered(frame):
    return ["|".join((each.baseline, *each.visits)) for each in described(frame).measures]
