"""Counts, means and SDs. There are no tests of baseline balance: randomization makes them meaningless."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import level_counts
from prepost_core.analysis.fitting.inference import critical_t
from prepost_core.analysis.fitting.regression_sample import varies
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.results import ArmSummary, BaselineTable, Characteristic, Summary
from prepost_core.model.trial import Trial


def summarise(values: Floats, level: float | None = None, geometric: bool = False) -> Summary:
    present = values[~np.isnan(values)]
    if not len(present):
        return Summary(0, None, None)
    mean = float(present.mean())
    summary = Summary(len(present), mean, None, None, float(np.exp(np.log(present).mean())) if geometric else None)
    if len(present) == 1:
        return summary
    sd = float(present.std(ddof=1)) if varies(present) else 0.0
    if level is None:
        return replace(summary, sd=sd)
    reach = float(critical_t(len(present) - 1, level)) * sd / len(present) ** 0.5
    return replace(summary, sd=sd, interval=(mean - reach, mean + reach))


def describe_arm(
    trial: Trial, arm: int, analysed: int, lacking_covariate: int, level: float, logged: bool
) -> ArmSummary:
    members = trial.treated == bool(arm)
    baseline, followup = trial.baseline[members], trial.followup[members]
    change = followup - baseline
    both = ~np.isnan(change)
    before, after = (np.log(values[both]) if logged else values[both] for values in (baseline, followup))
    correlation = slope = intercept = None
    if varies(before):
        (before_variance, covariance), (_, after_variance) = np.cov(before, after)
        slope = float(covariance / before_variance)
        intercept = float(after.mean() - slope * before.mean())
        if varies(after):
            correlation = float(np.clip(covariance / np.sqrt(before_variance) / np.sqrt(after_variance), -1, 1))
    return ArmSummary(
        trial.arms[arm],
        int(members.sum()),
        analysed,
        summarise(baseline, level, logged),
        summarise(followup, level, logged),
        summarise(change, level),
        correlation,
        slope,
        intercept,
        lacking_covariate,
    )


def baseline_table(trial: Trial, groups: Sequence[Bools]) -> BaselineTable:
    rows = []

    def add_missing(name: str | None, missing: Bools) -> None:
        if missing.any():
            rows.append(Characteristic(name, "Missing", counts=tuple(int(missing[g].sum()) for g in groups)))

    factors = {factor.name: factor for factor in (*trial.factors, trial.subgroup) if factor}
    numeric: list[tuple[str | None, Floats]] = [(None, trial.baseline)]
    for name, values in numeric + [(each.name, each.values) for each in trial.covariates if each.name not in factors]:
        if name is not None and np.isin(values[~np.isnan(values)], (0, 1)).all():
            rows.append(Characteristic(name, "1", counts=tuple(int((values[group] == 1).sum()) for group in groups)))
        else:
            rows.append(Characteristic(name, summaries=tuple(summarise(values[group]) for group in groups)))
        add_missing(name, np.isnan(values))
    for factor in factors.values():
        counts = np.array([level_counts(factor, group) for group in groups], int).T
        for level, row in zip(factor.levels, counts, strict=True):
            rows.append(Characteristic(factor.name, level, counts=tuple(row.tolist())))
        add_missing(factor.name, factor.codes < 0)
    return BaselineTable(tuple(int(group.sum()) for group in groups), tuple(rows))
