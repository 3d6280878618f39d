"""One regression at one visit -> its rows and overall tests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, critical_t, t_effects
from prepost_core.analysis.fitting.method_results import (
    INDEPENDENT,
    NOT_FOR_CLUSTERS,
    MethodResults,
    failed,
    family_rows,
    joined,
    of_contrasts,
    weights_of,
)
from prepost_core.analysis.fitting.regression.coefficients import Details, Draws
from prepost_core.analysis.fitting.regression.estimators import Estimator, RandomIntercept, estimator_for
from prepost_core.analysis.fitting.regression.resampling import Resampled
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.engines import sandwich
from prepost_core.engines.imputation import pool, pooled_covariance
from prepost_core.engines.ranks.quantiles import quantiles
from prepost_core.engines.regression import Regression
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.contrasts import Contrast, single_arms
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import people, verb
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Overall, Pooling, Unavailable, WaldEffect
from prepost_core.model.settings.catalogue import IMPUTING, VARIANCES

_NO_CLUSTER_VARIANCE = (
    "The variance between clusters was estimated as zero, so the mixed model is ANCOVA I with no allowance for "
    "clusters, and its interval may be too narrow. Prefer ANCOVA I with CR2."
)


@dataclass(frozen=True)
class _Terms:
    contrasts: Sequence[Contrast]
    weights: Floats  # (contrast, arm)
    df: Floats
    rests_on_one: Bools


@dataclass(frozen=True)
class _Effects:
    effects: dict[Contrast, WaldEffect | Unavailable]
    covariance: Floats
    extras: dict[Contrast, dict[str, Any]]  # further fields of each one's Result
    all_rest_on_one: bool


def require_defined(sample: RegressionSample, estimator: str) -> None:
    if sample.trial.clusters and estimator != "cr2" and not sample.declared.models_clusters:
        if "cr2" in sample.method.variances:
            raise NotEstimableError(f"The {VARIANCES[estimator].name} standard error {INDEPENDENT} Use CR2.")
        raise NotEstimableError(NOT_FOR_CLUSTERS)
    if estimator == "bootstrap" and sample.record.missing in (*IMPUTING, "weight"):
        raise NotEstimableError(
            "The bootstrap is not defined after imputation or weighting. Use a robust standard error."
        )
    if estimator == "ols" and sample.weights is not None:
        raise NotEstimableError("Model-based standard errors are not valid with weights. Use a robust standard error.")


class FittedRegression:
    """All that needs no confidence level, so that it can be kept when the level changes."""

    def __init__(
        self, sample: RegressionSample, models: Iterable[Regression], fits: Sequence[Specification], df_rule: str
    ) -> None:
        """`models` are one fit, or a batch for each block of imputations."""
        self._sample, self._fits, main = sample, fits, fits[0]
        self._refused = {fit: why for fit in fits if (why := attempt(require_defined, sample, fit.variance))}
        self._families = {fit: _Family(sample, fit, df_rule) for fit in fits if fit not in self._refused}
        is_detailed = sample.at == sample.trial.primary_visit and main in self._families
        self._details = Details(sample, df_rule) if is_detailed else None
        for model in models if self._families else ():
            for family in self._families.values():
                family.add(model)
            if self._details:
                self._details.add(self._families[main].estimator)

    def rows(self, level: float, resampled: Resampled) -> MethodResults:
        sample, main, parts = self._sample, self._fits[0], []
        rows = {fit: _Rows(family, level, resampled) for fit, family in self._families.items()}
        for fit in self._fits:
            part = self._refused[fit] if fit in self._refused else attempt(rows[fit].results)
            if isinstance(part, Unavailable):
                part = failed(sample.trial, [fit], sample.at, sample.record, part)
            elif self._details and fit is main:
                part = self._details.added_to(part, rows[main].arm_effects(), level)
            parts.append(part if fit is main else replace(part, means=()))
        return joined(parts)


class _Family:
    """Every contrast under one estimator. They are made from the later arms' effects against the first."""

    estimator: Estimator  # of the last model that was added

    def __init__(self, sample: RegressionSample, fit: Specification, df_rule: str) -> None:
        self.sample, self.fit, self._df_rule, self.draws = sample, fit, df_rule, Draws()

    def add(self, model: Regression) -> None:
        self.estimator = estimator_for(self.sample, model, self.fit.variance, self._df_rule)
        estimates = self.estimator.estimates(model.effects())
        if self.fit.variance == "bootstrap":
            self.draws.add(estimates, np.empty(0))  # its covariance is found, and may fail, with its rows
        else:
            self.draws.add(estimates, self.estimator.effect_covariance())

    def terms(self, contrasts: Sequence[Contrast]) -> _Terms:
        weights = weights_of(contrasts, self.sample.arms)
        terms = self.estimator.model.of_means(weights)
        return _Terms(contrasts, weights, self.estimator.df(terms), self.estimator.rests_on_one(terms))

    @cached_property
    def own_terms(self) -> _Terms:
        return self.terms(self.sample.contrasts)

    @cached_property
    def record(self) -> FitRecord:
        return replace(self.sample.record, small_sample_df=self.estimator.small_sample)

    @cached_property
    def leverage_notes(self) -> list[Note]:
        return _leverage_notes(self.estimator)


