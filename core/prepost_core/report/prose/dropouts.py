"""How much of a result rests on the people who have no follow-up value."""

from prepost_core.model.messages.numerals import decimals_for, number
from prepost_core.model.messages.words import capitalised, listed
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.results.result import Result
from prepost_core.report.voice import Voice


def sensitivities_of(voice: Voice) -> list[Sensitivity]:
    """For each treatment arm, or for none."""
    return [each.sensitivity for each in voice.analysis.treatments if each.sensitivity]


def approaches(voice: Voice, sensitivity: Sensitivity) -> list[tuple[str, Result]]:
    named = [(capitalised(voice.approach_name(name)), result) for name, result in sensitivity.by_approach.items()]
    return named + [("All observed values", result) for result in sensitivity.observed]


def pooling_text(voice: Voice) -> str:
    """How much of an imputed primary result is guesswork."""
    poolings = {row.arm: row.pooling for row in voice.fitted if row.pooling}
    if not poolings or voice.record.missing == "complete":
        return ""
    shares, errors = [], []
    for arm, pooling in poolings.items():
        whose, error = f" for {voice.arms[arm]}" * voice.several_arms, pooling.estimate_error
        shares.append(f"{number(100 * pooling.missing_information, 0)}%{whose}")
        if voice.is_ratio(voice.primary):
            errors.append(f"{number(100 * error, decimals_for(100 * error, 2))}% of the ratio")
        else:
            size, unit = number(error, decimals_for(error, 2)), voice.method.own_unit
            errors.append(f"{size} {unit}" if unit else voice.with_unit(size))
    return (
        f"The fraction of missing information was {listed(shares)}. With {pooling.imputations:,} imputations, the "
        f"Monte Carlo error of the estimate (its SD between sets of imputations) was {listed(errors)}."
    )
