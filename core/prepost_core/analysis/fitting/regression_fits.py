"""ANOVA, ANCOVA and percent change for one trial, under each way of handling dropouts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from prepost_core.analysis.fitting.coefficients import regression_spreads, regression_terms
from prepost_core.analysis.fitting.design_columns import with_gaps_filled
from prepost_core.analysis.fitting.fitted_method import FittedMethod, failed
from prepost_core.analysis.fitting.imputation_model import Imputer, pool
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effect
from prepost_core.analysis.fitting.regression_sample import Sample, arm_sizes, complete_cases, select_sample
from prepost_core.analysis.fitting.weighting_model import completer_weights
from prepost_core.engines import sandwich
from prepost_core.engines.bootstrap import resampled_effects
from prepost_core.engines.regression import Regression
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import fits
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.notes import Note
from prepost_core.model.progress import Progress
from prepost_core.model.results import Coefficient, Effect, Result, Unavailable
from prepost_core.model.settings import Plan
from prepost_core.model.trial import Trial
from prepost_core.model.words import people, quoted, verb

_Draws = list[tuple[Floats, Floats]]  # estimates and variances, a pair for each block of imputations


class RegressionMethods:
    """Fits methods on request, sharing imputations, weights and resamples between them."""

    def __init__(
        self, trial: Trial, plan: Plan, logged: bool, notes: list[Note], progress: Progress, delta: float = 0.0
    ) -> None:
        self._delta = delta
        self._observed = trial
        self._trial = trial if plan.missing == "complete" else with_gaps_filled(trial)
        self._plan = plan
        self._logged = logged
        self._notes = notes
        self._progress = progress
        self._has_followup = ~np.isnan(trial.followup)
        approach = "complete" if self._has_followup.all() else plan.missing
        self._imputes = approach in ("impute", "as-control")
        self._weighs = approach == "weight"
        self._resampled: dict[str, Floats] = {}

    @cached_property
    def imputer(self) -> Imputer:
        return Imputer(self._trial, self._plan.missing == "as-control", self._notes)

    @cached_property
    def _weights(self) -> Floats | None:
        return completer_weights(self._trial, self._notes) if self._weighs else None

    def _people(self, method: str) -> Bools:
        return np.ones_like(self._has_followup) if self._imputes else complete_cases(self._trial, method)

    def sample(self, method: str) -> Sample:
        if method != "anova-post" and np.isnan(self._observed.baseline).all():
            raise NotEstimableError("Nobody has a baseline value. Check the baseline column.")
        return select_sample(self._trial, method, self._people(method), self._notes, self._logged, self._weights)

    def _models(self, sample: Sample) -> Iterator[Regression]:
        if not self._imputes:
            yield sample.fit()
            return
        for block in self.imputer.blocks(self._plan.imputations, self._plan.seed, self._progress):
            yield sample.fit(block + self._delta * self.imputer.shifted)

    def fit(self, method: str) -> FittedMethod:
        sizes = arm_sizes(self._trial, self._people(method))
        fitted = attempt(self._fit, method, sizes)
        return failed(fits(METHODS[method], self._plan), sizes, fitted) if isinstance(fitted, Unavailable) else fitted

    def _fit(self, method: str, sizes: tuple[int, int]) -> FittedMethod:
        sample = self.sample(method)
        estimators = [fit.variance for fit in fits(METHODS[method], self._plan)]
        # The bootstrap and the adjusted HC are defined for the effect alone.
        for_terms = "hc2" if estimators[0] in ("bootstrap", "ahc") else estimators[0]
        effects: dict[str, _Draws] = {name: [] for name in estimators if name != "bootstrap"}
        terms: dict[int, _Draws] = {}
        for model in self._models(sample):
            for name, draws in effects.items():
                draws.append((model.solution.effect, sandwich.effect_variance(model, name)))
            variances = sandwich.person_variances(model, for_terms)
            named = regression_terms(sample, model)
            contrasts = [model.adjusted_mean(0), model.adjusted_mean(1), *(term for _, term in named)]
            for index, contrast in enumerate(contrasts):
                variance = sandwich.contrast_variance(model, contrast, variances)
                terms.setdefault(index, []).append((model.estimate(contrast), variance))

        results = [self._result(sample, model, name, effects.get(name, []), sizes) for name in estimators]
        main = results[0].effect
        if isinstance(main, Unavailable):
            return FittedMethod(results, main)
        control, treatment, *others = (attempt(self._pooled, draws, model.df) for draws in terms.values())
        coefficients = []
        for index, ((name, contrast), effect) in enumerate(zip(named, others, strict=True)):
            estimate = float(np.hstack([estimates for estimates, _ in terms[index + 2]]).mean())
            unknown = for_terms != "ols" and sandwich.rests_on_one_person(model, contrast)
            known = None if unknown or isinstance(effect, Unavailable) else effect
            coefficients.append(Coefficient(name, estimate, main if index == 1 else known))
        spreads = () if self._imputes or self._weighs else regression_spreads(sample, model)
        results[0] = replace(results[0], coefficients=tuple(coefficients), spreads=spreads)
        if isinstance(control, Effect) and isinstance(treatment, Effect):
            return FittedMethod(results, (control, treatment))
        return FittedMethod(results, Unavailable("One arm's values do not vary."))

    def _pooled(self, draws: _Draws, df: int) -> Effect:
        if not self._imputes:
            return t_effect(*draws[0], df, self._plan.level)
        estimates, variances = (np.concatenate(part) for part in zip(*draws, strict=True))
        return t_effect(*pool(estimates, variances, df), self._plan.level)

    def _result(
        self, sample: Sample, model: Regression, estimator: str, draws: _Draws, sizes: tuple[int, int]
    ) -> Result:
        try:
            self.require_defined(sample, model, estimator)
            if estimator != "bootstrap":
                return Result(sample.method, estimator, None, *sizes, self._pooled(draws, model.df))
            resampled = self._bootstrap(sample, model)
            effect = t_effect(model.solution.effect, resampled.var(ddof=1), model.df, self._plan.level)
        except NotEstimableError as reason:
            return Result(sample.method, estimator, None, *sizes, Unavailable(str(reason)))
        low, high = np.quantile(resampled, [(1 - self._plan.level) / 2, (1 + self._plan.level) / 2])
        return Result(sample.method, estimator, None, *sizes, effect, percentile_interval=(float(low), float(high)))

    def require_defined(self, sample: Sample, model: Regression, estimator: str) -> None:
        if estimator == "bootstrap" and (self._imputes or self._weighs):
            raise NotEstimableError(
                "The bootstrap is not defined after imputation or weighting. Use a robust standard error."
            )
        if estimator == "ols":
            if self._weighs:
                raise NotEstimableError(
                    "Model-based standard errors are not valid with weights. Use a robust standard error."
                )
            return
        if sandwich.rests_on_one_person(model, model.effect()):
            lone = [label for label, arm in zip(self._trial.arms, model.arms, strict=True) if arm.size == 1]
            cause = (
                f"{quoted(lone[0])} has only one person with the values"
                if lone
                else ("The effect depends on a person whom the model fits exactly (leverage 1)")
            )
            raise NotEstimableError(
                f"{cause}, so the spread there is unknown and a robust or bootstrap standard error would be too "
                "small. Use a simpler model, or assume the same spread in both arms."
            )
        exact = int(sandwich.fitted_exactly(np.concatenate(model.leverages)).sum())
        if exact and estimator in ("hc2", "hc3", "ahc"):
            text = (
                f"{METHODS[sample.method].name} fits {people(exact)} exactly (leverage 1, as when a site has one "
                f"patient). {verb(exact, 'That person has', 'They have')} no say in the effect and "
                f"{verb(exact, 'counts', 'count')} as zero in the robust standard error."
            )
            self._notes.append(Note(text, "model"))

    def _bootstrap(self, sample: Sample, model: Regression) -> Floats:
        plan, method = self._plan, sample.method
        if method not in self._resampled:
            # The two ANCOVAs have the same people and columns, so one set of resamples serves both.
            shares = method == "ancova1" and "ancova2" in plan.methods
            methods = [method, "ancova2"] if shares else [method]
            slopes = [name == "ancova2" for name in methods]
            effects = resampled_effects(model.arms, slopes, plan.resamples, plan.seed, self._progress)
            self._resampled |= zip(methods, effects, strict=True)
        kept = self._resampled[method]
        discarded = plan.resamples - len(kept)
        if discarded > len(kept):
            raise NotEstimableError(
                f"The effect could not be estimated in {discarded:,} of {plan.resamples:,} resamples. "
                "Merge rare factor levels, or use a robust standard error."
            )
        if discarded:
            text = (
                f"Bootstrap of {METHODS[method].name}: {discarded:,} of {plan.resamples:,} resamples could not "
                f"give an effect and {verb(discarded, 'was', 'were')} discarded."
            )
            self._notes.append(Note(text, "warning" if discarded > 0.05 * plan.resamples else "model"))
        return kept
