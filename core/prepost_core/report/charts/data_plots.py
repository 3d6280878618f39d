"""The plots of the data and of the residuals."""

from dataclasses import replace
from string import ascii_uppercase

import numpy as np
from scipy import special

from prepost_core.analysis.descriptions.diagnostics import scaled_within_arm
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.messages.words import spaced
from prepost_core.model.results.diagnostics import Residuals
from prepost_core.report.charts import drawing, marks
from prepost_core.report.charts.estimation import estimation_chart
from prepost_core.report.charts.marks import extent
from prepost_core.report.charts.people import arm_styles, before_after_chart, side_by_side, values_chart
from prepost_core.report.document import Axis, Chart, Layer, Sheet
from prepost_core.report.voice import Voice

MOST_POINTS = 500  # for each arm. More would only hide one another, and bloat the PDF
_EXTREMES = 25
_MOST_ARMS_ABREAST = 4  # that half a page's width has room for
_THINNED = f"Of a larger arm about {MOST_POINTS:,} people are drawn, the most extreme among them."


def data_charts(voice: Voice, points_with: str) -> list[Chart | Sheet]:
    """With up to four arms they take three rows of a page."""
    if not voice.scale.is_continuous:  # its points would all lie on two lines
        return []
    charts = [values_chart(voice, points_with), *before_after_chart(voice), *estimation_chart(voice)]
    if len(charts) == 3 and len(voice.arms) <= _MOST_ARMS_ABREAST:
        wide = "values" if len(voice.arms) == 2 else "estimation"
        charts = [replace(chart, small=chart.id != wide) for chart in charts]
    return [*charts, *_checks_sheet(voice)]


def _checks_sheet(voice: Voice) -> list[Sheet]:
    if voice.trial.pairing:  # these plots take each point for another person
        return []
    plots, found = _Plots(voice), voice.analysis.diagnostics
    fitted = {method: each for method, each in found.residuals.items() if isinstance(each, Residuals)}
    if not voice.trial.has_baseline or voice.trial.clusters:  # ANCOVA II is then the same model, or is not fitted
        fitted = {method: each for method, each in fitted.items() if method == found.method}
    panels = [*plots.scatter(), *([plots.boxes(fitted)] if fitted else [])]
    if found.method in fitted:
        if voice.trial.has_baseline:
            panels.append(plots.against_baseline(found.method, fitted[found.method]))
        panels.append(plots.quantiles(found.method, fitted[found.method]))
    if not panels:
        return []
    readings = (f"{letter}: {panel.caption}" for letter, panel in zip(ascii_uppercase, panels, strict=False))
    caption = spaced(*readings, plots.thinned)
    panels = [replace(panel, caption=spaced(panel.caption, plots.thinned)) for panel in panels]
    return [
        Sheet("checks", "Plots for checking the model", caption, panels, panels[0].legend, across=max(len(panels), 2))
    ]


def _shown(x: Floats, y: Floats) -> Ints:
    if len(x) <= MOST_POINTS:
        return np.arange(len(x))
    ends = [np.argpartition(sign * values, _EXTREMES)[:_EXTREMES] for values in (x, y) for sign in (1, -1)]
    others = np.random.default_rng(0).choice(len(x), MOST_POINTS - 4 * _EXTREMES, replace=False)
    return np.unique(np.concatenate([*ends, others]))


