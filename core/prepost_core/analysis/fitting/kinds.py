"""Each kind of model, with what fits it."""

from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.analysis.fitting.repeated.fitter import RepeatedFitter
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import Model, RegressionModel, RepeatedModel

FITTERS: dict[type[Model], type[Fitter]] = {RegressionModel: RegressionFitter, RepeatedModel: RepeatedFitter}


def fitter_of(method: Method) -> type[Fitter]:
    return FITTERS[type(method.model)]
