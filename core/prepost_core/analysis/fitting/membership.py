"""Who is in a method, and why the others are not."""

from typing import Any

import numpy as np

from prepost_core.analysis.fitting.design_columns import has_covariates
from prepost_core.methods.declaration import Method
from prepost_core.model.arrays import Bools
from prepost_core.model.results.fit_record import FitRecord, Lost
from prepost_core.model.trial import Trial


def members(trial: Trial, method: Method, followed: Bools) -> FitRecord:
    """A record of the people alone. `followed` have the follow-up that the method needs, observed or imputed."""
    no_baseline, model, numbers = trial.lacks_baseline, method.model, trial.as_numbers().followups
    lacking: dict[Any, Bools] = {"no values": no_baseline & ~followed & np.isnan(numbers).all(axis=0)}
    if trial.responder:
        unjudged = np.isnan(trial.followups) & ~np.isnan(numbers)
        lacking["no usable baseline"] = ~followed & unjudged.any(axis=0)
    if model.models_baseline:
        # A baseline is enough here, unless the whole arm has nothing else.
        lacking["no follow-up value"] = ~followed & (no_baseline | (np.array(trial.sizes(followed)) == 0)[trial.arm])
    else:
        lacking["no follow-up value"] = ~followed
        if model.needs_baseline:
            lacking["no baseline value"] = no_baseline
    if method.takes_covariates:
        lacking["a covariate is missing"] = ~has_covariates(trial)
    people, lost = np.ones(trial.size, bool), []
    for reason, group in lacking.items():
        if (group := group & people).any():
            lost.append(Lost(reason, group, trial.sizes(group)))
            people = people & ~group
    return FitRecord(people, trial.sizes(people), tuple(lost), clusters=cluster_counts(trial, people))


def cluster_counts(trial: Trial, people: Bools) -> tuple[int, ...]:
    if trial.clusters is None:
        return ()
    return tuple(len(np.unique(trial.clusters.codes[arm & people])) for arm in trial.in_arm)
