"""Inverse-probability weights for completers."""

import warnings

import numpy as np

from prepost_core.analysis.fitting.dropout_model import predictors
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.engines.least_squares import independent
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.notes import Note
from prepost_core.model.trial import Trial
from prepost_core.model.words import quoted

EXTREME_WEIGHT = 10.0
_NO_CHANCE = 1e-6


def completer_weights(trial: Trial, notes: list[Note]) -> Floats:
    """One over each completer's chance of having a follow-up value; zero for dropouts."""
    observed = ~np.isnan(trial.followup)
    weights = observed.astype(float)
    for arm, label in zip((~trial.treated, trial.treated), trial.arms, strict=True):
        if observed[arm].all():
            continue
        chances = _chances(trial, arm, observed, label, notes)
        weights[arm & observed] = 1 / chances[observed[arm]]
        if (largest := weights[arm].max()) > EXTREME_WEIGHT:
            text = (
                f"Some weights are extreme: one completer in {quoted(label)} stands for {largest:.0f} people, "
                "so the weighted result is unstable. Prefer multiple imputation."
            )
            notes.append(Note(text, "warning"))
    return weights


def _chances(trial: Trial, arm: Bools, observed: Bools, label: str, notes: list[Note]) -> Floats:
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    required = {"completer": arm & observed, "dropout": arm & ~observed}
    values = predictors(trial, arm, required, f"weighting model of arm {quoted(label)}", notes).values
    values = values[independent(values)]
    scaled = (values - values.mean(axis=1, keepdims=True)) / values.std(axis=1, keepdims=True)
    design = np.vstack([np.ones(int(arm.sum())), scaled]).T
    with warnings.catch_warnings(action="ignore"):  # separation is judged below
        fitted = GLM(observed[arm].astype(float), design, family=Binomial()).fit(tol=1e-10)
        chances: Floats = np.asarray(fitted.fittedvalues)
    if not chances.min() > _NO_CHANCE:
        raise NotEstimableError(
            f"Some dropouts in {quoted(label)} resemble no completer, so weighting cannot stand in for them. "
            "Use fewer covariates, or multiple imputation."
        )
    return chances
