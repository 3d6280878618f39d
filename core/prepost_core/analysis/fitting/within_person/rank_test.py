"""The rank test that goes with an unadjusted comparison of two treatments."""

import numpy as np

from prepost_core.analysis.fitting.within_person.entries import pairing_in
from prepost_core.engines.changes import rounded_change
from prepost_core.engines.ranks.mann_whitney import MannWhitney
from prepost_core.engines.signed_rank import signed_rank_p
from prepost_core.methods.declaration import Method
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.results.details import PairedRanks
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.trial import At, Trial, values_at

_LOG_DECIMALS = 9  # so that equal ratios tie


def pairs_of(trial: Trial, record: FitRecord) -> tuple[Ints, Ints]:
    """With two treatments: each analysed person's entry under the control, and their entry under the other."""
    entries = np.flatnonzero(record.people)
    in_order = entries[np.argsort(2 * pairing_in(trial).person[entries] + trial.arm[entries], kind="stable")]
    return in_order[::2], in_order[1::2]


def paired_ranks(trial: Trial, method: Method, at: At, record: FitRecord) -> PairedRanks | None:
    """On the scale of the analysis. With more than two periods, people's period differences are not comparable."""
    if method.takes_covariates or len(trial.arms) != 2:
        return None
    control, treated = pairs_of(trial, record)
    differences = _differences(trial, method, at, control, treated)
    if (periods := pairing_in(trial).periods) is None:
        p = signed_rank_p(differences)
        return None if p is None else PairedRanks(p)
    control_first = periods.codes[control] < periods.codes[treated]
    later_less_earlier = np.where(control_first, differences, -differences)
    if np.count_nonzero(np.bincount(periods.codes[record.people])) > 2 or not np.ptp(later_less_earlier):
        return None
    return PairedRanks(MannWhitney(later_less_earlier[control_first], later_less_earlier[~control_first]).p)


def _differences(trial: Trial, method: Method, at: At, control: Ints, treated: Ints) -> Floats:
    """Rounded, so that equal ones tie."""
    followup = values_at(trial.followups, at)
    if not trial.scale.link.is_linear:
        values = followup - trial.baseline if method.model.needs_baseline else followup
        return np.round(values[treated] - values[control], _LOG_DECIMALS)
    if not method.model.needs_baseline:
        return rounded_change(followup[control], followup[treated])
    return rounded_change(*(rounded_change(trial.baseline[each], followup[each]) for each in (control, treated)))