class _Rows:
    """A family at one confidence level."""

    def __init__(self, family: _Family, level: float, resampled: Resampled) -> None:
        self._family, self._level, self._resampled = family, level, resampled
        self._sample, self._fit, self.estimator = family.sample, family.fit, family.estimator

    def _effects(self, terms: _Terms) -> _Effects:
        sample, estimator, level = self._sample, self.estimator, self._level
        contrasts, weights, df, alone = terms.contrasts, terms.weights, terms.df, terms.rests_on_one
        estimates, covariance = self._family.draws.arrays()
        extras: list[dict[str, Any]] = [{}] * len(contrasts)
        if self._fit.variance == "bootstrap":
            resamples = self._resampled.effects(sample)[0]
            covariance = np.atleast_2d(np.cov(resamples, rowvar=False))
            tails = (1 - level) / 2, (1 + level) / 2
            extras = [{"percentile_interval": tuple(quantiles(each, tails))} for each in weights[:, 1:] @ resamples.T]
        estimates, covariance = of_contrasts(weights, estimates, covariance)
        if sample.record.missing in IMPUTING:
            pooled = pool(estimates, np.diagonal(covariance, axis1=1, axis2=2), df)
            limit_error = np.hypot(pooled.estimate_error, critical_t(pooled.df, level) * pooled.se_error)
            figures = np.array([pooled.missing_information, pooled.estimate_error, limit_error]).T.tolist()
            extras = [{"pooling": Pooling(len(estimates), *row)} for row in figures]
            estimates, covariance, df = pooled.estimate, pooled_covariance(estimates, covariance), pooled.df
        elif isinstance(estimator, RandomIntercept) and not estimator.fit.between:
            extras = [{"caution": _NO_CLUSTER_VARIANCE}] * len(contrasts)
        effects = dict(zip(contrasts, t_effects(estimates, np.diag(covariance), df, level), strict=True))
        for contrast in compress(contrasts, alone):
            effects[contrast] = Unavailable(estimator.why_alone(contrast))
        return _Effects(effects, covariance, dict(zip(contrasts, extras, strict=True)), bool(alone.all()))

    @cached_property
    def _found(self) -> _Effects:
        return self._effects(self._family.own_terms)

    def arm_effects(self) -> list[WaldEffect | Unavailable]:
        """Of the later arms against the first, which the coefficients and the overall test rest on."""
        first, *later = (single_arms(self._sample.trial.arms)[arm] for arm in self._sample.arms)
        contrasts = [Contrast(each, first) for each in later]
        known = self._found.effects
        if any(contrast not in known for contrast in contrasts):
            known = self._effects(self._family.terms(contrasts)).effects
        return [known[contrast] for contrast in contrasts]

    def results(self) -> MethodResults:
        sample, found = self._sample, self._found
        rows = family_rows(
            sample.trial,
            self._fit,
            sample.at,
            self._family.record,
            found.effects,
            present=sample.arms,
            covariance=found.covariance,
            level=self._level,
        )
        for index, row in enumerate(rows):
            if not row.unavailable and (extras := found.extras[row.contrast]):
                rows[index] = replace(row, **extras)
        if self._fit.variance == "bootstrap":
            notes = self._resampled.effects(sample)[1]
        else:
            notes = [] if found.all_rest_on_one else self._family.leverage_notes
        return MethodResults(rows, (), self._overall(), notes)

    def _overall(self) -> list[Overall]:
        sample, estimator, fit = self._sample, self.estimator, self._fit
        defined = sample.method.has_overall_test and fit.variance in ("ols", "hc2", "cr2")
        if len(sample.trial.arms) == 2 or not defined or sample.record.missing in IMPUTING:
            return []
        lacking = next((effect for effect in self.arm_effects() if isinstance(effect, Unavailable)), None)
        test = attempt(estimator.joint_test, estimator.model.effects()) if lacking is None else lacking
        return [Overall(fit.method, fit.variance, None, sample.trial.visit_name(sample.at), "arms", test)]


def _leverage_notes(estimator: Estimator) -> list[Note]:
    if estimator.name not in ("hc2", "hc3", "ahc"):
        return []
    if not (exact := int(sandwich.fitted_exactly(np.concatenate(estimator.model.leverages)).sum())):
        return []
    sample = estimator.sample
    text = (
        f"{sample.method.name}{sample.when} fits {people(exact)} exactly (leverage 1, as when a site has one patient). "
        f"{verb(exact, 'That person has', 'They have')} no say in the effect and "
        f"{verb(exact, 'counts', 'count')} as zero in the robust standard error."
    )
    return [Note(text, "model")]
