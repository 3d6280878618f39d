"""Dunnett's distribution: comparisons with any correlation. The normal tail is by Genz's (1992) conditioning."""

from functools import partial

import numpy as np
from scipy import special

from prepost_core.engines.multiplicity.largest_t import FURTHEST, LargestT
from prepost_core.model.arrays import Floats

_PRIMES = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])
# The more dependence the common factor leaves, the more points the integral needs: (dependence below, points).
_LATTICE_SIZES = (1e-3, 64), (0.05, 256), (0.3, 1024)
_LARGEST_LATTICE = 4096


class Dunnett(LargestT):
    def __init__(self, covariance: Floats) -> None:
        sd = np.sqrt(np.diag(covariance))
        super().__init__(len(sd), partial(_normal_tail, covariance / np.outer(sd, sd)), degree=21)


def _common_factor(correlation: Floats) -> Floats:
    """Loadings that explain most of the correlation, as a shared control arm does, and leave a valid remainder."""
    others = correlation - np.eye(len(correlation))
    loadings = np.sqrt(np.abs(others).max(axis=1))
    for _ in range(8):
        loadings = (loadings + others @ loadings / np.maximum(loadings @ loadings - loadings**2, 1e-9)) / 2
    share = loadings @ np.linalg.solve(correlation, loadings)
    return np.asarray(loadings * np.sqrt(0.98 / max(share, 0.98)))


def _normal_tail(correlation: Floats, x: Floats) -> Floats:
    """P(max |Z| > x). Given the common factor the rest are nearly independent, so few lattice points suffice."""
    count = len(correlation)
    correlation = (correlation + 1e-9 * np.eye(count)) / (1 + 1e-9)
    loadings = _common_factor(correlation)
    root = np.linalg.cholesky(correlation - np.outer(loadings, loadings))
    dependence = np.abs(np.tril(root, -1) / np.diag(root)[:, None]).max()
    points = next((size for limit, size in _LATTICE_SIZES if dependence < limit), _LARGEST_LATTICE)
    factor = (np.arange(points) + 0.5) * FURTHEST / points
    lattice = np.abs(2 * (np.sqrt(_PRIMES[:count, None]) * np.arange(1, points + 1) % 1) - 1)
    drawn = np.zeros((count, len(x), points))
    outside = np.zeros((len(x), points))
    for k in range(count):
        centre = loadings[k] * factor + np.tensordot(root[k, :k], drawn[:k], 1)
        below = special.ndtr((-x[:, None] - centre) / root[k, k])
        beyond = below + special.ndtr((centre - x[:, None]) / root[k, k])
        outside += (1 - outside) * beyond
        if k + 1 < count:
            drawn[k] = special.ndtri(np.clip(below + lattice[k] * (1 - beyond), 1e-15, 1 - 1e-15))
    density = np.exp(-(factor**2) / 2)
    return np.asarray(outside @ density / density.sum())
