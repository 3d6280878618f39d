"""Each arm's course, and the effect at each visit."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from prepost_core.analysis.descriptions.descriptives import summarise
from prepost_core.model.measures.links import Link
from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import capitalised, listed, spaced, titled
from prepost_core.model.results.result import Effect, Result
from prepost_core.model.results.summaries import Summary
from prepost_core.preparing.values.outcome_names import NAMELESS
from prepost_core.report.charts import drawing, forests
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Axis, Chart, Layer, Style
from prepost_core.report.tables.outcomes import model_text
from prepost_core.report.voice import Voice

OVERLAP = "Overlap between the error bars is not a test of the treatment effect."
_CLOSEST = 0.06  # of the whole span. Any nearer, and the numbers beneath two visits would collide
_APART = 0.02  # of the whole span, between two arms at one visit
_ROOM_BESIDE = 0.3  # on each side of a lone visit, or of two
_Point = tuple[float, float, tuple[float, float] | None]  # a position, a height and perhaps an interval


def visit_positions(voice: Voice) -> tuple[list[float], str]:
    """Of any baseline and each follow-up, from 0 to 1, with what the caption must say of them."""
    baseline = voice.trial.baseline_visit if voice.follows_from_baseline else None
    visits = [visit for visit in (baseline, *voice.trial.visits) if visit]
    if len(visits) == 1:
        return [0.0], ""
    times = [visit.time for visit in visits if visit.time is not None]
    gaps = [later - earlier for earlier, later in pairwise(times)]
    note = "The time axis is to scale."
    if len(times) < len(visits) or min(gaps) <= 0:
        gaps, note = [1.0] * (len(visits) - 1), "The time axis is not to scale."
    elif min(gaps) < _CLOSEST * sum(gaps):
        gaps = [max(gap, _CLOSEST * sum(gaps)) for gap in gaps]
        note = "The time axis is to scale, except that the closest visits are moved apart."
    return [each / sum(gaps) for each in accumulate(gaps, initial=0.0)], note if voice.several_visits else ""


def _nudges(positions: list[float], series: int, apart: float = _APART) -> list[float]:
    """So that the arms' intervals at one visit do not hide each other."""
    gaps = [later - earlier for earlier, later in pairwise(positions)]
    step = min(apart, 0.6 * min(gaps) / series, _ROOM_BESIDE / series) if gaps else _ROOM_BESIDE / series
    return [step * (index - (series - 1) / 2) for index in range(series)]


def _time_axis(positions: list[float], names: list[str]) -> Axis:
    room = _ROOM_BESIDE if len(positions) <= 2 else 0.08
    return Axis("", positions[0] - room, positions[-1] + room, list(zip(positions, names, strict=True)), named=True)


def _course(style: Style, points: list[_Point]) -> list[Layer]:
    xs, ys = [x for x, _, _ in points], [y for _, y, _ in points]
    bars = [Layer("line", [x, x], ends, drawing.solid(style), 0.7) for x, _, ends in points if ends]
    return [*bars, Layer("line", xs, ys, style), Layer("points", xs, ys, style, 1.7)] if points else []


def _is_share(voice: Voice) -> bool:
    """Whether the means are proportions. Not so for 1s and 2s, nor where the baseline is another measure."""
    columns = voice.trial.baseline, voice.trial.followups
    return not voice.scale.is_continuous and all((np.isin(each, (0, 1)) | np.isnan(each)).all() for each in columns)


@dataclass(frozen=True)
class Drawn:
    """What stands for an arm at a visit."""

    what: str  # in the title
    axis: str
    figure: str  # such as "mean"
    bars: str
    point: Callable[[Summary], tuple[float, tuple[float, float] | None] | None]
    decimals: int


def _mean(summary: Summary, times: float = 1.0) -> tuple[float, tuple[float, float] | None] | None:
    if summary.mean is None:
        return None
    return times * summary.mean, summary.interval and (times * summary.interval[0], times * summary.interval[1])


def _own_mean(link: Link, summary: Summary) -> tuple[float, tuple[float, float] | None] | None:
    """From a summary of positions, such as logarithms."""
    if summary.mean is None:
        return None
    return link.value(summary.mean), summary.interval and (
        link.value(summary.interval[0]),
        link.value(summary.interval[1]),
    )


def _median(summary: Summary) -> tuple[float, tuple[float, float]] | None:
    if summary.quartiles is None:
        return None
    lower, median, upper = summary.quartiles
    return median, (lower, upper)


def drawn_for(voice: Voice) -> Drawn:
    interval = f"its {voice.level} confidence interval"
    if voice.analysis.clusters:
        interval += ", which allows for clustering"
    if voice.trial.event:
        event = "the event" if voice.counts_yes else voice.event
        axis = "Responders (%)" if voice.trial.responder else f"Participants with {event} (%)"
        what = f"{voice.name}: responders" if voice.trial.responder else f"{voice.name}: percentage with {voice.event}"
        return Drawn(what, axis, "percentage", interval, partial(_mean, times=100), 0)
    name = voice.name.lower() if voice.name == NAMELESS else voice.noun
    if voice.method.of_ranks:
        what = f"Median {name}"
        return Drawn(what, voice.titled(what), "median", "its quartiles", _median, voice.value_decimals)
    if figure := voice.scale.own_mean:
        what = f"{capitalised(figure)} {name}"
        return Drawn(
            what, voice.titled(what), figure, interval, partial(_own_mean, voice.scale.link), voice.value_decimals
        )
    what, figure = (
        (f"{voice.name}: proportion with “1”", "proportion") if _is_share(voice) else (f"Mean {name}", "mean")
    )
    return Drawn(what, voice.titled(what), figure, interval, _mean, voice.value_decimals)


