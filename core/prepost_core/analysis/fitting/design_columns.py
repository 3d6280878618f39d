"""Baseline, covariates and factors as the columns of a design."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.engines.least_squares import independent
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.notes import Note
from prepost_core.model.trial import Factor, Trial
from prepost_core.model.words import quoted

BASELINE = "Baseline"


@dataclass(frozen=True)
class Term:
    name: str  # for people
    variable: str | None  # the covariate or factor; None for the baseline


@dataclass(frozen=True)
class Columns:
    values: Floats  # (k, people)
    terms: tuple[Term, ...] = ()

    def only(self, kept: Iterable[bool]) -> "Columns":
        mask = np.fromiter(kept, bool)
        return Columns(self.values[mask], tuple(t for t, keep in zip(self.terms, mask, strict=True) if keep))

    def without(self, variable: str | None) -> "Columns":
        return self.only(term.variable != variable for term in self.terms)


def has_covariates(trial: Trial) -> Bools:
    complete = np.ones(len(trial.treated), bool)
    for covariate in trial.covariates:
        complete &= ~np.isnan(covariate.values)
    for factor in trial.factors:
        complete &= factor.codes >= 0
    return complete


def level_counts(factor: Factor, people: Bools) -> Floats:
    codes = factor.codes[people]
    return np.bincount(codes[codes >= 0], minlength=len(factor.levels)).astype(float)


def adjustment_columns(
    trial: Trial, people: Bools, baseline: bool = True, reference_from: Bools | None = None
) -> Columns:
    """The columns for these people. A factor's reference is its commonest level, in `reference_from` if given."""
    values = [trial.baseline[people]] if baseline else []
    terms = [Term(BASELINE, None)] if baseline else []
    for covariate in trial.covariates:
        values.append(covariate.values[people])
        terms.append(Term(covariate.name, covariate.name))
    for factor in trial.factors:
        counts = level_counts(factor, people)
        reference = int((counts if reference_from is None else level_counts(factor, reference_from)).argmax())
        for code in np.flatnonzero(counts):
            if code != reference:
                values.append((factor.codes[people] == code).astype(float))
                name = f"{factor.name}: {factor.levels[code]} against {factor.levels[reference]}"
                terms.append(Term(name, factor.name))
    return Columns(np.array(values).reshape(len(values), int(people.sum())), tuple(terms))


def without_repeats(columns: Columns, treated: Bools, notes: list[Note]) -> Columns:
    """Drop, and name, what adds nothing to arm and the columns before it."""
    while True:
        alone = independent(columns.values)
        beside_arm = independent(np.vstack([treated, columns.values]))[1:]
        clashes = np.flatnonzero(alone & ~beside_arm)
        if not len(clashes):
            break
        # Dropping a single level would turn the effect into a comparison of two arbitrary sites.
        variable = columns.terms[clashes[0]].variable
        columns = columns.without(variable)
        text = (
            f"{quoted(variable or BASELINE)} was not adjusted for, because it tells the arms apart "
            "completely. Its effect cannot be separated from the treatment's."
        )
        notes.append(Note(text, "warning"))
    for term, kept in zip(columns.terms, alone, strict=True):
        if not kept:
            text = f"{quoted(term.name)} was dropped from the model: it is constant or repeats other columns."
            notes.append(Note(text, "model"))
    return columns.only(alone)


def with_gaps_filled(trial: Trial) -> Trial:
    """Missing baselines and covariates become their mean over both arms; a missing factor, a level."""

    def filled(values: Floats) -> Floats:
        missing = np.isnan(values)
        return np.where(missing, 0.0 if missing.all() else values[~missing].mean(), values)

    def levelled(factor: Factor) -> Factor:
        if (factor.codes >= 0).all():
            return factor
        codes = np.where(factor.codes < 0, len(factor.levels), factor.codes)
        return Factor(factor.name, (*factor.levels, "(missing)"), codes)

    return replace(
        trial,
        baseline=filled(trial.baseline),
        covariates=tuple(replace(each, values=filled(each.values)) for each in trial.covariates),
        factors=tuple(map(levelled, trial.factors)),
    )
