"""Covariance structures. A group's Σ is the sum of θk·Bk, and the parameters are variances and covariances."""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Floats

PER_ARM = ("by-arm", "shared-baseline")


@dataclass(frozen=True)
class Structure:
    basis: Floats  # (parameter of one group, visit, visit)
    tying: Floats  # (group × parameter of one group, free parameter): 1 where they are the same


def covariance_structure(name: str, visits: int, arms: int) -> Structure:
    """The groups are the arms if the name is in PER_ARM. Otherwise there is one."""
    if name == "compound":
        return Structure(np.array([np.eye(visits), 1 - np.eye(visits)]), np.eye(2))
    first, second = np.triu_indices(visits)
    basis = np.zeros((len(first), visits, visits))
    basis[np.arange(len(first)), first, second] = basis[np.arange(len(first)), second, first] = 1
    parameters = np.arange((arms if name in PER_ARM else 1) * len(first))
    if name == "shared-baseline":
        parameters[:: len(first)] = 0
    return Structure(basis, (parameters[:, None] == np.unique(parameters)).astype(float))
