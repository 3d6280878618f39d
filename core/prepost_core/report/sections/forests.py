"""Forest plots: of the methods, of subgroups and of outcomes. Each function gives no chart if no row has a result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from prepost_core.methods.registry import METHODS
from prepost_core.model.comparison import Effect, Result
from prepost_core.model.results import Subgroups
from prepost_core.report.document import Axis, Chart, Layer
from prepost_core.report.formatting import label
from prepost_core.report.sections import charts
from prepost_core.report.sections.voice import Voice


@dataclass(frozen=True)
class _Row:
    name: str
    text: str
    positions: tuple[float, float, float]  # lower limit, estimate, upper limit
    primary: bool


def _rows(voice: Voice, named: Sequence[tuple[str, Result]], scale: float = 1.0) -> list[_Row]:
    rows = []
    for name, result in named:
        if isinstance(effect := result.effect, Effect) and result.method != "percent-change":
            low, middle, high = (
                _position(voice, value) / scale for value in (effect.ci_low, effect.estimate, effect.ci_high)
            )
            rows.append(
                _Row(name, voice.effect_cell(result).text, (low, middle, high), result is voice.analysis.primary)
            )
    return rows


def _position(voice: Voice, value: float) -> float:
    return math.log(value) if voice.ratio else value


def _forest(id: str, title: str, caption: str, x: Axis, rows: list[_Row], margins: Sequence[float] = ()) -> Chart:
    rows = rows[::-1]  # the first row is drawn at the top
    y = charts.categories([row.name for row in rows], 0.6)
    layers = [charts.vertical(0, y), *(charts.vertical(margin, y, charts.MARGIN) for margin in margins)]
    for height, row in enumerate(rows):
        style = charts.PRIMARY if row.primary else charts.PLAIN
        low, middle, high = row.positions
        layers.append(Layer("line", [low, high], [height, height], style, 1.3 if row.primary else 0.9))
        layers.append(Layer("points", [middle], [height], style, 2.4 if row.primary else 1.4))
    return Chart(id, title, caption, x, y, layers, values=[(height, row.text) for height, row in enumerate(rows)])


def _effects_forest(voice: Voice, id: str, title: str, caption: str, rows: list[_Row]) -> list[Chart]:
    if not rows:
        return []
    margins = [_position(voice, margin) for margin in voice.margins]
    extent = [0, *margins, *(position for row in rows for position in row.positions)]
    caption += " The solid line is no effect"
    caption += {0: ".", 1: ", and the dashed line is the margin.", 2: ", and the dashed lines are the margins."}[
        len(margins)
    ]
    if better := voice.analysis.outcome.better:
        caption += f" {'Left' if better == 'lower' else 'Right'} of no effect favours {voice.treatment}."
    x = (charts.log_axis if voice.ratio else charts.axis)(voice.effect_name, extent)
    return [_forest(id, title, caption, x, rows, margins)]


def methods_forest(voice: Voice) -> list[Chart]:
    main: dict[str, Result] = {}
    for result in voice.analysis.results:
        main.setdefault(result.method, result)
    named = [
        (METHODS[method].name + " (primary)" * (result is voice.analysis.primary), result)
        for method, result in main.items()
    ]
    caption = f"Each method's estimate and {voice.level} confidence interval."
    return _effects_forest(voice, "forest", "Forest plot of the methods", caption, _rows(voice, named))


def subgroups_forest(voice: Voice, subgroups: Subgroups) -> list[Chart]:
    prefix = f"{label(subgroups.factor)}: " if max(map(len, subgroups.by_level)) <= 3 else ""
    named = [(prefix + label(level), result) for level, result in subgroups.by_level.items()]
    rows = _rows(voice, [*named, ("Everyone (primary)", voice.analysis.primary)])
    caption = f"Exploratory. The estimate and {voice.level} confidence interval by {label(subgroups.factor)}."
    return _effects_forest(voice, "subgroups", "Forest plot of the subgroups", caption, rows)


def outcomes_forest(voices: list[Voice]) -> list[Chart]:
    """Outcomes in different units share an axis only as multiples of their SD."""
    directed = all(voice.analysis.outcome.better for voice in voices)
    rows = []
    for voice in voices:
        if sd := voice.analysis.pooled_sd:
            sign = -1 if directed and voice.analysis.outcome.better == "lower" else 1
            name = f"{voice.name} (ratio)" if voice.ratio else voice.titled(voice.name)
            found = _rows(voice, [(name, voice.analysis.primary)], sign * sd)
            rows += [_Row(row.name, row.text, row.positions, voice is voices[0]) for row in found]
    if not rows:
        return []
    first = voices[0]
    name = (
        f"Benefit of {first.treatment} over {first.control}" if directed else f"{first.treatment} minus {first.control}"
    )
    x = charts.axis(f"{name}, in SDs", [0, *(position for row in rows for position in row.positions)])
    caption = (
        f"Each estimate and {first.level} confidence interval is drawn in units of that outcome's pooled follow-up SD"
        f"{', so that right is better' if directed else ''}. The figures at the right are in the outcome's own units."
    )
    return [_forest("outcomes", "Forest plot of the outcomes", caption, x, rows)]
