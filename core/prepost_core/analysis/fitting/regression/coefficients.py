"""A regression's terms and residual variances, named for people."""

import numpy as np

from prepost_core.analysis.fitting.method_results import every_arm, treatment_term
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.engines.regression import Contrasts, Regression, stacked
from prepost_core.model.results.result import Spread


def regression_terms(sample: RegressionSample, model: Regression) -> tuple[list[str], Contrasts]:
    """In the order and coding of R and SAS. The treatment effects follow the intercept."""
    names = [term.name for term in sample.columns.terms]
    treatments = [treatment_term(sample.trial, arm) for arm in sample.arms[1:]]
    control = np.eye(len(model.arms))[:1]
    if not model.separate_slopes:
        at_zero = model.of_means(control, -sample.origin - model.centre)
        return ["Intercept", *treatments, *names], stacked(at_zero, model.effects(), model.control_slopes())
    crossed = [f"{treatment} × {name}" for treatment in treatments for name in names]
    return (
        ["Intercept", *treatments, *(f"{name}, centred" for name in names), *crossed],
        stacked(model.of_means(control), model.effects(), model.control_slopes(), model.slope_differences()),
    )


def regression_spreads(sample: RegressionSample, model: Regression) -> tuple[Spread, ...]:
    spreads = [Spread(every_arm(sample.trial), float(model.residual_variance))]
    for arm, residuals, leverages in zip(sample.arms, model.residuals, model.leverages, strict=True):
        if (df := float(np.sum(1 - leverages))) > 1e-6:
            spreads.append(Spread(sample.trial.arms[arm], float(residuals @ residuals) / df))
    return tuple(spreads)
