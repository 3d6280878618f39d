"""How much of a result rests on the people who have no follow-up value."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import capitalised, listed
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.results.result import Result
from prepost_core.report.voice import Voice


def sensitivities_of(voice: Voice) -> list[Sensitivity]:
    """For each contrast, or for none."""
    return [each.sensitivity for each in voice.analysis.treatments if each.sensitivity]


def approaches(voice: Voice, sensitivity: Sensitivity) -> list[tuple[str, Result]]:
    named = [(capitalised(voice.approach_name(name)), result) for name, result in sensitivity.by_approach.items()]
    for result in sensitivity.observed:
        which = "baseline and follow-up" if METHODS[result.method].model.models_baseline else "follow-up"
        named.append((f"Mixed model of {which} values", result))
    return named


def is_the_primary(voice: Voice, row: Result) -> bool:
    """None may be: the rows are by ANCOVA if the primary method cannot impute, and have no shift."""
    primary = voice.analysis.findings_of(row.contrast).primary
    return (row.method, row.record.missing, row.effect) == (primary.method, primary.record.missing, primary.effect)


def pooling_text(voice: Voice) -> str:
    """How much of an imputed primary result is guesswork."""
    poolings = {row.contrast: row.pooling for row in voice.fitted if row.pooling}
    if not poolings or voice.record.missing == "complete":
        return ""
    shares, errors = [], []
    for contrast, pooling in poolings.items():
        shares.append(f"{number(100 * pooling.missing_information, 0)}%{voice.contrasts.whose(contrast)}")
        errors.append(voice.measure.error(pooling.estimate_error, voice.unit))
    return (
        f"The fraction of missing information was {listed(shares)}. With {pooling.imputations:,} imputations, the "
        f"Monte Carlo error of the estimate (its SD between sets of imputations) was {listed(errors)}."
    )
