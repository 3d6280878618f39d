"""What a logistic model estimates, with the variances and df, pooled if there are several data sets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from prepost_core.analysis.fitting.inference import critical_t, t_effects
from prepost_core.analysis.fitting.method_results import treatment_term, weights_of
from prepost_core.analysis.fitting.regression.estimators import why_one_cluster
from prepost_core.analysis.fitting.yes_no.logistic_model import LogisticFits, LogisticSample
from prepost_core.engines.cluster_sandwich import ClusterSandwich
from prepost_core.engines.imputation import pool
from prepost_core.engines.sandwich import uses_small_sample_df
from prepost_core.engines.yes_no.standardised_risks import Quantity
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.links import LOGIT
from prepost_core.model.measures.measure import Measure
from prepost_core.model.measures.risks import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from prepost_core.model.results.result import Coefficient, Effect, Pooling, Unavailable, WaldEffect
from prepost_core.model.settings.plan import Plan

MEASURES = RISK_DIFFERENCE, RISK_RATIO, ODDS_RATIO
_NORMAL_DF = 1e15  # stands for z, since Barnard and Rubin's formula needs a finite number
_AS_GOOD_AS_NORMAL = 1e9

# A comparison in a measure, an arm for its risk, or the place of a coefficient.
_Key = tuple[Measure, Contrast] | tuple[str, int]


@dataclass(frozen=True)
class Estimate:
    value: float
    variance: float
    df: float
    pooling: Pooling | None = None

    def wald(self, level: float) -> WaldEffect | Unavailable:
        return t_effects(np.array([self.value]), np.array([self.variance]), self.df, level)[0]

    def effect(self, level: float) -> Effect | Unavailable:
        """On z it has no df."""
        effect = self.wald(level)
        if isinstance(effect, Unavailable) or self.df < _AS_GOOD_AS_NORMAL:
            return effect
        return Effect(effect.estimate, effect.se, None, effect.p, effect.ci_low, effect.ci_high)


class LogisticEstimates:
    """`blocks` are each (data set, everyone). Raises NotEstimableError if the model has no fit."""

    def __init__(
        self, sample: LogisticSample, contrasts: Sequence[Contrast], blocks: Iterable[Floats], plan: Plan
    ) -> None:
        self._sample, self._contrasts, self._level = sample, contrasts, plan.level
        self._arms, sizes = sample.record.arms, sample.record.sizes
        smallest = min(sizes[arm] for arm in self._arms)
        self.small_sample_df = bool(sample.trial.clusters) or uses_small_sample_df(plan.df, "hc2", smallest)
        self.settled = np.zeros(sample.trial.size, bool)  # who was at a level with one value, in any data set
        self._figures: dict[_Key, list[Floats]] = defaultdict(list)  # each is (value | variance | df, data set)
        self._on_one_cluster: set[_Key] = set()
        self._term_names: set[tuple[str, ...]] = set()
        for events in blocks:
            for fits in sample.fits(events):
                self._add(fits)

    def comparison(self, measure: Measure, contrast: Contrast) -> Estimate | Unavailable:
        # Every factor level has a small say in a risk, so only the arms' own coefficients are judged.
        if (ODDS_RATIO, contrast) in self._on_one_cluster:
            return Unavailable(why_one_cluster(self._sample.trial, self._sample.record, contrast))
        return self._pooled((measure, contrast))

    def risk(self, arm: int) -> Effect | Unavailable:
        """Its interval is worked out on the logit scale, which keeps it between 0 and 1."""
        if self._sample.record.clusters and self._sample.record.clusters[arm] == 1:
            return Unavailable("Too few clusters bear on this risk for an interval.")
        risk = self._pooled(("risk", arm))
        stretch = 1 / (risk.value * (1 - risk.value))
        logit = Estimate(LOGIT.position(risk.value), risk.variance * stretch**2, risk.df).wald(self._level)
        if isinstance(logit, Unavailable):
            return logit
        low, high = LOGIT.value(logit.ci_low), LOGIT.value(logit.ci_high)
        return Effect(risk.value, risk.variance**0.5, logit.df, None, low, high)

    def coefficients(self) -> tuple[Coefficient, ...]:
        """With the odds ratio's kind of standard error. There are none if the data sets have different terms."""
        if len(self._term_names) > 1:
            return ()
        found = []
        for place, name in enumerate(next(iter(self._term_names))):
            estimate = self._pooled(("term", place))
            effect = None if ("term", place) in self._on_one_cluster else estimate.wald(self._level)
            found.append(Coefficient(name, estimate.value, effect if isinstance(effect, WaldEffect) else None))
        return tuple(found)

    def _pooled(self, key: _Key) -> Estimate:
        values, variances, dfs = np.hstack(self._figures[key])
        if len(values) == 1:
            return Estimate(float(values[0]), float(variances[0]), float(dfs[0]))
        pooled = pool(values, variances, dfs.mean())
        limit_error = np.hypot(pooled.estimate_error, critical_t(pooled.df, self._level) * pooled.se_error)
        errors = Pooling(
            len(values), float(pooled.missing_information), float(pooled.estimate_error), float(limit_error)
        )
        return Estimate(float(pooled.estimate), float(pooled.variance), float(pooled.df), errors)

    def _add(self, fits: LogisticFits) -> None:
        trial, step = self._sample.trial, fits.last_step
        self.settled |= self._sample.record.people & ~fits.people
        treatments = [treatment_term(trial, arm) for arm in self._arms[1:]]
        self._term_names.add(("Intercept", *treatments, *(term.name for term in fits.columns.terms)))
        clustered = trial.clusters and ClusterSandwich(step.basis[0], trial.clusters.codes[fits.people])
        for key, quantity in self._quantities(fits):
            influence = step.influence(quantity.gradients)
            df: Floats | float
            if clustered:
                variance, df = clustered.covariance(influence, step.residuals[0])[0], clustered.df(influence)
                if clustered.rests_on_one(influence)[0]:
                    self._on_one_cluster.add(key)
            elif key[0] in (ODDS_RATIO, "term"):
                variance, df = step.model_variance(influence), _NORMAL_DF
            else:
                variance = step.hc2_variance(influence) + quantity.sampling_variance
                df = step.bell_mccaffrey_df(influence) if self.small_sample_df else step.residual_df
            self._figures[key].append(np.array(np.broadcast_arrays(quantity.values, variance, df)))

    def _quantities(self, fits: LogisticFits) -> Iterator[tuple[_Key, Quantity]]:
        risks, arms = fits.risks, len(self._arms)
        for contrast, weights in zip(self._contrasts, weights_of(self._contrasts, self._arms), strict=True):
            yield (RISK_DIFFERENCE, contrast), risks.of_risks(weights)
            if contrast.is_effect:
                sides = np.array([np.maximum(weights, 0), np.maximum(-weights, 0)])
                yield (RISK_RATIO, contrast), risks.of_log_risks(np.array([1.0, -1.0]), sides)
            else:  # an interaction is a ratio of two risk ratios
                yield (RISK_RATIO, contrast), risks.of_log_risks(weights, np.eye(arms))
            yield (ODDS_RATIO, contrast), risks.of_coefficients(weights)
        for arm, weights in zip(self._arms, np.eye(arms), strict=True):
            yield ("risk", arm), risks.of_risks(weights)
        # In the coding of R and SPSS: the first arm with every column at zero, then the others against it.
        terms = np.eye(arms + len(fits.columns.terms))
        terms[1:arms, 0] = -1
        terms[0, arms:] = -fits.columns.values.mean(axis=1)
        for place, weights in enumerate(terms):
            yield ("term", place), risks.of_coefficients(weights)
