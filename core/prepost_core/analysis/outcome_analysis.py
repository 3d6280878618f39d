"""Trial + Plan -> Analysis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.analysis import advice
from prepost_core.analysis.descriptives import baseline_table, describe_arm
from prepost_core.analysis.diagnostics import diagnose, extreme_value_notes
from prepost_core.analysis.fitting.design_columns import has_covariates
from prepost_core.analysis.fitting.fitted_method import FittedMethod
from prepost_core.analysis.fitting.inference import NotEstimableError, as_ratio, attempt, exponential
from prepost_core.analysis.fitting.regression_fits import RegressionMethods
from prepost_core.analysis.fitting.regression_sample import arm_sizes, complete_cases
from prepost_core.analysis.fitting.repeated_fits import fit_repeated
from prepost_core.analysis.margins import acceptable_range, judge_margin
from prepost_core.analysis.standardised_effect import pooled_sd, standardise
from prepost_core.analysis.subgroups import analyse_subgroups
from prepost_core.analysis.tipping_point import find_tipping_point
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import check_plan, fits, resolved
from prepost_core.model.catalogue import DEFAULT, MISSING
from prepost_core.model.errors import SettingsError
from prepost_core.model.notes import Note
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.results import (
    AdjustedMeans,
    Analysis,
    ArmSummary,
    Effect,
    MarginTest,
    Result,
    Sensitivity,
    Standardised,
    Subgroups,
    Unavailable,
)
from prepost_core.model.settings import Outcome, Plan, Shape
from prepost_core.model.trial import Trial


def analyse_trial(trial: Trial, outcome: Outcome, plan: Plan, progress: Progress = no_progress) -> Analysis:
    check_plan(plan)
    outcome.check()
    if outcome.delta and not plan.imputes:
        raise SettingsError("A shift (delta) applies to imputed values. Choose imputation, or remove it.")
    if len(trial.arms) > 2 or trial.shape != Shape() or plan.fill_baseline:
        raise SettingsError("Choose two arms and one follow-up.")
    return _Run(trial, outcome, resolved(plan), progress).analysis()


def with_holm(analyses: Sequence[Analysis]) -> tuple[Analysis, ...]:
    """An outcome without a result still counts as a test, so failing cannot ease the others."""
    from statsmodels.stats.multitest import multipletests

    raw = [analysis.primary.p for analysis in analyses]
    adjusted = multipletests([1.0 if p is None else p for p in raw], method="holm")[1]
    return tuple(
        analysis if p is None else replace(analysis, holm_p=float(holm))
        for analysis, p, holm in zip(analyses, raw, adjusted, strict=True)
    )


class _Run:
    def __init__(self, trial: Trial, outcome: Outcome, plan: Plan, progress: Progress) -> None:
        self._measured, self._outcome, self._plan, self._progress = trial, outcome, plan, progress
        self._logged = outcome.scale == "ratio"
        self._trial = trial
        if self._logged:
            self._trial = replace(trial, baseline=np.log(trial.baseline), followups=np.log(trial.followups))
        self._notes: list[Note] = []
        self._regressions = self._regression_methods(plan, outcome.delta)
        self._fitted: dict[str, FittedMethod] = {}

    def _regression_methods(self, plan: Plan, delta: float = 0.0) -> RegressionMethods:
        return RegressionMethods(self._trial, plan, self._logged, self._notes, self._progress, delta)

    def _fit(self, method: str) -> FittedMethod:
        if method not in self._fitted:
            self._progress(f"Fitting {METHODS[method].name}", len(self._fitted) / (len(self._plan.methods) + 2))
            if METHODS[method].repeated:
                self._fitted[method] = fit_repeated(self._trial, method, self._plan, self._notes)
            else:
                self._fitted[method] = self._regressions.fit(method)
        return self._fitted[method]

    def analysis(self) -> Analysis:
        plan, trial = self._plan, self._measured
        rows = [row for method in METHODS if method in plan.methods for row in self._fit(method).results]
        unscaled = self._fit(plan.primary).results[0]
        results = tuple(self._reported(row, unscaled) for row in rows)
        primary = next(row for row in results if row.method == plan.primary)
        extras = self._sensitivity(), self._margin(unscaled), self._standardised(unscaled), self._subgroups()
        adjusted_means = attempt(self._adjusted_means)
        self._progress("Checking the model", 0.9)
        cautions = [
            Note(row.caution, "warning" if row is primary or row.method == "percent-change" else "model")
            for row in (primary, *results)
            if row.caution
        ]
        diagnostics = diagnose(self._trial, plan.primary, plan.level)
        notes = [
            *trial.notes,
            *cautions,
            *extreme_value_notes(diagnostics),
            *advice.design_notes(trial, plan, primary),
            *self._notes,
        ]
        return Analysis(
            trial,
            self._outcome,
            plan,
            results,
            primary,
            self._arms(primary),
            adjusted_means,
            diagnostics,
            baseline_table(trial, (~trial.treated, trial.treated)),
            _distinct(notes),
            pooled_sd(self._trial),
            *extras,
        )

    def _reported(self, row: Result, primary: Result | None = None) -> Result:
        """With its caution and efficiency, in the units that the user asked for."""
        percent = row.method == "percent-change"
        if primary and primary.se and row.se and percent == (primary.method == "percent-change"):
            row = replace(row, efficiency=(primary.se / row.se) ** 2)
        if self._logged and not percent and isinstance(row.effect, Effect):
            try:
                ends = row.percentile_interval
                percentiles = (exponential(ends[0]), exponential(ends[1])) if ends else None
                row = replace(row, effect=as_ratio(row.effect), percentile_interval=percentiles)
            except NotEstimableError as reason:
                row = replace(row, effect=Unavailable(str(reason)), percentile_interval=None, efficiency=None)
        return replace(row, caution=advice.caution(row, self._plan))

    def _arms(self, primary: Result) -> tuple[ArmSummary, ArmSummary]:
        trial, plan, method = self._measured, self._plan, METHODS[self._plan.primary]
        lacking = 0, 0
        if method.takes_covariates and (method.repeated or plan.missing == "complete"):
            with_values = complete_cases(replace(trial, covariates=(), factors=()), method.id)
            lacking = arm_sizes(trial, with_values & ~has_covariates(trial))
        return (
            describe_arm(trial, 0, primary.n_control, lacking[0], plan.level, self._logged),
            describe_arm(trial, 1, primary.n_treatment, lacking[1], plan.level, self._logged),
        )

    def _adjusted_means(self) -> AdjustedMeans:
        method = self._plan.primary if METHODS[self._plan.primary].takes_covariates else "ancova1"
        means = self._fit(method).means
        if isinstance(means, Unavailable):
            raise NotEstimableError(means.reason)
        return AdjustedMeans(method, (as_ratio(means[0]), as_ratio(means[1])) if self._logged else means)

    def _in_outcome_units(self, primary: Result) -> Effect | Unavailable:
        if primary.method == "percent-change":
            return Unavailable("Percent change is in other units. Make another method the primary.")
        return primary.effect

    def _margin(self, primary: Result) -> MarginTest | Unavailable | None:
        if (acceptable := acceptable_range(self._outcome)) is None:
            return None
        effect = self._in_outcome_units(primary)
        return effect if isinstance(effect, Unavailable) else judge_margin(effect, *acceptable, self._logged)

    def _standardised(self, primary: Result) -> Standardised | Unavailable | None:
        if not self._plan.standardised:
            return None
        effect = self._in_outcome_units(primary)
        return effect if isinstance(effect, Unavailable) else attempt(standardise, effect, self._trial)

    def _subgroups(self) -> Subgroups | None:
        if self._trial.subgroup is None:
            return None
        found = analyse_subgroups(self._trial, self._trial.subgroup, self._plan)
        return replace(found, by_level={level: self._reported(row) for level, row in found.by_level.items()})

    def _sensitivity(self) -> Sensitivity | None:
        plan, trial = self._plan, self._measured
        missing = np.isnan(trial.followup)
        if not missing.any() or not (plan.sensitivity or plan.missing != "complete"):
            return None
        comparable = not METHODS[plan.primary].repeated and plan.primary != "percent-change"
        method = plan.primary if comparable else "ancova1"
        estimator = fits(METHODS[method], plan)[0].variance
        by_approach, fitters = {}, {}
        for approach in MISSING:
            undefined = (estimator == "bootstrap" and approach != "complete") or (estimator, approach) == (
                "ols",
                "weight",
            )
            variance = DEFAULT if undefined else estimator
            variant = replace(plan, methods=(method,), missing=approach, variance=(variance,))
            fitters[approach] = self._regression_methods(variant), variant
            by_approach[approach] = self._reported(fitters[approach][0].fit(method).results[0])
        methods, variant = fitters["as-control" if plan.missing == "as-control" else "impute"]
        acceptable = acceptable_range(self._outcome)
        tipping = attempt(find_tipping_point, methods, method, variant, acceptable, self._logged, self._progress)
        groups = [arm & part for arm in (~trial.treated, trial.treated) for part in (~missing, missing)]
        crm = self._reported(self._fit("crm").results[0])
        return Sensitivity(method, by_approach, crm, tipping, baseline_table(trial, groups))


def _distinct(notes: list[Note]) -> tuple[Note, ...]:
    first: dict[str, Note] = {}
    for note in notes:
        first.setdefault(note.text, note)
    return tuple(first.values())
