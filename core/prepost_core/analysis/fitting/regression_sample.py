"""Who is in a regression method, with which columns and which response."""

from dataclasses import dataclass

import numpy as np

from prepost_core.analysis.fitting.design_columns import (
    Columns,
    adjustment_columns,
    has_covariates,
    level_counts,
    without_repeats,
)
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.engines.least_squares import independent
from prepost_core.engines.regression import Arm, Population, Regression
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.notes import Note
from prepost_core.model.trial import Trial
from prepost_core.model.words import people as people_count
from prepost_core.model.words import quoted, verb

# Variation below this share of the values' size is rounding error.
ROUNDING = 1e-12


def response(method: str, baseline: Floats, followup: Floats, logged: bool = False) -> Floats:
    if method == "anova-change":
        return followup - baseline
    if method == "percent-change":
        return 100 * (np.expm1(followup - baseline) if logged else (followup - baseline) / baseline)
    return followup


def varies(values: Floats) -> bool:
    return len(values) > 1 and bool(np.ptp(values) > ROUNDING * np.abs(values).max())


def complete_cases(trial: Trial, method: str) -> Bools:
    """The people who have what the method needs."""
    has_baseline, has_followup = ~np.isnan(trial.baseline), ~np.isnan(trial.followup)
    declared = METHODS[method]
    if method == "anova-post":
        return has_followup
    people = has_baseline | has_followup if declared.repeated else has_baseline & has_followup
    return people & has_covariates(trial) if declared.takes_covariates else people


def arm_sizes(trial: Trial, people: Bools) -> tuple[int, int]:
    treated = int((people & trial.treated).sum())
    return int(people.sum()) - treated, treated


@dataclass(frozen=True)
class Sample:
    """The columns are centred on `origin`, which keeps rounding error small."""

    trial: Trial
    method: str
    people: Bools
    columns: Columns
    origin: Floats
    logged: bool = False
    weights: Floats | None = None
    population: Population | None = None

    @property
    def in_arms(self) -> tuple[Bools, Bools]:
        treated = self.trial.treated[self.people]
        return ~treated, treated

    def fit(self, followups: Floats | None = None) -> Regression:
        """`followups` is (..., everyone in the trial), by default the observed values."""
        followup = (self.trial.followup if followups is None else followups)[..., self.people]
        baseline = self.trial.baseline[self.people]
        values = response(self.method, baseline, followup, self.logged)
        control, treatment = (
            Arm(
                self.columns.values[:, arm],
                values[..., arm],
                None if self.weights is None else self.weights[arm],
            )
            for arm in self.in_arms
        )
        model = Regression((control, treatment), self.method == "ancova2", self.population)
        size = 100.0 if self.method == "percent-change" else np.abs(followup).max()
        # Nearly collinear columns magnify rounding error, hence the second bound.
        noise = max(ROUNDING * max(size, np.abs(values).max()), 1e-8 * np.ptp(values))
        if not (np.sqrt(model.residual_variance) > noise).all():
            raise NotEstimableError(_EXACT_FIT.get(self.method, _PERFECT_CORRELATION))
        return model


_PERFECT_CORRELATION = (
    "The follow-up values are constant or perfectly correlated with baseline, which leaves no variation "
    "to give a standard error. Check that the two columns are the right ones."
)
_EXACT_FIT = {
    "anova-post": "Everyone in an arm has the same follow-up value, so there is no standard error.",
    "anova-change": "Everyone in an arm changed by the same amount, so there is no standard error.",
    "percent-change": "Everyone in an arm changed by the same percentage, so there is no standard error.",
}


def select_sample(
    trial: Trial,
    method: str,
    people: Bools,
    notes: list[Note],
    logged: bool = False,
    weights: Floats | None = None,
) -> Sample:
    """Raises NotEstimableError with the reason if the method cannot be fitted to these people."""
    for label, size in zip(trial.arms, arm_sizes(trial, people), strict=True):
        if not size:
            raise NotEstimableError(f"Nobody in {quoted(label)} has all the values that this method needs.")
    if method == "percent-change" and not logged and (low := int((trial.baseline[people] <= 0).sum())):
        raise NotEstimableError(
            f"Percent change needs every baseline to be above zero, and {people_count(low)} "
            f"{verb(low, 'has', 'have')} a baseline of zero or less."
        )
    columns = Columns(np.empty((0, int(people.sum()))))
    if METHODS[method].takes_covariates:
        columns = _ancova_columns(trial, method, people, notes)
    if people.sum() <= 2 + len(columns.terms) * (2 if method == "ancova2" else 1):
        raise NotEstimableError(
            f"{people_count(int(people.sum()))} are too few for this model. Choose a simpler method."
        )
    origin = columns.values.mean(axis=1)
    population = None
    if weights is not None and columns.terms:
        population = _everyone(trial, people, columns, origin, method)
    centred = Columns(columns.values - origin[:, None], columns.terms)
    return Sample(
        trial,
        method,
        people,
        centred,
        origin,
        logged,
        None if weights is None else weights[people],
        population,
    )


def _everyone(trial: Trial, people: Bools, columns: Columns, origin: Floats, method: str) -> Population | None:
    """Weighted completers stand for everyone randomized, so that is whom they are adjusted to."""
    everyone = adjustment_columns(trial, np.ones_like(people), reference_from=people)
    if independent(everyone.values).sum() > len(columns.terms):
        if method == "ancova2":
            raise NotEstimableError(
                "A factor level or covariate occurs only among dropouts, so no completer can stand for "
                "them. Merge that level with another, or use ANCOVA I."
            )
        return None
    values = everyone.only(term in columns.terms for term in everyone.terms).values
    return Population(values.mean(axis=1) - origin, np.atleast_2d(np.cov(values)), len(people))


def _ancova_columns(trial: Trial, method: str, people: Bools, notes: list[Note]) -> Columns:
    arms = people & ~trial.treated, people & trial.treated
    if not any(varies(trial.baseline[arm]) for arm in arms):
        raise NotEstimableError(
            "The baseline is constant within the arms, so there is nothing to adjust for. "
            "Check the baseline column, or use ANOVA on follow-up."
        )
    columns = without_repeats(adjustment_columns(trial, people), trial.treated[people], notes)
    if method == "ancova2":
        for label, arm in zip(trial.arms, arms, strict=True):
            _require_own_slopes(trial, columns, people, arm, label)
    return columns


def _require_own_slopes(trial: Trial, columns: Columns, people: Bools, arm: Bools, label: str) -> None:
    adjusted = {term.variable for term in columns.terms}
    for factor in trial.factors:
        absent = np.flatnonzero((level_counts(factor, arm) == 0) & (level_counts(factor, people) > 0))
        if factor.name in adjusted and len(absent):
            raise NotEstimableError(
                f"Level {quoted(factor.levels[absent[0]])} of {quoted(factor.name)} occurs in one arm only: "
                f"nobody analysed in arm {quoted(label)} has it. Merge it with another level, or use ANCOVA I."
            )
    if arm.sum() <= len(columns.terms):
        raise NotEstimableError(
            f"{quoted(label)} has {people_count(int(arm.sum()))} with the values: too few for slopes of its own."
        )
    for term, kept in zip(columns.terms, independent(columns.values[:, arm[people]]), strict=True):
        if not kept:
            raise NotEstimableError(
                f"In {quoted(label)}, {quoted(term.name)} is constant or repeats other columns, "
                "so that arm cannot have its own slope. Use ANCOVA I."
            )
