"""The estimate and its interval as the imputed values are shifted."""

from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.words import capitalised, spaced, titled
from prepost_core.model.results.additions import TippingPoint
from prepost_core.model.results.result import Unavailable
from prepost_core.report.charts import drawing
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Axis, Chart, Layer, Style
from prepost_core.report.voice import Voice

_MOST_IN_A_SMALL_CHART = 4


def tipping_charts(voice: Voice) -> list[Chart]:
    words = voice.contrasts
    found = {each.primary.contrast: each.sensitivity for each in voice.analysis.treatments if each.sensitivity}
    if len(found) > drawing.MOST_CONTRASTS:
        return []
    left, right = words.sides()
    if words.by_arm:
        left, right = "each treatment arm" if words.several else voice.groups[1], voice.groups[0]
    return [
        *_chart(voice, "tipping", left, {contrast: each.tipping for contrast, each in found.items()}),
        *_chart(voice, "tipping-control", right, {contrast: each.tipping_control for contrast, each in found.items()}),
    ]


def _chart(voice: Voice, id: str, shifted: str, sought: dict[Contrast, TippingPoint | Unavailable]) -> list[Chart]:
    if not (points := {contrast: point for contrast, point in sought.items() if isinstance(point, TippingPoint)}):
        return []
    boundaries = {point.boundary for point in points.values()}
    at_margin = any(point.conclusion != "no effect" for point in points.values())
    x, y = _axes(voice, list(points.values()))
    layers = [drawing.horizontal(each, x, drawing.MARGIN if at_margin else drawing.GUIDE) for each in boundaries]
    legend = []
    for contrast, point in points.items():
        style = drawing.of_contrast(voice.contrasts.number(contrast))
        layers += _band(point, style)
        if voice.contrasts.several:
            legend.append((voice.contrasts.title(contrast), style))
    sentences = [
        f"The estimate and its {voice.level} interval as the imputed values of the dropouts in {shifted} are shifted.",
        "The dashed horizontal line marks the margin." if at_margin else "The solid grey line marks no effect.",
    ]
    if any(point.shift is not None for point in points.values()):
        sentences.append("A marker on it is a tipping point.")
    caption = spaced(*sentences, adjustment_sentence(voice.headlines))
    small = len(points) <= _MOST_IN_A_SMALL_CHART
    return [Chart(id, f"Tipping point, dropouts in {shifted}", caption, x, y, layers, legend, small=small)]


def _axes(voice: Voice, points: list[TippingPoint]) -> tuple[Axis, Axis]:
    scale = voice.scale
    shifts = [shift for point in points for shift in point.shifts[[0, -1]].tolist()]
    heights = [end for point in points for end in (point.boundary, point.ci_lows.min(), point.ci_highs.max())]
    return (
        drawing.linked_axis(scale.link, scale.shift_title(voice.unit), shifts, pad=0),
        drawing.axis(titled(capitalised(scale.measure.name), scale.measure.unit(voice.unit)), heights),
    )


def _band(point: TippingPoint, style: Style) -> list[Layer]:
    along = point.shifts.tolist()
    outline = [*point.ci_lows.tolist(), *point.ci_highs[::-1].tolist()]
    layers = [Layer("area", along + along[::-1], outline, style), Layer("line", along, point.estimates.tolist(), style)]
    if point.shift is not None:
        layers.append(Layer("points", [point.shift], [point.boundary], style, 1.8))
    return layers
