"""Seeded trials with nothing wrong in them, of the kinds on which a check might cry wolf."""

import numpy as np
import pandas as pd

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.recipes import Recipe
from support import settings_for

VISITS = ("pre", "mid", "post")
# Each turns a standard normal level into a measurement.
MEASURES = {
    "weight": lambda level: (80 + 12 * level).round(1),
    "sbp": lambda level: (135 + 15 * level).round(),
    "crp": lambda level: np.exp(1 + level).round(1),
    "pain": lambda level: (4.5 + 2 * level).round().clip(0, 10),
    "falls": lambda level: np.floor(np.exp(0.3 + 0.8 * level)),
    "saturation": lambda level: (95 + 2 * level).round().clip(None, 100),
    "function": lambda level: (5 * (14 + 4 * level).round()).clip(0, 100),
    "z": lambda level: level.round(2),
}


def clean_trial(seed):
    """A CSV's text, and its settings."""
    generator = np.random.default_rng(seed)

    def pick(*choices):
        return choices[generator.integers(len(choices))]

    size = pick(20, 30, 40, 60, 100, 200)
    people = _people(generator, size, pick(("Placebo", "Drug"), ("Placebo", "Drug", "Drug"), ("Placebo", "A", "B")))
    name, long = pick(*MEASURES, "items", "items"), pick(False, False, True)
    level, leaves = generator.normal(size=size), generator.random(size) / pick(0.001, 0.1, 0.25)
    lowest, highest = pick((0, 3), (1, 5), (0, 4), (1, 7))
    visits = {}
    for index, visit in enumerate(VISITS):
        now = 0.8 * level + generator.normal(0, 0.6, size) - 0.15 * index * (people.arm != "Placebo")
        values = (
            _items(generator, now, lowest, highest) if name == "items" else pd.DataFrame({name: MEASURES[name](now)})
        )
        visits[visit] = values.mask(np.broadcast_to((leaves < index / 2)[:, None], values.shape))
    roles = {
        "all_arms": True,
        "covariates": pick((), ("age",), ("age", "bmi")),
        "factors": pick((), ("sex",), ("site",)),
    }
    items = [f"q{number}" for number in range(1, 8)]
    if long:
        frame = pd.concat([people.assign(visit=visit, **values) for visit, values in visits.items()]).sort_index(
            kind="stable"
        )
        recipes = (Recipe("items", tuple(items)),)
        outcome, roles = Outcome("pre", "post", name, visits=VISITS[1:]), roles | {"id": "id", "time": "visit"}
    else:
        frame = people.join([values.add_suffix(f"_{visit}") for visit, values in visits.items()])
        frame = frame.drop(columns=pick([], "id"))
        recipes = tuple(Recipe(f"items_{visit}", tuple(f"{item}_{visit}" for item in items)) for visit in VISITS)
        outcome = Outcome(f"{name}_pre", f"{name}_post", visits=(f"{name}_mid", f"{name}_post"))
    return frame.to_csv(index=False), settings_for(outcome, recipes=recipes if name == "items" else (), **roles)


def _people(generator, size, allocation):
    days = np.sort(generator.integers(0, 400, size))
    return pd.DataFrame(
        {
            "id": 1001 + np.arange(size),
            "site": generator.choice(["North", "South", "East"], size),
            "enrolled": pd.Timestamp("2023-02-01") + pd.to_timedelta(days, "D"),
            "arm": generator.permutation(np.resize(allocation, size)),
            "age": generator.integers(25, 85, size),
            "sex": generator.choice(["F", "M"], size),
            "bmi": generator.normal(27, 4, size).round(1),
            "height": generator.normal(170, 9, size).round(),
            "children": generator.poisson(1.4, size),
            "smoker": (generator.random(size) < 0.2).astype(int),
        }
    )


def _items(generator, level, lowest, highest):
    """Some items are seldom scored high, as in real questionnaires."""
    span = highest - lowest
    scores = {
        f"q{number}": lowest + (span * (0.6 - 0.07 * number + 0.2 * level + generator.normal(0, 0.15, len(level))))
        for number in range(1, 8)
    }
    items = pd.DataFrame(scores).round().clip(lowest, highest)
    return items.assign(total=items.sum(axis=1))
