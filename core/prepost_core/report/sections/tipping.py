"""Tipping points in words, in a table and drawn."""

import math

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import decimals_for, number
from prepost_core.model.messages.words import capitalised, count
from prepost_core.model.results.additions import MarginTest, Sensitivity, TippingPoint, TreatmentFindings
from prepost_core.model.results.result import Effect, Unavailable
from prepost_core.report.document import Cell, Chart, Heading, Layer, Table, text_heading
from prepost_core.report.formatting import count_cell
from prepost_core.report.sections import charts
from prepost_core.report.sections.forests import DUNNETT
from prepost_core.report.sections.voice import Voice, shares_a_family


def _boundary(point: TippingPoint) -> str:
    return "no effect" if point.conclusion == "no effect" else f"the {point.conclusion}"


def _size(voice: Voice, shift: float) -> str:
    if not voice.ratio:
        return voice.with_unit(number(abs(shift), decimals_for(shift, 2)))
    change = abs(100 * math.expm1(min(shift, 700)))
    return f"{number(change, decimals_for(change, 2))}%"


def _direction(voice: Voice, shift: float) -> str:
    side, better = "higher" if shift > 0 else "lower", voice.analysis.outcome.better
    return side if better is None else "better" if side == better else "worse"


def tipping_sentences(voice: Voice, with_reasons: bool = True) -> list[str]:
    """For each comparison's main conclusion."""
    sentences = []
    for findings in voice.analysis.treatments:
        if not (sensitivity := findings.sensitivity):
            continue
        points = sensitivity.tipping, sensitivity.tipping_control
        found = [point for point in points if isinstance(point, TippingPoint)]
        if found:
            sentences.append(_sentence(voice, findings, sensitivity, found))
        elif with_reasons and isinstance(sensitivity.tipping, Unavailable):
            whose = f" for {voice.arms[findings.primary.arm]}" * voice.several_arms
            sentences.append(f"There is no tipping point{whose}. {sensitivity.tipping.reason}")
    return sentences


def _sentence(voice: Voice, findings: TreatmentFindings, sensitivity: Sensitivity, points: list[TippingPoint]) -> str:
    first, boundary = points[0], _boundary(points[0])
    whose = f" for {voice.arms[findings.primary.arm]}" * voice.several_arms
    imputation = "imputation" if sensitivity.basis == "impute" else voice.approach_name(sensitivity.basis)
    imputation += " with no shift" * bool(voice.record.shift)
    imputation += f" (followed by {METHODS[sensitivity.method].in_full})" * (sensitivity.method != voice.method.id)
    dropouts = [f"the {count(point.dropouts, 'dropout')} in {voice.arms[point.arm]}" for point in points]
    did = "did" if voice.analysis.outcome.better else "were"
    ways = [
        f"{who} {did} on average {_size(voice, point.shift)} {_direction(voice, point.shift)} than predicted"
        for who, point in zip(dropouts, points, strict=True)
        if point.shift is not None
    ]
    none = "a ratio of 1" if voice.ratio else "zero"
    act, goal = ("exclude", none) if first.conclusion == "no effect" else ("clear", boundary)
    if not ways:
        shifted = " or ".join(dropouts)
        return f"After {imputation}, no shift in {shifted} changes whether the interval{whose} {act}s {goal}."
    unless = ", or ".join(ways)
    if not first.holds:
        return f"After {imputation}, the interval{whose} does not {act} {goal}. It would if {unless}."
    if _is_the_primary_finding(voice, findings, first):
        return (
            f"The finding{whose} holds unless {unless} by {imputation}; at that point the interval reaches {boundary}."
        )
    where = f"wholly {_side_of(first)}" if first.conclusion == "no effect" else "clear of"
    return f"Unlike the primary analysis, {imputation} gives an interval{whose} {where} {boundary}, unless {unless}."


def _side_of(point: TippingPoint) -> str:
    return "above" if np.interp(0, point.shifts, point.estimates) > point.boundary else "below"


def _is_the_primary_finding(voice: Voice, findings: TreatmentFindings, point: TippingPoint) -> bool:
    if point.conclusion != "no effect":
        return isinstance(findings.margin, MarginTest) and findings.margin.shown
    if not isinstance(effect := findings.primary.headline, Effect):
        return False
    none = voice.no_effect(findings.primary)
    return effect.ci_low > none if _side_of(point) == "above" else effect.ci_high < none


