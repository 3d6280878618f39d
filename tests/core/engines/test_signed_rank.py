from itertools import product

import numpy as np
import pytest
from scipy import stats

from prepost_core.engines.changes import rounded_change
from prepost_core.engines.signed_rank import signed_rank_p


@pytest.mark.parametrize("seed", range(12))
def test_with_ties_and_zeros_p_is_the_share_of_all_choices_of_signs(seed):
    changes = np.random.default_rng(seed).integers(-3, 5, 11).astype(float)
    left = changes[changes != 0]
    ranks = stats.rankdata(np.abs(left))
    sums = np.array(list(product((-1, 1), repeat=len(left)))) @ ranks
    assert signed_rank_p(changes) == pytest.approx(np.mean(np.abs(sums) >= abs(np.sign(left) @ ranks)))


def test_it_is_exact_up_to_40_changes_and_normal_beyond_whatever_the_zeros():
    changes = np.random.default_rng(1).normal(0.3, 1, 41)
    assert signed_rank_p(np.append(changes[:40], 0)) == pytest.approx(
        stats.wilcoxon(changes[:40], method="exact").pvalue
    )
    tied = np.ceil(changes) - 0.5
    assert signed_rank_p(tied) == pytest.approx(stats.wilcoxon(tied, method="asymptotic", correction=False).pvalue)


def test_if_nobody_changed_there_is_no_test():
    assert signed_rank_p(np.zeros(5)) is None
    assert signed_rank_p(np.empty(0)) is None


@pytest.mark.parametrize("unit", [1, 1e-6, 1e15])
def test_equal_changes_tie_whatever_floating_point_says(unit):
    before, after = np.array([[5.1, 3.1], [6.3, 4.3], [102.7, 100.7], [0.3, -1.7], [0, 0], [0.1 + 0.2, 0.3]]).T * unit
    assert rounded_change(before, after).tolist() == [-2 * unit] * 4 + [0, 0]
