"""Cautions about skew and extreme values, from the checks on the model."""

from collections.abc import Sequence

import numpy as np

from prepost_core.analysis.descriptions.diagnostics import EXTREME_LIMIT
from prepost_core.analysis.fitting.method_results import weights_of
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.registry import METHODS
from prepost_core.methods.win import WIN
from prepost_core.model.messages.notes import Cause, Note, Weight
from prepost_core.model.messages.questions import Offer, set_outcome
from prepost_core.model.messages.suspected_codes import outcome_has_suspected_code
from prepost_core.model.messages.words import people, spaced, verb
from prepost_core.model.results.diagnostics import Diagnostics, Normality, SpreadByArm
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.trial import Trial

_SKEWED = 0.1  # of an estimate: it then adds about 1 point to a one-sided error of 2.5%
_HIGHLY_SKEWED = 1.0  # of the values, by the usual rule of thumb
_BEYOND_DOUBT = 0.001  # a p-value so small that no other scale is likely to overturn it


def shape_notes(found: Diagnostics, trial: Trial, outcome: Outcome, headlines: Sequence[Result]) -> list[Note]:
    if trial.two_values:
        return []
    if METHODS[headlines[0].method].of_ranks:  # skew does it no harm, and the model that was checked is not its own
        return _extreme_value_notes(found, f"{ANCOVA1.name}'s", Weight.USUAL)
    return _extreme_value_notes(found, "the model's", Weight.GRAVE) + _skew_notes(found, trial, outcome, headlines)


def _extreme_value_notes(found: Diagnostics, whose: str, weight: Weight) -> list[Note]:
    if isinstance(found.unusual, Unavailable) or not (number := found.unusual.extreme):
        return []
    where = (
        f"more than {EXTREME_LIMIT:g} SDs from {whose} prediction. Check for a typing error, another unit or a code "
        "for missing: PrePost's Data tab shows who."
    )
    text = f"{people(number)} {verb(number, 'lies', 'lie')} {where}"
    return [Note(text, "warning", weight=weight, cause=Cause(f"Some people lie {where}", people(number)))]


def _skew_notes(found: Diagnostics, trial: Trial, outcome: Outcome, headlines: Sequence[Result]) -> list[Note]:
    normality, spread = found.normality, found.spread_by_arm
    if isinstance(normality, Unavailable) or isinstance(spread, Unavailable):
        return []
    is_severe = _is_severe(normality, spread)
    if _shortens_one_side(normality, spread, trial):
        text = "The values are skewed and the arms differ in size or spread, so intervals are too short on one side."
        weight = Weight.USUAL
    elif is_severe:
        text = "The values are highly skewed, so a few people have a large influence on the means."
        weight = Weight.MINOR
    else:
        return []
    if outcome_has_suspected_code(trial.notes):
        text += " The cause may be a value that looks like a code for missing: settle that first."
        return [Note(text, "warning", weight=weight)]
    if is_severe and not _is_beyond_doubt(headlines, outcome):
        text, weight = f"{text} That could change the conclusion.", Weight.GRAVE
    elif weight == Weight.USUAL:
        text += " Treat a borderline result with caution."
    return [_with_remedy(text, weight, trial, outcome, normality)]


def _is_severe(normality: Normality, spread: SpreadByArm) -> bool:
    sizes = [size for size in spread.sizes if size]
    beyond_chance = 3 * np.sqrt(6 / sum(sizes))  # three standard errors of a normal sample's skewness
    return abs(normality.skewness) > max(_HIGHLY_SKEWED, beyond_chance) and min(sizes) < normality.people_needed


def _shortens_one_side(normality: Normality, spread: SpreadByArm, trial: Trial) -> bool:
    """Skewness cancels between arms of one size and spread. Otherwise it makes one end of an interval too short."""
    n, sd = np.array([(size, sd) for size, sd in zip(spread.sizes, spread.sds, strict=True) if size]).T
    present = [arm for arm, size in enumerate(spread.sizes) if size]
    weights = weights_of([each for each in trial.family.possible(present) if each.is_effect], present)
    third, second = weights**3 @ (sd**3 / n**2), weights**2 @ (sd**2 / n)  # moments of each estimate
    of_estimates = np.abs(normality.skewness * third) > _SKEWED * second**1.5
    return bool(abs(normality.skewness) >= 2 * np.sqrt(6 / n.sum()) and of_estimates.any())


def _is_beyond_doubt(headlines: Sequence[Result], outcome: Outcome) -> bool:
    """No other method's result is looked at, so that the caution never points to a smaller p-value."""
    return outcome.margin is None and all(row.p is not None and row.p < _BEYOND_DOUBT for row in headlines)


def _with_remedy(text: str, weight: Weight, trial: Trial, outcome: Outcome, normality: Normality) -> Note:
    has_logarithms = not (trial.followups <= 0).any() and not (trial.baseline <= 0).any()
    suits_ratios = normality.skewness > 0 and has_logarithms and not outcome.chosen_scale.needs_positive
    has_pools = any(each.left.is_pool or each.right.is_pool for each in trial.contrasts)
    suits_ranks = not has_pools and trial.primary_visit is not None
    text = spaced(
        text,
        "An analysis on the ratio scale, which uses logarithms, often suits such values." if suits_ratios else "",
        f"If you prefer a method based on ranks, we advise {WIN.name}." if suits_ranks else "",
    )
    if outcome.margin is not None or outcome.delta:  # either would change its meaning with the scale
        return Note(text, "warning", weight=weight)
    if suits_ratios:
        flags, remedy = (
            "For the ratio scale, add --scale ratio.",
            set_outcome("Use the ratio scale", outcome, scale="ratio"),
        )
    elif suits_ranks:
        flags, remedy = f"Add --primary {WIN.id}.", set_outcome(f"Use {WIN.name}", outcome, method=WIN.id)
    else:
        return Note(text, "warning", weight=weight)
    return Offer(text, "warning", flags, remedy, weight=weight)
