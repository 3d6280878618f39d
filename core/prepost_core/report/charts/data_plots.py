"""The plots of the data and of the residuals."""

import numpy as np
from scipy import special

from prepost_core.analysis.descriptions.diagnostics import scaled_within_arm
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.messages.words import spaced
from prepost_core.model.results.diagnostics import Residuals
from prepost_core.report.charts import drawing
from prepost_core.report.document import Axis, Chart, Layer
from prepost_core.report.voice import Voice

MOST_POINTS = 1000  # for each arm. More would only hide one another, and bloat the PDF
_EXTREMES = 25
_THINNED = f"Of a larger arm about {MOST_POINTS:,} people are drawn, the most extreme among them."


def data_charts(voice: Voice) -> list[Chart]:
    if not voice.scale.is_continuous:  # its points would all lie on two lines
        return []
    if voice.trial.pairing:  # these plots take each point for another person
        return []
    plots = _Plots(voice)
    found = voice.analysis.diagnostics
    fitted = {method: each for method, each in found.residuals.items() if isinstance(each, Residuals)}
    drawn = [*plots.scatter(), *(plots.boxes(method, each) for method, each in fitted.items())]
    if found.method in fitted:
        if voice.trial.has_baseline:
            drawn.append(plots.against_baseline(found.method, fitted[found.method]))
        drawn.append(plots.quantiles(found.method, fitted[found.method]))
    return drawn


def _shown(x: Floats, y: Floats) -> Ints:
    if len(x) <= MOST_POINTS:
        return np.arange(len(x))
    ends = [np.argpartition(sign * values, _EXTREMES)[:_EXTREMES] for values in (x, y) for sign in (1, -1)]
    others = np.random.default_rng(0).choice(len(x), MOST_POINTS - 4 * _EXTREMES, replace=False)
    return np.unique(np.concatenate([*ends, others]))


def _extent(values: Floats) -> list[float]:
    return [float(values.min()), float(values.max())]


class _Plots:
    def __init__(self, voice: Voice) -> None:
        self._voice, self._trial = voice, voice.trial
        self._legend = list(zip(voice.arm_titles, drawing.ARMS, strict=False))
        self._baseline = voice.scale.link.positions(self._trial.baseline)
        self._followup = voice.scale.link.positions(self._trial.followup)
        self._residual = voice.scale.residual_title(voice.unit)
        self._small = len(voice.arms) <= 5
        self._thinned = _THINNED if max(voice.complete_sizes) > MOST_POINTS else ""

    def _value_axis(self, visit: str, values: Floats) -> Axis:
        return drawing.linked_axis(self._voice.scale.link, self._voice.titled(visit), _extent(values))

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
        layers, heights = self._points(people, before, after), _extent(after)
        for index, (arm, style) in enumerate(zip(self._voice.analysis.arms, drawing.ARMS, strict=False)):
            if arm.slope is not None and arm.intercept is not None:
                ends = _extent(before[self._trial.arm[people] == index])
                layers.append(Layer("line", ends, [arm.intercept + arm.slope * end for end in ends], style, 1.3))
                heights += layers[-1].y
        caption = spaced(
            "Each point is a person, and each line an arm's regression.",
            "Parallel lines mean the same effect at every baseline.",
            self._voice.scale.axes_remark,
            self._thinned,
        )
        followup = self._voice.visit_title(self._trial.primary_visit)
        x, y = self._value_axis("Baseline", before), self._value_axis(followup, np.array(heights))
        return [Chart("scatter", "Follow-up against baseline", caption, x, y, layers, self._legend, small=self._small)]

    def boxes(self, method: str, residuals: Residuals) -> Chart:
        x, y = drawing.categories(self._voice.arm_titles), drawing.axis(self._residual, _extent(residuals.values))
        layers = [drawing.horizontal(0, x)]
        treated = self._trial.arm[residuals.people]
        beyond = np.zeros(len(treated), bool)
        for arm in np.unique(treated).tolist():
            style, values = drawing.solid(drawing.ARMS[arm]), residuals.values[treated == arm]
            lower, median, upper = np.percentile(values, [25, 50, 75]).tolist()
            outside = np.abs(values - (lower + upper) / 2) > 2 * (upper - lower)
            beyond[treated == arm] = outside
            low, high = _extent(np.append(values[~outside], [lower, upper]))
            left, right = arm - 0.22, arm + 0.22
            corners = [left, right, right, left, left], [lower, lower, upper, upper, lower]
            layers += [
                Layer("area", *corners, style),
                Layer("line", *corners, style, 0.7),
                Layer("line", [left, right], [median, median], style, 1.5),
                Layer("line", [arm, arm], [low, lower], style, 0.7),
                Layer("line", [arm, arm], [upper, high], style, 0.7),
            ]
        layers += self._points(residuals.people[beyond], treated[beyond].astype(float), residuals.values[beyond])
        caption = "The box holds the middle half of the residuals. Boxes of unlike height mean unlike spread."
        return Chart(
            f"boxes-{method}", f"Residuals by arm, {METHODS[method].name}", caption, x, y, layers, small=self._small
        )

    def against_baseline(self, method: str, residuals: Residuals) -> Chart:
        before = self._baseline[residuals.people]
        x, y = self._value_axis("Baseline", before), drawing.axis(self._residual, _extent(residuals.values))
        layers = [drawing.horizontal(0, x), *self._points(residuals.people, before, residuals.values)]
        reading = "A funnel means that the spread changes with the baseline; a curve, that a straight line fits poorly."
        caption = spaced(f"{METHODS[method].name}.", reading, self._thinned)
        return Chart("residuals", "Residuals against baseline", caption, x, y, layers, self._legend, small=self._small)

    def quantiles(self, method: str, residuals: Residuals) -> Chart:
        treated = self._trial.arm[residuals.people]
        scaled = scaled_within_arm(*(residuals.values[treated == arm] for arm in np.unique(treated)))
        expected = np.empty(len(scaled))
        expected[np.argsort(scaled)] = special.ndtri((np.arange(len(scaled)) + 0.5) / len(scaled))
        ends = _extent(expected)
        x, y = (
            drawing.axis("Expected if normal", ends),
            drawing.axis("Residual, in SDs of its arm", ends + _extent(scaled)),
        )
        layers = [Layer("line", ends, ends, drawing.GUIDE, 0.6), *self._points(residuals.people, expected, scaled)]
        reading = "Points near the line mean that the residuals are close to normal."
        caption = spaced(f"{METHODS[method].name}.", reading, self._thinned)
        return Chart("qq", "Normal Q-Q plot", caption, x, y, layers, self._legend, small=self._small)
