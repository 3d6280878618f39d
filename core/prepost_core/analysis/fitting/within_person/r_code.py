"""The record of a fit within people -> the R call that makes the same fit."""

from prepost_core.analysis.fitting.r_source.calls import RCalls
from prepost_core.analysis.fitting.r_source.literals import call, string
from prepost_core.methods.registry import METHODS
from prepost_core.model.results.result import Result


def within_person_call(calls: RCalls, row: Result) -> str:
    calls.need("within_people")
    entries = call("at_visit", "d", calls.data.visits(row.at))
    return call("within_people", entries, METHODS[row.method].r_formula, string(row.variance))
