"""The residuals of the primary model within people, and who lies far from it."""

import numpy as np

from prepost_core.analysis.descriptions.diagnostics import EXTREME_LIMIT
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.within_person.fitter import WithinPersonFitter
from prepost_core.engines.sandwich import fitted_exactly
from prepost_core.engines.within_people import WithinPeople
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import people
from prepost_core.model.results.diagnostics import Diagnostics, Residuals
from prepost_core.model.results.result import Unavailable

_DEPENDENT = Unavailable("This check takes residuals as independent, and one person's are not: they add up to zero.")
_FEWEST_DF = 5  # with fewer, normal data too often hold a value that looks extreme


def check_residuals(fits: OutcomeFitter) -> tuple[Diagnostics, list[Note]]:
    trial, method = fits.trial, fits.primary
    record, fitted = WithinPersonFitter(fits.task).model(method, trial.primary_visit)
    residuals = (
        fitted if isinstance(fitted, Unavailable) else Residuals(np.flatnonzero(record.people), fitted.model.residuals)
    )
    found = Diagnostics(
        method=method.id,
        residuals={method.id: residuals},
        slope_differences=(),
        spread_by_arm=_DEPENDENT,
        spread_along_baseline=_DEPENDENT if trial.has_baseline else None,
        normality=_DEPENDENT,
        unusual=_DEPENDENT,
    )
    return found, [] if isinstance(fitted, Unavailable) or trial.two_values else _extreme_notes(fitted.model)


def _extreme_notes(model: WithinPeople) -> list[Note]:
    """By externally studentized residuals: each entry against the model of all the others."""
    if model.df < _FEWEST_DF:
        return []
    leverages = model.leverages
    explained = model.residuals**2 / np.where(fitted_exactly(leverages), np.inf, 1 - leverages)
    variance_without = (model.residual_variance * model.df - explained) / (model.df - 1)
    number = len(np.unique(model.person[explained > EXTREME_LIMIT**2 * variance_without]))
    text = (
        f"For {people(number)}, the difference between treatments lies more than {EXTREME_LIMIT:g} SDs from the "
        "model's prediction. Check for a typing error, another unit or a code for missing."
    )
    return [Note(text, "warning")] if number else []
