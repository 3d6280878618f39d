"""Repeated measurements reduced to cross-products, once per arm and pattern of missing visits."""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Bools, Floats


@dataclass(frozen=True)
class Group:
    """People of one arm who have the same visits."""

    arm: int
    seen: Bools  # (visit,)
    values: Floats  # (trial, feature + visit, person), with zero at a missing visit


class VisitData:
    """A batch of trials with one design, centred on their ordinary least-squares fit and scaled.

    `features` is (feature, person); `outcomes` is (trial, visit, person), NaN where missing in every
    trial. A person's design row at visit t is `loading[t] @ features`, with `loading` shaped
    (visit, coefficient, feature). The design must have full rank.
    """

    def __init__(self, features: Floats, outcomes: Floats, treated: Bools, loading: Floats) -> None:
        trials, visits, _ = outcomes.shape
        _, self.width, feature_count = loading.shape
        self.groups = _groups(features, outcomes, treated)
        self.sizes = np.array([group.values.shape[-1] for group in self.groups], float)
        seen = np.array([group.seen for group in self.groups])
        self.mask = (seen[:, :, None] & seen[:, None, :]).astype(float)
        self._means = np.stack([group.values.mean(axis=-1) for group in self.groups], axis=1)
        centred = (group.values - self._means[:, g, :, None] for g, group in enumerate(self.groups))
        self._scatter = np.stack([values @ np.swapaxes(values, -1, -2) for values in centred], axis=1)

        # rows[b, t] turns a person's values into their design row at visit t, followed by their outcome.
        self.rows = np.zeros((trials, visits, self.width + 1, feature_count + visits))
        self.rows[:, :, :-1, :feature_count] = loading
        self.rows[:, :, -1, feature_count:] = np.eye(visits)
        raw = self._summed_over_visits()
        self.start = np.linalg.solve(raw[:, :-1, :-1], raw[:, :-1, -1:])[..., 0].astype(float)
        self.rows[:, :, -1] -= np.einsum("bp,btpv->btv", self.start, self.rows[:, :, :-1])
        variance = self._summed_over_visits()[:, -1, -1] / (self.sizes @ seen.sum(axis=1))
        self.scale = np.sqrt(np.where(variance > 0, variance, 1))
        self.rows[:, :, -1] /= self.scale[:, None, None]
        self.cross = self._cross_products()

    def _cross_products(self) -> Floats:
        """Shaped (trial, group × visit × visit, (coefficient + 1)²), ready for a matrix product."""
        trials, visits, width, _ = self.rows.shape
        rows = self.rows.reshape(trials, 1, visits * width, -1)
        means = rows @ self._means[..., None]
        cross = rows @ self._scatter @ np.swapaxes(rows, -1, -2)
        cross += self.sizes[:, None, None] * means * np.swapaxes(means, -1, -2)
        cross = np.swapaxes(cross.reshape(trials, -1, visits, width, visits, width), 3, 4)
        return np.asarray(cross * self.mask[..., None, None]).reshape(trials, -1, width * width)

    def _summed_over_visits(self) -> Floats:
        diagonal = (self.mask * np.eye(self.mask.shape[-1])).ravel()
        return np.asarray(diagonal @ self._cross_products()).reshape(-1, self.width + 1, self.width + 1)


def _groups(features: Floats, outcomes: Floats, treated: Bools) -> list[Group]:
    seen = ~np.isnan(outcomes[0])
    patterns = 2 * (1 << np.arange(len(seen))) @ seen + treated
    groups = []
    for pattern in np.flatnonzero(np.bincount(patterns)):
        members = np.flatnonzero(patterns == pattern)
        visits = seen[:, members[0]]
        if visits.any():
            values = np.zeros((len(outcomes), len(features) + len(seen), len(members)))
            values[:, : len(features)] = features[:, members]
            for visit in np.flatnonzero(visits):
                values[:, len(features) + visit] = outcomes[:, visit, members]
            groups.append(Group(int(pattern % 2), visits, values))
    return groups
