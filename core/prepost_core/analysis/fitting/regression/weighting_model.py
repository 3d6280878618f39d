"""Inverse-probability weights for completers."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from prepost_core.analysis.fitting.design_columns import adjustment_columns, level_counts, varies
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.engines.least_squares import independent
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, quoted, verb
from prepost_core.model.results.fit_record import DropoutModel
from prepost_core.model.trial import Trial

EXTREME_WEIGHT = 10.0
_NO_CHANCE = 1e-6


@dataclass(frozen=True)
class Weights:
    values: Floats  # one over each completer's chance of having the follow-up; zero for dropouts
    model: DropoutModel
    notes: list[Note]


def completer_weights(trial: Trial, observed: Bools) -> Weights:
    weights, notes = observed.astype(float), []
    for arm, label in zip(trial.in_arm, trial.arms, strict=True):
        if not observed[arm].any():
            continue
        modelled = _in_mixed_levels(trial, arm, observed)
        if unmatched := int((arm & ~modelled & ~observed).sum()):
            text = (
                f"In {quoted(label)}, {count(unmatched, 'dropout')} {verb(unmatched, 'is', 'are')} at a factor level "
                "with no completer, so the weighted result leaves them out. Prefer multiple imputation."
            )
            notes.append(Note(text, "warning"))
        if observed[modelled].all():
            continue
        weights[modelled & observed] = 1 / _chances(trial, modelled, observed, label)[observed[modelled]]
        if (largest := weights[arm].max()) > EXTREME_WEIGHT:
            text = (
                f"Some weights are extreme: one completer in {quoted(label)} stands for {largest:.0f} people, "
                "so the weighted result is unstable. Prefer multiple imputation."
            )
            notes.append(Note(text, "warning"))
    if len(trial.visits) > 1:
        text = (
            "Inverse probability weighting treats each visit separately, so it ignores dropout that depends on the "
            "values at earlier follow-up visits."
        )
        notes.append(Note(text, "model"))
    variables = adjustment_columns(trial, np.ones(trial.size, bool)).variables
    return Weights(
        weights, DropoutModel(variables, int((~observed).sum()), uses_baseline=varies(trial.baseline)), notes
    )


def _in_mixed_levels(trial: Trial, people: Bools, observed: Bools) -> Bools:
    """Less the levels that have only completers or only dropouts, whose chance is 1 or 0 whatever else is known."""
    while True:
        kept = people.copy()
        for factor in trial.factors:
            mixed = (level_counts(factor, kept & observed) > 0) & (level_counts(factor, kept & ~observed) > 0)
            kept &= mixed[factor.codes]
        if (kept == people).all():
            return kept
        people = kept


def _chances(trial: Trial, people: Bools, observed: Bools, label: str) -> Floats:
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    values = adjustment_columns(trial, people).values
    values = values[independent(values)]
    scaled = (values - values.mean(axis=1, keepdims=True)) / values.std(axis=1, keepdims=True)
    design = np.vstack([np.ones(int(people.sum())), scaled]).T
    with warnings.catch_warnings(action="ignore"):  # separation is judged below
        fitted = GLM(observed[people].astype(float), design, family=Binomial()).fit(tol=1e-10)
        chances: Floats = np.asarray(fitted.fittedvalues)
    if not chances.min() > _NO_CHANCE:
        raise NotEstimableError(
            f"Some dropouts in {quoted(label)} resemble no completer, so weighting cannot stand in for them. "
            "Use fewer covariates, or multiple imputation."
        )
    if chances.max() > 1 - _NO_CHANCE and _separated(design, observed[people]):
        raise NotEstimableError(
            f"In {quoted(label)}, the covariates tell some completers from all the dropouts, so the weighting model "
            "has no best fit. Enter a yes/no covariate as a category, use fewer covariates, or use imputation."
        )
    return chances


def _separated(design: Floats, observed: Bools) -> bool:
    """Whether some coefficients put nobody on the wrong side of zero, and somebody on the right side."""
    signed = design * np.where(observed, 1, -1)[:, None]
    found = linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(len(signed)), bounds=(-1, 1))
    return found.fun is not None and found.fun < -1e-6
