"""One regression at one visit -> its rows, overall tests, means and coefficients."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, critical_t, t_effects
from prepost_core.analysis.fitting.method_results import INDEPENDENT, MethodResults, by_arm, failed, family, joined
from prepost_core.analysis.fitting.regression.coefficients import regression_spreads, regression_terms
from prepost_core.analysis.fitting.regression.estimators import Estimator, RandomIntercept, estimator_for
from prepost_core.analysis.fitting.regression.resampling import Resampled
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.engines import sandwich
from prepost_core.engines.imputation import pool, pooled_covariance
from prepost_core.engines.regression import Contrasts, Regression, stacked
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, people, verb
from prepost_core.model.results.result import Coefficient, Effect, Overall, Pooling, Result, Spread, Unavailable
from prepost_core.model.settings.catalogue import IMPUTING, VARIANCES
from prepost_core.model.settings.plan import Plan

_NO_CLUSTER_VARIANCE = (
    "The variance between clusters was estimated as zero, so the mixed model is ANCOVA I with no allowance for "
    "clusters, and its interval may be too narrow. Prefer ANCOVA I with CR2."
)


@dataclass
class _Draws:
    """Estimates with their variances or covariance, for each block of imputations."""

    estimates: list[Floats] = field(default_factory=list)
    spreads: list[Floats] = field(default_factory=list)

    def add(self, estimates: Floats, spreads: Floats) -> None:
        self.estimates.append(estimates)
        self.spreads.append(spreads)

    def arrays(self) -> tuple[Floats, Floats]:
        return np.concatenate(self.estimates), np.concatenate(self.spreads)


def require_defined(sample: RegressionSample, estimator: str) -> None:
    if sample.trial.clusters and estimator != "cr2" and not sample.declared.models_clusters:
        what = f"The {VARIANCES[estimator].name} standard error" if "cr2" in sample.method.variances else ""
        raise NotEstimableError(f"{what or capitalised(sample.method.name)} {INDEPENDENT}")
    if estimator == "bootstrap" and sample.record.missing != "complete":
        raise NotEstimableError(
            "The bootstrap is not defined after imputation or weighting. Use a robust standard error."
        )
    if estimator == "ols" and sample.weights is not None:
        raise NotEstimableError("Model-based standard errors are not valid with weights. Use a robust standard error.")


def regression_rows(
    sample: RegressionSample,
    models: Iterable[Regression],
    fits: Sequence[Specification],
    plan: Plan,
    resampled: Resampled,
) -> MethodResults:
    """`models` are one fit, or a batch for each block of imputations."""
    refused = {fit: why for fit in fits if (why := attempt(require_defined, sample, fit.variance))}
    usable = [fit for fit in fits if fit not in refused]
    detailed = sample.at == sample.trial.primary_visit and fits[0] not in refused
    draws, term_draws = {fit: _Draws() for fit in usable}, _Draws()
    for model in models if usable else ():
        estimators = {fit: estimator_for(sample, model, fit.variance, plan.df) for fit in usable}
        for fit, estimator in estimators.items():
            if fit.variance != "bootstrap":
                draws[fit].add(estimator.estimates(model.effects()), estimator.effect_covariance())
        if detailed:
            for_terms = estimators[fits[0]]
            if for_terms.name in ("bootstrap", "ahc"):  # these are defined for the effects alone
                for_terms = estimator_for(sample, model, "hc2", plan.df)
            names, terms = regression_terms(sample, model)
            terms = stacked(model.of_means(np.eye(len(model.arms))), terms)
            term_draws.add(for_terms.estimates(terms), for_terms.variances(terms))
    parts = []
    for fit in fits:
        part = refused[fit] if fit in refused else attempt(_family, fit, estimators[fit], draws[fit], plan, resampled)
        if isinstance(part, Unavailable):
            part = failed(sample.trial, [fit], sample.at, sample.record, part)
        elif detailed and fit is fits[0]:
            part = _with_details(part, for_terms, names, terms, term_draws, plan.level)
        parts.append(part if fit is fits[0] else replace(part, means=()))
    return joined(parts)


def _family(fit: Specification, estimator: Estimator, draws: _Draws, plan: Plan, resampled: Resampled) -> MethodResults:
    sample, contrasts = estimator.sample, estimator.model.effects()
    arms, alone = sample.arms[1:], estimator.rests_on_one(contrasts)
    df, notes = estimator.df(contrasts), _leverage_notes(estimator) if not alone.all() else []
    extras: list[dict[str, Any]]
    if fit.variance == "bootstrap":
        kept, notes = resampled.effects(sample)
        estimates, covariance = estimator.estimates(contrasts), np.atleast_2d(np.cov(kept, rowvar=False))
        ends = np.quantile(kept, [(1 - plan.level) / 2, (1 + plan.level) / 2], axis=0)
        extras = [{"percentile_interval": tuple(pair)} for pair in ends.T.tolist()]
    elif sample.record.missing in IMPUTING:
        each, covariances = draws.arrays()
        pooled = pool(each, np.diagonal(covariances, axis1=1, axis2=2), df)
        estimates, covariance, df = pooled.estimate, pooled_covariance(each, covariances), pooled.df
        limit_error = np.hypot(pooled.estimate_error, critical_t(df, plan.level) * pooled.se_error)
        figures = np.array([pooled.missing_information, pooled.estimate_error, limit_error]).T.tolist()
        extras = [{"pooling": Pooling(len(each), *row)} for row in figures]
    else:
        estimates, covariance = draws.arrays()
        at_zero = isinstance(estimator, RandomIntercept) and not estimator.fit.between
        extras = [{"caution": _NO_CLUSTER_VARIANCE} if at_zero else {}] * len(arms)
    found = zip(arms, t_effects(estimates, np.diag(covariance), df, plan.level), alone, strict=True)
    effects = {arm: Unavailable(estimator.why_alone(arm)) if lone else effect for arm, effect, lone in found}
    record = replace(sample.record, small_sample_df=estimator.small_sample)
    rows = family(
        sample.trial, fit, sample.at, record, effects, covariance, plan.level, dict(zip(arms, extras, strict=True))
    )
    return MethodResults(rows, (), _overall(fit, estimator, effects.values()), notes)


def _overall(fit: Specification, estimator: Estimator, effects: Iterable[Effect | Unavailable]) -> list[Overall]:
    sample = estimator.sample
    defined = sample.method.has_overall_test and fit.variance in ("ols", "hc2", "cr2")
    if len(sample.trial.arms) == 2 or not defined or sample.record.missing in IMPUTING:
        return []
    lacking = next((effect for effect in effects if isinstance(effect, Unavailable)), None)
    test = attempt(estimator.joint_test, estimator.model.effects()) if lacking is None else lacking
    return [Overall(fit.method, fit.variance, None, sample.trial.visit_name(sample.at), "arms", test)]


def _leverage_notes(estimator: Estimator) -> list[Note]:
    if estimator.name not in ("hc2", "hc3", "ahc"):
        return []
    if not (exact := int(sandwich.fitted_exactly(np.concatenate(estimator.model.leverages)).sum())):
        return []
    sample = estimator.sample
    when = f" at {sample.trial.visit_name(sample.at)}" * (len(sample.trial.visits) > 1)
    text = (
        f"{sample.method.name}{when} fits {people(exact)} exactly (leverage 1, as when a site has one patient). "
        f"{verb(exact, 'That person has', 'They have')} no say in the effect and "
        f"{verb(exact, 'counts', 'count')} as zero in the robust standard error."
    )
    return [Note(text, "model")]


def _with_details(
    part: MethodResults, estimator: Estimator, names: list[str], terms: Contrasts, draws: _Draws, level: float
) -> MethodResults:
    """`terms` are each arm's mean, then the coefficients."""
    sample, df = estimator.sample, estimator.df(terms)
    estimates, variances = draws.arrays()
    if sample.record.missing in IMPUTING:
        pooled = pool(estimates, variances, df)
        estimates, variances, df = pooled.estimate, pooled.variance, pooled.df
    alone = Unavailable("Too few people bear on this mean for an interval.")
    lone, arms = estimator.rests_on_one(terms), len(sample.arms)
    # A site of one has a small say in every mean, which need not cost them their intervals.
    lone[:arms] &= np.array(sample.record.clusters or sample.record.sizes)[sample.arms] == 1
    found = zip(t_effects(estimates, variances, df, level), lone, strict=True)
    effects = [alone if is_lone else effect for effect, is_lone in found]
    effects[arms + 1 : 2 * arms] = [row.effect for row in part.results if row.arm in sample.arms]
    coefficients = tuple(
        Coefficient(name, estimate, effect if isinstance(effect, Effect) else None)
        for name, estimate, effect in zip(names, estimates[arms:].tolist(), effects[arms:], strict=True)
    )
    spreads: tuple[Spread, ...] = ()
    if isinstance(estimator, RandomIntercept):
        spreads = Spread("Between clusters", estimator.fit.between), Spread("Within clusters", estimator.fit.within)
    elif sample.record.missing == "complete":
        spreads = regression_spreads(sample, estimator.model)
    rows: list[Result] = [
        row if row.unavailable else replace(row, coefficients=coefficients, spreads=spreads) for row in part.results
    ]
    return replace(part, results=rows, means=by_arm(sample.trial, sample.arms, effects[:arms], sample.at))
