"""Each kind of model, with what fits it."""

from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.ranks.shift import ShiftFitter
from prepost_core.analysis.fitting.ranks.win import WinFitter
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.analysis.fitting.repeated.fitter import RepeatedFitter
from prepost_core.analysis.fitting.within_person.fitter import WithinPersonFitter
from prepost_core.analysis.fitting.yes_no.logistic import LogisticFitter
from prepost_core.analysis.fitting.yes_no.proportions import ProportionsFitter
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import (
    LogisticModel,
    Model,
    ProportionsModel,
    RegressionModel,
    RepeatedModel,
    ShiftModel,
    WinModel,
)
from prepost_core.model.settings.plan import Outline

FITTERS: dict[type[Model], type[Fitter]] = {
    RegressionModel: RegressionFitter,
    RepeatedModel: RepeatedFitter,
    ShiftModel: ShiftFitter,
    WinModel: WinFitter,
    LogisticModel: LogisticFitter,
    ProportionsModel: ProportionsFitter,
}


def fitter_of(method: Method, outline: Outline = Outline()) -> type[Fitter]:
    return WithinPersonFitter if outline.within_person else FITTERS[type(method.model)]
