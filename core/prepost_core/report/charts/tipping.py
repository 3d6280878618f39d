"""The estimate and its interval as the imputed values are shifted."""

from prepost_core.model.results.additions import TippingPoint
from prepost_core.report.charts import drawing
from prepost_core.report.charts.forests import DUNNETT
from prepost_core.report.document import Chart, Layer
from prepost_core.report.voice import Voice, shares_a_family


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
        x = drawing.log_axis("Ratio that multiplies the imputed values", shifts)
    else:
        x = drawing.axis(voice.titled("Shift in the imputed values"), shifts, pad=0)
    y = drawing.axis("Ratio" if voice.ratio else voice.titled("Difference"), heights)
    layers = [drawing.horizontal(each, x, drawing.MARGIN if at_margin else drawing.GUIDE) for each in boundaries]
    for arm, point in points.items():
        along, style = point.shifts.tolist(), drawing.ARMS[arm]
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
    legend = [(voice.arm_titles[arm], drawing.ARMS[arm]) for arm in points] * voice.several_arms
    return Chart(id, f"Tipping point, dropouts in {shifted}", caption, x, y, layers, legend, small=len(points) <= 4)
