"""Baseline, covariates and factors as the columns of a design."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.engines.least_squares import independent
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.results.fit_record import Dropped, Filled
from prepost_core.model.trial import Factor, Trial

BASELINE = "Baseline"

# Variation below this share of the values' size is rounding error.
ROUNDING = 1e-12
_COPY = 1e-3  # 1 − r²: enough for a rounded copy in another unit, and far below what two measurements leave


@dataclass(frozen=True)
class Term:
    name: str  # for people
    variable: str | None  # the covariate or factor; None for the baseline


@dataclass(frozen=True)
class Columns:
    values: Floats  # (k, people)
    terms: tuple[Term, ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(term.variable for term in self.terms if term.variable))

    def of(self, variable: str | None) -> Bools:
        return np.array([term.variable == variable for term in self.terms], bool)

    def only(self, kept: Iterable[bool]) -> "Columns":
        mask = np.fromiter(kept, bool)
        return Columns(self.values[mask], tuple(t for t, keep in zip(self.terms, mask, strict=True) if keep))

    def without(self, variable: str | None) -> "Columns":
        return self.only(~self.of(variable))


def varies(values: Floats) -> bool:
    if len(values) < 2:
        return False
    low, high = float(values.min()), float(values.max())
    return high - low > ROUNDING * max(-low, high)


def has_covariates(trial: Trial) -> Bools:
    complete = np.ones(trial.size, bool)
    for covariate in trial.covariates:
        complete &= ~np.isnan(covariate.values)
    for factor in trial.factors:
        complete &= factor.codes >= 0
    return complete


def level_counts(factor: Factor, people: Bools) -> Floats:
    codes = factor.codes[people]
    return np.bincount(codes[codes >= 0], minlength=len(factor.levels)).astype(float)


def treatment_columns(arm: Ints) -> Floats:
    """An indicator for each arm that is present, but the first."""
    return np.asarray(arm == np.flatnonzero(np.bincount(arm))[1:, None], float)


def adjustment_columns(
    trial: Trial, people: Bools, baseline: bool = True, reference_from: Bools | None = None
) -> Columns:
    """The columns for these people. A factor's reference is its commonest level, in `reference_from` if given."""
    baseline = baseline and trial.has_baseline
    values = [trial.baseline[people]] if baseline else []
    terms = [Term(BASELINE, None)] if baseline else []
    for covariate in trial.covariates:
        values.append(covariate.values[people])
        terms.append(Term(covariate.name, covariate.name))
    for factor in trial.factors:
        counts, codes = level_counts(factor, people), factor.codes[people]
        reference = int((counts if reference_from is None else level_counts(factor, reference_from)).argmax())
        for code in np.flatnonzero(counts):
            if code != reference:
                values.append((codes == code).astype(float))
                name = f"{factor.name}: {factor.levels[code]} versus {factor.levels[reference]}"
                terms.append(Term(name, factor.name))
    return Columns(np.array(values).reshape(len(values), int(people.sum())), tuple(terms))


def beside_arm(values: Floats, arm: Ints) -> Bools:
    """Which columns add something to the arm and the columns before them."""
    if not len(values):
        return np.zeros(0, bool)
    arms = treatment_columns(arm)
    return independent(np.vstack([arms, values]))[len(arms) :]


def without_repeats(columns: Columns, arm: Ints) -> tuple[Columns, tuple[Dropped, ...]]:
    """Less what adds nothing to the arm and the columns before it."""
    dropped = []
    while len(clashes := np.flatnonzero((alone := independent(columns.values)) & ~beside_arm(columns.values, arm))):
        # Dropping a single level would turn the effect into a comparison of two arbitrary sites.
        variable = columns.terms[clashes[0]].variable
        columns = columns.without(variable)
        dropped.append(Dropped(variable or BASELINE, "tells the arms apart"))
    if alone.all():
        return columns, tuple(dropped)
    dropped += [Dropped(term.name, "repeats other columns") for term in columns.only(~alone).terms]
    return columns.only(alone), tuple(dropped)


def with_usable_covariates(trial: Trial) -> tuple[Trial, tuple[Dropped, ...]]:
    """Less those that no model can use, so that their blanks cost nobody their place."""
    dropped = [Dropped(c.name, "repeats the baseline") for c in trial.covariates if _is_copy(c.values, trial.baseline)]
    rest = _without(trial, dropped)
    if (rest.covariates or rest.factors) and all(rest.sizes(people := has_covariates(rest))):
        found = without_repeats(adjustment_columns(rest, people, baseline=False), rest.arm[people])[1]
        dropped += [each for each in found if each.why == "tells the arms apart"]
    return _without(trial, dropped), tuple(dropped)


def _without(trial: Trial, dropped: list[Dropped]) -> Trial:
    if not (names := {each.name for each in dropped}):
        return trial
    covariates = tuple(each for each in trial.covariates if each.name not in names)
    return replace(trial, covariates=covariates, factors=tuple(f for f in trial.factors if f.name not in names))


def _is_copy(values: Floats, baseline: Floats) -> bool:
    both = ~np.isnan(values + baseline)
    pair = values[both], baseline[both]
    return both.sum() > 4 and all(map(varies, pair)) and bool(1 - np.asarray(np.corrcoef(pair))[0, 1] ** 2 < _COPY)


def with_gaps_filled(trial: Trial, baseline: bool = True) -> Trial:
    """Missing baselines and covariates become their mean over all arms; a missing factor, a level."""

    def filled(values: Floats) -> Floats:
        missing = np.isnan(values)
        return np.where(missing, 0.0 if missing.all() else values[~missing].mean(), values)

    def levelled(factor: Factor) -> Factor:
        if (factor.codes >= 0).all():
            return factor
        codes = np.where(factor.codes < 0, len(factor.levels), factor.codes)
        return replace(factor, levels=(*factor.levels, "(missing)"), codes=codes)

    return replace(
        trial,
        baseline=filled(trial.baseline) if baseline and trial.has_baseline else trial.baseline,
        covariates=tuple(replace(each, values=filled(each.values)) for each in trial.covariates),
        factors=tuple(map(levelled, trial.factors)),
    )


def blanks(trial: Trial, people: Bools, baseline: bool, variables: Iterable[str]) -> tuple[Filled, ...]:
    """What filling the gaps does to these people, in the columns that a model uses."""
    used = set(variables)
    found = [Filled(None, int(trial.lacks_baseline[people].sum()))] if baseline else []
    found += [Filled(c.name, int(np.isnan(c.values[people]).sum())) for c in trial.covariates if c.name in used]
    found += [Filled(f.name, int((f.codes[people] < 0).sum()), True) for f in trial.factors if f.name in used]
    return tuple(each for each in found if each.people)
