"""One comparison of a yes/no outcome, within each level of a factor. Each level is analysed by itself."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.filling_once import marked_as_filled
from prepost_core.analysis.fitting.membership import cluster_counts
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.yes_no.logistic_rows import Logistic
from prepost_core.analysis.fitting.yes_no.people import people_and_events
from prepost_core.analysis.fitting.yes_no.proportions import Proportions
from prepost_core.methods.logistic import LOGISTIC
from prepost_core.methods.proportions import PROPORTIONS
from prepost_core.methods.selection import Specification
from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.risks import RISK_DIFFERENCE
from prepost_core.model.results.additions import Subgroups
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Unavailable
from prepost_core.model.trial import Factor

_NO_TEST = Unavailable(
    "A yes/no outcome has no test of interaction, because effects that are alike as risk ratios can differ as risk "
    "differences."
)


def event_subgroups(fits: OutcomeFitter, contrast: Contrast, factor: Factor) -> Subgroups:
    plan, at = fits.plan_without_imputation, fits.trial.primary_visit
    method = LOGISTIC if fits.trial.clusters else PROPORTIONS
    trial, everyone = people_and_events(replace(fits.task, plan=plan), method, at)
    compared = everyone.people & np.isin(trial.arm, contrast.arms)
    by_level = {}
    for code, level in enumerate(factor.levels):
        people = compared & (factor.codes == code)
        record = FitRecord(people, trial.sizes(people), (), clusters=cluster_counts(trial, people))
        record = marked_as_filled(replace(record, filled=everyone.filled), fits.trial, plan.missing, at)
        if trial.clusters:
            model = Logistic(trial, record, at, [trial.followup[None]], plan)
            row = model.row(Specification(method.id, "cr2"), RISK_DIFFERENCE, contrast)
        else:
            row = Proportions(trial, method, record, at).row(RISK_DIFFERENCE, contrast, plan.level)
        by_level[level] = fits.reported(row)
    return Subgroups(contrast, factor.name, by_level, _NO_TEST, int((compared & (factor.codes < 0)).sum()))
