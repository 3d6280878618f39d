"""RM and cRM for one trial."""

from dataclasses import dataclass, replace

import numpy as np

from prepost_core.analysis.fitting.coefficients import BOTH_ARMS
from prepost_core.analysis.fitting.design_columns import Columns, adjustment_columns, without_repeats
from prepost_core.analysis.fitting.fitted_method import FittedMethod, failed
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effect
from prepost_core.analysis.fitting.regression_sample import arm_sizes, complete_cases, varies
from prepost_core.engines.covariance_structures import covariance_basis
from prepost_core.engines.least_squares import independent
from prepost_core.engines.reml import RemlFit, fit_reml
from prepost_core.engines.reml_inference import reml_inference
from prepost_core.engines.visit_data import VisitData
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Fit, fits
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.notes import Note
from prepost_core.model.results import Coefficient, Effect, Result, Spread, Unavailable
from prepost_core.model.settings import Plan
from prepost_core.model.trial import Trial
from prepost_core.model.words import people as people_count
from prepost_core.model.words import quoted

_BOTH_VISITS, _BASELINE, _FOLLOWUP = (0, 1), (0,), (1,)
_ONE, _ARM = 0, 1  # the first two features; covariates follow
_PER_ARM = ("by-arm", "shared-baseline")


@dataclass(frozen=True)
class MeanModel:
    names: list[str]
    features: Floats
    loading: Floats
    effect: int  # the index of the treatment effect

    def data(self, outcomes: Floats, treated: Bools) -> VisitData:
        return VisitData(self.features, outcomes, treated, self.loading)


def mean_model(method: str, treated: Bools, covariates: Columns | None = None, seen: Bools | None = None) -> MeanModel:
    """Each covariate has its own effect at each visit at which `seen` lets one be estimated."""
    terms: list[tuple[str, int, tuple[int, ...]]] = [("Intercept", _ONE, _BOTH_VISITS)]
    if method == "rm":
        terms.append(("Treatment", _ARM, _BOTH_VISITS))
    terms += [("Follow-up", _ONE, _FOLLOWUP), ("Treatment × follow-up", _ARM, _FOLLOWUP)]
    effect = len(terms) - 1
    features = np.vstack([np.ones(len(treated)), treated])
    if covariates and covariates.terms and seen is not None:
        at_baseline = independent(covariates.values[:, seen[0]])
        at_followup = independent(covariates.values[:, seen[1]])
        for index, term in enumerate(covariates.terms):
            if at_baseline[index]:
                terms.append((f"{term.name}, at baseline", 2 + index, _BASELINE))
            if at_followup[index]:
                terms.append((f"{term.name}, at follow-up", 2 + index, _FOLLOWUP))
        # A level with no follow-up value has no follow-up mean to average over.
        averaged = covariates.values if at_followup.all() else covariates.values[:, seen[1]]
        features = np.vstack([features, covariates.values - averaged.mean(axis=1, keepdims=True)])
    loading = np.zeros((2, len(terms), len(features)))
    for index, (_, feature, visits) in enumerate(terms):
        loading[visits, index, feature] = 1
    return MeanModel([name for name, _, _ in terms], features, loading, effect)


def fit_repeated(trial: Trial, method: str, plan: Plan, notes: list[Note]) -> FittedMethod:
    people = complete_cases(trial, method)
    sizes, listed = arm_sizes(trial, people), fits(METHODS[method], plan)
    model = attempt(_Model, trial, method, people, plan.level, notes)
    if isinstance(model, Unavailable):
        return failed(listed, sizes, model)
    results = [Result(f.method, f.variance, f.covariance, *sizes, attempt(model.effect, f)) for f in listed]
    if isinstance(results[0].effect, Unavailable):
        return FittedMethod(results, results[0].effect)
    results[0] = replace(results[0], coefficients=model.coefficients(listed[0]), spreads=model.spreads(listed[0]))
    return FittedMethod(results, attempt(model.followup_means, listed[0]))


