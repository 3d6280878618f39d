"""Crossover and paired trials of the planned size, each put through the whole analysis: the power that they reach."""

import math

import numpy as np

from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Effect
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Factor, Pairing, Trial
from prepost_core.planning.within_person import (
    CorrelatedValues,
    WithinPersonDesign,
    WithinPersonGoal,
    plan_within_person,
)
from prepost_core.planning.within_person_cautions import within_person_cautions

TRIALS = 2000
PERIOD_EFFECT = 3
# Each design, its dropout, and the correlation of a person's difference at baseline with that at follow-up.
PLANS = {
    "Crossover": (WithinPersonDesign(0.6, 1), 0, 0),
    "Small crossover": (WithinPersonDesign(1.4, 1), 0, 0),
    "Small paired trial": (WithinPersonDesign(1.4, 1, periods=False), 0, 0),
    "SDs of 10 and 14, correlation 0.7": (WithinPersonDesign(6, CorrelatedValues((10, 14), 0.7)), 0, 0),
    "Baselines that predict, at 0.5": (WithinPersonDesign(0.6, 1), 0, 0.5),
    "20% dropout": (WithinPersonDesign(0.6, 1), 0.2, 0),
    "Small crossover, 20% dropout": (WithinPersonDesign(1.4, 1), 0.2, 0),
    "Non-inferiority": (WithinPersonDesign(0, 1, margin=0.6, better="higher"), 0, 0),
    "Equivalence, paired": (WithinPersonDesign(0.1, 1, periods=False, margin=0.8, hypothesis="equivalence"), 0, 0),
}


def drawn(design, people, dropout, prediction, generator):
    """Every person's entry on the control, and then every person's on the treatment."""
    values = design.spread
    if not isinstance(values, CorrelatedValues):
        values = CorrelatedValues((values, values), 0.5)
    covariance = np.outer(values.sds, values.sds) * [[1, values.correlation], [values.correlation, 1]]
    baseline, fresh = generator.multivariate_normal([0, 0], covariance, (2, people)).transpose(0, 2, 1).reshape(2, -1)
    arm, person = np.repeat([0, 1], people), np.tile(np.arange(people), 2)
    sequence = np.arange(people) % design.sequences
    period = arm ^ sequence[person]
    followup = prediction * baseline + math.sqrt(1 - prediction**2) * fresh + design.effect * arm
    leaves = generator.random(people) < dropout
    followup[leaves[person] & (period == 1)] = np.nan
    if design.periods:
        followup += PERIOD_EFFECT * period
        pairing = Pairing(person, Factor("period", ("1", "2"), period), Factor("Sequence", ("AB", "BA"), sequence))
    else:
        pairing = Pairing(person, None, Factor("Sequence", ("Everyone",), sequence))
    return Trial(("A", "B"), arm, baseline, followup[None], np.arange(2 * people), pairing=pairing)


def reached(design, size, trials, dropout=0, prediction=0):
    """The share of seeded trials that succeed. One that cannot be analysed has failed."""
    generator, plan = np.random.default_rng(1), Plan((size.method,), size.method)

    def succeeds(trial):
        try:
            analysis = analyse_trial(trial, design.outcome, plan)
        except PrePostError:
            return False
        if design.margin is not None:
            return isinstance(margin := analysis.treatments[0].margin, MarginTest) and margin.shown
        return isinstance(effect := analysis.primary.headline, Effect) and effect.p < WithinPersonGoal.alpha

    return np.mean([succeeds(drawn(design, size.n_total, dropout, prediction, generator)) for _ in range(trials)])


def main():
    print(f"{TRIALS:,} trials each, so that a power has a standard error of {100 * math.sqrt(0.16 / TRIALS):.1f}.")
    print("| Plan | Method | People | Promised | Reached | Cautioned |")
    for name, (design, dropout, prediction) in PLANS.items():
        goal = WithinPersonGoal(dropout=dropout)
        for size in plan_within_person(design, goal):
            found = reached(design, size, TRIALS, dropout, prediction)
            figures = f"{size.n_total} | {100 * size.power:.1f} | {100 * found:.1f}"
            cautioned = "yes" if within_person_cautions(design, goal, size) else "no"
            print(f"| {name} | {size.method} | {figures} | {cautioned} |", flush=True)
