"""A crossover's false positives, in trials with no effect.

Each cell is the rate and, in brackets, the share of trials in which the result comes with a caution. It fails if the
false positives that come with none exceed 7%.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Factor, Pairing, Trial
from tests.benchmarks.calibration import TRIALS
from tests.benchmarks.named_analyses import print_table, rates
from tests.fitting import fitted


@dataclass(frozen=True)
class Design:
    sequences: tuple[int, ...]  # people in each order of the treatments
    treatments: int = 2
    treatment_spread: float = 1.0  # of the last treatment's residuals, against the others'
    sequence_spread: float = 1.0  # likewise of the last sequence's
    dropout: float = 0.0  # the chance of leaving after each period

    def draw(self, generator):
        orders = np.array(list(permutations(range(self.treatments))))
        sequence = np.repeat(np.arange(len(self.sequences)), self.sequences)
        arm = orders[sequence]  # (person, period)
        spread = np.where(arm == self.treatments - 1, self.treatment_spread, 1)
        spread = spread * np.where(sequence == sequence.max(), self.sequence_spread, 1)[:, None]
        level, state = 2 * generator.normal(size=(len(arm), 1)), generator.normal(size=arm.shape)
        followup = level + 0.5 * state + np.arange(self.treatments) + spread * generator.normal(size=arm.shape)
        leaves = generator.random((len(arm), self.treatments - 1)) < self.dropout
        followup[:, 1:][np.logical_or.accumulate(leaves, axis=1)] = np.nan
        person, period = np.indices(arm.shape).reshape(2, -1)
        names = tuple("ABC"[: self.treatments])
        pairing = Pairing(
            person, Factor("Period", names, period), Factor("Sequence", tuple(map(str, orders)), sequence)
        )
        return Trial(names, arm.ravel(), (level + state).ravel(), followup.reshape(1, -1), person, pairing=pairing)


TWO = {
    "4, 4": Design((4, 4)),
    "12, 12": Design((12, 12)),
    "12, 12, wide treatment": Design((12, 12), treatment_spread=3),
    "4, 4 wide": Design((4, 4), sequence_spread=2),
    "12, 12 wide": Design((12, 12), sequence_spread=2),
    "5, 3 wide": Design((5, 3), sequence_spread=2),
    "14, 10 wide": Design((14, 10), sequence_spread=2),
    "14, 10 very wide": Design((14, 10), sequence_spread=4),
    "18, 6": Design((18, 6)),
    "18, 6 wide": Design((18, 6), sequence_spread=2),
    "12, 12, dropout": Design((12, 12), dropout=0.2),
}
THREE = {
    "8 people": Design((2, 1, 1, 2, 1, 1), 3),
    "8 people, wide treatment": Design((2, 1, 1, 2, 1, 1), 3, treatment_spread=3),
    "24 people": Design((4,) * 6, 3),
    "24 people, wide treatment": Design((4,) * 6, 3, treatment_spread=3),
    "24 people, unequal, wide": Design((8, 6, 4, 2, 2, 2), 3, sequence_spread=2),
    "24 people, dropout": Design((4,) * 6, 3, dropout=0.2),
}


def tests_of(trial):
    """With several treatments, a false positive is one in either comparison, by Dunnett's p."""
    for id in ("ancova1", "anova-post", "anova-change"):
        # With several treatments OLS is always cautioned, so one method is enough to show why.
        both = len(trial.arms) == 2 or METHODS[id].takes_covariates
        found = fitted(trial, id, Plan(variance=("ols", "cr2") if both else ("cr2",)))
        for variance in ("ols", "cr2"):
            if rows := [row for row in found.results if row.variance == variance and not row.unavailable]:
                yield f"`{id}` `{variance}`", min(row.headline.p for row in rows), rows[0].caution
        main = found.results[0]
        if main.details:
            yield f"`{id}` ranks", main.details.p_rank, main.caution
        if METHODS[id].takes_covariates:
            for test in found.overall:
                caution = next(row.caution for row in found.results if row.variance == test.variance)
                yield f"Overall `{test.variance}`", getattr(test.result, "p", None), caution


def false_positives(design):
    generator = np.random.default_rng(2026)
    return rates(test for _ in range(TRIALS) for test in tests_of(design.draw(generator)))


def main():
    faults = []
    with ProcessPoolExecutor(int(os.environ.get("PREPOST_PROCESSES", "2"))) as pool:
        for title, designs in {"Two treatments": TWO, "Three treatments": THREE}.items():
            found = dict(zip(designs, pool.map(false_positives, designs.values()), strict=True))
            faults += print_table(title, found, heading="Sequences")
    if faults:
        sys.exit("Above 7% with no caution:\n" + "\n".join(faults))
