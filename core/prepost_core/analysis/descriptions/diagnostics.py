"""Checks on the complete-case ANCOVAs."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

import numpy as np
from scipy import special, stats

from prepost_core.analysis.fitting.design_columns import varies
from prepost_core.analysis.fitting.inference import (
    NotEstimableError,
    attempt,
    t_effects,
    upper_tail,
    with_standard_error,
)
from prepost_core.analysis.fitting.memory import NO_MEMORY, Memory
from prepost_core.analysis.fitting.method_results import INDEPENDENT, family_rows, weights_of
from prepost_core.analysis.fitting.regression.estimators import estimator_for
from prepost_core.analysis.fitting.regression.sample import RegressionSample, complete_cases
from prepost_core.engines import sandwich
from prepost_core.engines.regression import Regression
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.ancova2 import ANCOVA2
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Family, against_control
from prepost_core.model.results.diagnostics import (
    Diagnostics,
    Normality,
    Residuals,
    SpreadAlongBaseline,
    SpreadByArm,
    UnusualPeople,
)
from prepost_core.model.results.result import Unavailable, WaldEffect
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

T = TypeVar("T")
OUTLIER_LIMIT = 3.0
EXTREME_LIMIT = 6.0
INFLUENCE_LIMIT = 0.5
_SHAPIRO_MOST = 5000  # past this, its p-value is not calibrated
_TOO_FEW = "There are too few people, or too few distinct values, to check this."


_CLUSTERED = Unavailable(f"The usual way of testing {INDEPENDENT} See the plots for checking the model.")


@dataclass(frozen=True)
class _Checked:
    sample: RegressionSample
    model: Regression
    residuals: Floats  # arm by arm


def diagnose(trial: Trial, primary: Method, plan: Plan, memory: Memory = NO_MEMORY) -> Diagnostics:
    family = trial.family
    if family != against_control(trial.arms):  # otherwise the analysis has made these fits already
        trial = replace(trial, chosen_family=None)  # slopes are compared with the control's
    fits = {method.id: attempt(_fit, trial, method, memory) for method in (ANCOVA1, ANCOVA2)}
    residuals: dict[str, Residuals | Unavailable] = {
        id: fit if isinstance(fit, Unavailable) else Residuals(fit.sample.people, fit.residuals)
        for id, fit in fits.items()
    }
    method = ANCOVA2.id if primary.model.separate_slopes else ANCOVA1.id
    fit = fits[method]

    def tested(check: Callable[[_Checked], T]) -> T | Unavailable:
        if isinstance(fit, Unavailable):
            return fit
        with warnings.catch_warnings(action="ignore"):  # a test that cannot be computed is caught by _p
            return _CLUSTERED if trial.clusters else attempt(memory.of, check, fit)

    return Diagnostics(
        method=method,
        residuals=residuals,
        slope_differences=_slope_differences(trial, fits[ANCOVA2.id], plan),
        spread_by_arm=tested(_spread_by_arm),
        spread_along_baseline=tested(_spread_along_baseline) if trial.has_baseline else None,
        normality=tested(_normality),
        unusual=fit if isinstance(fit, Unavailable) else attempt(memory.of, _unusual, fit, family),
    )


def _slope_differences(trial: Trial, fit: _Checked | Unavailable, plan: Plan) -> tuple[WaldEffect | Unavailable, ...]:
    if not trial.has_baseline:
        return ()
    fit = _CLUSTERED if trial.clusters else fit
    return (fit,) * len(trial.contrasts) if isinstance(fit, Unavailable) else _slopes(fit, plan)


def _fit(trial: Trial, method: Method, memory: Memory) -> _Checked:
    sample = memory.of(complete_cases, method, trial.primary_visit, trial)
    model = sample.observed_fit
    return _Checked(sample, model, np.concatenate(model.residuals))


def _p(value: Floats | float) -> float:
    if not 0 <= value <= 1:
        raise NotEstimableError(_TOO_FEW)
    return float(value)


def _require_enough(model: Regression) -> None:
    if model.df < 3 or min(arm.size for arm in model.arms) < 3:
        raise NotEstimableError(_TOO_FEW)


def _slopes(fit: _Checked, plan: Plan) -> tuple[WaldEffect | Unavailable, ...]:
    """With several arms, their intervals and p-values are Dunnett's."""
    sample, contrasts = fit.sample, fit.model.slope_differences()[:: fit.model.width]
    estimator = estimator_for(sample, fit.model, "hc2", plan.df)
    covariance = estimator.covariance(contrasts)
    found = t_effects(estimator.estimates(contrasts), np.diag(covariance), estimator.df(contrasts), plan.level)
    alone = estimator.rests_on_one(contrasts)
    effects = dict(zip(sample.contrasts, found, strict=True))
    effects |= dict.fromkeys(compress(sample.contrasts, alone), Unavailable(_TOO_FEW))
    hc2 = Specification(sample.method.id, "hc2")
    rows = family_rows(
        sample.trial,
        hc2,
        sample.at,
        sample.record,
        effects,
        present=sample.arms,
        covariance=covariance,
        level=plan.level,
    )
    return tuple(attempt(with_standard_error, row.headline) for row in rows)


