"""Made-up trials with a yes/no outcome."""

import numpy as np
import pandas as pd

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.model.settings.roles import Pool
from support import findings_of, settings_for

FALL = Responder("fall", 2.0)
FOUR_ARMS = ("Placebo", "Drug", "Exercise", "Both")
FACTORIAL = {
    "all_arms": True,
    "pools": (
        Pool("With drug", ("Drug", "Both")),
        Pool("No drug", ("Placebo", "Exercise")),
        Pool("With exercise", ("Exercise", "Both")),
        Pool("No exercise", ("Placebo", "Drug")),
    ),
    "contrasts": (("With drug", "No drug"), ("With exercise", "No exercise")),
}


def pain_trial(arms=("Placebo", "Drug"), size=45, seed=0, dropout=0.15):
    """About half fall by 2 or more, and `cured` says so. Every arm has six clinics."""
    generator, people = np.random.default_rng(seed), size * len(arms)
    arm = np.arange(people) % len(arms)
    pre = generator.uniform(6, 10, people).round(1)
    early, post = (0.7 * pre + 0.6 - 0.25 * arm + generator.uniform(-2, 2, (2, people))).round(1)
    post[generator.random(people) < dropout] = np.nan
    early[np.isnan(post) & (generator.random(people) < 0.5)] = np.nan
    return pd.DataFrame(
        {
            "arm": np.array(arms)[arm],
            "pre": pre,
            "early": early,
            "post": post,
            "cured": np.where(np.isnan(post), "", np.where((pre - post).round(1) >= 2, "Yes", "No")),
            "age": generator.integers(30, 80, people),
            "site": generator.choice(["North", "South", "West"], people),
            "sex": generator.choice(["F", "M"], people),
            "clinic": np.arange(people) % (6 * len(arms)),
        }
    )


def counted_trial(*counts, arms=FOUR_ARMS):
    """From each arm's events and people."""
    rows = [
        (arm, "Yes" if each < events else "No")
        for arm, (events, size) in zip(arms, counts, strict=False)
        for each in range(size)
    ]
    return pd.DataFrame(rows, columns=["arm", "cured"])


def responder(rule=FALL, **more):
    return Outcome("pre", "post", responder=rule, **more)


def event(baseline=None, **more):
    return Outcome(baseline, "cured", event="Yes", **more)


def findings_for(frame, outcome, plan=Plan(), **roles):
    roles = {"all_arms": frame.arm.nunique() > 2, "individual": "cluster" not in roles} | roles
    return findings_of(frame.to_csv(index=False), settings_for(outcome, plan, **roles))


def analysis_for(frame, outcome, plan=Plan(), **roles):
    return findings_for(frame, outcome, plan, **roles).analyses[0]


def rows_of(analysis, method, measure="risk-difference"):
    """By contrast, at the primary visit."""
    wanted = method, measure, analysis.primary.at
    return [row for row in analysis.comparisons if (row.method, row.measure.id, row.at) == wanted]
