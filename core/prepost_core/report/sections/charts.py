"""Colours, axes and guide lines. The colours are Okabe and Ito's, which suit colour-blind readers."""

import math
from collections.abc import Sequence

from prepost_core.report.document import Axis, Layer, Style
from prepost_core.report.formatting import number

CONTROL = Style("#D55E00", "#F5924A", "circle", "dashed")
TREATMENT = Style("#0072B2", "#56B4E9", "triangle")
ARMS = CONTROL, TREATMENT
PRIMARY = Style("#0072B2", "#56B4E9", "diamond")
PLAIN = Style("#444444", "#CCCCCC", "square")
GUIDE = Style("#777777", "#999999")
DOTTED = Style("#444444", "#CCCCCC", dash="dotted")
MARGIN = Style("#D55E00", "#F5924A", dash="dashed")
SERIES = (
    TREATMENT,
    CONTROL,
    Style("#009E73", "#3CD0A5", "square", "dotted"),
    Style("#444444", "#CCCCCC", "diamond", "dashed"),
)


def axis(label: str, values: Sequence[float], pad: float = 0.05) -> Axis:
    """Round ticks over the values' range."""
    low, high = float(min(values)), float(max(values))
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    low, high = low - pad * (high - low), high + pad * (high - low)
    rough = (high - low) / 6
    power = math.floor(math.log10(rough))
    multiple = next(each for each in (1, 2, 5, 10) if each * 10.0**power >= rough)
    step, decimals = multiple * 10.0**power, -power - (multiple == 10)
    positions = (index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1))
    return Axis(
        label, low, high, [(position, number(position, decimals) if position else "0") for position in positions]
    )


def log_axis(label: str, logs: Sequence[float]) -> Axis:
    """Positions are natural logarithms, and the ticks show the values themselves."""
    span = axis(label, logs)
    low, high = (math.exp(max(min(end, 700), -700)) for end in (span.low, span.high))
    if high / low < 8:
        ticks = [(value, text) for value, text in axis("", [low, high], 0).ticks if value > 0]
    else:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        multiples = (1, 2, 5) if len(powers) <= 4 else (1,)
        ticks = [(m * 10.0**p, number(m * 10.0**p, -p)) for p in powers[:: 1 + len(powers) // 8] for m in multiples]
    return Axis(label, span.low, span.high, [(math.log(value), text) for value, text in ticks if low <= value <= high])


def categories(names: Sequence[str], room: float = 0.5) -> Axis:
    return Axis("", -room, len(names) - 1 + room, list(enumerate(names)))


def horizontal(height: float, x: Axis, style: Style = GUIDE) -> Layer:
    return Layer("line", [x.low, x.high], [height, height], style, 0.6)


def vertical(position: float, y: Axis, style: Style = GUIDE) -> Layer:
    return Layer("line", [position, position], [y.low, y.high], style, 0.6)
