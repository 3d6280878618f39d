"""Forest plots: of the methods, of subgroups and of outcomes. Each function gives no chart if no row has a result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import label
from prepost_core.model.results.additions import Subgroups
from prepost_core.model.results.result import Effect, Result
from prepost_core.report.charts import drawing
from prepost_core.report.document import Axis, Chart, Layer, Style
from prepost_core.report.formatting import in_parts, part_title
from prepost_core.report.voice import Voice, shares_a_family

_MOST_ROWS = 28
DUNNETT = " The intervals are Dunnett's, which allow for comparing several arms."


@dataclass(frozen=True)
class _Row:
    name: str
    text: str
    positions: tuple[float, float, float]  # lower limit, estimate, upper limit
    primary: bool
    style: Style


def _rows(voice: Voice, named: Sequence[tuple[str, Result]], scale: float = 1.0, plain: bool = False) -> list[_Row]:
    rows = []
    for name, result in named:
        effect = result.effect if plain else result.headline
        if not isinstance(effect, Effect) or METHODS[result.method].own_unit:
            continue
        low, middle, high = (position(voice, v) / scale for v in (effect.ci_low, effect.estimate, effect.ci_high))
        primary = result is voice.headlines[result.arm - 1]
        style = drawing.PRIMARY if primary else drawing.PLAIN
        if voice.several_arms:
            name = ": ".join(filter(None, (voice.arm_titles[result.arm], name)))
            style = drawing.solid(drawing.ARMS[result.arm])
        rows.append(_Row(name, voice.effect_cell(result, plain).text, (low, middle, high), primary, style))
    return rows


def position(voice: Voice, value: float) -> float:
    return math.log(value) if voice.ratio else value


def _forest(id: str, title: str, caption: str, x: Axis, rows: list[_Row], margins: Sequence[float] = ()) -> list[Chart]:
    drawn, parts = [], in_parts(rows, _MOST_ROWS)
    for index, part in enumerate(parts):
        upwards = part[::-1]  # the first row is drawn at the top
        y = drawing.categories([row.name for row in upwards], 0.6)
        layers = [drawing.vertical(0, y), *(drawing.vertical(margin, y, drawing.MARGIN) for margin in margins)]
        for height, row in enumerate(upwards):
            low, middle, high = row.positions
            layers.append(Layer("line", [low, high], [height, height], row.style, 1.3 if row.primary else 0.9))
            layers.append(Layer("points", [middle], [height], row.style, 2.4 if row.primary else 1.4))
        values = [(height, row.text) for height, row in enumerate(upwards)]
        own_id = f"{id}-{index + 1}" if index else id
        drawn.append(Chart(own_id, part_title(title, index, len(parts)), caption, x, y, layers, values=values))
    return drawn


def guides(voice: Voice) -> str:
    margins = ("", ", and the dashed line is the margin", ", and the dashed lines are the margins")
    return f" The grey line is no effect{margins[len(voice.margins)]}."


def _effects_forest(voice: Voice, id: str, title: str, caption: str, rows: list[_Row]) -> list[Chart]:
    margins = [position(voice, margin) for margin in voice.margins]
    extent = [0, *margins, *(each for row in rows for each in row.positions)]
    caption += guides(voice)
    if better := voice.analysis.outcome.better:
        caption += f" {'Right' if better == 'lower' else 'Left'} of no effect favours {voice.control}."
    x = (drawing.log_axis if voice.ratio else drawing.axis)(voice.effect_name(voice.scale.measure), extent)
    return _forest(id, title, caption, x, rows, margins)


def arms_forest(voice: Voice) -> list[Chart]:
    caption = f"Each arm's estimate for {voice.subject}, with its {voice.level} confidence interval."
    caption += DUNNETT * shares_a_family(voice.headlines)
    rows = _rows(voice, [("", row) for row in voice.headlines])
    return _effects_forest(voice, "arms", "Forest plot of the arms", caption, rows)


def methods_forest(voice: Voice) -> list[Chart]:
    main: dict[tuple[int, str], Result] = {}
    for result in sorted(voice.at_primary_visit, key=lambda row: row.arm):
        main.setdefault((result.arm, result.method), result)
    named = [(METHODS[row.method].name + " (primary)" * (row.method == voice.method.id), row) for row in main.values()]
    caption = f"Each method's estimate for {voice.subject}, with its {voice.level} confidence interval."
    caption += DUNNETT * shares_a_family(voice.at_primary_visit)
    return _effects_forest(voice, "forest", "Forest plot of the methods", caption, _rows(voice, named))


def subgroups_forest(voice: Voice, by_arm: Sequence[Subgroups]) -> list[Chart]:
    factor, named = label(by_arm[0].factor), []
    prefix = f"{factor}{' ' if voice.several_arms else ': '}" if max(map(len, by_arm[0].by_level)) <= 3 else ""
    for subgroups, primary in zip(by_arm, voice.headlines, strict=True):
        named += [(prefix + label(level), result) for level, result in subgroups.by_level.items()]
        named.append(("Everyone (primary)", primary))
    caption = f"Exploratory. The estimate and {voice.level} confidence interval by {factor}"
    caption += ", with no allowance for several arms." if voice.several_arms else "."
    return _effects_forest(voice, "subgroups", "Forest plot of the subgroups", caption, _rows(voice, named, plain=True))


def outcomes_forest(voices: list[Voice]) -> list[Chart]:
    """Outcomes in different units share an axis only as multiples of their SD."""
    directed, first = all(voice.analysis.outcome.better for voice in voices), voices[0]
    rows = []
    for voice in voices:
        if sd := voice.analysis.pooled_sd:
            sign = -1 if directed and voice.analysis.outcome.better == "lower" else 1
            name = f"{voice.short_subject} (ratio)" if voice.ratio else voice.titled(voice.short_subject)
            found = _rows(voice, [(name, row) for row in voice.headlines], sign * sd)
            style = drawing.PRIMARY if voice is first else drawing.PLAIN
            rows += [replace(r, primary=voice is first, style=r.style if voice.several_arms else style) for r in found]
    name = f"Benefit of {first.treatments} over" if directed else f"Difference, {first.treatments} minus"
    extent = [0, *(each for row in rows for each in row.positions)]
    x = drawing.axis(f"{name} {first.control}, in standard deviations", extent)
    caption = (
        f"Each estimate and {first.level} confidence interval is drawn in units of that outcome's pooled follow-up SD"
        f"{', so that right is better' if directed else ''}. The figures at the right are in the outcome's own units."
    )
    caption += DUNNETT * shares_a_family(first.headlines)
    return _forest("outcomes", "Forest plot of the outcomes, in standard deviations", caption, x, rows)
