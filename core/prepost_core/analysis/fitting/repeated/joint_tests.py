"""Kenward and Roger's F tests of several effects at once."""

import numpy as np

from prepost_core.analysis.fitting.inference import TOO_FEW_TO_TEST, NotEstimableError, f_test
from prepost_core.analysis.fitting.repeated.model import VisitsModel
from prepost_core.engines.reml_inference import kenward_roger_f
from prepost_core.model.arrays import Floats
from prepost_core.model.results.result import FTest


def all_zero(model: VisitsModel, structure: str, contrasts: list[Floats]) -> FTest:
    if (found := kenward_roger_f(model.fit(structure), np.array(contrasts))) is None:
        raise NotEstimableError(TOO_FEW_TO_TEST)
    return f_test(found[0], len(contrasts), found[1])
