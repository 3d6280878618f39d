"""Kenward and Roger's F tests of several effects at once."""

import numpy as np

from prepost_core.analysis.fitting.inference import TOO_FEW_TO_TEST, NotEstimableError, f_test
from prepost_core.analysis.fitting.method_results import nobody_in
from prepost_core.analysis.fitting.repeated.model import VisitsModel
from prepost_core.engines.reml_inference import kenward_roger_f
from prepost_core.model.arrays import Floats
from prepost_core.model.results.result import FTest


def all_zero(model: VisitsModel, structure: str, contrasts: list[Floats]) -> FTest:
    if (found := kenward_roger_f(model.fit(structure), np.array(contrasts))) is None:
        raise NotEstimableError(TOO_FEW_TO_TEST)
    return f_test(found[0], len(contrasts), found[1])


def same_change_in_every_arm(model: VisitsModel, structure: str) -> FTest:
    """That no arm's change from baseline differs from the control's at any follow-up."""
    contrasts = []
    for visit in range(len(model.trial.visits)):
        changes = model.means(model.weights(visit, change=True))
        if absent := set(model.arms) - set(changes):
            raise NotEstimableError(nobody_in(model.trial, min(absent), visit).reason)
        contrasts += [changes[arm] - changes[0] for arm in model.arms[1:]]
    return all_zero(model, structure, contrasts)
