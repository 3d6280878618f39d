"""A regression's terms and residual variances, named for people."""

import numpy as np

from prepost_core.analysis.fitting.regression_sample import Sample
from prepost_core.engines.regression import Contrast, Regression
from prepost_core.model.results import Spread

BOTH_ARMS = "Both arms"


def regression_terms(sample: Sample, model: Regression) -> list[tuple[str, Contrast]]:
    """In the order and coding of R and SAS. The second is the treatment effect."""
    names = [term.name for term in sample.columns.terms]
    if not model.separate_slopes:
        at_zero = model.adjusted_mean(0, -sample.origin - model.population.centre)
        slopes = [(name, model.slope(index)) for index, name in enumerate(names)]
        return [("Intercept", at_zero), ("Treatment", model.effect()), *slopes]
    return [
        ("Intercept", model.adjusted_mean(0)),
        ("Treatment", model.effect()),
        *((f"{name}, centred", model.slope(index)) for index, name in enumerate(names)),
        *((f"Treatment × {name}", model.slope_difference(index)) for index, name in enumerate(names)),
    ]


def regression_spreads(sample: Sample, model: Regression) -> tuple[Spread, ...]:
    spreads = [Spread(BOTH_ARMS, float(model.residual_variance))]
    for label, residuals, leverages in zip(sample.trial.arms, model.residuals, model.leverages, strict=True):
        if (df := float(np.sum(1 - leverages))) > 1e-6:
            spreads.append(Spread(label, float(residuals @ residuals) / df))
    return tuple(spreads)
