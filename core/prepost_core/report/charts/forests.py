"""Forest plots: of the methods, of subgroups and of outcomes. Each function gives no chart if no row has a result."""

from collections.abc import Sequence
from dataclasses import dataclass

from prepost_core.methods.registry import METHODS
from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.measure import Measure
from prepost_core.model.messages.numerals import clear_of, number
from prepost_core.model.messages.words import capitalised, label, listed, spaced, titled
from prepost_core.model.results.additions import Standardised, Subgroups
from prepost_core.model.results.result import Effect, Result
from prepost_core.report.charts import drawing
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Axis, Chart, Layer, Style
from prepost_core.report.formatting import in_parts, part_title
from prepost_core.report.names import in_sentence
from prepost_core.report.voice import Voice

_MOST_ROWS = 28
_LONGEST_CODE = 3  # a level this short says nothing without its factor's name


@dataclass(frozen=True)
class _Row:
    name: str
    text: str
    positions: tuple[float, float, float]  # lower limit, estimate, upper limit
    primary: bool
    style: Style


def _rows(voice: Voice, measure: Measure, named: Sequence[tuple[str, Result]], plain: bool = False) -> list[_Row]:
    """Of the results that have an interval in this measure."""
    rows = []
    for name, result in named:
        effect = result.effect if plain else result.headline
        if not isinstance(effect, Effect) or effect.interval is None or result.measure != measure:
            continue
        low, high, middle = (measure.link.position(value) for value in (*effect.interval, effect.estimate))
        primary = result is voice.analysis.findings_of(result.contrast).primary
        style = drawing.PRIMARY if primary else drawing.PLAIN
        if voice.contrasts.several:
            name = ": ".join(filter(None, (voice.contrasts.title(result.contrast), name)))
            style = drawing.solid(drawing.of_contrast(voice.contrasts.number(result.contrast)))
        rows.append(_Row(name, voice.effect_cell(result, plain).text, (low, middle, high), primary, style))
    return rows


def _forest(
    id: str, title: str, caption: str, x: Axis, rows: list[_Row], no_effect: float = 0, margins: Sequence[float] = ()
) -> list[Chart]:
    drawn, parts = [], in_parts(rows, _MOST_ROWS)
    for index, part in enumerate(parts):
        upwards = part[::-1]  # the first row is drawn at the top
        y = drawing.categories([row.name for row in upwards], 0.6)
        layers = [drawing.vertical(no_effect, y), *(drawing.vertical(margin, y, drawing.MARGIN) for margin in margins)]
        for height, row in enumerate(upwards):
            low, middle, high = row.positions
            layers.append(Layer("line", [low, high], [height, height], row.style, 1.3 if row.primary else 0.9))
            layers.append(Layer("points", [middle], [height], row.style, 2.4 if row.primary else 1.4))
        values = [(height, row.text) for height, row in enumerate(upwards)]
        own_id = f"{id}-{index + 1}" if index else id
        drawn.append(Chart(own_id, part_title(title, index, len(parts)), caption, x, y, layers, values=values))
    return drawn


def guides(voice: Voice) -> str:
    margins = ("", ", and the dashed line the margin", ", and the dashed lines the margins")
    return f"The solid grey line marks no effect{margins[len(voice.margins)]}."


def _effects_forest(
    voice: Voice, measure: Measure, id: str, title: str, caption: list[str], rows: list[_Row]
) -> list[Chart]:
    no_effect = measure.link.position(measure.no_effect)
    margins = [measure.link.position(margin) for margin in voice.margins]
    extent = [no_effect, *margins, *(each for row in rows for each in row.positions)]
    caption = [*caption, guides(voice)]
    if better := voice.analysis.outcome.better_effect:
        _, right = voice.contrasts.sides()
        caption.append(f"Values to the {'right' if better == 'lower' else 'left'} of the solid line favour {right}.")
    x = drawing.measure_axis(measure, voice.effect_name(measure), extent)
    return _forest(id, title, spaced(*caption), x, rows, no_effect, margins)


def arms_forest(voice: Voice) -> list[Chart]:
    noun, measure = voice.contrasts.noun, voice.measure
    caption = [
        f"Each {noun}'s estimate for {voice.subject}, with its {voice.level} confidence interval.",
        adjustment_sentence(voice.headlines),
    ]
    rows = _rows(voice, measure, [("", row) for row in voice.headlines])
    return _effects_forest(voice, measure, "arms", "Forest plot of the comparisons", caption, rows)


