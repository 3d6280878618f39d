"""Against the definitions, written out with n × n matrices."""

import numpy as np
import pytest

from prepost_core.engines.cluster_sandwich import ClusterSandwich


def root(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors / np.sqrt(np.where(values > 1e-9, values, np.inf)) @ vectors.T


@pytest.mark.parametrize("sizes", [(1,) * 30, (1, 2, 2, 3, 5, 8, 9, 4, 4)])
def test_covariance_and_df_are_those_of_the_dense_formulas(sizes):
    generator = np.random.default_rng(1)
    clusters = generator.permutation(np.repeat(np.arange(len(sizes)), sizes))
    # The last column fits one cluster exactly.
    x = np.column_stack([np.eye(3)[clusters % 3], generator.normal(size=len(clusters)), clusters == 3])
    m = np.eye(len(x)) - x @ np.linalg.pinv(x)
    a = np.array([[-1, 1, 0, 0, 0], [-1, 0, 1, 0, 0]]) @ np.linalg.pinv(x)
    residuals, members = m @ generator.normal(size=len(x)), [clusters == each for each in range(len(sizes))]
    scores = np.array([a[:, c] @ root(m[np.ix_(c, c)]) @ residuals[c] for c in members])
    g = [root(a @ a.T) @ a[:, c] @ root(m[np.ix_(c, c)]) @ m[c] for c in members]
    eta = 6 / sum(np.trace(p @ p) + np.trace(p) ** 2 for p in (first @ second.T for first in g for second in g))

    sandwich = ClusterSandwich(np.linalg.qr(x)[0], clusters)
    assert sandwich.covariance(a, residuals) == pytest.approx(scores.T @ scores)
    assert sandwich.df(a) == pytest.approx(eta)
    assert sandwich.rests_on_one(np.vstack([a, np.linalg.pinv(x)[-1]])).tolist() == [False, False, True]
