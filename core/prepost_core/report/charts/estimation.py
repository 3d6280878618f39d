"""The estimation plot: each arm's people at the left and, on an axis of its own at the right, the primary effect.

The effect is never worked out from the points. It may be adjusted, imputed or of ranks, so it has its own axis even
when its unit is theirs.
"""

from dataclasses import dataclass, replace

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.model.measures.links import IDENTITY, Link
from prepost_core.model.messages.words import capitalised, spaced, titled
from prepost_core.model.results.result import Effect, Result
from prepost_core.model.trial import values_at
from prepost_core.report.charts import drawing, forests, marks, people
from prepost_core.report.contrast_words import adjustment_names
from prepost_core.report.document import Axis, Chart, Layer
from prepost_core.report.voice import Voice

_MOST_EFFECTS = 6  # all pairs of four arms. More would squeeze the people out
_SHORTEST = 0.12  # of the points' span. On their scale a shorter interval, as of a large trial, hides behind its marker
_NO_CHANGE = replace(drawing.GUIDE, dash="dotted")


@dataclass(frozen=True)
class _Points:
    """What is drawn for each person."""

    heights: Floats
    link: Link
    is_change: bool


def estimation_chart(voice: Voice) -> list[Chart]:
    points, effects, arms = _points(voice), _effects(voice), len(voice.arms)
    groups = people.one_to_a_tick(voice, points.heights)
    if not groups or not (effects or points.is_change):
        return []
    summaries = people.boxes(groups) if voice.method.of_ranks else people.mean_bars(voice, groups)
    names = [capitalised(voice.contrasts.between(row.contrast, voice.measure.operator)) for row, _ in effects]
    sizes = zip(voice.arm_titles, voice.trial.sizes(~np.isnan(points.heights)), strict=True)
    x = drawing.categories([*(f"{title} (n\u00a0=\u00a0{size:,})" for title, size in sizes), *names])
    heights = people.span(groups, summaries)
    guides = []
    if points.is_change:
        heights.append(0)
        guides.append(Layer("line", [x.low, arms - 0.5], [0, 0], _NO_CHANGE, 0.6))
    if effects:
        y, right, beside = _with_effects(voice, points, effects, x, heights)
    else:
        y, right, beside = drawing.linked_axis(points.link, _axis_title(voice, points), heights), None, []
    what = "change" if points.is_change else "values"
    chart = Chart(
        id="estimation",
        title=f"{voice.name}: {what} and effect" if effects else f"{voice.name}: change by {voice.nouns.arm}",
        caption=spaced(_about_points(voice, points), people.thinning(groups), _about_effects(voice, effects, heights)),
        x=x,
        y=y,
        layers=[*guides, *people.with_points(voice, groups, summaries, x, y), *beside],
        right=right,
        shows=spaced(
            *(f"{name}: {voice.effect_cell(row).text}." for name, (row, _) in zip(names, effects, strict=True))
        ),
    )
    return [chart]


def _points(voice: Voice) -> _Points:
    """The change, unless the primary analysis makes no use of the baseline. A method's own measure is never of logs."""
    trial = voice.trial
    link = voice.scale.link if voice.measure == voice.scale.measure else IDENTITY
    followup = values_at(link.positions(trial.followups), trial.primary_visit)
    if trial.has_baseline and (voice.record.adjusted_for_baseline or voice.method.quantity != "follow-up"):
        return _Points(followup - link.positions(trial.baseline), link, is_change=True)
    return _Points(followup, link, is_change=False)


def _axis_title(voice: Voice, points: _Points) -> str:
    if not points.is_change:
        return voice.titled(voice.name)
    return voice.titled("Change from baseline") if points.link.is_linear else "Ratio to baseline"


_Placed = tuple[Result, list[float]]  # with the positions of its lower limit, estimate and upper limit


def _effects(voice: Voice) -> list[_Placed]:
    if len(voice.headlines) > _MOST_EFFECTS:
        return []
    placed = []
    for row in voice.headlines:
        if isinstance(effect := row.headline, Effect) and effect.interval:
            low, high = effect.interval
            placed.append((row, [voice.measure.link.position(each) for each in (low, effect.estimate, high)]))
    return placed


