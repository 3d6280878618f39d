"""The rank engines against enumeration, SciPy and R."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from prepost_core.engines.ranks.differences import Differences
from prepost_core.engines.ranks.mann_whitney import MannWhitney
from prepost_core.engines.ranks.win_fractions import win_fractions

VALUES = {
    "continuous": lambda random, n: random.normal(size=n),
    "tenths": lambda random, n: random.normal(size=n).round(1),
    "five points": lambda random, n: random.integers(5, size=n).astype(float),
    "mostly zero": lambda random, n: random.exponential(size=n) * (random.random(n) < 0.1),
    "of every size": lambda random, n: random.normal(size=n) * 10.0 ** random.integers(-30, 30, n),
    "parted by rounding alone": lambda random, n: random.integers(9, size=n) * 0.1 + random.integers(9, size=n) * 0.1,
}


@pytest.mark.parametrize("kind", VALUES)
@pytest.mark.parametrize("sizes", [(1, 1), (6, 9), (701, 903), (2, 90_000), (90_000, 2)])
def test_order_statistics_are_those_of_every_difference_to_the_last_bit(kind, sizes):
    random = np.random.default_rng(1)
    control, treated = (VALUES[kind](random, n) for n in sizes)
    every = np.sort(np.subtract.outer(treated, control), axis=None)
    differences = Differences(control, treated)
    edges_of_ties = np.flatnonzero(np.diff(every))[:: max(1, len(np.unique(every)) // 3)]
    for place in {0, len(every) - 1, *random.integers(len(every), size=3), *edges_of_ties, *(edges_of_ties + 1)}:
        assert differences.smallest(place + 1) == every[place]
    assert differences.largest(1) == every[-1]
    assert differences.median() == np.median(every)


@pytest.mark.parametrize("kind", ["continuous", "tenths", "five points"])
@pytest.mark.parametrize("sizes", [(1, 6), (5, 7), (9, 4)])
def test_the_exact_p_is_the_share_of_every_allocation(kind, sizes):
    values = VALUES[kind](np.random.default_rng(2), sum(sizes))
    centred = stats.rankdata(values) - (len(values) + 1) / 2
    sums = np.abs([sum(chosen) for chosen in combinations(centred, sizes[0])])
    assert MannWhitney(values[: sizes[0]], values[sizes[0] :]).p == pytest.approx(np.mean(sums >= sums[0]), rel=1e-12)


@pytest.mark.parametrize("kind", VALUES)
def test_beyond_40_people_the_p_is_normal_with_no_correction_for_continuity(kind):
    control, treated = np.split(VALUES[kind](np.random.default_rng(3), 41), [16])
    expected = stats.mannwhitneyu(treated, control, use_continuity=False, method="asymptotic")
    test = MannWhitney(control, treated)
    assert (test.u, test.p, test.p_asymptotic) == pytest.approx((expected.statistic, expected.pvalue, expected.pvalue))
    assert MannWhitney(control[1:], treated).is_exact


# R 4.2.2: sum(pwilcox(0:(n0 * n1), n0, n1) <= (1 - level) / 2 + 1e-12). For 3 against 3, P(U = 0) is just 1 in 20.
@pytest.mark.parametrize(
    ("n0", "n1", "level", "k"),
    [(3, 3, 0.95, 0), (3, 3, 0.9, 1), (4, 4, 0.95, 1), (6, 9, 0.95, 11), (20, 20, 0.95, 128), (20, 20, 0.99, 106)],
)
def test_the_interval_s_depth_ignores_ties_up_to_40_people(n0, n1, level, k):
    assert MannWhitney(np.arange(n0) % 2.0, np.arange(n1) % 3.0).depth(level) == k


def test_a_win_fraction_counts_the_other_arm_below_and_half_of_those_tied():
    values, treated = np.array([1.0, 2, 2, 5, 2, 3, 0]), np.arange(7) >= 4
    assert win_fractions(values, treated) == pytest.approx([1 / 3, 1 / 2, 1 / 2, 1, 1 / 2, 3 / 4, 0])
