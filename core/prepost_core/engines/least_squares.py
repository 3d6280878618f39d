"""Least squares for two arms, from each arm's means and centred cross-products.

Every regression here is a difference of two adjusted means. Working from the arms' moments lets one
solver serve a single trial, thousands of resamples and thousands of simulated trials.
"""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Pair

# A column is taken to repeat others when they explain all but this share of its sum of squares.
COLLINEAR = 1e-10


@dataclass(frozen=True)
class Moments:
    """One arm, with k adjustment columns."""

    weight: float  # the number of people, or the sum of their weights
    column_means: Floats  # (..., k)
    response_mean: Floats  # (...)
    scatter: Floats  # (..., k, k)
    cross: Floats  # (..., k): columns with response
    squares: Floats  # (..., k): the data's sums of squares about zero, which set the size of rounding error


@dataclass(frozen=True)
class Solution:
    inverses: Pair  # of the scatter that each arm's slopes come from
    slopes: Pair
    offsets: Pair  # each arm's column means, less the centre
    effect: Floats
    estimable: Bools


def generalised_inverse(scatter: Floats, squares: Floats) -> tuple[Floats, Bools]:
    """Invert by sweeping, in order. A column that repeats earlier ones is zeroed and not marked kept."""
    swept = scatter.copy()
    kept = np.zeros(scatter.shape[:-1], bool)
    for j in range(scatter.shape[-1]):
        column = swept[..., j].copy()
        kept[..., j] = usable = column[..., j] > COLLINEAR * squares[..., j]
        reciprocal = usable / np.where(usable, column[..., j], 1.0)
        scaled = column * reciprocal[..., None]
        swept -= column[..., :, None] * scaled[..., None, :]
        swept[..., :, j] = swept[..., j, :] = scaled
        swept[..., j, j] = -reciprocal
    return -swept, kept


def independent(columns: Floats) -> Bools:
    """Which rows of a (k, n) array are neither constant nor a repeat of earlier ones."""
    shifted = columns - columns[:, :1]  # makes a constant column exactly zero
    centred = shifted - shifted.mean(axis=1, keepdims=True)
    scatter = centred @ centred.T
    return generalised_inverse(scatter, np.diagonal(scatter))[1]


def product(matrix: Floats, other: Floats) -> Floats:
    # With one column, the usual case, broadcasting is several times faster than a batched matmul.
    return matrix * other if matrix.shape[-1] == 1 else matrix @ other


def applied(matrix: Floats, vector: Floats) -> Floats:
    return product(matrix, vector[..., None])[..., 0]


def inner(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.vecdot(first, second))


def solve(control: Moments, treatment: Moments, separate_slopes: bool, centre: Floats | None = None) -> Solution:
    """Adjust both arms to `centre`, by default the column means over both."""
    total = control.weight + treatment.weight
    if centre is None:
        centre = (control.weight * control.column_means + treatment.weight * treatment.column_means) / total
    offsets = control.column_means - centre, treatment.column_means - centre
    squares = control.squares + treatment.squares

    def regress(scatter: Floats, cross: Floats, offset: Floats) -> tuple[Floats, Floats, Bools]:
        inverse, kept = generalised_inverse(scatter, squares)
        estimable = kept.all(axis=-1)
        if not estimable.all():
            # Losing a column is harmless only if the adjustment needs nothing from it.
            unmet = applied(scatter, applied(inverse, offset)) - offset
            estimable = (kept | (unmet**2 <= COLLINEAR * squares / total)).all(axis=-1)
        return inverse, applied(inverse, cross), np.asarray(estimable)

    if separate_slopes:
        first = regress(control.scatter, control.cross, offsets[0])
        second = regress(treatment.scatter, treatment.cross, offsets[1])
    else:
        first = second = regress(
            control.scatter + treatment.scatter, control.cross + treatment.cross, offsets[1] - offsets[0]
        )
    adjustment = inner(offsets[1], second[1]) - inner(offsets[0], first[1])
    effect = treatment.response_mean - control.response_mean - adjustment
    return Solution((first[0], second[0]), (first[1], second[1]), offsets, effect, first[2] & second[2])
