"""The ways to a regression's standard errors and df, behind one interface."""

from functools import cached_property

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError, joint_test
from prepost_core.analysis.fitting.regression.sample import RegressionSample
from prepost_core.engines import sandwich
from prepost_core.engines.cluster_sandwich import ClusterSandwich
from prepost_core.engines.random_intercept import fit_random_intercept
from prepost_core.engines.regression import Contrasts, Regression
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.words import quoted
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import FTest
from prepost_core.model.trial import Trial

_BLOCK_VALUES = 1 << 23


def _cluster_sandwich(model: Regression, clusters: Ints) -> ClusterSandwich:
    return ClusterSandwich(np.linalg.qr(model.design.T)[0], clusters)


def _in_blocks(model: Regression, contrasts: Contrasts) -> list[Contrasts]:
    step = max(1, _BLOCK_VALUES // (model.size * max(model.width, 1)))
    return [contrasts[start : start + step] for start in range(0, len(contrasts), step)]


class Estimator:
    """Model-based or a sandwich, with people as independent. The model may be a batch of imputations."""

    def __init__(self, sample: RegressionSample, model: Regression, name: str, small_sample: bool) -> None:
        self.sample, self.model, self.name, self.small_sample = sample, model, name, small_sample

    @cached_property
    def _person_variances(self) -> list[Floats]:
        return sandwich.person_variances(self.model, self.name)

    def estimates(self, contrasts: Contrasts) -> Floats:
        return self.model.estimate(contrasts)

    def covariance(self, contrasts: Contrasts) -> Floats:
        return sandwich.contrast_covariance(self.model, contrasts, self._person_variances)

    def effect_covariance(self) -> Floats:
        return sandwich.effect_covariance(self.model, self.name)

    def variances(self, contrasts: Contrasts) -> Floats:
        blocks = _in_blocks(self.model, contrasts)
        return np.concatenate([sandwich.contrast_variances(self.model, b, self._person_variances) for b in blocks], -1)

    def df(self, contrasts: Contrasts) -> Floats:
        if not self.small_sample:
            return np.full(len(contrasts), float(self.model.df))
        plain = self.sample.unweighted(self.model)
        blocks = _in_blocks(plain, self._for(plain, contrasts))
        return np.concatenate([sandwich.bell_mccaffrey_df(plain, block) for block in blocks])

    def _for(self, plain: Regression, contrasts: Contrasts) -> Contrasts:
        """The same contrasts in the unweighted model, which has other means and another centre."""
        moved = plain.of_means(contrasts.means).slopes - self.model.of_means(contrasts.means).slopes
        return Contrasts(contrasts.means, contrasts.slopes + moved)

    def rests_on_one(self, contrasts: Contrasts) -> Bools:
        if self.name == "ols":
            return np.zeros(len(contrasts), bool)
        return np.concatenate([sandwich.rests_on_one_person(self.model, b) for b in _in_blocks(self.model, contrasts)])

    def why_alone(self, contrast: Contrast) -> str:
        """For a comparison that rests on one."""
        lone = [self.sample.trial.arms[each] for each in contrast.arms if self.sample.record.sizes[each] == 1]
        cause = "The effect depends on a person whom the model fits exactly (leverage 1)"
        if lone:
            cause = f"{quoted(lone[0])} has only one person with the values"
        return (
            f"{cause}, so the spread there is unknown and a robust or bootstrap standard error would be too "
            "small. Use a simpler model, or assume the same spread in all arms."
        )

    def joint_df(self, contrasts: Contrasts) -> float:
        """Hotelling's η, of the unweighted model."""
        plain = self.sample.unweighted(self.model)
        influence = np.hstack(plain.influence(self._for(plain, contrasts)))
        return _cluster_sandwich(plain, np.arange(plain.size)).df(influence)

    def joint_test(self, contrasts: Contrasts) -> FTest:
        df = self.joint_df(contrasts) if self.small_sample else self.model.df
        return joint_test(self.estimates(contrasts), self.covariance(contrasts), df, self.small_sample)


def why_one_cluster(trial: Trial, record: FitRecord, contrast: Contrast) -> str:
    if lone := [trial.arms[each] for each in contrast.arms if record.clusters[each] == 1]:
        return (
            f"{quoted(lone[0])} has only one cluster with the values, so the treatment's effect cannot be told "
            "from that cluster's own. Check the cluster column."
        )
    return "The effect depends on a cluster that the model fits exactly. Use fewer covariates."


class _ByCluster(Estimator):
    def __init__(self, sample: RegressionSample, model: Regression, name: str, clusters: Ints) -> None:
        super().__init__(sample, model, name, small_sample=True)
        self._clusters = clusters

    @cached_property
    def _sandwich(self) -> ClusterSandwich:
        return _cluster_sandwich(self.model, self._clusters)

    def _influence(self, contrasts: Contrasts) -> Floats:
        return np.hstack(self.model.influence(contrasts))

    def covariance(self, contrasts: Contrasts) -> Floats:
        return self._sandwich.covariance(self._influence(contrasts), np.concatenate(self.model.residuals))

    def effect_covariance(self) -> Floats:
        return self.covariance(self.model.effects())

    def variances(self, contrasts: Contrasts) -> Floats:
        return np.concatenate([np.diag(self.covariance(block)) for block in _in_blocks(self.model, contrasts)])

    def df(self, contrasts: Contrasts) -> Floats:
        return np.array([self.joint_df(contrasts[row : row + 1]) for row in range(len(contrasts))])

    def rests_on_one(self, contrasts: Contrasts) -> Bools:
        blocks = _in_blocks(self.model, contrasts)
        return np.concatenate([self._sandwich.rests_on_one(self._influence(block)) for block in blocks])

    def why_alone(self, contrast: Contrast) -> str:
        return why_one_cluster(self.sample.trial, self.sample.record, contrast)

    def joint_df(self, contrasts: Contrasts) -> float:
        return self._sandwich.df(self._influence(contrasts))


class RandomIntercept(_ByCluster):
    def __init__(self, sample: RegressionSample, model: Regression, name: str, clusters: Ints) -> None:
        super().__init__(sample, model, name, clusters)
        self.small_sample = False
        fit = fit_random_intercept(model.design, sample.response()[0][sample.order], clusters)
        if fit is None:
            raise NotEstimableError("People within a cluster do not differ, so the mixed model has nothing to fit.")
        self.fit = fit

    def estimates(self, contrasts: Contrasts) -> Floats:
        return self.model.of_design(contrasts) @ self.fit.coefficients

    def covariance(self, contrasts: Contrasts) -> Floats:
        weights = self.model.of_design(contrasts)
        return np.asarray(weights @ self.fit.covariance @ weights.T)

    def df(self, contrasts: Contrasts) -> Floats:
        return self.fit.df(self.model.of_design(contrasts))


def estimator_for(
    sample: RegressionSample, model: Regression, name: str, df_rule: str, smallest: int | None = None
) -> Estimator:
    """`smallest` is the group that decides the df: by default the smallest arm analysed."""
    if clusters := sample.trial.clusters:
        kind = RandomIntercept if sample.declared.models_clusters else _ByCluster
        return kind(sample, model, name, clusters.codes[sample.people])
    smallest = min(arm.size for arm in model.arms) if smallest is None else smallest
    return Estimator(sample, model, name, sandwich.uses_small_sample_df(df_rule, name, smallest))
