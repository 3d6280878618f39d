"""What asking for one effect of each covariate did, if anything."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import listed
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Result

_NO_CHANGE = (
    "Asking for one effect of a covariate for all visits changed nothing: it concerns only the covariates of MMRM "
    "and cRM, and MMRM's baseline, and no such term was fitted."
)


def rows_with_common_effects(analysis: Analysis) -> list[Result]:
    """One for each method that had them. The comparison of ways to handle dropouts fits methods that are not listed."""
    rows = list(analysis.comparisons)
    rows += [row for each in analysis.treatments if each.sensitivity for row in each.sensitivity.observed]
    return list({row.method: row for row in rows if row.record.common_effects and not row.unavailable}.values())


def shared_terms(rows: list[Result]) -> str:
    """The terms that had one effect in these fits, such as "each covariate in cRM"."""
    phrases = []
    for row in rows:
        method, terms = METHODS[row.method], []
        if row.record.adjusted_for_baseline and not method.model.models_baseline:
            terms.append("the baseline")
        if row.record.covariates:
            terms.append("each covariate")
        phrases.append(f"{listed(terms)} in {method.name}")
    return ", and ".join(phrases) + ("," if len(phrases) > 1 else "")


def with_common_effects_note(analysis: Analysis) -> Analysis:
    if not analysis.plan.common_effects:
        return analysis
    if not (rows := rows_with_common_effects(analysis)):
        return analysis.with_notes(Note(_NO_CHANGE, "advice"))
    text = (
        f"As asked, {shared_terms(rows)} had one effect for all visits, where by default each visit has its own: "
        "that loses precision if an effect changes with time, as the baseline's usually does."
    )
    return analysis.with_notes(Note(text, "advice"))
