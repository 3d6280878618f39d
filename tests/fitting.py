"""Fits methods to a Trial without the rest of an analysis, for simulations and timings."""

from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.kinds import fitter_of
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan


def fitted(trial, method, plan=Plan()):
    return fitter_of(METHODS[method], trial.outline)(Task(trial, plan)).fit(METHODS[method], trial.times)
