"""One comparison's effect in each level of a factor, from an ANCOVA I of its two arms with their interaction."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import Columns, Term, beside_arm, blanks, with_gaps_filled
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effects
from prepost_core.analysis.fitting.membership import cluster_counts, members
from prepost_core.analysis.fitting.method_results import result_of
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.regression.estimators import estimator_for
from prepost_core.analysis.fitting.regression.sample import select_sample
from prepost_core.engines.regression import Contrasts
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.selection import Specification, default_variance
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.contrasts import Contrast
from prepost_core.model.results.additions import Subgroups
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Unavailable, WaldEffect
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

_FEWEST = 2
_POOLED = "Subgroups are analysed for two single arms, and not for a pool. Compare single arms to get them."


def analyse_subgroups(fits: OutcomeFitter, contrast: Contrast) -> Subgroups | None:
    if (factor := fits.trial.subgroup) is None:
        return None
    if contrast.left.is_pool or contrast.right.is_pool:
        return Subgroups(contrast, factor.name, {}, Unavailable(_POOLED), without_level=0)
    plan = fits.plan
    trial = with_gaps_filled(fits.trial) if plan.fill_baseline else fits.trial
    people = members(trial, ANCOVA1, ~np.isnan(trial.followup)).people & np.isin(trial.arm, contrast.arms)
    records = [_record(trial, people & (factor.codes == code)) for code in range(len(factor.levels))]
    units = [each.clusters or each.sizes for each in records]
    usable = [code for code, counts in enumerate(units) if min(counts[arm] for arm in contrast.arms) >= _FEWEST]
    fit = Specification(ANCOVA1.id, default_variance(ANCOVA1, replace(plan, missing="complete"), trial.outline))
    model = _record(trial, people & np.isin(factor.codes, usable))
    fitted = attempt(
        _fit, trial, contrast, np.searchsorted(usable, factor.codes), len(usable), model, fit.variance, plan
    )
    effects, p, model = ([fitted] * len(usable), fitted, model) if isinstance(fitted, Unavailable) else fitted
    filled = blanks(fits.trial, model.people, True, model.covariates)
    few = "clusters" if trial.clusters else "people"
    too_few = Unavailable(f"An arm has fewer than two {few} in this subgroup, so it was left out of the model.")
    by_level = {}
    for code, (level, own) in enumerate(zip(factor.levels, records, strict=True)):
        effect = effects[usable.index(code)] if code in usable else too_few
        record = replace(model, people=own.people, sizes=own.sizes, clusters=own.clusters, filled=filled)
        by_level[level] = fits.reported(result_of(trial, fit, contrast, trial.primary_visit, record, effect))
    return Subgroups(
        contrast, factor.name, by_level, p, int((people & (factor.codes < 0)).sum()), model.small_sample_df
    )


def _record(trial: Trial, people: Bools) -> FitRecord:
    return FitRecord(people, trial.sizes(people), (), clusters=cluster_counts(trial, people))


def _fit(
    trial: Trial, contrast: Contrast, level_of: Ints, count: int, record: FitRecord, variance: str, plan: Plan
) -> tuple[list[WaldEffect | Unavailable], float | Unavailable, FitRecord]:
    if count < 2:
        raise NotEstimableError("Subgroups need at least two levels, each with two people in each arm.")
    sample = select_sample(trial, ANCOVA1, trial.primary_visit, record)
    treated = (trial.arm[record.people] == sample.arms[1]).astype(np.intp)
    level_of = level_of[record.people]
    levels = np.asarray(level_of == np.arange(1, count)[:, None], float)
    # The factor's own columns come first, so a covariate that repeats them is the one to go.
    values = np.vstack([levels * treated, levels, sample.columns.values])
    values = values[beside_arm(values, treated)]
    if len(treated) <= 2 + len(values):
        raise NotEstimableError("There are too few people for a model with these subgroups.")
    columns = Columns(values - values.mean(axis=1, keepdims=True), (Term("", None),) * len(values))
    model = replace(sample, columns=columns).fit()
    smallest = int(np.bincount(2 * level_of + treated).min())
    estimator = estimator_for(sample, model, variance, plan.df, smallest)

    first, interactions = model.effects(), model.control_slopes()[: count - 1]
    slopes = first.slopes + np.concatenate([np.zeros_like(first.slopes), interactions.slopes])
    sign = contrast.weight(sample.arms[1])  # the model has the later arm minus the earlier
    contrasts = Contrasts(sign * first.means.repeat(count, axis=0), sign * slopes)
    if estimator.rests_on_one(contrasts).any():
        lone = "cluster" if trial.clusters else "person"
        raise NotEstimableError(f"A subgroup's effect rests on one {lone}. Use fewer covariates or levels.")
    effects = t_effects(model.estimate(contrasts), estimator.variances(contrasts), estimator.df(contrasts), plan.level)
    test = attempt(estimator.joint_test, interactions)
    p = test if isinstance(test, Unavailable) else test.p
    return effects, p, replace(sample.record, small_sample_df=estimator.small_sample)
