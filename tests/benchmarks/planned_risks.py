"""Yes/no trials of the planned size, each put through the whole analysis: the power reached where 80% is promised."""

from dataclasses import replace
from functools import cache

import numpy as np

from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Effect
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Clusters, Event, Trial
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import Goal, RiskDesign
from prepost_core.planning.sample_size import size_for

PLANS = {
    "30% and 50%": (RiskDesign((0.3, 0.5)), 1),
    "10% and 5%": (RiskDesign((0.1, 0.05)), 1),
    "20% and 70%": (RiskDesign((0.2, 0.7)), 1),
    "20% and 2%": (RiskDesign((0.2, 0.02)), 1),
    "25% and 10%, 1 to 2": (RiskDesign((0.25, 0.1)), 2),
    "10% and 25%, 1 to 2": (RiskDesign((0.1, 0.25)), 2),
    "30% and 5%, 1 to 3": (RiskDesign((0.3, 0.05)), 3),
    "3 arms, 30% and 60%": (RiskDesign((0.3, 0.6), arms=3), 1),
    "Non-inferiority at 80%, 15 points": (RiskDesign((0.8, 0.8), margin=0.15, better="higher"), 1),
    "Equivalence at 50%, 20 points": (RiskDesign((0.5, 0.5), margin=0.2, hypothesis="equivalence"), 1),
    "Clusters of 20, ICC 0.05, 30% and 50%": (RiskDesign((0.3, 0.5), cluster_size=20, icc=0.05), 1),
    "Clusters of 30, ICC 0.02, 20% and 5%": (RiskDesign((0.2, 0.05), cluster_size=30, icc=0.02), 1),
}


def reached(design, size, trials, named):
    """The share of seeded trials in which the first treatment succeeds. Unless `named`, PrePost picks the method."""
    people = np.array([size.n_control, *[size.n_treatment] * (design.arms - 1)])
    arm = np.repeat(np.arange(design.arms), people)
    plan = Plan((size.method,), size.method) if named else Plan()
    outcome = replace(design.outcome, baseline=None, event="1")
    # A group's people share one risk: it is a cluster, or else a whole arm.
    group = np.arange(len(arm)) // design.cluster_size if design.outline.clustered else arm
    members = np.bincount(group)
    starts = np.cumsum(members) - members

    @cache
    def succeeds(counts):
        events = np.arange(len(arm)) - starts[group] < np.array(counts)[group]
        trial = Trial(
            arms=tuple("ABC"[: design.arms]),
            arm=arm,
            baseline=np.full(len(arm), np.nan),
            followups=events[None].astype(float),
            rows=np.arange(len(arm)),
            baseline_visit=None,
            clusters=Clusters("clinic", group) if design.outline.clustered else None,
            event=Event("1"),
        )
        analysis = analyse_trial(trial, outcome, plan)
        if design.margin is not None:
            return isinstance(margin := analysis.treatments[0].margin, MarginTest) and margin.shown
        return isinstance(effect := analysis.primary.headline, Effect) and effect.p < Goal.alpha

    generator = np.random.default_rng(1)
    risks = np.tile(np.take(design.risks, np.minimum(arm[starts], 1)), (trials, 1))
    if design.icc:  # a beta distribution of the clusters' risks gives just that correlation
        risks = generator.beta(risks * (1 / design.icc - 1), (1 - risks) * (1 / design.icc - 1))
    return np.mean([succeeds(tuple(counts)) for counts in generator.binomial(members, risks)])


def main():
    print("| Plan | Method | Control, treatment | Promised | Reached | Cautioned |")
    for name, (design, ratio) in PLANS.items():
        for method in design.methods:
            goal = Goal(ratio=ratio, method=method)
            size = size_for(design, goal, method)
            trials = 1500 if design.outline.clustered or design.arms > 2 else 10_000  # these seldom repeat a table
            found = reached(design, size, trials, named=method != design.methods[0])
            figures = f"{size.n_control}, {size.n_treatment} | {100 * size.power:.1f} | {100 * found:.1f}"
            cautioned = "yes" if plan_cautions(design, goal, size) else "no"
            print(f"| {name} | {method} | {figures} | {cautioned} |", flush=True)
