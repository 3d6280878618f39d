import numpy as np
import pytest
from scipy import stats

from prepost_core.engines.multiplicity.tukey import Tukey


@pytest.mark.parametrize(("arms", "df", "tabled"), [(3, 10, 3.88), (4, 20, 3.96), (6, 5, 6.03), (10, 60, 4.65)])
def test_the_critical_values_of_the_studentized_range_table(arms, df, tabled):
    alpha = Tukey(arms).plain_alpha(np.array(float(df)), 0.05)
    assert np.sqrt(2) * stats.t.isf(alpha / 2, df) == pytest.approx(tabled, abs=0.005)


@pytest.mark.parametrize("arms", [2, 3, 5, 12])
@pytest.mark.parametrize("df", [1.5, 4.3, 33.6, 5000.0])
def test_p_is_scipys(arms, df):
    t = np.array([0.05, 0.7, 1.5, 2.5, 3.5, 5.0])
    expected = stats.studentized_range.sf(np.sqrt(2) * t, arms, df)
    assert Tukey(arms).p(t, np.full(len(t), df)) == pytest.approx(expected, rel=1e-4)
