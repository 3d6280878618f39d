"""Holm's adjustment, over every contrast of every outcome but an interaction."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import ContrastFindings, MarginTest
from prepost_core.model.results.analysis import Analysis


def with_holm(analyses: Sequence[Analysis]) -> tuple[Analysis, ...]:
    """The results for everyone are adjusted among themselves."""
    first = analyses[0]
    if len(analyses) == 1 and not first.trial.family.is_unadjusted:
        text = "Holm's adjustment was not applied: there is one outcome, and its p-values need no further adjustment."
        return (replace(first, remarks=(*first.remarks, Note(text, "model"))),)
    adjusted = _over_outcomes(analyses)
    wholes = [each.everyone for each in analyses if isinstance(each.everyone, Analysis)]
    if not wholes:
        return adjusted
    return tuple(replace(each, everyone=whole) for each, whole in zip(adjusted, _over_outcomes(wholes), strict=True))


def _over_outcomes(analyses: Sequence[Analysis]) -> tuple[Analysis, ...]:
    """The margins are a family of their own. A test with no result still counts, so failing cannot ease the others."""
    tests = [each for analysis in analyses for each in analysis.treatments if each.primary.contrast.is_effect]
    plain = iter(_adjusted([each.primary.p for each in tests]))
    margins = iter(_adjusted([getattr(each.margin, "plain_p", None) for each in tests if each.margin]))

    def adjusted(findings: ContrastFindings) -> ContrastFindings:
        if not findings.primary.contrast.is_effect:
            return findings
        margin, p = findings.margin, next(margins) if findings.margin else None
        if isinstance(margin, MarginTest) and p is not None:
            margin = replace(margin, holm_p=p, shown=p < margin.alpha)
        return replace(findings, holm_p=next(plain), margin=margin)

    return tuple(
        replace(analysis, treatments=tuple(map(adjusted, analysis.treatments)), outcomes_in_holm=len(analyses))
        for analysis in analyses
    )


def _adjusted(raw: list[float | None]) -> list[float | None]:
    from statsmodels.stats.multitest import multipletests

    holm = multipletests([1.0 if p is None else p for p in raw], method="holm")[1] if raw else []
    return [None if p is None else float(each) for p, each in zip(raw, holm, strict=True)]
