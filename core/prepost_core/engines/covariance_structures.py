"""Covariance structures, each a set of basis matrices: Σ is the sum of θk·Bk."""

import numpy as np

from prepost_core.model.arrays import Floats


def covariance_basis(structure: str, visits: int) -> Floats:
    """Shaped (arm, parameter, visit, visit). The parameters are variances and covariances."""
    if structure == "compound":
        return np.array([[np.eye(visits), 1 - np.eye(visits)]] * 2)
    first, second = np.triu_indices(visits)
    unstructured = np.zeros((len(first), visits, visits))
    parameters = np.arange(len(first))
    unstructured[parameters, first, second] = unstructured[parameters, second, first] = 1
    if structure == "pooled":
        return np.array([unstructured] * 2)
    shared = 1 if structure == "shared-baseline" else 0  # the baseline variance comes first
    common, own = unstructured[:shared], unstructured[shared:]
    absent = np.zeros_like(own)
    return np.array([np.concatenate([common, own, absent]), np.concatenate([common, absent, own])])
