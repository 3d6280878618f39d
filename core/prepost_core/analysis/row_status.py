"""For each row of a table: is the person in the primary analysis and, if not, why. For the window alone."""

from dataclasses import dataclass

import numpy as np

from prepost_core.analysis.fitting.design_columns import has_covariates, with_gaps_filled
from prepost_core.analysis.fitting.regression_sample import complete_cases
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.results import Analysis, UnusualPeople
from prepost_core.preparing.review import Review

LEFT_OUT = "Left out"


@dataclass(frozen=True)
class RowStatus:
    texts: list[str]  # the first is for rows that need no attention
    codes: Ints

    def of(self, index: int) -> str:
        return self.texts[int(self.codes[index])]


def row_status(rows: int, review: Review, analysis: Analysis | None) -> RowStatus:
    found = [(f"{LEFT_OUT}: {reason}", members) for reason, members in review.row_reasons]
    if analysis and (person := review.person_of_row) is not None:
        found += [(text, people[person] & (person >= 0)) for text, people in _by_person(analysis)]
    codes = np.zeros(rows, np.intp)
    for code, (_, members) in enumerate(found, 1):
        codes[members & (codes == 0)] = code
    return RowStatus(["Analysed" if analysis else "", *(text for text, _ in found)], codes)


def _by_person(analysis: Analysis) -> list[tuple[str, Bools]]:
    trial, plan = analysis.trial, analysis.plan
    approach = "complete" if METHODS[plan.primary].repeated else plan.missing
    no_baseline, no_followup = np.isnan(trial.baseline), np.isnan(trial.followup)
    out = ~complete_cases(trial if approach == "complete" else with_gaps_filled(trial), plan.primary)
    found = []
    if approach in ("impute", "as-control"):
        found.append(("Analysed; follow-up imputed", no_followup))
    else:
        lacks_covariate = ~has_covariates(trial) & (approach == "complete") & METHODS[plan.primary].takes_covariates
        found += [
            (f"{LEFT_OUT}: no values", out & no_baseline & no_followup),
            (f"{LEFT_OUT}: a covariate is missing", out & lacks_covariate),
            (f"{LEFT_OUT}: no follow-up value", out & no_followup),
            (f"{LEFT_OUT}: no baseline value", out),
        ]
    if isinstance(unusual := analysis.diagnostics.unusual, UnusualPeople):
        everyone = np.arange(len(trial.treated))
        found.append(("Analysed; influential", np.isin(everyone, unusual.influential)))
        found.append(("Analysed; outlying", np.isin(everyone, unusual.outlying)))
    return [*found, ("Analysed with one value", no_baseline | no_followup)]
