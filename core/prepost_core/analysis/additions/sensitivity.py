"""The primary comparison under each way of handling dropouts, and its tipping points."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.additions.tipping_point import ShiftedAnalysis, tipping_points
from prepost_core.analysis.descriptions.descriptives import baseline_table
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.crm import CRM
from prepost_core.methods.declaration import Method
from prepost_core.methods.mmrm import MMRM
from prepost_core.methods.selection import approaches_for, specifications
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.settings.catalogue import DEFAULT, FILLING_ONCE, IMPUTING


def sensitivity_analyses(fits: OutcomeFitter) -> tuple[dict[Contrast, Sensitivity], list[Note]]:
    plan, trial, at = fits.plan, fits.trial, fits.trial.primary_visit
    missing = np.isnan(trial.followup)
    if trial.event or not missing.any() or not (plan.sensitivity or plan.missing != "complete"):
        return {}, []
    method = fits.primary if fits.primary.model.is_least_squares and not fits.primary.measure else ANCOVA1
    fitters = _fitters(fits, method)
    fitted = {approach: fitter.fit(method, [at]) for approach, fitter in fitters.items()}
    of_all_values = [fits.fit(each) for each in (CRM, MMRM) if not each.unmet_need(trial.outline)]
    basis = plan.missing if plan.imputes else "impute"
    shifted = attempt(ShiftedAnalysis, fitters[basis], method, at)
    dropouts = baseline_table(fits.measured, [arm & part for arm in trial.in_arm for part in (~missing, missing)])
    found = {}
    for contrast in trial.family.effects:
        left, right, further = tipping_points(shifted, contrast, fits.outcome)
        found[contrast] = Sensitivity(
            method=method.id,
            by_approach={approach: fits.reported(each.main(at, contrast)) for approach, each in fitted.items()},
            observed=tuple(fits.reported(each.main(at, contrast)) for each in of_all_values),
            basis=basis,
            tipping=left,
            tipping_control=right,
            further_tipping=further,
            dropouts=dropouts,
        )
    return found, _notes(fitted, plan.missing)


def _fitters(fits: OutcomeFitter, method: Method) -> dict[str, RegressionFitter]:
    """For each way of handling dropouts. Each keeps the method's estimator, where that is defined."""
    plan, trial = fits.plan, fits.trial
    estimator = specifications(method, plan, trial.outline)[0].variance
    fitters = {}
    for approach in approaches_for(trial.outline):
        if approach in FILLING_ONCE and approach != plan.missing:
            continue  # it is given only to those who ask for it
        if approach == "jump" and len(trial.visits) == 1 and plan.missing != approach:
            continue  # it would repeat as-control
        undefined = (estimator == "bootstrap" and approach in (*IMPUTING, "weight")) or (estimator, approach) == (
            "ols",
            "weight",
        )
        variant = replace(plan, methods=(method.id,), missing=approach, variance=(DEFAULT if undefined else estimator,))
        fitters[approach] = fits.regressions.under(variant)
    return fitters


def _notes(fitted: dict[str, MethodResults], primary: str) -> list[Note]:
    """What concerns only the comparison of approaches is no warning about the primary result."""
    return [
        Note(f"In the comparison of approaches: {note.text}", "model")
        for approach, each in fitted.items()
        if approach != primary
        for note in each.notes
        if note not in fitted[primary].notes
    ]
