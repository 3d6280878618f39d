"""Each arm's course, and the effect at each visit."""

from itertools import accumulate, pairwise

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import number
from prepost_core.model.messages.words import listed
from prepost_core.model.results.result import Effect, FTest, Overall
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.document import Axis, Block, Chart, Layer, Paragraph
from prepost_core.report.sections import charts, finding, forests
from prepost_core.report.sections.voice import Voice, shares_a_family

_CLOSEST = 0.06  # of the whole span. Any nearer, and the numbers beneath two visits would collide


def over_time_blocks(voice: Voice) -> list[Block]:
    text = " ".join(filter(None, (average_text(voice), change_over_time_text(voice))))
    return [means_chart(voice), *_effects_chart(voice), *[Paragraph(text)] * bool(text)]


def average_text(voice: Voice) -> str:
    """Nothing if the average is primary, because the finding has given it."""
    rows = [row for row in voice.analysis.main_rows(voice.method.id) if row.at is None and not row.unavailable]
    if not rows or voice.trial.primary_visit is None:
        return ""
    record, quantity = rows[0].record, voice.method.quantity
    who = f", among the {record.analysed:,} people with every follow-up" * (
        not record.visits and record.missing not in IMPUTING
    )
    what = voice.name if quantity == "follow-up" else f"the {quantity} in {voice.name}"
    what = "the proportion" if voice.is_proportion(rows[0]) else what
    figures = listed(finding.comparison(voice, row) for row in rows)
    return f"Averaged over the {len(voice.visits)} follow-ups{who}, {what} was {figures}."


def change_over_time_test(voice: Voice) -> Overall | None:
    """From the primary model if it has the test, or else from the first that does."""
    tests = [test for test in voice.analysis.overall if test.test == "arm-by-visit"]
    return min(tests, key=lambda t: (not isinstance(t.result, FTest), t.method != voice.method.id), default=None)


def change_over_time_text(voice: Voice, with_model: bool = True) -> str:
    if not (test := change_over_time_test(voice)):
        return ""
    if not isinstance(test.result, FTest):
        return voice.lacks("Whether the effect changes over time could not be tested.", test.result)
    claim = (
        "The effect appears to differ"
        if test.result.p < voice.alpha
        else "There is no clear sign that the effect differs"
    )
    model = f" from {METHODS[test.method].name}" * with_model
    figures = f"arm-by-visit test{model}: {voice.f_phrase(test.result)}"
    return f"{claim} between follow-ups ({figures})."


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
    style, xs, ys = charts.ARMS[arm], [x for x, _, _ in points], [y for _, y, _ in points]
    bars = [Layer("line", [x, x], ends, charts.solid(style), 0.7) for x, _, ends in points if ends]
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
    y = charts.axis(voice.titled(what), [height for layer in layers for height in layer.y])
    legend = list(zip(voice.arm_titles, charts.ARMS, strict=False))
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


def _effects_chart(voice: Voice) -> list[Chart]:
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
        legend += [(voice.arm_titles[arm], charts.ARMS[arm])] * bool(points and voice.several_arms)
    if not layers:
        return []
    x = _time_axis(positions[1:], [*map(voice.visit_title, range(len(voice.visits)))])
    margins = [forests.position(voice, margin) for margin in voice.margins]
    name = (
        "Ratio" if ratio else f"Difference ({unit})" if (unit := voice.method.own_unit or voice.unit) else "Difference"
    )
    heights = [0, *margins, *(height for layer in layers for height in layer.y)]
    y = (charts.log_axis if ratio else charts.axis)(name, heights)
    layers[:0] = [charts.horizontal(0, x), *(charts.horizontal(margin, x, charts.MARGIN) for margin in margins)]
    caption = f"The {voice.kind(voice.primary)}, {voice.treatments} against {voice.control}, from the primary model, "
    caption += f"with its {voice.level} confidence interval.{forests.DUNNETT * shares_a_family(rows)} Nothing allows "
    caption += f"for looking at several visits.{forests.guides(voice)}{spacing}"
    shows = " ".join(
        f"{voice.arm_titles[row.arm]} {voice.when(row.at)}: {voice.effect_cell(row).text}."
        for row in rows
        if row.at is not None
    )
    return [Chart("effects", f"The effect on {voice.name} at each visit", caption, x, y, layers, legend, shows=shows)]
