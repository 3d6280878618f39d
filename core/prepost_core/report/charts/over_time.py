"""Each arm's course, and the effect at each visit."""

from itertools import accumulate, pairwise

import numpy as np

from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import listed
from prepost_core.model.results.result import Effect
from prepost_core.report.charts import drawing, forests
from prepost_core.report.document import Axis, Chart, Layer
from prepost_core.report.voice import Voice, shares_a_family

_CLOSEST = 0.06  # of the whole span. Any nearer, and the numbers beneath two visits would collide


def _positions(voice: Voice) -> tuple[list[float], str]:
    """Of the baseline and each follow-up, from 0 to 1, with what the caption must say of them."""
    times = [time for visit in (voice.trial.baseline_visit, *voice.trial.visits) if (time := visit.time) is not None]
    gaps, note = (
        [later - earlier for earlier, later in pairwise(times)],
        " Visits are spaced as their labels suggest",
    )
    if len(gaps) < len(voice.visits) or min(gaps) <= 0:
        gaps, note = [1.0] * len(voice.visits), " Visits are evenly spaced, whatever the time between them"
    elif min(gaps) < _CLOSEST * sum(gaps):
        gaps, note = [max(gap, _CLOSEST * sum(gaps)) for gap in gaps], f"{note}, with the closest moved apart"
    return [each / sum(gaps) for each in accumulate(gaps, initial=0.0)], f"{note}." * voice.several_visits


def _nudges(positions: list[float], series: int) -> list[float]:
    """So that the arms' intervals at one visit do not hide each other."""
    step = min(0.02, 0.6 * min(later - earlier for earlier, later in pairwise(positions)) / series)
    return [step * (index - (series - 1) / 2) for index in range(series)]


def _time_axis(positions: list[float], names: list[str]) -> Axis:
    room = 0.3 if len(positions) == 2 else 0.08
    return Axis("", positions[0] - room, positions[-1] + room, list(zip(positions, names, strict=True)), named=True)


def _course(arm: int, points: list[tuple[float, float, tuple[float, float] | None]]) -> list[Layer]:
    """`points` are a position, a height and perhaps an interval."""
    style, xs, ys = drawing.ARMS[arm], [x for x, _, _ in points], [y for _, y, _ in points]
    bars = [Layer("line", [x, x], ends, drawing.solid(style), 0.7) for x, _, ends in points if ends]
    return [*bars, Layer("line", xs, ys, style), Layer("points", xs, ys, style, 1.7)] if points else []


def means_chart(voice: Voice) -> Chart:
    (positions, spacing), arms = _positions(voice), voice.analysis.arms
    layers = []
    for index, (arm, nudge) in enumerate(zip(arms, _nudges(positions, len(arms)), strict=True)):
        visits = zip(positions, (arm.baseline, *arm.followups), strict=True)
        layers += _course(index, [(x + nudge, each.mean, each.interval) for x, each in visits if each.mean is not None])
    # Not so for 1s and 2s, nor where the baseline is another measure.
    is_share = voice.analysis.yes_no and all(
        (np.isin(values, (0, 1)) | np.isnan(values)).all() for values in (voice.trial.baseline, voice.trial.followups)
    )
    what = f"Proportion with {voice.name} = 1" if is_share else f"Mean {voice.name}"
    caption = f"Each arm's observed {'proportion' if is_share else 'mean'}, with its {voice.level} confidence interval"
    caption += f"{', which allows for the clusters' * bool(voice.analysis.clusters)}.{spacing} Judge the effect by "
    caption += "its own interval, not by whether these overlap."
    x = _time_axis(positions, ["Baseline", *map(voice.visit_title, range(len(voice.visits)))])
    y = drawing.axis(voice.titled(what), [height for layer in layers for height in layer.y])
    legend = list(zip(voice.arm_titles, drawing.ARMS, strict=False))
    counts = [
        (title, [f"{each.n:,}" for each in (arm.baseline, *arm.followups)])
        for title, arm in zip(voice.arm_titles, arms, strict=True)
    ]
    courses = (
        f"{title}: {', '.join(number(each.mean, voice.value_decimals) for each in (arm.baseline, *arm.followups))}"
        for title, arm in zip(voice.arm_titles, arms, strict=True)
    )
    shows = f"Means at {listed(name for _, name in x.ticks)}. {'. '.join(courses)}."
    return Chart("profiles", f"{what} over time", caption, x, y, layers, legend, counts=counts, shows=shows)


def effects_chart(voice: Voice) -> list[Chart]:
    (positions, spacing), rows = _positions(voice), voice.analysis.main_rows(voice.method.id)
    ratio, layers, legend = voice.is_ratio(voice.primary), [], []
    for arm, nudge in enumerate(_nudges(positions, len(voice.headlines)), 1):
        points: list[tuple[float, float, tuple[float, float] | None]] = []
        for row in rows:
            if row.arm == arm and row.at is not None and isinstance(effect := row.headline, Effect):
                ends = effect.estimate, effect.ci_low, effect.ci_high
                height, low, high = (forests.position(voice, end) if ratio else end for end in ends)
                points.append((positions[row.at + 1] + nudge, height, (low, high)))
        layers += _course(arm, points)
        legend += [(voice.arm_titles[arm], drawing.ARMS[arm])] * bool(points and voice.several_arms)
    if not layers:
        return []
    x = _time_axis(positions[1:], [*map(voice.visit_title, range(len(voice.visits)))])
    margins = [forests.position(voice, margin) for margin in voice.margins]
    name = (
        "Ratio" if ratio else f"Difference ({unit})" if (unit := voice.method.own_unit or voice.unit) else "Difference"
    )
    heights = [0, *margins, *(height for layer in layers for height in layer.y)]
    y = (drawing.log_axis if ratio else drawing.axis)(name, heights)
    layers[:0] = [drawing.horizontal(0, x), *(drawing.horizontal(margin, x, drawing.MARGIN) for margin in margins)]
    caption = f"The {voice.kind}, {voice.treatments} against {voice.control}, from the primary model, "
    caption += f"with its {voice.level} confidence interval.{forests.DUNNETT * shares_a_family(rows)} Nothing allows "
    caption += f"for looking at several visits.{forests.guides(voice)}{spacing}"
    shows = " ".join(
        f"{voice.arm_titles[row.arm]} {voice.when(row.at)}: {voice.effect_cell(row).text}."
        for row in rows
        if row.at is not None
    )
    return [Chart("effects", f"The effect on {voice.name} at each visit", caption, x, y, layers, legend, shows=shows)]
