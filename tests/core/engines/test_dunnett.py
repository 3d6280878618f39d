import numpy as np
import pytest
from scipy import stats

from prepost_core.engines.multiplicity.dunnett import Dunnett


@pytest.mark.parametrize(
    ("treatments", "df", "tabled"), [(2, 10, 2.57), (3, 20, 2.54), (5, 5, 3.62), (9, 60, 2.77), (11, 1e7, 2.74)]
)
def test_equal_arms_give_the_two_sided_values_of_dunnetts_table(treatments, df, tabled):
    """Dunnett CW, Biometrics 1964;20:482, table II."""
    plain = Dunnett(np.eye(treatments) + 1).plain_alpha(np.array(float(df)), 0.05)
    assert stats.t.isf(plain / 2, df) == pytest.approx(tabled, abs=0.005)


@pytest.mark.parametrize(("count", "noise"), [(2, 0.5), (3, 0.02), (4, 0.1), (5, 0.3)])
def test_any_correlation_matches_scipys_integration(count, noise):
    generator = np.random.default_rng(count)
    loadings = np.hstack([np.ones((count, 1)), np.diag(generator.uniform(0.5, 2, count))])
    loadings += noise * generator.normal(size=loadings.shape)
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    correlation = loadings @ loadings.T
    for t, df in ((0.8, 30.0), (2.0, 3.0), (2.7, 100.0)):
        limits = np.full(count, t)
        inside = stats.multivariate_t(shape=correlation, df=df).cdf(
            limits, lower_limit=-limits, maxpts=50_000, random_state=1
        )
        assert Dunnett(7 * correlation).p(np.array(t), np.array(df)) == pytest.approx(1 - inside, abs=3e-4)


def test_independent_normal_tests_give_sidaks_p_far_into_the_tail():
    t = np.array([0.1, 1, 3, 6])
    sidak = -np.expm1(4 * np.log1p(-2 * stats.norm.sf(t)))
    assert Dunnett(np.eye(4)).p(t, np.full(4, 1e9)) == pytest.approx(sidak, rel=1e-4)


def test_one_comparison_needs_no_adjustment():
    assert Dunnett(np.eye(1)).p(np.array(2.0), np.array(6.5)) == pytest.approx(2 * stats.t.sf(2, 6.5))
