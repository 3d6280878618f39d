"""The effect in standard deviations of the follow-up values."""

import numpy as np

from prepost_core.analysis.additions.margins import require_a_gap
from prepost_core.analysis.fitting.design_columns import varies
from prepost_core.analysis.fitting.inference import NotEstimableError, required, with_standard_error
from prepost_core.analysis.fitting.method_results import INDEPENDENT
from prepost_core.model.arrays import Floats
from prepost_core.model.results.additions import Standardised
from prepost_core.model.results.result import Result
from prepost_core.model.trial import Trial


def _followed(trial: Trial) -> list[Floats]:
    return [values for arm in trial.in_arm if len(values := trial.followup[~np.isnan(trial.followup) & arm])]


def pooled_sd(trial: Trial) -> float | None:
    """Of the follow-up values, within the arms."""
    arms = _followed(trial)
    if not any(map(varies, arms)):
        return None
    return float(np.sqrt(sum(len(values) * values.var() for values in arms) / sum(len(values) - 1 for values in arms)))


def standardise(result: Result, trial: Trial) -> Standardised:
    """Fieller's interval allows for the SD's own error, and excludes zero just when the headline's does."""
    if trial.event:
        raise NotEstimableError(
            "A yes/no outcome has no effect in SDs. Its risk difference and risk ratio need no unit."
        )
    require_a_gap(result, trial, "An effect in SDs")
    required(result.effect)
    if trial.clusters:
        raise NotEstimableError(f"Its interval {INDEPENDENT}")
    effect = with_standard_error(result.headline)
    sd, df = pooled_sd(trial), sum(len(values) - 1 for values in _followed(trial))
    t = (effect.ci_high - effect.estimate) / effect.se
    if sd is None or t**2 >= 2 * df:
        raise NotEstimableError("There are too few people to estimate a standard deviation.")
    estimate, se = effect.estimate / sd, effect.se / sd
    shrink = 1 - t**2 / (2 * df)
    reach = t * (shrink * se**2 + estimate**2 / (2 * df)) ** 0.5
    return Standardised(estimate, (estimate - reach) / shrink, (estimate + reach) / shrink, sd)
