"""The effect in each level of a factor, from one ANCOVA I with an arm-by-factor interaction."""

from dataclasses import replace

import numpy as np
from scipy import special

from prepost_core.analysis.fitting.design_columns import Columns, Term, level_counts
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effect
from prepost_core.analysis.fitting.regression_sample import complete_cases, select_sample
from prepost_core.engines import sandwich
from prepost_core.engines.least_squares import independent
from prepost_core.engines.regression import Contrast
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import default_variance
from prepost_core.model.arrays import Bools
from prepost_core.model.results import Effect, Result, Subgroups, Unavailable
from prepost_core.model.settings import Plan
from prepost_core.model.trial import Factor, Trial

_FEWEST = 2


def analyse_subgroups(trial: Trial, factor: Factor, plan: Plan) -> Subgroups:
    people = complete_cases(trial, "ancova1")
    sizes = np.array([level_counts(factor, people & arm) for arm in (~trial.treated, trial.treated)], int).T
    usable = np.flatnonzero(sizes.min(axis=1) >= _FEWEST).tolist()
    estimator = default_variance(METHODS["ancova1"], replace(plan, missing="complete"))
    fitted = attempt(_fit, trial, factor, usable, people & np.isin(factor.codes, usable), estimator, plan.level)
    too_few = Unavailable("An arm has fewer than two people in this subgroup, so it was left out of the model.")
    by_level = {}
    for code, level in enumerate(factor.levels):
        effect: Effect | Unavailable = too_few
        if code in usable:
            effect = fitted if isinstance(fitted, Unavailable) else fitted[0][usable.index(code)]
        by_level[level] = Result("ancova1", estimator, None, int(sizes[code, 0]), int(sizes[code, 1]), effect)
    p = fitted if isinstance(fitted, Unavailable) else fitted[1]
    return Subgroups(factor.name, by_level, p, int((people & (factor.codes < 0)).sum()))


def _fit(
    trial: Trial, factor: Factor, codes: list[int], people: Bools, estimator: str, level: float
) -> tuple[list[Effect], float]:
    if len(codes) < 2:
        raise NotEstimableError("Subgroups need at least two levels, each with two people in each arm.")
    sample = select_sample(trial, "ancova1", people, [])
    treated = trial.treated[people]
    levels = np.array([factor.codes[people] == code for code in codes[1:]], float)
    # The factor's own columns come first, so a covariate that repeats them is the one to go.
    values = np.vstack([levels * treated, levels, sample.columns.values])
    kept = independent(np.vstack([treated, values]))[1:]
    values = values[kept] - values[kept].mean(axis=1, keepdims=True)
    if len(treated) <= 2 + len(values):
        raise NotEstimableError("There are too few people for a model with these subgroups.")
    model = replace(sample, columns=Columns(values, (Term("", None),) * len(values))).fit()

    first = model.effect()
    interactions = np.eye(model.width)[: len(levels)]
    contrasts = [
        first,
        *(Contrast(first.means, (first.slopes[0] + row, first.slopes[1])) for row in interactions),
    ]
    if estimator != "ols" and any(sandwich.rests_on_one_person(model, contrast) for contrast in contrasts):
        raise NotEstimableError("A subgroup's effect rests on one person. Use fewer covariates or levels.")
    influence = np.array([np.concatenate(model.influence(contrast)) for contrast in contrasts])
    covariance = influence * np.concatenate(sandwich.person_variances(model, estimator)) @ influence.T
    estimates = np.array([model.estimate(contrast) for contrast in contrasts])
    effects = [t_effect(e, v, model.df, level) for e, v in zip(estimates, np.diag(covariance), strict=True)]

    differences = np.diff(np.eye(len(codes)), axis=0)
    gaps = differences @ estimates
    wald = gaps @ np.linalg.pinv(differences @ covariance @ differences.T) @ gaps
    return effects, float(special.fdtrc(len(gaps), model.df, wald / len(gaps)))
