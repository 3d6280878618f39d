"""The effect in standard deviations of the follow-up values."""

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.analysis.fitting.regression_sample import varies
from prepost_core.model.results import Effect, Standardised
from prepost_core.model.trial import Trial


def pooled_sd(trial: Trial) -> float | None:
    """Of the follow-up values, within the arms."""
    arms = [trial.followup[~np.isnan(trial.followup) & arm] for arm in (~trial.treated, trial.treated)]
    if not any(map(varies, arms)):
        return None
    return float(np.sqrt(sum(len(values) * values.var() for values in arms) / (len(arms[0]) + len(arms[1]) - 2)))


def standardise(effect: Effect, trial: Trial) -> Standardised:
    """Fieller's interval allows for the SD's own error, and excludes zero just when the effect's does."""
    sd, df = pooled_sd(trial), int(np.count_nonzero(~np.isnan(trial.followup))) - 2
    t = (effect.ci_high - effect.estimate) / effect.se
    if sd is None or t**2 >= 2 * df:
        raise NotEstimableError("There are too few people to estimate a standard deviation.")
    estimate, se = effect.estimate / sd, effect.se / sd
    shrink = 1 - t**2 / (2 * df)
    reach = t * (shrink * se**2 + estimate**2 / (2 * df)) ** 0.5
    return Standardised(estimate, (estimate - reach) / shrink, (estimate + reach) / shrink, sd)
