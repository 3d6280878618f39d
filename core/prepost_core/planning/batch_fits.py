"""A batch of simulated trials, analysed by the same engines as real data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from prepost_core.engines import sandwich
from prepost_core.engines.bootstrap import resampled_effects
from prepost_core.engines.cluster_sandwich import ClusterSandwich
from prepost_core.engines.covariance_structures import PER_ARM, covariance_structure
from prepost_core.engines.random_intercept import fit_random_intercept
from prepost_core.engines.regression import Arm, Regression
from prepost_core.engines.reml import fit_reml
from prepost_core.engines.reml_inference import reml_inference
from prepost_core.engines.visit_data import VisitData, arm_means, visit_loading
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RegressionModel, RepeatedModel
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.progress import Progress
from prepost_core.model.settings.plan import Plan


@dataclass(frozen=True)
class Estimates:
    """Of each treatment against the control. A trial that cannot be fitted has a covariance of NaN."""

    effects: Floats  # (trial, treatment)
    covariance: Floats  # (trial, treatment, treatment)
    df: Floats | float  # like the effects, or one for all


@dataclass(frozen=True)
class Batch:
    number: int
    values: Floats  # (trial, visit, person), with the people arm by arm
    arm: Ints
    clusters: Ints | None

    @cached_property
    def _in_arm(self) -> Floats:
        return np.eye(self.arm[-1] + 1)[:, self.arm]

    def estimates(
        self, fits: Sequence[Specification], plan: Plan, progress: Progress
    ) -> Iterator[tuple[Specification, Estimates]]:
        shared: dict[tuple[object, bool], list[Arm]] = {}
        parts = [slice(*ends) for ends in pairwise(np.searchsorted(self.arm, range(len(self._in_arm) + 1)))]
        for method, listed in groupby(fits, lambda fit: METHODS[fit.method]):
            if isinstance(declared := method.model, RepeatedModel):
                yield from self._repeated(method, declared, list(listed))
                continue
            if not isinstance(declared, RegressionModel):
                raise TypeError(f"{method.name} cannot be simulated")
            columns = self.values[:, : int(method.takes_covariates)]
            response = declared.response(self.values[:, 0], self.values[:, 1])
            if (key := (declared.response, method.takes_covariates)) not in shared:
                shared[key] = [Arm(columns[..., part], response[:, part]) for part in parts]
            model = Regression(shared[key], declared.separate_slopes)
            for fit in listed:
                if self.clusters is not None and declared.models_clusters:
                    yield fit, self._mixed(columns, response, self.clusters, progress)
                elif self.clusters is not None:
                    yield fit, self._by_cluster(model, columns, self.clusters, progress)
                elif fit.variance == "bootstrap":
                    yield fit, self._resampled(model, columns, response, plan, progress)
                else:
                    yield fit, self._by_person(model, fit.variance, plan.df)

    def _by_person(self, model: Regression, estimator: str, df_rule: str) -> Estimates:
        effects = model.estimate(model.effects())
        df: Floats | float = model.df
        if sandwich.uses_small_sample_df(df_rule, estimator, min(arm.size for arm in model.arms)):
            df = np.broadcast_to(sandwich.bell_mccaffrey_df(model, model.effects()), effects.shape)
        return Estimates(effects, sandwich.effect_covariance(model, estimator), df)

    def _blank(self) -> tuple[Floats, Floats, Floats]:
        shape = len(self.values), len(self._in_arm) - 1
        return np.full(shape, np.nan), np.full((*shape, shape[1]), np.nan), np.full(shape, np.nan)

    def _resampled(
        self, model: Regression, columns: Floats, response: Floats, plan: Plan, progress: Progress
    ) -> Estimates:
        _, covariance, _ = self._blank()
        for trial in range(len(self.values)):
            rows = np.vstack([columns[trial], response[trial]])
            generator = np.random.default_rng([plan.seed, self.number, trial + 1])
            (effects,) = resampled_effects(rows, self.arm, [model.separate_slopes], plan.resamples, generator, progress)
            covariance[trial] = np.cov(effects, rowvar=False)
        return Estimates(model.estimate(model.effects()), covariance, model.df)

    def _design(self, columns: Floats) -> Floats:
        return np.vstack([self._in_arm, columns - columns.mean(axis=1, keepdims=True)])

    def _by_cluster(self, model: Regression, columns: Floats, clusters: Ints, progress: Progress) -> Estimates:
        effects, (_, covariance, df) = model.estimate(model.effects()), self._blank()
        residuals = np.concatenate(model.residuals, axis=-1)
        influence = np.concatenate(model.influence(model.effects()), axis=-1)
        for trial, weights in enumerate(np.broadcast_to(influence, (*effects.shape, len(self.arm)))):
            progress("", 0)
            if model.width or not trial:  # without a baseline, every trial has the same design
                by_cluster = ClusterSandwich(np.linalg.qr(self._design(columns[trial]).T)[0], clusters)
                df[trial:] = [by_cluster.df(each[None]) for each in weights]
            covariance[trial] = by_cluster.covariance(weights, residuals[trial])
        return Estimates(effects, covariance, df)

    def _mixed(self, columns: Floats, response: Floats, clusters: Ints, progress: Progress) -> Estimates:
        effects, covariance, df = self._blank()
        means = np.eye(len(self._in_arm), len(self._in_arm) + columns.shape[1])
        contrasts = means[1:] - means[0]
        for trial in range(len(self.values)):
            progress("", 0)
            if fit := fit_random_intercept(self._design(columns[trial]), response[trial], clusters):
                effects[trial], df[trial] = contrasts @ fit.coefficients, fit.df(contrasts)
                covariance[trial] = contrasts @ fit.covariance @ contrasts.T
        return Estimates(effects, covariance, df)

    def _repeated(
        self, method: Method, declared: RepeatedModel, listed: list[Specification]
    ) -> Iterator[tuple[Specification, Estimates]]:
        arms = len(self._in_arm)
        loading = visit_loading(np.ones((2, arms), bool), arms, declared.common_start)
        means = arm_means(np.array([-float(method.quantity == "change"), 1]), arms, arms)
        for structure, sharing in groupby(listed, lambda fit: fit.covariance or ""):
            covariance_group = self.arm if structure in PER_ARM else np.zeros_like(self.arm)
            data = VisitData(self._in_arm, self.values, covariance_group, loading)
            reml = fit_reml(data, covariance_structure(structure, 2, arms))
            for fit in sharing:
                effects, covariance, df = reml_inference(reml, means[1:] - means[0], fit.variance, arms)
                yield fit, Estimates(effects, np.where(reml.converged[:, None, None], covariance, np.nan), df)
