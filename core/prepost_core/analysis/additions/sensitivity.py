"""The primary comparison under each way of handling dropouts, and its tipping points."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.additions.tipping_point import ShiftedAnalysis, tipping_points
from prepost_core.analysis.descriptions.descriptives import baseline_table
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.kinds import fitter_of
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.crm import CRM
from prepost_core.methods.declaration import Method
from prepost_core.methods.logistic import LOGISTIC
from prepost_core.methods.mmrm import MMRM
from prepost_core.methods.selection import approaches_for, specifications
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.results.result import Unavailable
from prepost_core.model.settings.catalogue import DEFAULT, IMPUTING

_NO_TIPPING = Unavailable("A tipping point is given only for an outcome that is a number.")


def sensitivity_analyses(fits: OutcomeFitter) -> tuple[dict[Contrast, Sensitivity], list[Note]]:
    plan, trial, at = fits.plan, fits.trial, fits.trial.primary_visit
    missing = np.isnan(trial.followup)
    if not missing.any() or not (plan.sensitivity or plan.missing != "complete"):
        return {}, []
    basis = plan.missing if plan.imputes else "impute"
    shifted: ShiftedAnalysis | Unavailable
    if trial.event:
        method, fitted, shifted = fits.primary, _of_events(fits), _NO_TIPPING
        basis = basis if basis in fitted else "complete"
    else:
        method = fits.primary if fits.primary.model.is_least_squares and not fits.primary.measure else ANCOVA1
        fitters = _fitters(fits, method)
        fitted = {approach: fitter.fit(method, [at]) for approach, fitter in fitters.items()}
        shifted = attempt(ShiftedAnalysis, fitters[basis], method, at)
    of_all_values = [fits.fit(each) for each in (CRM, MMRM) if not each.unmet_need(trial.outline)]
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


def _approaches(fits: OutcomeFitter) -> list[str]:
    """The plan's own, and the others that are worth showing."""
    unasked = {"locf"}  # it is not advised
    if len(fits.trial.visits) == 1:
        unasked.add("jump")  # it would repeat as-control
    return [id for id in approaches_for(fits.trial.outline) if id not in unasked or id == fits.plan.missing]


def _of_events(fits: OutcomeFitter) -> dict[str, MethodResults]:
    """By the primary method, or by logistic regression where that one cannot follow."""
    fitted = {}
    for approach in _approaches(fits):
        method = fits.primary if approach in ("complete", *fits.primary.model.approaches) else LOGISTIC
        if approach == fits.plan.missing and not fits.task.delta:
            fitted[approach] = fits.fit(method)
        else:
            task = replace(fits.task, plan=replace(fits.plan, missing=approach), delta=0.0)
            fitted[approach] = fitter_of(method)(task).fit(method, [fits.trial.primary_visit])
    return fitted


def _fitters(fits: OutcomeFitter, method: Method) -> dict[str, RegressionFitter]:
    """For each way of handling dropouts. Each keeps the method's estimator, where that is defined."""
    plan, trial = fits.plan, fits.trial
    estimator = specifications(method, plan, trial.outline)[0].variance
    fitters = {}
    for approach in _approaches(fits):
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
        Note(f"{note.text} This concerns the sensitivity analysis only.", "model")
        for approach, each in fitted.items()
        if approach != primary
        for note in each.notes
        if note not in fitted[primary].notes
    ]
