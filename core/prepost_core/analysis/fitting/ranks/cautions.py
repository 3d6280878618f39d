"""Where a rank test finds a difference too often, by the calibration benchmark."""

import numpy as np

from prepost_core.analysis.fitting.ranks.pairwise import RankSample
from prepost_core.engines.ranks.mann_whitney import MannWhitney
from prepost_core.engines.ranks.win_fractions import win_fractions
from prepost_core.methods.win import WIN
from prepost_core.model.arrays import Bools, Floats

# Beyond these ratios of the arms' SDs, the Mann-Whitney test's false positives reach 13%.
_SD_RATIO = 2.0
_SD_RATIO_OF_SMALLER_ARM = 1.25
_UNDERSTATED = 1.08  # a test at 5% whose standard error is this much too small is a test at 7%
_FEW = 5  # with fewer people off the commonest value in an arm, false positives of ANCOVA on ranks reach 20%

SPARSE = (
    f"Most people have one and the same value, and an arm has fewer than {_FEW} with any other. The interval of "
    f"{WIN.name} can then be far too narrow, and its p-value too small. Consider a yes/no outcome instead."
)
_ALONE = "An arm has only one person with the values, so the approximate p-value of the ranks can be far too small."


def shift_caution(sample: RankSample, control: Floats, treated: Floats, is_exact: bool) -> str | None:
    if min(len(control), len(treated)) == 1 and not is_exact:
        return _ALONE
    return spread_caution(sample) if spreads_differ(control, treated) else None


def spread_caution(sample: RankSample) -> str:
    values = "changes from baseline" if sample.method.model.needs_baseline else "follow-up values"
    arms, tests = "one arm than in the other", "The Mann-Whitney test then finds"
    if len(sample.trial.arms) > 2:
        arms, tests = "one arm than in another", "The Mann-Whitney and Kruskal-Wallis tests then find"
    return (
        f"The {values} are more spread out in {arms}. {tests} a difference too often, and the shift's interval can be "
        f"too narrow. Prefer {WIN.name}, which allows for that."
    )


def spreads_differ(first: Floats, second: Floats) -> bool:
    if min(len(first), len(second)) < 2:
        return False
    return _sds_differ(first, second) or _rank_spreads_differ(first, second)


def _sd(values: Floats) -> float:
    return float((values - values[0]).std(ddof=1))  # exactly zero if they all tie


def _sds_differ(first: Floats, second: Floats) -> bool:
    narrow, wide = sorted((first, second), key=_sd)
    wide_is_smaller = 3 * len(wide) <= 2 * len(narrow)  # two thirds of the other's people, or fewer
    return _sd(wide) > (_SD_RATIO_OF_SMALLER_ARM if wide_is_smaller else _SD_RATIO) * _sd(narrow)


def _rank_spreads_differ(first: Floats, second: Floats) -> bool:
    """A short scale keeps the SDs close, even when one arm lies at its two ends and the other in the middle.

    The share θ of pairs that the second arm wins has variance Σ var(win fractions)/n over the arms, whatever their
    spreads. The test assumes (SD(U)/m)², and a shift alone would leave at most about 4θ(1 − θ) of that.
    """
    in_second = np.arange(len(first) + len(second)) >= len(first)
    fractions = win_fractions(np.concatenate([first, second]), in_second)
    theta = fractions[in_second].mean()
    found = sum(fractions[arm].var() / arm.sum() for arm in (in_second, ~in_second))
    assumed = (MannWhitney(first, second).sd / (len(first) * len(second))) ** 2 * 4 * theta * (1 - theta)
    return bool(found > _UNDERSTATED**2 * assumed)


def is_sparse(values: Floats, treated: Bools) -> bool:
    """Whether most values tie, and an arm has too few others to show how much it varies."""
    others = values != np.median(values)  # a value that most people share is the median
    return bool(others.mean() < 0.5 and min(others[treated].sum(), others[~treated].sum()) < _FEW)