def _spread_by_arm(fit: _Checked) -> SpreadByArm:
    _require_enough(fit.model)
    sds = {arm: float(each.std(ddof=1)) for arm, each in zip(fit.sample.arms, fit.model.residuals, strict=True)}
    p = stats.levene(*fit.model.residuals, center="median").pvalue
    return SpreadByArm(tuple(map(sds.get, range(len(fit.sample.trial.arms)))), _p(p), fit.sample.record.sizes)


def _spread_along_baseline(fit: _Checked) -> SpreadAlongBaseline:
    """Koenker's Breusch-Pagan test: n r² is χ² on 1 df, where r correlates the squared residuals with the baseline."""
    _require_enough(fit.model)
    baseline = fit.sample.trial.baseline[fit.sample.people]
    baseline = (baseline - baseline.mean()) / baseline.std()
    residuals = fit.residuals / fit.residuals.std()
    if not varies(np.round(residuals**2, 9)):
        raise NotEstimableError(_TOO_FEW)
    p = special.chdtrc(1, len(baseline) * np.corrcoef(baseline, residuals**2)[0, 1] ** 2)
    return SpreadAlongBaseline(bool(baseline @ residuals**2 > 0), _p(p))


def scaled_within_arm(*arms: Floats) -> Floats:
    """Arms of different spread would otherwise pass for heavy tails."""
    overall = np.concatenate(arms).std()
    return np.concatenate([arm / (sd if (sd := arm.std()) > 1e-9 * overall else overall) for arm in arms])


def _normality(fit: _Checked) -> Normality:
    model = fit.model
    _require_enough(model)
    scaled = scaled_within_arm(*model.residuals)
    skewness = float(np.mean(scaled * scaled * scaled) / scaled.std() ** 3)
    if len(scaled) <= _SHAPIRO_MOST:
        return Normality(skewness, "Shapiro-Wilk", _p(stats.shapiro(scaled).pvalue))
    return Normality(skewness, "D'Agostino-Pearson", _p(stats.normaltest(scaled).pvalue))


def _unusual(fit: _Checked, family: Family) -> UnusualPeople:
    model = fit.model
    _require_enough(model)
    leverages = np.concatenate(model.leverages)
    deleted = fit.residuals / np.where(sandwich.fitted_exactly(leverages), np.inf, 1 - leverages)
    explained = deleted * fit.residuals
    variance_without = (model.residual_variance * model.df - explained) / (model.df - 1)
    arms = fit.sample.arms
    if not (possible := family.possible(arms)):
        raise NotEstimableError(_TOO_FEW)
    terms = model.of_means(weights_of(possible, arms))
    shifts = np.abs(np.hstack(model.influence(terms)) * deleted)
    se = np.sqrt(sandwich.contrast_variances(model, terms, sandwich.person_variances(model, "hc2")))[:, None]
    return UnusualPeople(
        np.sort(fit.sample.people[explained > OUTLIER_LIMIT**2 * variance_without]),
        OUTLIER_LIMIT,
        model.size * 2 * float(upper_tail(OUTLIER_LIMIT, model.df - 1)),
        np.sort(fit.sample.people[(shifts > INFLUENCE_LIMIT * se).any(axis=0)]),
        INFLUENCE_LIMIT,
        int(np.count_nonzero(explained > EXTREME_LIMIT**2 * variance_without)),
        float(shifts.max()),
    )
