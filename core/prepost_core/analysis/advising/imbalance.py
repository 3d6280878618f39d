"""Differences between the arms at baseline that randomization would not explain."""

import numpy as np
from scipy import special

from prepost_core.analysis.fitting.design_columns import level_counts, varies
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted
from prepost_core.model.trial import Factor, Trial

BEYOND_CHANCE = 0.001


def imbalance_notes(trial: Trial) -> list[Note]:
    if trial.clusters and trial.clusters.randomized:  # that leaves large differences between people by chance
        return []
    notes = []
    chances = {"The baseline": _chance_of_means(trial, trial.baseline)}
    chances |= {quoted(each.name): _chance_of_means(trial, each.values) for each in trial.covariates}
    chances |= {quoted(each.name): _chance_of_counts(trial, each) for each in trial.factors}
    for name, chance in chances.items():
        if chance < BEYOND_CHANCE:
            text = (
                f"{name} differs between the arms far more than randomization would explain. If it was measured "
                "after randomization, adjusting for it biases the effect. Check its date, and the arm column."
            )
            notes.append(Note(text, "warning"))
    return notes


def _chance_of_means(trial: Trial, values: Floats) -> float:
    """Under re-randomization, (n − 1)R² is close to a chi-square. Ranks keep one wild value from deciding."""
    known = ~np.isnan(values)
    if not varies(values[known]):
        return 1.0
    _, places, ties = np.unique(values[known], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[places] - known.sum() / 2
    sizes, sums = np.bincount(trial.arm[known]), np.bincount(trial.arm[known], ranks)
    statistic = (len(ranks) - 1) * (sums**2 / np.maximum(sizes, 1)).sum() / (ranks @ ranks)
    return float(special.chdtrc(max(np.count_nonzero(sizes) - 1, 1), statistic))


def _chance_of_counts(trial: Trial, factor: Factor) -> float:
    """Pearson's chi-square, with the levels that are too rare for it taken as one."""
    counts = np.array([level_counts(factor, arm) for arm in trial.in_arm])
    counts = counts[counts.sum(axis=1) > 0]
    rare = counts.sum(axis=0) * counts.sum(axis=1).min() < 3 * counts.sum()
    counts = np.column_stack([counts[:, ~rare], counts[:, rare].sum(axis=1)])
    counts = counts[:, counts.sum(axis=0) > 0]
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    return float(special.chdtrc(df, ((counts - expected) ** 2 / np.maximum(expected, 1)).sum())) if df else 1.0