def _with_effects(
    voice: Voice, points: _Points, effects: list[_Placed], x: Axis, heights: list[float]
) -> tuple[Axis, Axis, list[Layer]]:
    """The left axis, the right one, and what is drawn against the right one: height = offset + scale × position."""
    measure, arms = voice.measure, len(voice.arms)
    no_effect = measure.link.position(measure.no_effect)
    margins = [measure.link.position(margin) for margin in voice.margins]
    needed = [no_effect, *margins, *(each for _, positions in effects for each in positions)]
    name = titled(capitalised(_adjusted(voice, measure.name)), measure.unit(voice.unit))
    if _shares_scale(voice, effects, heights):
        scale, offset = 1.0, _reference_height(voice, points)
        y = drawing.linked_axis(
            points.link, _axis_title(voice, points), [*heights, *(offset + each for each in needed)]
        )
        own = drawing.measure_axis(measure, name, [y.low - offset, y.high - offset])
    else:
        y = drawing.linked_axis(points.link, _axis_title(voice, points), heights)
        own = drawing.measure_axis(measure, name, needed)
        scale = (y.high - y.low) / (own.high - own.low)
        offset = y.low - scale * own.low
    ticks = [(offset + scale * position, text) for position, text in own.ticks]
    right = Axis(name, y.low, y.high, [(height, text) for height, text in ticks if y.low <= height <= y.high])
    layers = [drawing.vertical(arms - 0.5, y, drawing.DIVIDER)]
    for position, style in ((no_effect, drawing.GUIDE), *((margin, drawing.MARGIN) for margin in margins)):
        layers.append(Layer("line", [arms - 0.5, x.high], [offset + scale * position] * 2, style, 0.6))
    for tick, (_, positions) in enumerate(effects, arms):
        low, middle, high = (offset + scale * each for each in positions)
        layers += [
            Layer("line", [tick, tick], [low, high], drawing.INK, 1.2),
            Layer("points", [tick], [middle], drawing.INK, 1.7),
        ]
    return y, right, layers


def _shares_scale(voice: Voice, effects: list[_Placed], heights: list[float]) -> bool:
    """Whether a length is to mean the same on both axes."""
    in_their_unit = voice.measure == voice.scale.measure or voice.measure.in_outcome_units
    longest = max(high - low for _, (low, _, high) in effects)
    return in_their_unit and longest >= _SHORTEST * (max(heights) - min(heights))


def _reference_height(voice: Voice, points: _Points) -> float:
    """Where no effect is drawn: level with the middle of the side that the first effect is measured from."""
    known = ~np.isnan(points.heights)
    reference = known & np.isin(voice.trial.arm, voice.primary.contrast.right.arms)
    values = points.heights[reference if reference.any() else known]
    return float(np.median(values) if voice.method.of_ranks else values.mean())


def _adjusted(voice: Voice, name: str) -> str:
    return f"adjusted {name}" if voice.record.is_adjusted else name


def _about_points(voice: Voice, points: _Points) -> str:
    when = voice.when(voice.trial.primary_visit)
    summary = (
        f"Boxes show {marks.BOX}."
        if voice.method.of_ranks
        else f"Bars show {people.mean_words(voice, not points.link.is_linear)}."
    )
    what = "change" if points.is_change else "value"
    return f"Each point is one person's {voice.trial.observed} {what} {when}. {summary}"


def _about_effects(voice: Voice, effects: list[_Placed], heights: list[float]) -> str:
    rows = [row for row, _ in effects]
    if not rows:
        return ""
    figures = "" if voice.contrasts.several else f": {voice.effect_cell(rows[0]).text}"
    adjustment = adjustment_names(rows)
    return spaced(
        f"On the right axis is the {_adjusted(voice, voice.kind)} from the primary analysis ({voice.method.name}), "
        f"with its {voice.ci}{figures}.",
        f"The intervals on that axis are adjusted for multiple comparisons ({adjustment} method)."
        if adjustment
        else "",
        "" if _shares_scale(voice, effects, heights) else "The two axes differ in scale.",
        forests.guides(voice),
    )
