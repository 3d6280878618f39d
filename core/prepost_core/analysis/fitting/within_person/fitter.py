"""The regression methods with a fixed effect for each person and period, at each visit by itself."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from prepost_core.analysis.fitting.design_columns import treatment_columns
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, joint_test, t_effects
from prepost_core.analysis.fitting.method_results import (
    MethodResults,
    failed,
    family_rows,
    joined,
    of_every_arm,
    weights_of,
)
from prepost_core.analysis.fitting.within_person.cautions import caution_within, rank_cautions
from prepost_core.analysis.fitting.within_person.design import Fitted, fit_within
from prepost_core.analysis.fitting.within_person.entries import paired_members, without_constants
from prepost_core.analysis.fitting.within_person.r_code import within_person_call
from prepost_core.analysis.fitting.within_person.rank_test import paired_ranks
from prepost_core.engines.within_people import WithinPeople
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification, specifications
from prepost_core.model.arrays import Floats
from prepost_core.model.results.fit_record import Dropped, FitRecord
from prepost_core.model.results.result import Coefficient, Effect, FTest, Overall, Spread, Unavailable, WaldEffect
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.model.trial import At, Trial

_RESTS_ON_ONE = Unavailable(
    "The effect depends on one person whom the model fits exactly, as when a sequence has nobody else, so CR2 would "
    "give too small a standard error. Use the model-based one (OLS)."
)


class WithinPersonFitter(Fitter):
    r_fit = staticmethod(within_person_call)

    @cached_property
    def _for_adjusting(self) -> tuple[Trial, tuple[Dropped, ...]]:
        return without_constants(self.task.trial)

    def fit(self, method: Method, times: list[At]) -> MethodResults:
        return joined([self._fit_at(method, at) for at in times])

    def model(self, method: Method, at: At) -> tuple[FitRecord, Fitted | Unavailable]:
        """The record is of the people alone."""
        trial, dropped = self._for_adjusting if method.takes_covariates else (self.task.trial, ())
        record = replace(paired_members(trial, method, at), dropped=dropped)
        return record, attempt(fit_within, trial, method, at, record)

    def _fit_at(self, method: Method, at: At) -> MethodResults:
        trial = self.task.trial
        listed = specifications(method, self.task.plan, trial.outline)
        record, fitted = self.model(method, at)
        if isinstance(fitted, Unavailable):
            return failed(trial, listed, at, record, fitted)
        ranks = paired_ranks(trial, method, at, record)
        parts = []
        for fit in listed:
            part = attempt(self._rows, fitted, fit, at, is_detailed=fit is listed[0] and at == trial.primary_visit)
            if isinstance(part, Unavailable):
                part = failed(trial, [fit], at, fitted.record, part)
            rows = [row if row.unavailable else replace(row, details=ranks) for row in part.results]
            parts.append(replace(part, results=rows))
        return replace(joined(parts), notes=rank_cautions(trial, fitted) if ranks else [])

    def _rows(self, fitted: Fitted, fit: Specification, at: At, is_detailed: bool) -> MethodResults:
        trial, errors = self.task.trial, _Errors(fitted.model, fit.variance, self.task.plan.level)
        record = replace(fitted.record, small_sample_df=errors.by_person)
        contrasts = trial.family.possible(record.arms)
        # The first coefficients are the later treatments' effects against the first.
        of_treatments = np.eye(len(record.arms) - 1, len(fitted.terms))
        weights = weights_of(contrasts, record.arms)[:, 1:] @ of_treatments
        rows = family_rows(
            trial,
            fit,
            at,
            record,
            dict(zip(contrasts, errors.effects(weights), strict=True)),
            present=record.arms,
            covariance=errors.covariance(weights),
            level=errors.level,
        )
        caution = caution_within(trial, fitted, fit.variance)
        coefficients = _coefficients(fitted, errors) if is_detailed else ()
        spreads = (Spread("Within people", fitted.model.residual_variance),) if is_detailed else ()
        rows = [
            row if row.unavailable else replace(row, caution=caution, coefficients=coefficients, spreads=spreads)
            for row in rows
        ]
        overall = []
        if len(trial.arms) > 2:
            test = attempt(errors.joint_test, of_treatments)
            overall.append(Overall(fit.method, fit.variance, None, trial.visit_name(at), "arms", test))
        return MethodResults(rows, self._means(fitted, at) if is_detailed else (), overall)

    def _means(self, fitted: Fitted, at: At) -> tuple[Effect | Unavailable, ...]:
        trial, record = self.task.trial, fitted.record
        means, variances = fitted.model.treatment_means(treatment_columns(trial.arm[record.people]))
        return of_every_arm(
            trial, record.arms, t_effects(means, variances, record.analysed - 1, self.task.plan.level), at
        )


class _Errors:
    """Model-based, or CR2 by person. Each `weights` is (estimate, coefficient)."""

    def __init__(self, model: WithinPeople, variance: str, level: float) -> None:
        if variance not in ("ols", "cr2"):
            raise NotEstimableError(
                f"The {VARIANCES[variance].name} standard error takes a person's values under different treatments "
                "as independent, and they are not. Use the model-based one (OLS), or CR2 by person."
            )
        self._model, self.by_person, self.level = model, variance == "cr2", level
        if self.by_person:
            self._covariance = model.sandwich.covariance(model.influence, model.residuals)
        else:
            self._covariance = model.residual_variance * model.influence @ model.influence.T

    def covariance(self, weights: Floats) -> Floats:
        return np.asarray(weights @ self._covariance @ weights.T)

    def _df(self, weights: Floats) -> float:
        """Of these estimates jointly."""
        return self._model.sandwich.df(weights @ self._model.influence) if self.by_person else self._model.df

    def _rests_on_one(self, weights: Floats) -> bool:
        return self.by_person and bool(self._model.sandwich.rests_on_one(weights @ self._model.influence).any())

    def effects(self, weights: Floats) -> list[WaldEffect | Unavailable]:
        df = np.array([self._df(each[None]) for each in weights], float)
        found = t_effects(weights @ self._model.coefficients, np.diag(self.covariance(weights)), df, self.level)
        return [
            _RESTS_ON_ONE if self._rests_on_one(each[None]) else effect
            for each, effect in zip(weights, found, strict=True)
        ]

    def joint_test(self, weights: Floats) -> FTest:
        if self._rests_on_one(weights):
            raise NotEstimableError(_RESTS_ON_ONE.reason)
        estimates = weights @ self._model.coefficients
        return joint_test(estimates, self.covariance(weights), self._df(weights), is_hotelling=self.by_person)


def _coefficients(fitted: Fitted, errors: _Errors) -> tuple[Coefficient, ...]:
    effects = errors.effects(np.eye(len(fitted.terms)))
    return tuple(
        Coefficient(term, estimate, effect if isinstance(effect, WaldEffect) else None)
        for term, estimate, effect in zip(fitted.terms, fitted.model.coefficients.tolist(), effects, strict=True)
        if term
    )