class _Model:
    def __init__(self, trial: Trial, method: str, people: Bools, level: float, notes: list[Note]) -> None:
        self._labels, self._level = trial.arms, level
        self._treated = trial.treated[people]
        self._outcomes = np.vstack([trial.baseline[people], trial.followup[people]])
        self._seen = ~np.isnan(self._outcomes)
        self._require_values(method)
        covariates = self._covariates(trial, people, notes) if method == "crm" else None
        self._mean = mean_model(method, self._treated, covariates, self._seen)
        self._data = self._mean.data(self._outcomes[None], self._treated)
        self._fits: dict[str, RemlFit] = {}

    def _require_values(self, method: str) -> None:
        for label, arm in zip(self._labels, (~self._treated, self._treated), strict=True):
            if not self._seen[1, arm].any() or (method == "rm" and not self._seen[0, arm].any()):
                raise NotEstimableError(f"Nobody in {quoted(label)} has the values that this method needs.")
        if not self._seen.all(axis=0).any():
            raise NotEstimableError("Nobody has both values, so their correlation is unknown.")
        for values, seen, name in zip(self._outcomes, self._seen, ("baseline", "follow-up"), strict=True):
            if not any(varies(values[seen & arm]) for arm in (~self._treated, self._treated)):
                raise NotEstimableError(f"The {name} is constant within the arms, so it has no variance to model.")

    def _covariates(self, trial: Trial, people: Bools, notes: list[Note]) -> Columns:
        columns = without_repeats(adjustment_columns(trial, people, baseline=False), self._treated, notes)
        followed = self._seen[1]
        with_arm = np.vstack([columns.values, self._treated])[:, followed]
        if not independent(with_arm)[-1]:
            raise NotEstimableError(
                "Among people with a follow-up value, the covariates tell the arms apart completely. "
                "Use fewer covariates."
            )
        return columns

    def _fit(self, structure: str) -> RemlFit:
        if structure not in self._fits:
            self._fits[structure] = fit_reml(self._data, covariance_basis(structure, 2))
        if not self._fits[structure].converged[0]:
            raise NotEstimableError(self._why_not(structure))
        return self._fits[structure]

    def _why_not(self, structure: str) -> str:
        both = self._seen.all(axis=0)
        advice = " Try a pooled covariance, or ANCOVA." if structure in _PER_ARM else " Try ANCOVA or ANOVA."
        for label, arm in zip(self._labels, (~self._treated, self._treated), strict=True):
            pairs = self._outcomes[:, both & arm]
            if pairs.shape[1] < 3:
                size = people_count(pairs.shape[1])
                return f"{quoted(label)} has {size} with both values: too few to estimate a covariance.{advice}"
            if not independent(pairs).all():
                return f"In {quoted(label)}, baseline and follow-up are constant or perfectly correlated.{advice}"
        return f"The model did not converge: these data cannot settle its variances.{advice}"

    def _effects(self, fit: Fit, contrasts: Floats) -> list[Effect | Unavailable]:
        reml = self._fit(fit.covariance or "")
        estimates, variances, df = reml_inference(reml, contrasts, fit.variance)
        return [attempt(t_effect, *row, self._level) for row in zip(estimates[0], variances[0], df[0], strict=True)]

    def effect(self, fit: Fit) -> Effect | Unavailable:
        if fit.variance == "empirical" and min(self._seen[1, arm].sum() for arm in (~self._treated, self._treated)) < 2:
            raise NotEstimableError(
                "An arm has only one follow-up value, so an empirical standard error would be too small."
            )
        return self._effects(fit, np.eye(len(self._mean.names))[[self._mean.effect]])[0]

    def coefficients(self, fit: Fit) -> tuple[Coefficient, ...]:
        effects = self._effects(fit, np.eye(len(self._mean.names)))
        rows = zip(self._mean.names, self._fit(fit.covariance or "").coefficients[0], effects, strict=True)
        return tuple(
            Coefficient(name, float(estimate), effect if isinstance(effect, Effect) else None)
            for name, estimate, effect in rows
        )

    def spreads(self, fit: Fit) -> tuple[Spread, ...]:
        labels = self._labels if fit.covariance in _PER_ARM else (BOTH_ARMS,)
        matrices = self._fit(fit.covariance or "").covariances[0]
        return tuple(
            Spread(label, float(matrix[1, 1]), float(matrix[0, 0]), float(matrix[0, 1]))
            for label, matrix in zip(labels, matrices, strict=False)
        )

    def followup_means(self, fit: Fit) -> tuple[Effect, Effect]:
        at_followup = self._mean.loading[1].T
        control, treatment = self._effects(fit, np.array([at_followup[_ONE], at_followup[_ONE] + at_followup[_ARM]]))
        if isinstance(control, Unavailable) or isinstance(treatment, Unavailable):
            raise NotEstimableError("One arm's values do not vary.")
        return control, treatment