def course_title(voice: Voice) -> str:
    """Of the section that holds `means_chart` alone."""
    when = "over time" if voice.follows_from_baseline else f"by {voice.nouns.arm}"
    return f"{capitalised(drawn_for(voice).figure)}s {when}"


def _summaries(voice: Voice) -> list[list[Summary]]:
    """By arm, at any baseline and each follow-up. On the ratio scale they are of the logarithms, as the analysis is."""
    first = 0 if voice.follows_from_baseline else 1
    if not voice.scale.own_mean or voice.method.of_ranks:
        return [[arm.baseline, *arm.followups][first:] for arm in voice.analysis.arms]
    trial, level = voice.trial.on_scale(voice.scale), voice.analysis.plan.level
    clusters = trial.clusters.codes if trial.clusters else None
    visits = [trial.baseline, *trial.followups][first:]
    return [
        [summarise(np.where(arm, each, np.nan), level, clusters=clusters) for each in visits] for arm in trial.in_arm
    ]


def means_chart(voice: Voice, apart: float = _APART) -> Chart:
    positions, spacing = visit_positions(voice)
    drawn, courses = drawn_for(voice), _summaries(voice)
    names = [*map(voice.visit_title, range(len(voice.visits)))]
    if voice.follows_from_baseline:
        names.insert(0, "Baseline")
    layers, counts, spoken = [], [], []
    nudges = _nudges(positions, len(courses), apart)
    for title, style, course, nudge in zip(voice.arm_titles, drawing.ARMS, courses, nudges, strict=False):
        points = list(map(drawn.point, course))
        layers += _course(style, [(x + nudge, *point) for x, point in zip(positions, points, strict=True) if point])
        counts.append((title, [f"{each.n:,}" for each in course]))
        spoken.append(f"{title}: {', '.join(number(point[0] if point else None, drawn.decimals) for point in points)}.")
    heights = [height for layer in layers for height in layer.y]
    caption = f"Each {voice.nouns.arm}'s {voice.trial.observed} {drawn.figure}, with {drawn.bars}."
    return Chart(
        id="profiles",
        title=f"{drawn.what} over time" if len(names) > 1 else drawn.what,
        caption=spaced(caption, spacing, OVERLAP),
        x=_time_axis(positions, names),
        y=drawing.axis(drawn.axis, [0, *heights] if voice.trial.event else heights),
        layers=layers,
        legend=list(zip(voice.arm_titles, drawing.ARMS, strict=False)),
        counts=counts,
        shows=spaced(f"{capitalised(drawn.figure)}s at {listed(names)}.", *spoken),
    )


def _effect_points(rows: list[Result], positions: list[float], nudge: float) -> list[_Point]:
    points: list[_Point] = []
    for row in rows:
        if row.at is not None and isinstance(effect := row.headline, Effect) and effect.interval:
            height, low, high = map(row.measure.link.position, (effect.estimate, *effect.interval))
            points.append((positions[row.at] + nudge, height, (low, high)))
    return points


def effects_chart(voice: Voice) -> list[Chart]:
    words, measure, rows = voice.contrasts, voice.measure, voice.analysis.main_rows(voice.method.id)
    positions, spacing = visit_positions(voice)
    followups = positions[-len(voice.visits) :]
    layers, legend = [], []
    for contrast, nudge in zip(words.effects, _nudges(positions, len(words.effects)), strict=True):
        style = drawing.of_contrast(words.number(contrast))
        points = _effect_points([row for row in rows if row.contrast == contrast], followups, nudge)
        layers += _course(style, points)
        if points and words.several:
            legend.append((words.title(contrast), style))
    if not layers or len(words.effects) > drawing.MOST_CONTRASTS:
        return []
    x = _time_axis(followups, [*map(voice.visit_title, range(len(voice.visits)))])
    no_effect = measure.link.position(measure.no_effect)
    margins = [measure.link.position(margin) for margin in voice.margins]
    heights = [no_effect, *margins, *(height for layer in layers for height in layer.y)]
    name = f"adjusted {measure.name}" if voice.record.is_adjusted else measure.name
    y = drawing.measure_axis(measure, titled(capitalised(name), measure.unit(voice.unit)), heights)
    guides = [drawing.horizontal(no_effect, x), *(drawing.horizontal(margin, x, drawing.MARGIN) for margin in margins)]
    caption = spaced(
        f"The {voice.kind} ({words.between(operator=measure.operator)}) {model_text(voice)}, with its "
        f"{voice.level} confidence interval.",
        adjustment_sentence(rows),
        "No adjustment was made for multiple time points.",
        forests.guides(voice),
        spacing if len(followups) > 2 else "",
    )
    shows = " ".join(
        f"{words.title(row.contrast)} {voice.when(row.at)}: {voice.effect_cell(row).text}."
        for row in rows
        if row.at is not None and row.contrast.is_effect
    )
    title = f"Treatment effect on {voice.noun} at each follow-up visit"
    return [Chart("effects", title, caption, x, y, [*guides, *layers], legend, shows=shows)]
