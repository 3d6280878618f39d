"""The columns of a regression within people: treatments, then periods, then the baseline and covariates."""

from dataclasses import dataclass, replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import (
    BASELINE,
    ROUNDING,
    Columns,
    adjustment_columns,
    treatment_columns,
)
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.analysis.fitting.method_results import require_a_contrast, treatment_term
from prepost_core.analysis.fitting.within_person.entries import pairing_in
from prepost_core.engines.least_squares import independent
from prepost_core.engines.within_people import WithinPeople, centred_within
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RegressionModel
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.messages.words import people
from prepost_core.model.results.fit_record import Dropped, FitRecord
from prepost_core.model.trial import At, Factor, Trial, values_at

_NO_PAIRS = (
    "Nobody has the values that this method needs under two treatments, so there is nothing to compare within people. "
    "Check the columns and the person's ID."
)
_UNLINKED = (
    "Some treatments were never given to the same people as the others, so they cannot be compared within people. "
    "Choose treatments that the same people had."
)
_ONE_ORDER = (
    "Everyone with values for two periods had the treatments in the same order, so the effect of treatment cannot be "
    "told from that of period: people may have changed with time alone. Check the period column, and that no "
    "filter or exclusion takes a whole sequence."
)
_FIXED_PLACE = (
    "The order of the treatments varied too little, as when one always came first, so the effect of treatment cannot "
    "be told from that of period. Check the period column, or compare only the treatments whose order varied."
)
_EXACT_FIT = (
    "The differences between treatments are the same in everyone, or follow exactly from the other terms, so there "
    "is no standard error. Check that the columns are the right ones."
)


@dataclass(frozen=True)
class Layout:
    """The treatments and periods of some entries. Each column is centred within people."""

    person: Ints  # numbered afresh
    treatments: Floats  # a column for each that is present, but the first
    periods: Floats  # likewise
    period_terms: tuple[str | None, ...]  # None if the column is not a period against the trial's first


@dataclass(frozen=True)
class Fitted:
    record: FitRecord
    terms: tuple[str | None, ...]  # of the coefficients. One with None has no meaning by itself
    model: WithinPeople


def period_term(periods: Factor, code: int) -> str:
    return f"Period: {periods.levels[code]} versus {periods.levels[0]}"


def layout_of(trial: Trial, entries: Bools) -> Layout:
    """Raises NotEstimableError unless these entries can tell the treatments from the people and the periods."""
    pairing = pairing_in(trial)
    if not entries.any():
        raise NotEstimableError(_NO_PAIRS)
    person = (np.cumsum(pairing.having(entries)) - 1)[pairing.person[entries]]
    treatments = centred_within(treatment_columns(trial.arm[entries]), person)
    if not independent(treatments).all():
        raise NotEstimableError(_UNLINKED)
    if pairing.periods is None:
        return Layout(person, treatments, np.empty((0, len(person))), ())
    period = pairing.periods.codes[entries]
    periods = centred_within(treatment_columns(period), person)
    linked = independent(periods)  # not all are, if some people had only early periods and the others only late ones
    periods = periods[linked]
    if not _adding_to(periods, treatments).all():
        one_order = all(np.ptp(period[arm]) == 0 for arm in trial.in_arm[:, entries] if arm.any())
        raise NotEstimableError(_ONE_ORDER if one_order else _FIXED_PLACE)
    first, *later = np.flatnonzero(np.bincount(period)).tolist()
    if first or not linked.all():
        return Layout(person, treatments, periods, (None,) * len(periods))
    return Layout(person, treatments, periods, tuple(period_term(pairing.periods, code) for code in later))


def fit_within(trial: Trial, method: Method, at: At, record: FitRecord) -> Fitted:
    """`record` says which entries are in. Raises NotEstimableError with the reason if they cannot be fitted."""
    declared, entries = method.model, record.people
    if not isinstance(declared, RegressionModel):
        raise TypeError(f"{method.name} is no regression")
    layout = layout_of(trial, entries)
    require_a_contrast(trial, record.arms, at)
    columns = Columns(np.empty((0, len(layout.person))))
    if method.takes_covariates:
        columns, dropped = _adjustments(adjustment_columns(trial, entries), layout)
        record = replace(
            record,
            covariates=columns.variables,
            adjusted_for_baseline=bool(columns.of(None).any()),
            dropped=(*record.dropped, *dropped),
        )
    design = np.vstack([layout.treatments, layout.periods, columns.values])
    if len(layout.person) <= record.analysed + len(design):
        raise NotEstimableError(f"This model needs more than the {people(record.analysed)} with its values.")
    followup = values_at(trial.followups, at)[entries]
    response = declared.response(trial.baseline[entries], followup)
    model = WithinPeople(design, response, layout.person)
    # Nearly collinear columns magnify rounding error, hence the second bound.
    noise = max(ROUNDING * max(np.abs(followup).max(), np.abs(response).max()), 1e-8 * np.ptp(response))
    if not model.residual_variance**0.5 > noise:
        raise NotEstimableError(_EXACT_FIT)
    treatments = (treatment_term(trial, arm) for arm in record.arms[1:])
    return Fitted(record, (*treatments, *layout.period_terms, *(term.name for term in columns.terms)), model)


def _adding_to(earlier: Floats, columns: Floats) -> Bools:
    """Which columns add something to the earlier ones and to those before them."""
    return independent(np.vstack([earlier, columns]))[len(earlier) :]


def _adjustments(measured: Columns, layout: Layout) -> tuple[Columns, list[Dropped]]:
    """Centred within people, less what adds nothing to the people, periods, treatments and the columns before it."""
    columns = Columns(centred_within(measured.values, layout.person), measured.terms)
    varied = np.abs(columns.values).max(axis=1) > ROUNDING * np.abs(measured.values).max(axis=1)
    dropped = [Dropped(term.name, "constant within people") for term in columns.only(~varied).terms]
    columns = columns.only(varied)
    design = np.vstack([layout.periods, layout.treatments])
    while True:
        kept = _adding_to(design, columns.values)
        clashes = np.flatnonzero(_adding_to(layout.periods, columns.values) & ~kept)
        if not len(clashes):
            break
        # A factor goes whole: without one level, the effect would be a comparison of two arbitrary others.
        variable = columns.terms[clashes[0]].variable
        columns = columns.without(variable)
        dropped.append(Dropped(variable or BASELINE, "tells the arms apart"))
    dropped += [Dropped(term.name, "repeats other columns") for term in columns.only(~kept).terms]
    return columns.only(kept), dropped
