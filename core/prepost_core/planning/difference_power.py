"""The power of a t-test on each person's difference between two treatments.

With n people in s equal sequences, and σ the SD of a difference, the estimate is normal with variance V = σ²/n, and
its squared standard error is V χ²(ν)/ν with ν = n − s. So, with t noncentral and c its critical value,

    power = P(|t(ν, effect/√V)| > c)

With one sequence this is R's power.t.test(type = "paired", strict = TRUE). Against a margin, the power is the chance
that the interval is acceptable, averaged over χ²(ν).

Adjusting for the difference in baselines is taken at its worst, where that predicts nothing. It then costs one df, and
chance imbalance divides V by a Beta((n − s)/2, 1/2) variable, over which the power is averaged.
"""

import math

import numpy as np
from scipy import special

from prepost_core.analysis.fitting.inference import critical_t

# An average over a distribution is taken at these quantiles. So many keep its error under 0.0001.
_QUANTILES, _WEIGHTS = special.roots_sh_legendre(128)


def difference_power(
    *,
    effect: float,
    sd: float,
    people: float,
    sequences: int,
    adjusted: bool,
    alpha: float,
    acceptable: tuple[float, float] | None,
) -> float:
    """`acceptable` is the range of effects that a margin accepts."""
    df, se, shares = people - sequences, np.array([sd / math.sqrt(people)]), np.ones(1)
    if adjusted:
        se, shares = se / np.sqrt(special.betaincinv(df / 2, 0.5, _QUANTILES)), _WEIGHTS
        df -= 1
    critical = critical_t(df, 1 - alpha)
    if acceptable is None:
        # t² is a noncentral F, which covers both tails. It is NaN only where a miss is too rare to compute.
        missed = special.ncfdtr(1, df, np.minimum((effect / se) ** 2, 1e9), critical**2)
        return float(1 - np.nan_to_num(missed) @ shares)
    low, high = ((end - effect) / se for end in acceptable)
    reach = critical * np.sqrt(2 * special.gammaincinv(df / 2, _QUANTILES[:, None]) / df)
    inside = np.maximum(special.ndtr(high - reach) - special.ndtr(low + reach), 0)
    return min(float(_WEIGHTS @ inside @ shares), 1.0)
