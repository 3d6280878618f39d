"""What is drawn for one group of people in a column of a plot: their points, a box, or the mean and its interval."""

from dataclasses import dataclass

import numpy as np

from prepost_core.engines.ranks.quantiles import quantiles
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.results.summaries import Summary
from prepost_core.report.charts import drawing
from prepost_core.report.document import Axis, Layer, Style

BOX = "the median and quartiles, with whiskers to the furthest value within 1.5 box lengths of the box"
_WHISKER = 1.5  # box lengths: Tukey's rule
_ROWS, _PLACES = 30, 52  # about as many points fit up a plot, and across it, without touching
_POINT = 0.8


@dataclass(frozen=True)
class Column:
    centre: float
    reach: float  # to each side
    style: Style


def extent(values: Floats) -> list[float]:
    return [float(values.min()), float(values.max())]


def evenly_ranked(values: Floats, most: int) -> Ints:
    """Indices from the lowest value to the highest. If some must go, those that stay keep the distribution's shape."""
    if len(values) <= most:
        return np.argsort(values, kind="stable")
    ranks = np.linspace(0, len(values) - 1, most).round().astype(int)
    # A stable sort is several times slower, and would only choose among ties.
    return np.take(np.argsort(values), ranks)


def swarm(column: Column, values: Floats, rows: Ints, x: Axis, y: Axis, most: int) -> Layer:
    """Each point is at its own height. Those of like height step outwards from the centre, left and right in turn."""
    shown = evenly_ranked(values, most)
    heights = values[shown]
    level = ((heights - y.low) / (y.high - y.low) * _ROWS).astype(int)
    place = np.arange(len(level)) - np.searchsorted(level, level)
    abreast = np.bincount(level)[level]
    steps = np.where(place % 2, -(place + 1) // 2, place // 2) + np.where(abreast % 2, 0, 0.5)
    step = min((x.high - x.low) / _PLACES, 2 * column.reach / abreast.max())
    across = column.centre + step * steps
    return Layer("points", across.tolist(), heights.tolist(), column.style, _POINT, rows[shown].tolist())


def box(column: Column, values: Floats) -> tuple[list[Layer], Bools]:
    """Also says which values lie beyond its whiskers."""
    lower, median, upper = quantiles(values, [0.25, 0.5, 0.75])
    length = upper - lower
    beyond = (values < lower - _WHISKER * length) | (values > upper + _WHISKER * length)
    low, high = extent(np.append(values[~beyond], [lower, upper]))
    left, right, style = column.centre - column.reach, column.centre + column.reach, drawing.solid(column.style)
    corners = [left, right, right, left, left], [lower, lower, upper, upper, lower]
    layers = [
        Layer("area", *corners, style),
        Layer("line", *corners, style, 0.5),
        Layer("segments", [column.centre] * 4, [low, lower, upper, high], style, 0.5),
        Layer("line", [left, right], [median, median], drawing.INK, 1.2),
    ]
    return layers, beyond


def mean_bar(column: Column, summary: Summary) -> list[Layer]:
    """A wide line at the mean, and a capped one over its interval."""
    if summary.mean is None:
        return []
    centre, reach = column.centre, column.reach
    layers = [Layer("line", [centre - reach, centre + reach], [summary.mean] * 2, drawing.INK, 1.2)]
    if summary.interval:
        low, high = summary.interval
        cap = [centre - reach / 2, centre + reach / 2]
        layers.append(
            Layer("segments", [centre, centre, *cap, *cap], [low, high, low, low, high, high], drawing.INK, 0.7)
        )
    return layers
