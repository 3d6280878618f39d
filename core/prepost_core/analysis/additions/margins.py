"""Non-inferiority and equivalence. Effects and limits here are on the scale of the analysis."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from prepost_core.analysis.fitting.cautions import FEW_EVENTS, RARE_VALUE, has_rare_value, unequal
from prepost_core.analysis.fitting.inference import (
    NotEstimableError,
    distribution,
    required,
    upper_tail,
    with_standard_error,
)
from prepost_core.analysis.fitting.yes_no.proportions import two_proportions
from prepost_core.analysis.fitting.yes_no.score_cautions import FEW_AT_MARGIN, is_sparse
from prepost_core.engines.yes_no.score import TwoProportions
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import approaches_for
from prepost_core.model.contrasts import BONFERRONI
from prepost_core.model.measures.risks import RISK_DIFFERENCE
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import ContrastFindings, MarginTest
from prepost_core.model.results.details import Events
from prepost_core.model.results.result import Result, WaldEffect
from prepost_core.model.settings.catalogue import FILLING_ONCE, FROM_CONTROL, MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import Trial

_UNEQUAL = (
    "With unequal numbers of {} in the arms, logistic regression passes a margin a little too often. Treat a "
    "borderline verdict with caution."
)
_LOPSIDED = 1.5  # the larger side's people over the smaller's. One side errs in 3.2% of trials here, and 3.7% at 2


def acceptable_range(outcome: Outcome) -> tuple[float, float] | None:
    """The effects that the margin accepts, or None if there is no margin."""
    if outcome.margin is None:
        return None
    size = abs(outcome.margin_measure.link.position(outcome.margin))
    if outcome.hypothesis == "equivalence":
        return -size, size
    return (-math.inf, size) if outcome.better_effect == "lower" else (-size, math.inf)


def require_a_gap(result: Result, trial: Trial, what: str) -> None:
    """Raises NotEstimableError unless the result is in the measure of the outcome's scale."""
    method = METHODS[result.method]
    if method.of_ranks:
        raise NotEstimableError(
            f"{what} is defined for a {trial.scale.measure.kind('follow-up')}, and {method.name} compares ranks. "
            f"Make a method of means the primary, such as {ANCOVA1.name}."
        )
    if result.measure != trial.scale.measure:
        raise NotEstimableError(f"{method.name} is in other units. Make another method the primary.")


def judge_margin(
    result: Result, acceptable: tuple[float, float], outcome: Outcome, trial: Trial, level: float
) -> MarginTest:
    require_a_gap(result, trial, "A margin")
    effect, (low, high) = required(result.headline), acceptable
    if effect.interval is None:
        raise NotEstimableError("It needs an interval, which this method does not give.")
    ci_low, ci_high = effect.interval
    plain = _plain_p(result, low, high)
    return MarginTest(
        bounds=tuple(result.measure.link.value(end) for end in acceptable if math.isfinite(end)),
        shown=low < ci_low and ci_high < high,
        beyond=ci_high < low or high < ci_low,
        p=_adjusted_p(result, low, high, plain),
        plain_p=plain,
        alpha=round((1 - level) / 2, 12),
        caveat=_caveat(result, min(-low, high), outcome, trial),
    )


def margin_notes(treatments: Sequence[ContrastFindings]) -> list[Note]:
    notes = []
    for each in treatments:
        if not isinstance(each.margin, MarginTest):
            continue
        row = each.primary
        if each.margin.caveat:
            notes.append(Note(each.margin.caveat, "warning"))
        elif row.measure == RISK_DIFFERENCE and (text := _passes_too_often(row)):
            notes.append(Note(text, "warning"))
    return notes


def _passes_too_often(row: Result) -> str | None:
    if table := _score_table(row):
        return FEW_AT_MARGIN if is_sparse(table) else None
    if row.record.clusters:
        return _UNEQUAL.format("clusters") if unequal(row.record.clusters) else None
    smaller, larger = sorted((row.n_control, row.n_treatment))
    return _UNEQUAL.format("people") if larger >= _LOPSIDED * smaller else None


def _score_table(result: Result) -> TwoProportions | None:
    """The counts behind a result whose interval is a score interval."""
    if result.se is None and isinstance(result.details, Events):
        return two_proportions(result.details, result.contrast, result.record)
    return None


def _clearance(effect: WaldEffect, low: float, high: float) -> float:
    """Of the nearer limit, in standard errors."""
    return min(effect.estimate - low, high - effect.estimate) / effect.se


def _plain_p(result: Result, low: float, high: float) -> float:
    """By the test that the interval inverts, so that the two agree."""
    if table := _score_table(result):
        above = table.z_of_difference(low) if math.isfinite(low) else math.inf
        below = -table.z_of_difference(high) if math.isfinite(high) else math.inf
        return float(special.ndtr(-min(above, below)))
    effect = with_standard_error(result.effect)
    return float(upper_tail(_clearance(effect, low, high), effect.df))


def _adjusted_p(result: Result, low: float, high: float, plain: float) -> float:
    """It agrees with the simultaneous interval."""
    if (adjusted := result.adjusted) is None:
        return plain
    if adjusted.adjustment == BONFERRONI:
        return min(plain * adjusted.comparisons, 1.0)
    effect = with_standard_error(result.effect)
    if (t := _clearance(effect, low, high)) <= 0:
        return plain
    largest = distribution(adjusted.adjustment, adjusted.family, np.array(adjusted.covariance))
    return float(largest.p(np.array(t), np.array(effect.df))) / 2


def _caveat(result: Result, size: float, outcome: Outcome, trial: Trial) -> str | None:
    missing = result.record.missing
    approach = capitalised(MISSING[missing].name)
    if missing in FROM_CONTROL:
        return (
            f"{approach} pulls the arms together, so it cannot support {outcome.hypothesis}. Judge the margin with "
            f"imputation from each person's own arm{'' if trial.event else ', and a tipping point'}."
        )
    if missing in FILLING_ONCE:
        can_impute = "impute" in approaches_for(trial.outline) and not trial.clusters
        return (
            f"{approach} can pull the arms together, and counts guesses as observed, so it cannot support "
            f"{outcome.hypothesis}. Judge the margin with {'multiple imputation' if can_impute else 'complete cases'}."
        )
    if trial.event:
        return FEW_EVENTS if result.caution == FEW_EVENTS else None
    if size > _spread(trial):
        return "The margin is wider than the whole range of the outcome's values. Check that it is in their units."
    if trial.pairing and trial.two_values:
        return "The outcome has only two values, so the interval is too rough to support a verdict on the margin."
    return RARE_VALUE if has_rare_value(result, trial) else None


def _spread(trial: Trial) -> float:
    """The baseline counts only if it may be the same measure."""
    low, high = np.nanmin(trial.followups), np.nanmax(trial.followups)
    overlaps = ((low <= trial.baseline) & (trial.baseline <= high)).any()
    values = np.append(trial.followups, trial.baseline) if overlaps and not trial.two_values else trial.followups
    return float(np.nanmax(values) - np.nanmin(values))
