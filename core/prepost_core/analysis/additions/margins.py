"""Non-inferiority and equivalence. Effects and limits here are on the scale of the analysis."""

import math

import numpy as np

from prepost_core.analysis.fitting.cautions import RARE_VALUE, has_rare_value
from prepost_core.analysis.fitting.inference import distribution, upper_tail, with_standard_error
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import FROM_CONTROL, MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import Trial


def acceptable_range(outcome: Outcome) -> tuple[float, float] | None:
    """The effects that the margin accepts, or None if there is no margin."""
    if outcome.margin is None:
        return None
    size = abs(outcome.margin_measure.link.position(outcome.margin))
    if outcome.hypothesis == "equivalence":
        return -size, size
    return (-math.inf, size) if outcome.better_effect == "lower" else (-size, math.inf)


def judge_margin(
    result: Result, acceptable: tuple[float, float], outcome: Outcome, trial: Trial, level: float
) -> MarginTest:
    effect, (low, high) = with_standard_error(result.headline), acceptable
    t = min(effect.estimate - low, high - effect.estimate) / effect.se
    p = plain = float(upper_tail(t, effect.df))
    if adjusted := result.adjusted:  # half the two-sided p, so that it agrees with the simultaneous interval
        largest = distribution(adjusted.adjustment, adjusted.family, np.array(adjusted.covariance))
        half = float(largest.p(np.array(t), np.array(effect.df))) / 2
        p = half if t > 0 else plain
    caveat = RARE_VALUE if has_rare_value(result, trial) else None
    if result.record.missing in FROM_CONTROL:
        caveat = (
            f"{capitalised(MISSING[result.record.missing].name)} pulls the arms together, so it cannot support "
            f"{outcome.hypothesis}. Judge the margin with imputation from each person's own arm, and a tipping point."
        )
    elif min(-low, high) > _spread(trial):
        caveat = "The margin is wider than the whole range of the outcome's values. Check that it is in their units."
    return MarginTest(
        bounds=tuple(result.measure.link.value(end) for end in acceptable if math.isfinite(end)),
        shown=low < effect.ci_low and effect.ci_high < high,
        beyond=effect.ci_high < low or high < effect.ci_low,
        p=p,
        plain_p=plain,
        alpha=round((1 - level) / 2, 12),
        caveat=caveat,
    )


def _spread(trial: Trial) -> float:
    """The baseline counts only if it may be the same measure."""
    low, high = np.nanmin(trial.followups), np.nanmax(trial.followups)
    overlaps = ((low <= trial.baseline) & (trial.baseline <= high)).any()
    values = np.append(trial.followups, trial.baseline) if overlaps and not trial.two_values else trial.followups
    return float(np.nanmax(values) - np.nanmin(values))
