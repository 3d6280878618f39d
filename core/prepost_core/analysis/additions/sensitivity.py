"""The primary comparison under each way of handling dropouts, and its tipping points."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.additions.tipping_point import ShiftedAnalysis, tipping_points
from prepost_core.analysis.descriptions.descriptives import baseline_table
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.crm import CRM
from prepost_core.methods.mmrm import MMRM
from prepost_core.methods.selection import specifications
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.settings.catalogue import DEFAULT, MISSING


def sensitivity_analyses(fits: OutcomeFitter) -> tuple[list[Sensitivity | None], list[Note]]:
    """One for each treatment arm."""
    plan, trial, at = fits.plan, fits.trial, fits.trial.primary_visit
    missing = np.isnan(trial.followup)
    if not missing.any() or not (plan.sensitivity or plan.missing != "complete"):
        return [None] * len(trial.treatments), []
    method = fits.primary if fits.primary.model.handles_dropouts and not fits.primary.measure else ANCOVA1
    estimator = specifications(method, plan, trial.outline)[0].variance
    fitters = {}
    for approach in MISSING:
        if approach == "jump" and len(trial.visits) == 1 and plan.missing != approach:
            continue  # it would repeat as-control
        undefined = (estimator == "bootstrap" and approach != "complete") or (estimator, approach) == ("ols", "weight")
        variant = replace(plan, methods=(method.id,), missing=approach, variance=(DEFAULT if undefined else estimator,))
        fitters[approach] = fits.regressions.under(variant)
    fitted = {approach: fitter.fit(method, [at]) for approach, fitter in fitters.items()}
    others = [each for each in (CRM, MMRM) if each.listed(trial.outline)]
    basis = plan.missing if plan.imputes else "impute"
    shifted = attempt(ShiftedAnalysis, fitters[basis], method, at)
    found: list[Sensitivity | None] = []
    for index, arm in enumerate(trial.treatments):
        groups = [trial.in_arm[each] & part for each in (0, arm) for part in (~missing, missing)]
        found.append(
            Sensitivity(
                method.id,
                {approach: fits.reported(each.main(at)[index]) for approach, each in fitted.items()},
                tuple(fits.reported(fits.fit(other).main(at)[index]) for other in others),
                basis,
                *tipping_points(shifted, arm, fits.outcome),
                baseline_table(fits.measured, groups),
            )
        )
    # What concerns only the comparison of approaches is no warning about the primary result.
    notes = [
        Note(f"In the comparison of approaches: {note.text}", "model")
        for name, each in fitted.items()
        if name != plan.missing
        for note in each.notes
        if note not in fitted[plan.missing].notes
    ]
    return found, notes
