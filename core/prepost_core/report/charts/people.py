"""Every person's values: by arm and visit, and joined from before to after."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prepost_core.analysis.descriptions.descriptives import summarise
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.words import spaced
from prepost_core.report.charts import drawing, marks
from prepost_core.report.charts.marks import Column
from prepost_core.report.document import Axis, Chart, Layer, Style
from prepost_core.report.voice import Voice

MOST_IN_A_COLUMN = 150  # more points only hide one another, and bloat the PDF
MOST_LINES = 150  # for each arm
_MOST_COLUMNS = 36  # across a page
_FILLED = 0.84  # the share of a visit's width that its arms take
_WIDEST = 0.3  # a column's reach, of the distance between two ticks


@dataclass(frozen=True)
class Group:
    """One arm's people in one column."""

    column: Column
    everyones: Floats  # the whole trial's heights, NaN for all who are not in this group

    @cached_property
    def members(self) -> Bools:
        return np.asarray(~np.isnan(self.everyones))

    @cached_property
    def values(self) -> Floats:
        return self.everyones[self.members]


def arm_styles(voice: Voice) -> list[Style]:
    return [drawing.solid(style) for style in drawing.ARMS[: len(voice.arms)]]


def groups_at(voice: Voice, heights: Floats, centres: Sequence[float], reach: float) -> list[Group]:
    """One for each arm that has a value."""
    arms = zip(centres, arm_styles(voice), voice.trial.in_arm, strict=True)
    groups = [Group(Column(centre, reach, style), np.where(arm, heights, np.nan)) for centre, style, arm in arms]
    return [group for group in groups if len(group.values)]


def side_by_side(voice: Voice, tick: float, heights: Floats) -> list[Group]:
    """The arms around one tick."""
    arms = len(voice.arms)
    width = _FILLED / arms
    return groups_at(voice, heights, [tick + width * (arm - (arms - 1) / 2) for arm in range(arms)], 0.42 * width)


def one_to_a_tick(voice: Voice, heights: Floats) -> list[Group]:
    return groups_at(voice, heights, range(len(voice.arms)), _WIDEST)


def boxes(groups: list[Group]) -> list[Layer]:
    return [layer for group in groups for layer in marks.box(group.column, group.values)[0]]


def mean_bars(voice: Voice, groups: list[Group]) -> list[Layer]:
    clusters = voice.trial.clusters.codes if voice.trial.clusters else None
    summaries = [summarise(group.everyones, voice.analysis.plan.level, clusters=clusters) for group in groups]
    return [
        layer for group, each in zip(groups, summaries, strict=True) for layer in marks.mean_bar(group.column, each)
    ]


def mean_words(voice: Voice, logged: bool) -> str:
    allowance = ", which allows for clustering" if voice.trial.clusters else ""
    return f"the {'geometric mean' if logged else 'mean'} and its {voice.ci}{allowance}"


def span(groups: list[Group], summaries: list[Layer]) -> list[float]:
    """Heights that an axis must reach."""
    return [
        *(end for group in groups for end in marks.extent(group.values)),
        *(y for each in summaries for y in each.y),
    ]


def with_points(voice: Voice, groups: list[Group], summaries: list[Layer], x: Axis, y: Axis) -> list[Layer]:
    """The points lie over a box's shading, and under the lines of a median or mean."""
    points = []
    for group in groups:
        rows = voice.trial.rows[group.members]
        points.append(marks.swarm(group.column, group.values, rows, x, y, MOST_IN_A_COLUMN))
    beneath = [layer for layer in summaries if layer.style != drawing.INK]
    return [*beneath, *points, *(layer for layer in summaries if layer.style == drawing.INK)]


def thinning(groups: list[Group]) -> str:
    if all(len(group.values) <= MOST_IN_A_COLUMN for group in groups):
        return ""
    return (
        f"Of a larger group {MOST_IN_A_COLUMN} points are drawn, evenly spaced in rank from the lowest to the highest; "
        "its summary is of everyone."
    )