def tipping_table(voice: Voice) -> list[Table]:
    """Only when there are conclusions besides the main one, which the sentences give."""
    sensitivities = [(each.primary, each.sensitivity) for each in voice.analysis.treatments if each.sensitivity]
    if not any(each.further_tipping for _, each in sensitivities):
        return []
    rows = []
    for result, each in sensitivities:
        for point in (each.tipping, each.tipping_control, *each.further_tipping):
            if isinstance(point, TippingPoint):
                both = point.conclusion == "margin" and len(voice.margins) == 2
                texts = "Both margins" if both else capitalised(point.conclusion), "yes" if point.holds else "no"
                who = Cell(voice.arm_titles[point.arm]), count_cell(point.dropouts)
                rows.append([*voice.arm_cell(result), *map(Cell, texts), *who, _shift_cell(voice, point.shift)])
    headings = [*voice.arm_heading, *map(text_heading, ("Boundary", "Interval clears it", "Dropouts shifted"))]
    headings += [Heading("People"), Heading("Tipping ratio" if voice.ratio else voice.titled("Tipping shift"))]
    how = "multiplies" if voice.ratio else "is added to"
    legend = f"The last column {how} one arm's imputed values. At that point the interval just reaches the boundary."
    legend += " It is “none” if no shift gets it there." * any(not row[-1].numbers for row in rows)
    return [Table("Tipping points for each conclusion", headings, rows, [legend])]


def _shift_cell(voice: Voice, shift: float | None) -> Cell:
    if shift is None:
        return Cell("none")
    if voice.ratio:
        ratio = math.exp(min(shift, 700))
        return Cell(number(ratio, max(decimals_for(min(ratio, abs(ratio - 1)), 2), 2)), (ratio,))
    return Cell("+" * (shift > 0) + number(shift, decimals_for(shift, 2)), (shift,))


def tipping_charts(voice: Voice) -> list[Chart]:
    sensitivities = {each.primary.arm: each.sensitivity for each in voice.analysis.treatments if each.sensitivity}
    treated = "each treatment arm" if voice.several_arms else voice.arms[1]
    drawn = []
    for id, shifted, points in (
        ("tipping", treated, {arm: each.tipping for arm, each in sensitivities.items()}),
        ("tipping-control", voice.control, {arm: each.tipping_control for arm, each in sensitivities.items()}),
    ):
        if found := {arm: point for arm, point in points.items() if isinstance(point, TippingPoint)}:
            drawn.append(_chart(voice, id, shifted, found))
    return drawn


def _chart(voice: Voice, id: str, shifted: str, points: dict[int, TippingPoint]) -> Chart:
    boundaries = {point.boundary for point in points.values()}
    at_margin = any(point.conclusion != "no effect" for point in points.values())
    shifts = [shift for point in points.values() for shift in point.shifts[[0, -1]].tolist()]
    heights = [*boundaries, *(end for p in points.values() for end in (p.ci_lows.min(), p.ci_highs.max()))]
    if voice.ratio:
        x = charts.log_axis("Ratio that multiplies the imputed values", shifts)
    else:
        x = charts.axis(voice.titled("Shift in the imputed values"), shifts, pad=0)
    y = charts.axis("Ratio" if voice.ratio else voice.titled("Difference"), heights)
    layers = [charts.horizontal(each, x, charts.MARGIN if at_margin else charts.GUIDE) for each in boundaries]
    for arm, point in points.items():
        along, style = point.shifts.tolist(), charts.ARMS[arm]
        band = [*point.ci_lows.tolist(), *point.ci_highs[::-1].tolist()]
        layers += [
            Layer("area", along + along[::-1], band, style),
            Layer("line", along, point.estimates.tolist(), style),
        ]
        if point.shift is not None:
            layers.append(Layer("points", [point.shift], [point.boundary], style, 1.8))
    caption = f"The estimate and its {voice.level} interval as the imputed values of the dropouts in {shifted} are "
    caption += f"shifted. The horizontal line is {'the margin' if at_margin else 'no effect'}."
    caption += " A marker on it is a tipping point." * any(point.shift is not None for point in points.values())
    caption += DUNNETT * shares_a_family(voice.headlines)
    legend = [(voice.arm_titles[arm], charts.ARMS[arm]) for arm in points] * voice.several_arms
    return Chart(id, f"Tipping point, dropouts in {shifted}", caption, x, y, layers, legend, small=len(points) <= 4)
