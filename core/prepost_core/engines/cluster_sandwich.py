"""The bias-reduced cluster sandwich (CR2), and the df of Bell and McCaffrey and of Pustejovsky and Tipton.

With A the weights of people's responses in q estimates, e the residuals and M = I − H,

    V = Σc s s′, where s = Ac Mcc^(−1/2) ec
    η = q(q + 1) / Σcd [tr(Pcd²) + (tr Pcd)²], where Pcd = Bc Mcd Bd′ and Bc = (AA′)^(−1/2) Ac Mcc^(−1/2)

H = QQ′ has low rank, so nothing of a cluster's size squared is formed. With clusters of one, V is HC2.
"""

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints

_EXACT = 1e-8  # a direction within a cluster that the model fits all but this much of
_BLOCK_VALUES = 1 << 22
_ROUNDING = 1e-12  # a relative sum of squares below this is zero


class _Alike:
    """Clusters of one size, stacked."""

    def __init__(self, members: Ints, basis: Floats) -> None:
        self.members, self.basis = members, basis[members]
        self.directions, singular, _ = np.linalg.svd(self.basis, full_matrices=False)
        unexplained = 1 - singular**2
        self.exact = unexplained < _EXACT
        self.stretch = 1 / np.sqrt(np.where(self.exact, np.inf, unexplained)) - 1

    def of(self, influence: Floats) -> Floats:
        """(cluster, estimate, person)"""
        return np.swapaxes(influence[:, self.members], 0, 1)

    def adjusted(self, influence: Floats) -> Floats:
        part = self.of(influence)
        return np.asarray(part + (part @ self.directions * self.stretch[:, None]) @ self.directions.mT)


class ClusterSandwich:
    """`basis` is (person, column) and orthonormal. Each `influence` is A, shaped (estimate, person)."""

    def __init__(self, basis: Floats, clusters: Ints) -> None:
        order = np.argsort(clusters, kind="stable")
        _, starts, sizes = np.unique(clusters[order], return_index=True, return_counts=True)
        self._stacks = [
            _Alike(order[starts[sizes == size, None] + np.arange(size)], basis) for size in np.unique(sizes)
        ]
        self._width = basis.shape[1]

    def covariance(self, influence: Floats, residuals: Floats) -> Floats:
        scores = np.vstack([np.matvec(each.adjusted(influence), residuals[each.members]) for each in self._stacks])
        return np.asarray(scores.T @ scores)

    def rests_on_one(self, influence: Floats) -> Bools:
        """Whether part of each estimate comes from a cluster whose residuals cannot show its error."""
        hidden = sum(
            ((each.of(influence) @ each.directions * each.exact[:, None]) ** 2).sum(axis=(0, 2))
            for each in self._stacks
        )
        return np.asarray(hidden > _ROUNDING * np.vecdot(influence, influence))

    def df(self, influence: Floats) -> float:
        """η, for these estimates jointly."""
        count = len(influence)
        whitened = np.linalg.solve(np.linalg.cholesky(influence @ influence.T), influence).astype(float)
        total, products = 0.0, np.zeros((count * self._width,) * 2)
        step = max(1, _BLOCK_VALUES // len(products))
        for stack in self._stacks:
            adjusted = stack.adjusted(whitened)
            for start in range(0, len(adjusted), step):
                b = adjusted[start : start + step]
                t = b @ stack.basis[start : start + step]
                fitted = t @ np.swapaxes(t, 1, 2)
                total += _squares(b @ np.swapaxes(b, 1, 2) - fitted) - _squares(fitted)
                flat = t.reshape(len(t), -1)
                products += flat.T @ flat
        paired = products.reshape(count, self._width, count, self._width)
        total += float((paired * (paired + paired.transpose(2, 1, 0, 3))).sum())
        return count * (count + 1) / total if total > _ROUNDING / influence.shape[1] else np.nan


def _squares(symmetric: Floats) -> float:
    """Σ tr(P²) + (tr P)²"""
    return float((symmetric**2).sum() + (np.trace(symmetric, axis1=1, axis2=2) ** 2).sum())
