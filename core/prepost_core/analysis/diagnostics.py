"""Checks on the complete-case ANCOVAs."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats
from statsmodels.stats.diagnostic import het_breuschpagan

from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effect, upper_tail
from prepost_core.analysis.fitting.regression_sample import complete_cases, select_sample, varies
from prepost_core.engines import sandwich
from prepost_core.engines.regression import Regression
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.results import (
    Diagnostics,
    Effect,
    Normality,
    Residuals,
    SpreadAlongBaseline,
    SpreadByArm,
    Unavailable,
    UnusualPeople,
)
from prepost_core.model.trial import Trial
from prepost_core.model.words import people as people_count
from prepost_core.model.words import verb

OUTLIER_LIMIT = 3.0
EXTREME_LIMIT = 6.0
INFLUENCE_LIMIT = 0.5
_SHAPIRO_MOST = 5000  # past this, its p-value is not calibrated
_TOO_FEW = "There are too few people, or too few distinct values, to check this."


@dataclass(frozen=True)
class _Checked:
    model: Regression
    people: Ints  # control, then treatment, as the model has them
    residuals: Floats


def diagnose(trial: Trial, primary: str, level: float) -> Diagnostics:
    fits = {method: attempt(_fit, trial, method) for method in ("ancova1", "ancova2")}
    residuals: dict[str, Residuals | Unavailable] = {
        method: fit if isinstance(fit, Unavailable) else Residuals(fit.people, fit.residuals)
        for method, fit in fits.items()
    }
    method = "ancova2" if primary == "ancova2" else "ancova1"
    fit, separate = fits[method], fits["ancova2"]
    slopes = separate if isinstance(separate, Unavailable) else attempt(_slopes, separate.model, level)
    if isinstance(fit, Unavailable):
        return Diagnostics(method, residuals, slopes, fit, fit, fit, fit)
    with warnings.catch_warnings(action="ignore"):  # a test that cannot be computed is caught by _p
        return Diagnostics(
            method,
            residuals,
            slopes,
            attempt(_spread_by_arm, fit.model),
            attempt(_spread_along_baseline, fit, trial),
            attempt(_normality, fit.model),
            attempt(_unusual, fit),
        )


def extreme_value_notes(found: Diagnostics) -> list[Note]:
    if isinstance(found.unusual, Unavailable) or not (number := found.unusual.extreme):
        return []
    text = (
        f"{people_count(number)} {verb(number, 'lies', 'lie')} more than {EXTREME_LIMIT:g} SDs from the model's "
        "prediction. Check for a typing error, another unit or a code for missing: PrePost's Data tab shows who."
    )
    return [Note(text, "warning")]


def _fit(trial: Trial, method: str) -> _Checked:
    sample = select_sample(trial, method, complete_cases(trial, method), [])
    model = sample.fit()
    people = np.concatenate([np.flatnonzero(sample.people)[arm] for arm in sample.in_arms])
    return _Checked(model, people, np.concatenate(model.residuals))


def _p(value: Floats | float) -> float:
    if not 0 <= value <= 1:
        raise NotEstimableError(_TOO_FEW)
    return float(value)


def _require_enough(model: Regression) -> None:
    if model.df < 3 or min(arm.size for arm in model.arms) < 3:
        raise NotEstimableError(_TOO_FEW)


def _slopes(model: Regression, level: float) -> Effect:
    contrast = model.slope_difference(0)
    if sandwich.rests_on_one_person(model, contrast):
        raise NotEstimableError(_TOO_FEW)
    variance = sandwich.contrast_variance(model, contrast, sandwich.person_variances(model, "hc2"))
    return t_effect(model.estimate(contrast), variance, model.df, level)


def _spread_by_arm(model: Regression) -> SpreadByArm:
    _require_enough(model)
    control, treatment = model.residuals
    p = stats.levene(control, treatment, center="median").pvalue
    return SpreadByArm((float(control.std(ddof=1)), float(treatment.std(ddof=1))), _p(p))


def _spread_along_baseline(fit: _Checked, trial: Trial) -> SpreadAlongBaseline:
    _require_enough(fit.model)
    baseline = trial.baseline[fit.people]
    baseline = (baseline - baseline.mean()) / baseline.std()
    residuals = fit.residuals / fit.residuals.std()
    if not varies(np.round(residuals**2, 9)):
        raise NotEstimableError(_TOO_FEW)
    p = het_breuschpagan(residuals, np.column_stack([np.ones(len(baseline)), baseline]), robust=True)[1]
    return SpreadAlongBaseline(bool(baseline @ residuals**2 > 0), _p(p))


def scaled_within_arm(control: Floats, treatment: Floats) -> Floats:
    """Arms of different spread would otherwise pass for heavy tails."""
    overall = np.concatenate([control, treatment]).std()
    return np.concatenate(
        [arm / (sd if (sd := arm.std()) > 1e-9 * overall else overall) for arm in (control, treatment)]
    )


def _normality(model: Regression) -> Normality:
    _require_enough(model)
    scaled = scaled_within_arm(*model.residuals)
    skewness = float(np.mean(scaled * scaled * scaled) / scaled.std() ** 3)
    if len(scaled) <= _SHAPIRO_MOST:
        return Normality(skewness, "Shapiro-Wilk", _p(stats.shapiro(scaled).pvalue))
    return Normality(skewness, "D'Agostino-Pearson", _p(stats.normaltest(scaled).pvalue))


def _unusual(fit: _Checked) -> UnusualPeople:
    model = fit.model
    _require_enough(model)
    leverages = np.concatenate(model.leverages)
    deleted = fit.residuals / np.where(sandwich.fitted_exactly(leverages), np.inf, 1 - leverages)
    explained = deleted * fit.residuals
    variance_without = (model.residual_variance * model.df - explained) / (model.df - 1)
    shifts = np.abs(np.concatenate(model.influence(model.effect())) * deleted)
    se = np.sqrt(sandwich.effect_variance(model, "hc2"))
    return UnusualPeople(
        np.sort(fit.people[explained > OUTLIER_LIMIT**2 * variance_without]),
        OUTLIER_LIMIT,
        model.size * 2 * float(upper_tail(OUTLIER_LIMIT, model.df - 1)),
        np.sort(fit.people[shifts > INFLUENCE_LIMIT * se]),
        INFLUENCE_LIMIT,
        int(np.count_nonzero(explained > EXTREME_LIMIT**2 * variance_without)),
        float(shifts.max()),
    )
