"""Tukey's distribution: every pair of k arms, with |t|·√2 referred to the studentized range.

With z the largest of k standard normal values, their range exceeds w with the chance

    k ∫ φ(z) [Φ(z)^(k−1) − (Φ(z) − Φ(z − w))^(k−1)] dz

SciPy has this distribution too, but takes about a tenth of a second for each critical value.
"""

from functools import partial

import numpy as np
from scipy import special

from prepost_core.engines.multiplicity.largest_t import LargestT
from prepost_core.model.arrays import Floats

_DEGREE = 40  # with 66 pairs, p leaves 1 abruptly
_STEP = 0.1
_LARGEST = np.arange(-8, 14, _STEP)  # the values of z. A far tail comes from z near w / 2


class Tukey(LargestT):
    def __init__(self, arms: int) -> None:
        super().__init__(arms * (arms - 1) // 2, partial(_normal_tail, arms), _DEGREE)


def _normal_tail(arms: int, x: Floats) -> Floats:
    below = special.ndtr(_LARGEST)
    far_below = special.ndtr(_LARGEST - np.sqrt(2) * x[:, None])
    # The difference of powers, in a form that keeps its digits when it is tiny.
    with np.errstate(divide="ignore"):
        some_far_below = -np.expm1((arms - 1) * np.log1p(-far_below / below))
    density = np.exp(-(_LARGEST**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(arms * _STEP * some_far_below @ (density * below ** (arms - 1)))
