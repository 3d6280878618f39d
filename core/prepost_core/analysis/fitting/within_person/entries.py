"""Which entries a comparison within people can use. An entry is one person under one treatment."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import BASELINE, ROUNDING
from prepost_core.analysis.fitting.membership import members
from prepost_core.methods.declaration import Method
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.results.fit_record import Dropped, FitRecord, Lost
from prepost_core.model.trial import At, Covariate, Factor, Pairing, Trial, values_at


def pairing_in(trial: Trial) -> Pairing:
    if trial.pairing is None:
        raise TypeError("Each person had one treatment")
    return trial.pairing


def as_numbers(column: Covariate | Factor) -> Floats:
    """NaN where missing."""
    return column.values if isinstance(column, Covariate) else np.where(column.codes < 0, np.nan, column.codes)


def known_value(values: Floats, pairing: Pairing) -> Floats:
    """For each person, one of their values that is not missing, if they have any."""
    known = ~np.isnan(values)
    found = np.full(pairing.people, np.nan)
    found[pairing.person[known]] = values[known]
    return found


def varies_within(values: Floats, pairing: Pairing) -> bool:
    """Whether anyone has two different values."""
    return bool((np.abs(values - known_value(values, pairing)[pairing.person]) > ROUNDING * np.abs(values)).any())


def without_constants(trial: Trial) -> tuple[Trial, tuple[Dropped, ...]]:
    """Less the baseline and covariates that the people's effects hold, so that their blanks cost nobody their place."""
    pairing = pairing_in(trial)
    columns: list[Covariate | Factor] = [*trial.covariates, *trial.factors]
    names = [each.name for each in columns if not varies_within(as_numbers(each), pairing)]
    covariates = tuple(each for each in trial.covariates if each.name not in names)
    trial = replace(trial, covariates=covariates, factors=tuple(f for f in trial.factors if f.name not in names))
    if trial.has_baseline and not trial.lacks_baseline.all() and not varies_within(trial.baseline, pairing):
        trial = replace(trial, baseline=np.full(trial.size, np.nan), baseline_visit=None)
        names.insert(0, BASELINE)
    return trial, tuple(Dropped(name, "constant within people") for name in names)


def with_another(pairing: Pairing, entries: Bools) -> Bools:
    """Those of these entries whose person has at least two of them."""
    return np.asarray(entries & (np.bincount(pairing.person[entries], minlength=pairing.people) > 1)[pairing.person])


def paired_members(trial: Trial, method: Method, at: At) -> FitRecord:
    pairing = pairing_in(trial)
    usable = members(trial, method, ~np.isnan(values_at(trial.followups, at)))
    entries, lost = with_another(pairing, usable.people), usable.lost
    if (alone := usable.people & ~entries).any():
        lost += (Lost("values under one treatment only", alone, trial.sizes(alone)),)
    pools = dict.fromkeys(side for each in trial.contrasts for side in (each.left, each.right) if side.is_pool)
    return FitRecord(
        entries,
        trial.sizes(entries),
        lost,
        paired=int(pairing.having(entries).sum()),
        pool_sizes=tuple((pool, int(pairing.having(entries & np.isin(trial.arm, pool.arms)).sum())) for pool in pools),
    )
