import numpy as np
import pytest
from scipy import stats

from prepost_core.engines.multiplicity.tukey import Tukey
from prepost_core.model.settings.roles import MAX_ARMS


@pytest.mark.parametrize(("arms", "df", "tabled"), [(3, 10, 3.88), (4, 20, 3.96), (6, 5, 6.03), (10, 60, 4.65)])
def test_the_critical_values_of_the_studentized_range_table(arms, df, tabled):
    alpha = Tukey(arms).plain_alpha(np.array(float(df)), 0.05)
    assert np.sqrt(2) * stats.t.isf(alpha / 2, df) == pytest.approx(tabled, abs=0.005)


@pytest.mark.parametrize("arms", range(2, MAX_ARMS + 1))
def test_critical_values_leave_scipys_tail_at_every_level(arms):
    df = np.array([1.3, 2, 3.7, 10, 48.2, 594, 1e7])
    for alpha in (0.5, 0.1, 0.05, 0.01, 1e-4):
        t = stats.t.isf(Tukey(arms).plain_alpha(df, alpha) / 2, df)
        assert stats.studentized_range.sf(np.sqrt(2) * t, arms, df) == pytest.approx(alpha, rel=1e-4)


def test_two_arms_are_the_t_test_even_where_scipys_integral_fails():
    assert Tukey(2).plain_alpha(np.array([1.0, 30.0]), 1e-6) == pytest.approx(1e-6, rel=1e-9)


@pytest.mark.parametrize("arms", [2, 3, 5, 6, 12])
@pytest.mark.parametrize("df", [1.5, 4.3, 33.6, 5000.0])
def test_p_is_scipys(arms, df):
    t = np.array([0.05, 0.7, 1.5, 2.5, 3.5, 5.0])
    expected = stats.studentized_range.sf(np.sqrt(2) * t, arms, df)
    assert Tukey(arms).p(t, np.full(len(t), df)) == pytest.approx(expected, rel=1e-4)
