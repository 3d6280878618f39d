import numpy as np
import pytest
import statsmodels.api as sm

from prepost_core.engines.random_intercept import fit_random_intercept

CLUSTERS = np.repeat(np.arange(10), 6)
DESIGN = np.array([np.ones(60), CLUSTERS % 2])
EFFECT = np.array([[0.0, 1.0]])


def test_equal_clusters_give_the_t_test_of_their_means():
    generator = np.random.default_rng(1)
    response = 3 * generator.normal(size=10)[CLUSTERS] + generator.normal(size=60)
    fit, by_cluster = fit_random_intercept(DESIGN, response, CLUSTERS), response.reshape(10, 6)
    means = sm.OLS(by_cluster.mean(axis=1), DESIGN.T[::6]).fit()
    within = by_cluster.var(axis=1, ddof=1).mean()
    assert (fit.coefficients[1], fit.covariance[1, 1] ** 0.5) == pytest.approx((means.params[1], means.bse[1]))
    assert (fit.within, fit.between, *fit.df(EFFECT)) == pytest.approx((within, means.scale - within / 6, 8))


@pytest.mark.parametrize("clusters", [CLUSTERS, np.arange(60)])
def test_without_variance_between_clusters_it_is_least_squares(clusters):
    noise = np.random.default_rng(2).normal(size=(10, 6))
    response = (noise - 0.9 * noise.mean(axis=1, keepdims=True)).ravel()
    fit, plain = fit_random_intercept(DESIGN, response, clusters), sm.OLS(response, DESIGN.T).fit()
    assert (fit.between, fit.covariance[1, 1] ** 0.5, *fit.df(EFFECT)) == pytest.approx((0, plain.bse[1], 58))
