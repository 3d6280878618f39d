"""Holm's adjustment, over every contrast of every outcome but an interaction."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import ContrastFindings, MarginTest
from prepost_core.model.results.analysis import Analysis


def with_holm(analyses: Sequence[Analysis]) -> tuple[Analysis, ...]:
    """The results for everyone are adjusted among themselves, and so are those per protocol."""
    first = analyses[0]
    if len(analyses) == 1 and not first.trial.family.is_unadjusted:
        text = "Holm's adjustment was not applied: there is one outcome, and its p-values need no further adjustment."
        return (first.with_notes(Note(text, "model")),)
    adjusted = _with_per_protocol(_over_outcomes(analyses))
    wholes = [each.everyone for each in analyses if isinstance(each.everyone, Analysis)]
    if not wholes:
        return adjusted
    return tuple(replace(each, everyone=whole) for each, whole in zip(adjusted, _over_outcomes(wholes), strict=True))


def _with_per_protocol(analyses: tuple[Analysis, ...]) -> tuple[Analysis, ...]:
    found = [each.per_protocol for each in analyses if isinstance(each.per_protocol, Analysis)]
    if not found:
        return analyses
    adjusted = iter(_over_outcomes(found, [each for each in analyses if not isinstance(each.per_protocol, Analysis)]))
    return tuple(
        replace(each, per_protocol=next(adjusted)) if isinstance(each.per_protocol, Analysis) else each
        for each in analyses
    )


def _effects(analyses: Sequence[Analysis]) -> list[ContrastFindings]:
    return [each for analysis in analyses for each in analysis.treatments if each.primary.contrast.is_effect]


def _over_outcomes(analyses: Sequence[Analysis], untested: Sequence[Analysis] = ()) -> tuple[Analysis, ...]:
    """The margins are a family of their own. A test with no result still counts, so failing cannot ease the others."""
    tests, lacking = _effects(analyses), _effects(untested)
    plain = iter(_adjusted([each.primary.p for each in tests] + [None for _ in lacking]))
    of_margins = [getattr(each.margin, "plain_p", None) for each in tests if each.margin]
    margins = iter(_adjusted(of_margins + [None for each in lacking if each.margin]))
    outcomes = len(analyses) + len(untested)

    def adjusted(findings: ContrastFindings) -> ContrastFindings:
        if not findings.primary.contrast.is_effect:
            return findings
        margin, p = findings.margin, next(margins) if findings.margin else None
        if isinstance(margin, MarginTest) and p is not None:
            margin = replace(margin, holm_p=p, shown=p < margin.alpha)
        return replace(findings, holm_p=next(plain), margin=margin)

    return tuple(
        replace(analysis, treatments=tuple(map(adjusted, analysis.treatments)), outcomes_in_holm=outcomes)
        for analysis in analyses
    )


def _adjusted(raw: list[float | None]) -> list[float | None]:
    from statsmodels.stats.multitest import multipletests

    holm = multipletests([1.0 if p is None else p for p in raw], method="holm")[1] if raw else []
    return [None if p is None else float(each) for p, each in zip(raw, holm, strict=True)]