def methods_forest(voice: Voice) -> list[Chart]:
    main: dict[tuple[Contrast, str], Result] = {}
    for result in sorted(voice.at_primary_visit, key=lambda row: voice.contrasts.number(row.contrast)):
        if result.contrast.is_effect:
            main.setdefault((result.contrast, result.method), result)
    named = [
        (titled(METHODS[row.method].name, "primary" if row.method == voice.method.id else ""), row)
        for row in main.values()
    ]
    measure = voice.shared_measure
    caption = [
        f"Each method's estimate for {voice.subject}, with its {voice.level} confidence interval.",
        adjustment_sentence([row for row in main.values() if row.measure == measure]),
    ]
    if any(row.measure != measure and METHODS[row.method].of_ranks for row in main.values()):
        caption.append("Methods that estimate something else appear only in the table.")
    rows = _rows(voice, measure, named)
    return _effects_forest(voice, measure, "forest", "Forest plot of the methods", caption, rows)


def subgroups_forest(voice: Voice, analyses: Sequence[Subgroups]) -> list[Chart]:
    factor, several, prefix = label(analyses[0].factor), voice.contrasts.several, ""
    if max(map(len, analyses[0].by_level)) <= _LONGEST_CODE:
        prefix = f"{factor} " if several else f"{factor}: "
    named = []
    for subgroups in analyses:
        named += [(prefix + label(level), result) for level, result in subgroups.by_level.items()]
        named.append(("Everyone (primary)", voice.analysis.findings_of(subgroups.contrast).primary))
    caption = f"Exploratory. The estimate and {voice.level} confidence interval by {in_sentence(factor)}"
    caption += ". Intervals, including the primary ones, are not adjusted for multiple comparisons." if several else "."
    measure = voice.scale.measure
    rows = _rows(voice, measure, named, plain=True)
    return _effects_forest(voice, measure, "subgroups", "Forest plot of the subgroups", [caption], rows)


def outcomes_forest(voices: list[Voice]) -> list[Chart]:
    """Outcomes in different units share an axis only as multiples of their SD."""
    drawn, first = [voice for voice in voices if _has_sds(voice)], voices[0]
    directed = all(voice.analysis.outcome.better_effect for voice in drawn)
    rows = [row for voice in drawn for row in _in_sds(voice, directed, voice is first)]
    left, right = first.contrasts.sides()
    name = f"Benefit of {left} over {right}" if directed else f"Difference, {left} minus {right}"
    x = drawing.axis(f"{name}, in standard deviations", [0, *(each for row in rows for each in row.positions)])
    logged = any(not voice.scale.link.is_linear for voice in drawn)
    absent = dict.fromkeys(voice.noun for voice in voices if voice not in drawn)
    effects = "adjusted differences" if all(voice.record.is_adjusted for voice in drawn) else "differences"
    caption = spaced(
        f"{capitalised(effects)} and their {first.level} confidence intervals, divided by each outcome's pooled "
        f"standard deviation at follow-up{' (for a ratio, on the logarithmic scale)' if logged else ''}.",
        f"Signs are reversed where lower is better, so positive values favour {left}." if directed else "",
        "The larger marker indicates the primary outcome." if first in drawn else "",
        adjustment_sentence([row for voice in drawn for row in voice.headlines]),
        f"Outcomes with no effect in standard deviations are not shown ({listed(absent)})." if absent else "",
    )
    return _forest("outcomes", "Standardized treatment effects for all outcomes", caption, x, rows)


def _has_sds(voice: Voice) -> bool:
    is_a_gap = voice.measure == voice.scale.measure and not voice.trial.event
    return bool(is_a_gap and voice.fitted and voice.analysis.pooled_sd)


def _in_sds(voice: Voice, directed: bool, primary: bool) -> list[_Row]:
    sign = -1 if directed and voice.analysis.outcome.better_effect == "lower" else 1
    rows = []
    for found in voice.findings:
        for row in _rows(voice, voice.measure, [(voice.short_subject, found.primary)]):
            if isinstance(stated := found.standardised, Standardised):  # one report must not give two intervals
                in_sds = [stated.ci_low, stated.estimate, stated.ci_high]
            else:
                in_sds = [position / (voice.analysis.pooled_sd or 1) for position in row.positions]
            low, middle, high = sorted(sign * each for each in in_sds)
            decimals = clear_of((low, high), [0], 2)
            text = f"{number(middle, decimals)} ({number(low, decimals)} to {number(high, decimals)})"
            style = drawing.PRIMARY if primary else drawing.PLAIN
            rows.append(
                _Row(row.name, text, (low, middle, high), primary, row.style if voice.contrasts.several else style)
            )
    return rows