def values_chart(voice: Voice, points_with: str) -> Chart:
    """`points_with` is "box" or "mean"."""
    trial, link = voice.trial, voice.scale.link
    followups = list(range(len(trial.visits)))
    too_many = (len(followups) + trial.has_baseline) * len(trial.arms) > _MOST_COLUMNS
    if too_many:
        followups = [followups[-1] if trial.primary_visit is None else trial.primary_visit]
    visits = [(voice.visit_title(at), trial.followups[at]) for at in followups]
    if trial.has_baseline:
        visits.insert(0, ("Baseline", trial.baseline))
    if len(visits) == 1:
        x, legend = drawing.categories(voice.arm_titles), []
        groups = one_to_a_tick(voice, link.positions(visits[0][1]))
        title = f"{voice.name}: each person, by {voice.nouns.arm}"
    else:
        x, legend = (
            drawing.categories([name for name, _ in visits]),
            [*zip(voice.arm_titles, arm_styles(voice), strict=True)],
        )
        groups = [
            each
            for tick, (_, values) in enumerate(visits)
            for each in side_by_side(voice, tick, link.positions(values))
        ]
        title = f"{voice.name}: each person, by {voice.nouns.arm} and visit"
    if points_with == "box":
        summaries, meaning = boxes(groups), f"Boxes show {marks.BOX}."
    else:
        summaries, meaning = mean_bars(voice, groups), f"Bars show {mean_words(voice, not link.is_linear)}."
    y = drawing.linked_axis(link, voice.titled(voice.name), span(groups, summaries))
    caption = spaced(
        f"Each point is one person's {trial.observed} value.",
        meaning,
        _logarithmic(voice),
        f"Of the follow-ups, there is room only for the one {voice.when(followups[0])}." if too_many else "",
        thinning(groups),
    )
    return Chart("values", title, caption, x, y, with_points(voice, groups, summaries, x, y), legend)


def _logarithmic(voice: Voice) -> str:
    return "" if voice.scale.link.is_linear else "The axis is logarithmic."


def before_after_chart(voice: Voice) -> list[Chart]:
    trial = voice.trial.on_scale(voice.scale)
    change = trial.followup - trial.baseline
    both = ~np.isnan(change)
    if not both.any():
        return []
    layers, spoken = [], []
    for arm, style in enumerate(arm_styles(voice)):
        people = np.flatnonzero(both & trial.in_arm[arm])
        if not len(people):
            continue
        spoken.append(
            f"{voice.arm_titles[arm]}: {(change[people] < 0).sum():,} fell and {(change[people] > 0).sum():,} rose."
        )
        people = people[marks.evenly_ranked(change[people], MOST_LINES)]
        xs = [2 * arm, 2 * arm + 1] * len(people)
        ys = np.column_stack([trial.baseline[people], trial.followup[people]]).ravel().tolist()
        rows = np.repeat(trial.rows[people], 2).tolist()
        layers += [Layer("segments", xs, ys, style, 0.3), Layer("points", xs, ys, style, 0.8, rows)]
    thinned = f"Of a larger group {MOST_LINES} are drawn, evenly spaced in the rank of their change."
    caption = spaced(
        f"Each line joins one person's values at baseline and {voice.when(trial.primary_visit)}, if they have both.",
        _logarithmic(voice),
        thinned if max(trial.sizes(both)) > MOST_LINES else "",
    )
    chart = Chart(
        id="before-after",
        title=f"{voice.name}: each person, before and after",
        caption=caption,
        x=drawing.categories(["Baseline", voice.visit_title(trial.primary_visit)] * len(trial.arms)),
        y=drawing.linked_axis(voice.scale.link, voice.titled(voice.name), [y for each in layers for y in each.y]),
        layers=layers,
        legend=list(zip(voice.arm_titles, arm_styles(voice), strict=True)),
        shows=spaced(*spoken),
    )
    return [chart]
