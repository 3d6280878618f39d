"""Least squares with a fixed effect for each person, which is absorbed and gets no column.

With X and y less each person's own means, b = (X′X)⁻¹X′y, on entries − people − columns degrees of freedom. A person's
effect lies within their own cluster, so CR2 and its df on this design are those of the model with every indicator
(Pustejovsky and Tipton, 2018).
"""

from functools import cached_property

import numpy as np

from prepost_core.engines.cluster_sandwich import ClusterSandwich
from prepost_core.model.arrays import Floats, Ints


def person_means(values: Floats, person: Ints) -> Floats:
    """(entry,) -> (person,). People are numbered from 0, with no gaps."""
    return np.asarray(np.bincount(person, values) / np.bincount(person))


def centred_within(columns: Floats, person: Ints) -> Floats:
    """(column, entry), less each person's mean. Values that are constant within a person become exactly zero."""
    some_entry = np.zeros(person.max() + 1, np.intp)
    some_entry[person] = np.arange(len(person))
    centred = columns - columns[:, some_entry[person]]
    for column in centred:
        column -= person_means(column, person)[person]
    return np.asarray(centred)


class WithinPeople:
    """`design` is (column, entry), centred within people and of full rank. `response` is as measured."""

    def __init__(self, design: Floats, response: Floats, person: Ints) -> None:
        self.response, self.person, self.people = response, person, int(person.max()) + 1
        self.df = len(person) - self.people - len(design)
        self._basis, triangle = np.linalg.qr(design.T)
        self.influence = np.linalg.inv(triangle) @ self._basis.T  # the weight of each response in each coefficient
        centred = centred_within(response[None], person)[0]
        self.coefficients = self.influence @ centred
        self.residuals = centred - self.coefficients @ design
        self.residual_variance = float(self.residuals @ self.residuals / self.df)

    @cached_property
    def sandwich(self) -> ClusterSandwich:
        return ClusterSandwich(self._basis, self.person)

    @property
    def leverages(self) -> Floats:
        return np.asarray(1 / np.bincount(self.person)[self.person] + np.vecdot(self._basis, self._basis))

    def treatment_means(self, indicators: Floats) -> tuple[Floats, Floats]:
        """The mean had everyone had each treatment, the first one first, with its variance on people − 1 df.

        `indicators` are the design's first columns before centring: one for each later treatment, with effects τ.
        Person i's level is ui = ȳi − si′τ, where si are the means of their indicators, and treatment t's mean is
        ū + τt. People are a sample here, so the variance is n/(n − 1) Σi zi², where zi is (ui − ū)/n plus the
        person's part in the error of τt − s̄′τ. With complete pairs that is the usual variance of a mean.
        """
        count, n = len(indicators), self.people
        effects = self.coefficients[:count]
        shares = np.array([person_means(each, self.person) for each in indicators])
        levels = person_means(self.response, self.person) - effects @ shares
        chosen = np.eye(count + 1)[:, 1:]
        errors = (chosen - shares.mean(axis=1)) @ self.influence[:count] * self.residuals
        scores = (levels - levels.mean()) / n + np.array([np.bincount(self.person, each) for each in errors])
        return levels.mean() + chosen @ effects, n / (n - 1) * np.vecdot(scores, scores)
