"""Tipping points in words."""

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import capitalised, count, verb
from prepost_core.model.results.additions import ContrastFindings, MarginTest, Sensitivity, TippingPoint
from prepost_core.model.results.result import Effect, Unavailable
from prepost_core.report.prose.verdicts import is_clear
from prepost_core.report.voice import Voice

_BOTH_AT_ONCE = (
    "Each of these amounts assumes that the dropouts in the other arm of the comparison fared as predicted. If the "
    "dropouts in both of the arms compared differed from the prediction, smaller amounts could be enough."
)


def departure(voice: Voice, shift: float) -> str:
    """Such as "3 kg worse"."""
    direction, better = "higher" if shift > 0 else "lower", voice.analysis.outcome.better
    if better:
        direction = "better" if direction == better else "worse"
    return f"{voice.scale.shift_size(shift, voice.unit)} {direction}"


def tipping_sentences(voice: Voice, with_reasons: bool = True) -> list[str]:
    """For each comparison's main conclusion."""
    sentences, shifts_both = [], False
    for findings in voice.analysis.treatments:
        if not (sensitivity := findings.sensitivity):
            continue
        points = sensitivity.tipping, sensitivity.tipping_control
        found = [point for point in points if isinstance(point, TippingPoint)]
        if found:
            sentences.append(_sentence(voice, findings, sensitivity, found))
            shifts_both |= sum(point.shift is not None for point in found) == 2
        elif with_reasons and isinstance(sensitivity.tipping, Unavailable):
            whose = voice.contrasts.whose(findings.primary.contrast)
            sentences.append(f"There is no tipping point{whose}. {sensitivity.tipping.reason}")
    if shifts_both and len(sentences) == 1:
        sentences[0] += f" {_BOTH_AT_ONCE}"
    elif shifts_both:
        sentences.append(_BOTH_AT_ONCE)
    return sentences


def _sentence(voice: Voice, findings: ContrastFindings, sensitivity: Sensitivity, points: list[TippingPoint]) -> str:
    first, whose = points[0], voice.contrasts.whose(findings.primary.contrast)
    of_margin = first.conclusion != "no effect"
    boundary = "the margin" if of_margin else voice.scale.measure.no_effect_name
    imputation, interval = imputation_name(voice, sensitivity), f"the {voice.ci}{whose}"
    dropouts = [f"the {count(point.dropouts, 'dropout')} {voice.in_side(point.shifted)}" for point in points]
    ways = [
        f"{who} {verb(point.dropouts, 'was', 'were on average')} at least {departure(voice, point.shift)} than the "
        "imputation predicts"
        for who, point in zip(dropouts, points, strict=True)
        if point.shift is not None
    ]
    where = f"wholly {side_of(first)}"
    if of_margin:
        where = "wholly within" if len(voice.margins) == 2 else "wholly on the favourable side of"
    goal = f"lie {where} {boundary}" if of_margin else f"exclude {boundary}"
    if not ways:
        does = "would still" if first.holds else "would still not"
        return f"After {imputation}, {interval} {does} {goal}, whatever the shift in {' or '.join(dropouts)}."
    shifted = ", or if ".join(ways)
    if not first.holds:
        return f"After {imputation}, {interval} does not {goal}. It would if {shifted}."
    lies = f"{interval} lies {where} {boundary}. It would not if {shifted}"
    if not _primary_interval_agrees(voice, findings, first):
        return f"After {imputation}, though not in the primary analysis, {lies}."
    if not _was_concluded(voice, findings, first):
        return f"After {imputation}, {lies}. That does not alter the verdict."
    conclusion = capitalised(voice.analysis.outcome.hypothesis) if of_margin else "The finding"
    return (
        f"{conclusion}{whose} holds under {imputation}. It would no longer hold if {shifted}: the {voice.ci} would "
        f"then reach {boundary}."
    )


def imputation_name(voice: Voice, sensitivity: Sensitivity) -> str:
    name = voice.approach_name(sensitivity.basis)
    if voice.analysis.outcome.delta:
        name += " with no shift"
    if sensitivity.method != voice.method.id:
        name += f" followed by {METHODS[sensitivity.method].in_full}"
    return name


def side_of(point: TippingPoint) -> str:
    return "above" if np.interp(0, point.shifts, point.estimates) > point.boundary else "below"


def _was_concluded(voice: Voice, findings: ContrastFindings, point: TippingPoint) -> bool:
    """An interval may be clear, and yet Holm's adjustment or a caveat forbid the conclusion."""
    if point.conclusion == "no effect":
        return findings.holm_p is None or findings.holm_p < voice.alpha
    return isinstance(findings.margin, MarginTest) and findings.margin.shown and not findings.margin.caveat


def _primary_interval_agrees(voice: Voice, findings: ContrastFindings, point: TippingPoint) -> bool:
    if point.conclusion != "no effect":
        return isinstance(findings.margin, MarginTest) and is_clear(voice, findings.primary, findings.margin)
    if not isinstance(effect := findings.primary.headline, Effect) or effect.interval is None:
        return False
    (low, high), none = effect.interval, findings.primary.measure.no_effect
    return low > none if side_of(point) == "above" else high < none
