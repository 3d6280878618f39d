"""Tests of baseline balance, for those who must print them. How Table 1 describes a column decides its test."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import level_counts, varies
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt
from prepost_core.model.arrays import Floats
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.balance import BalanceTest, Tested
from prepost_core.model.results.result import Unavailable
from prepost_core.model.results.summaries import BaselineTable, Characteristic
from prepost_core.model.trial import Covariate, Factor, Trial

_FEW_EXPECTED = 5  # Cochran's rule for the chi-square
_FEW_UNTIED = 5  # with fewer, an arm's variance is often far too small, and Welch's false positives reach 35%

_CLUSTERS = "Tests of balance take people as independent, and people in one cluster are not."
_ONE_ARM = "There is no test, because fewer than two arms have values."
_ALL_ALIKE = "There is no test, because everyone has the same value."
_NO_SPREAD = "There is no test, because an arm has only one value, or values that are all the same."
_SPARSE = f"A count expected by chance is under {_FEW_EXPECTED}, so this p is only rough."
_TIED = f"An arm has under {_FEW_UNTIED} values besides its commonest one, so this p can be far too small."


def with_balance_tests(analysis: Analysis) -> Analysis:
    if not analysis.plan.balance_tests:
        return analysis
    return replace(analysis, balance_tests=balance_tests(analysis.trial, analysis.characteristics))


def balance_tests(trial: Trial, table: BaselineTable) -> tuple[BalanceTest, ...]:
    tests, start = [], 0
    for column in _described_columns(trial):
        row = table.rows[start]
        result = Unavailable(_CLUSTERS) if trial.clusters else attempt(_test, trial, column, row)
        tests.append(BalanceTest(row.name, start, result, column))
        start += _number_of_rows(column)
    return tuple(tests)


def _number_of_rows(column: Covariate | Factor) -> int:
    """With the one that counts the missing values."""
    if isinstance(column, Factor):
        return len(column.levels) + int((column.codes < 0).any())
    return 1 + int(np.isnan(column.values).any())


def _described_columns(trial: Trial) -> list[Covariate | Factor]:
    """In the table's order."""
    baseline = [Covariate("", trial.baseline)] if trial.has_baseline else []
    used = {each.name: each for each in (*trial.covariates, *trial.factors, trial.subgroup) if each}
    return [*baseline, *used.values(), *trial.characteristics]


def _test(trial: Trial, column: Covariate | Factor, row: Characteristic) -> Tested:
    if isinstance(column, Factor):
        return _of_counts(np.array([level_counts(column, arm) for arm in trial.in_arm]))
    known = ~np.isnan(column.values)
    samples = [column.values[arm & known] for arm in trial.in_arm if (arm & known).any()]
    if len(samples) < 2:
        raise NotEstimableError(_ONE_ARM)
    if not varies(column.values[known]):
        raise NotEstimableError(_ALL_ALIKE)
    if row.counts:
        return _of_counts(np.array([[np.sum(each == 0), np.sum(each == 1)] for each in samples], float))
    return _of_medians(samples) if row.quartiles else _of_means(samples)


def _of_counts(counts: Floats) -> Tested:
    """`counts` is (arm, level). Pearson's chi-square has no correction for continuity."""
    from scipy import stats

    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if len(counts) < 2:
        raise NotEstimableError(_ONE_ARM)
    if counts.shape[1] < 2:
        raise NotEstimableError(_ALL_ALIKE)
    pearson = stats.chi2_contingency(counts, correction=False)
    is_sparse = pearson.expected_freq.min() < _FEW_EXPECTED
    if is_sparse and counts.shape == (2, 2):
        return Tested("fisher", float(stats.fisher_exact(counts.astype(int)).pvalue))
    caution = _SPARSE if is_sparse else None
    return Tested("chi-square", float(pearson.pvalue), float(pearson.statistic), int(pearson.dof), caution=caution)


def _of_medians(samples: list[Floats]) -> Tested:
    from scipy import stats

    found = stats.kruskal(*samples)
    return Tested("kruskal-wallis", float(found.pvalue), float(found.statistic), len(samples) - 1)


def _of_means(samples: list[Floats]) -> Tested:
    """Welch's t can do with spread in one arm. His F weights each arm by the inverse of its variance."""
    from statsmodels.stats.oneway import anova_oneway
    from statsmodels.stats.weightstats import ttest_ind

    sizes, spread = [len(each) for each in samples], [varies(each) for each in samples]
    untied = (len(each) - np.unique(each, return_counts=True)[1].max() for each in samples)
    caution = _TIED if min(untied) < _FEW_UNTIED else None
    unit = max(np.ptp(each) for each in samples)  # the df hold fourth powers, which could overflow
    if len(samples) == 2 and min(sizes) > 1 and any(spread):
        t, p, df = ttest_ind(samples[1] / unit, samples[0] / unit, usevar="unequal")
        return Tested("welch-t", float(p), float(t), float(df), caution=caution)
    if not all(spread):
        raise NotEstimableError(_NO_SPREAD)
    found = anova_oneway([each / unit for each in samples], use_var="unequal")
    return Tested(
        "welch-f", float(found.pvalue), float(found.statistic), len(sizes) - 1, float(found.df_denom), caution
    )
