"""Warnings and advice. They rest on the design alone, never on which p-value is smallest."""

import numpy as np

from prepost_core.analysis.fitting.design_columns import has_covariates
from prepost_core.analysis.fitting.regression_sample import arm_sizes, complete_cases
from prepost_core.methods.registry import METHODS
from prepost_core.model.catalogue import MISSING
from prepost_core.model.notes import Note
from prepost_core.model.results import Result
from prepost_core.model.settings import Plan
from prepost_core.model.trial import Trial
from prepost_core.model.words import capitalised, count, listed, people, verb

UNEQUAL_RATIO = 1.2
PEOPLE_PER_COLUMN = 10
SMALL_ARM = 10

PERCENT_WARNING = (
    "Percent change is in other units, and is not recommended: it is skewed, it is not symmetric "
    "(+10% then −10% is not zero) and it loses power. For a percentage, use ANCOVA on the ratio scale."
)


def _unequal(first: int, second: int) -> bool:
    return max(first, second) >= UNEQUAL_RATIO * min(first, second)


def caution(result: Result, plan: Plan) -> str | None:
    """Where the paper shows the estimator to be wrong."""
    if result.unavailable:
        return None
    if result.method == "percent-change":
        return PERCENT_WARNING
    pooled = result.covariance in ("pooled", "compound") and result.variance != "empirical"
    if (result.variance == "ols" or pooled) and _unequal(result.n_control, result.n_treatment):
        return (
            "The arms are unequal in size, so a standard error that assumes the same spread in both (OLS, or "
            "a pooled covariance) can be too small or too large. Prefer “Spread may differ between arms”."
        )
    plain = result.variance not in ("ahc", "bootstrap")
    if result.method == "ancova2" and plain and plan.population == "heterogeneous":
        return (
            "For ANCOVA II, OLS and plain HC standard errors ignore that the mean baseline is itself "
            "estimated, and tend to be too small. Prefer the adjusted HC or the bootstrap."
        )
    return None


def design_notes(trial: Trial, plan: Plan, primary: Result) -> list[Note]:
    notes = [*_missing_notes(trial, plan, primary), *_covariate_notes(trial, plan)]
    sizes = arm_sizes(trial, np.ones_like(trial.treated))
    if plan.primary == "ancova1" and _unequal(*sizes):
        text = (
            f"The arms are unequal in size ({sizes[0]:,} and {sizes[1]:,}). In such a design ANCOVA II can be "
            "a little more precise than ANCOVA I. Keep to the method that your protocol names."
        )
        notes.append(Note(text, "advice"))
    if plan.primary in ("anova-post", "anova-change", "rm"):
        text = (
            f"{METHODS[plan.primary].name} is valid, but ANCOVA and cRM make better use of the baseline "
            "and are usually more precise."
        )
        notes.append(Note(text, "advice"))
    if (smallest := min(primary.n_control, primary.n_treatment)) < SMALL_ARM and not primary.unavailable:
        text = (
            f"The smaller arm has only {people(smallest)} in the analysis. "
            "With so few, intervals are approximate and can be too narrow."
        )
        notes.append(Note(text, "warning"))
    return notes


def _missing_notes(trial: Trial, plan: Plan, primary: Result) -> list[Note]:
    notes = [
        Note(f"{capitalised(people(len(group.rows)))} left out of every analysis: {group.reason}.", "warning")
        for group in trial.left_out
    ]
    everyone = len(trial.treated)
    lost = everyone - primary.n_control - primary.n_treatment
    no_followup, no_baseline = int(np.isnan(trial.followup).sum()), int(np.isnan(trial.baseline).sum())
    no_covariate = int((~has_covariates(trial)).sum())
    gaps = {
        "follow-up value": no_followup,
        "baseline value": no_baseline,
        "value for a covariate": no_covariate,
    }
    if not any(gaps.values()):
        return notes
    causes = listed(f"{number:,} {verb(number, 'has', 'have')} no {what}" for what, number in gaps.items() if number)
    neither = int((np.isnan(trial.followup) & np.isnan(trial.baseline)).sum())
    overlap = f" ({neither:,} {verb(neither, 'has', 'have')} neither baseline nor follow-up)" if neither else ""
    text = f"Of the {people(everyone)} in the two arms, {causes}{overlap}. "
    text += f"The primary analysis leaves out {people(lost)}." if lost else "The primary analysis keeps them all."
    notes.append(Note(text, "warning" if lost else "model"))
    if plan.missing == "complete":
        if not METHODS[plan.primary].repeated and (no_followup or no_baseline):
            text = "cRM uses everyone who has at least one value. Compare it with the primary result."
            notes.append(Note(text, "advice"))
        if "ancova2" in plan.methods and no_followup:
            notes.append(Note("ANCOVA II describes the completers: it is centred on their mean baseline.", "model"))
        return notes
    if no_baseline or no_covariate:
        text = (
            "For the regressions, a missing baseline or numeric covariate was replaced by its mean over both "
            "arms, and a missing factor was given a level of its own."
        )
        notes.append(Note(text, "model"))
    if any(METHODS[method].repeated for method in plan.methods):
        text = f"RM and cRM use the observed values only, without {MISSING[plan.missing].name}."
        notes.append(Note(text, "warning" if METHODS[plan.primary].repeated else "model"))
    return notes


def _covariate_notes(trial: Trial, plan: Plan) -> list[Note]:
    columns = len(trial.covariates) + sum(max(0, len(factor.levels) - 1) for factor in trial.factors)
    if not columns:
        return []
    notes = []
    if unadjusted := [METHODS[m].name for m in METHODS if m in plan.methods and not METHODS[m].takes_covariates]:
        text = f"{listed(unadjusted)} {verb(len(unadjusted), 'is', 'are')} not adjusted for the covariates."
        notes.append(Note(text, "model" if METHODS[plan.primary].takes_covariates else "warning"))
    sizes = arm_sizes(trial, complete_cases(trial, "ancova1"))
    crowded = None
    if sum(sizes) < PEOPLE_PER_COLUMN * (columns + 1):
        crowded = people(sum(sizes))
    elif plan.primary == "ancova2" and min(sizes) < PEOPLE_PER_COLUMN * (columns + 1):
        crowded = f"ANCOVA II with {people(min(sizes))} in the smaller arm"
    if crowded:
        text = (
            f"There are too many covariates for {crowded}: with the baseline they take "
            f"{count(columns + 1, 'term')}, and each should have about {PEOPLE_PER_COLUMN} people. "
            "Keep those that the protocol names, or merge factor levels."
        )
        notes.append(Note(text, "warning"))
    return notes
