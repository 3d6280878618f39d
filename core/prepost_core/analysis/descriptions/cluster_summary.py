"""How many clusters there are, how large, and how alike their people."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import Columns
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt
from prepost_core.analysis.fitting.regression.estimators import RandomIntercept
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.mixed import MIXED
from prepost_core.model.arrays import Ints
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.summaries import ClusterSizes, ClusterSummary
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


def summarise_clusters(trial: Trial, plan: Plan, primary: FitRecord) -> ClusterSummary | None:
    if trial.clusters is None:
        return None
    codes, by_arm = trial.clusters.codes, []
    for arm, analysed in zip(trial.in_arm, primary.clusters, strict=True):
        sizes = np.unique(codes[arm], return_counts=True)[1] if arm.any() else np.zeros(1, int)
        figures = int(sizes.min()), float(np.median(sizes)), float(sizes.mean()), int(sizes.max())
        by_arm.append(ClusterSizes(int(np.count_nonzero(sizes)), analysed, *figures))
    plain, adjusted = (attempt(_correlation, trial, plan, codes, adjusts) for adjusts in (False, True))
    return ClusterSummary(
        trial.clusters.name, len(np.unique(codes)), tuple(by_arm), plain, adjusted, trial.clusters.randomized
    )


def _correlation(trial: Trial, plan: Plan, codes: Ints, adjusts: bool) -> float:
    sample, _ = RegressionFitter(Task(trial, plan)).sample(MIXED, trial.primary_visit)
    if not adjusts:
        sample = replace(sample, columns=Columns(sample.columns.values[:0]))
    clusters = codes[sample.people]
    if not len(sample.arms) < len(np.unique(clusters)) < len(clusters):
        raise NotEstimableError("It needs more clusters than arms, and a cluster with two or more people.")
    fit = RandomIntercept(sample, sample.fit(), "satterthwaite", clusters).fit
    return fit.between / (fit.between + fit.within)
