"""One comparison's effect in each level of a factor, from an ANCOVA I of its two arms with their interaction."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.analysis.additions.event_subgroups import event_subgroups
from prepost_core.analysis.fitting.cautions import FEW_EVENTS, RARE_VALUE
from prepost_core.analysis.fitting.design_columns import Columns, Term, beside_arm, blanks
from prepost_core.analysis.fitting.filling_once import marked_as_filled, people_and_values
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt, t_effects
from prepost_core.analysis.fitting.membership import cluster_counts
from prepost_core.analysis.fitting.method_results import result_of
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.regression.estimators import estimator_for
from prepost_core.analysis.fitting.regression.sample import select_sample
from prepost_core.engines.regression import Contrasts
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.declaration import Method
from prepost_core.methods.selection import Specification, default_variance
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted_list, verb
from prepost_core.model.results.additions import ContrastFindings, Subgroups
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
    if fits.trial.event:
        return event_subgroups(fits, contrast, factor)
    plan, at = fits.plan_without_imputation, fits.trial.primary_visit
    trial, everyone = people_and_values(replace(fits.task, plan=plan), ANCOVA1, at)
    people = everyone.people & np.isin(trial.arm, contrast.arms)
    records = [_record(trial, people & (factor.codes == code)) for code in range(len(factor.levels))]
    units = [each.clusters or each.sizes for each in records]
    usable = [code for code, counts in enumerate(units) if min(counts[arm] for arm in contrast.arms) >= _FEWEST]
    fit = Specification(ANCOVA1.id, default_variance(ANCOVA1, plan, trial.outline))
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
        record = marked_as_filled(record, fits.trial, plan.missing, at)
        by_level[level] = fits.reported(result_of(trial, fit, contrast, at, record, effect))
    return Subgroups(
        contrast, factor.name, by_level, p, int((people & (factor.codes < 0)).sum()), model.small_sample_df
    )


def subgroup_notes(primary: Method, treatments: Sequence[ContrastFindings]) -> list[Note]:
    rows = [(level, row) for each in treatments if each.subgroups for level, row in each.subgroups.by_level.items()]
    notes = []
    for caution in (RARE_VALUE, FEW_EVENTS):
        if levels := list(dict.fromkeys(level for level, row in rows if row.caution == caution)):
            where = f"In {verb(len(levels), 'subgroup', 'subgroups')} {quoted_list(levels)}"
            notes.append(Note(f"{where}: {caution}", "warning"))
    if primary.of_ranks and any(not row.unavailable for _, row in rows):
        text = (
            f"The subgroups compare means, by {ANCOVA1.name}, because the rank methods have no test of interaction. "
            "So their figures are not in the measure of the primary result."
        )
        notes.append(Note(text, "warning"))
    return notes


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