class _Plots:
    def __init__(self, voice: Voice) -> None:
        self._voice, self._trial = voice, voice.trial
        self._legend = list(zip(voice.arm_titles, drawing.ARMS, strict=False))
        on_scale = self._trial.on_scale(voice.scale)
        self._baseline, self._followup = on_scale.baseline, on_scale.followup
        self._residual = voice.scale.residual_title(voice.unit)
        self.thinned = _THINNED if max(voice.complete_sizes) > MOST_POINTS else ""

    def _value_axis(self, visit: str, values: Floats) -> Axis:
        return drawing.linked_axis(self._voice.scale.link, self._voice.titled(visit), extent(values))

    def _points(self, people: Ints, x: Floats, y: Floats) -> list[Layer]:
        layers = []
        for arm, style in enumerate(drawing.ARMS[: len(self._trial.arms)]):
            members = np.flatnonzero(self._trial.arm[people] == arm)
            members = members[_shown(x[members], y[members])]
            rows = self._trial.rows[people[members]].tolist()
            layers.append(Layer("points", x[members].tolist(), y[members].tolist(), style, rows=rows))
        return layers

    def scatter(self) -> list[Chart]:
        people = np.flatnonzero(~np.isnan(self._baseline + self._followup))
        if not len(people):
            return []
        before, after = self._baseline[people], self._followup[people]
        layers, heights = self._points(people, before, after), extent(after)
        for index, (arm, style) in enumerate(zip(self._voice.analysis.arms, drawing.ARMS, strict=False)):
            if arm.slope is not None and arm.intercept is not None:
                ends = extent(before[self._trial.arm[people] == index])
                layers.append(Layer("line", ends, [arm.intercept + arm.slope * end for end in ends], style, 1.3))
                heights += layers[-1].y
        caption = spaced(
            "Each point is a person, and each line an arm's regression.",
            "Parallel lines mean the same effect at every baseline.",
            self._voice.scale.axes_remark,
        )
        followup = self._voice.visit_title(self._trial.primary_visit)
        x, y = self._value_axis("Baseline", before), self._value_axis(followup, np.array(heights))
        return [Chart("scatter", "Follow-up against baseline", caption, x, y, layers, self._legend)]

    def boxes(self, fitted: dict[str, Residuals]) -> Chart:
        x = drawing.categories([METHODS[method].name for method in fitted])
        layers = [drawing.horizontal(0, x)]
        for tick, residuals in enumerate(fitted.values()):
            heights = np.full(self._trial.size, np.nan)
            heights[residuals.people] = residuals.values
            for group in side_by_side(self._voice, tick, heights):
                box, beyond = marks.box(group.column, group.values)
                values, rows = group.values[beyond], self._trial.rows[group.members][beyond]
                shown, style, centre = marks.evenly_ranked(values, MOST_POINTS), group.column.style, group.column.centre
                median = Layer("points", [centre], box[-1].y[:1], style, 1.3)  # its marker tells the arm in grey print
                outlying = Layer(
                    "points", [centre] * len(shown), values[shown].tolist(), style, rows=rows[shown].tolist()
                )
                layers += [*box, outlying, median]
        y = drawing.axis(self._residual, [height for layer in layers for height in layer.y])
        caption = "Each box holds the middle half of the residuals. Boxes of different heights indicate unequal spread."
        legend = list(zip(self._voice.arm_titles, arm_styles(self._voice), strict=True))
        return Chart("boxes", "Residuals by arm", caption, x, y, layers, legend)

    def against_baseline(self, method: str, residuals: Residuals) -> Chart:
        before = self._baseline[residuals.people]
        x, y = self._value_axis("Baseline", before), drawing.axis(self._residual, extent(residuals.values))
        layers = [drawing.horizontal(0, x), *self._points(residuals.people, before, residuals.values)]
        reading = "A funnel means that the spread changes with the baseline; a curve, that a straight line fits poorly."
        caption = spaced(f"Residuals from {METHODS[method].name}.", reading)
        return Chart("residuals", "Residuals against baseline", caption, x, y, layers, self._legend)

    def quantiles(self, method: str, residuals: Residuals) -> Chart:
        treated = self._trial.arm[residuals.people]
        scaled = scaled_within_arm(*(residuals.values[treated == arm] for arm in np.unique(treated)))
        expected = np.empty(len(scaled))
        expected[np.argsort(scaled)] = special.ndtri((np.arange(len(scaled)) + 0.5) / len(scaled))
        ends = extent(expected)
        x, y = (
            drawing.axis("Expected if normal", ends),
            drawing.axis("Residual (SDs)", ends + extent(scaled)),
        )
        layers = [Layer("line", ends, ends, drawing.GUIDE, 0.6), *self._points(residuals.people, expected, scaled)]
        reading = "Each is divided by its arm's residual SD. Points near the line indicate roughly normal residuals."
        caption = spaced(f"Residuals from {METHODS[method].name}.", reading)
        return Chart("qq", "Normal Q-Q plot", caption, x, y, layers, self._legend)
