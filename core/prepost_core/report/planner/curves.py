"""The planner's curves: how the power follows the size, and the size the correlation."""

from dataclasses import replace

import numpy as np

from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.numerals import percent
from prepost_core.planning.design import FEWEST, AnyDesign, Design, Goal
from prepost_core.planning.power import power
from prepost_core.planning.sample_size import Size, size_for
from prepost_core.report.charts import drawing
from prepost_core.report.document import (
    Chart,
    Layer,
)


def _curve_methods(design: AnyDesign, goal: Goal) -> list[str]:
    """For a number, one method that adjusts for the baseline, and the regressions that do not."""
    if design.outline.yes_no:
        return [goal.method]
    unadjusted = [
        id for id in design.methods if METHODS[id].model.is_least_squares and not METHODS[id].takes_covariates
    ]
    return [goal.method if METHODS[goal.method].takes_covariates else ANCOVA1.id, *unadjusted]


def _curves(
    id: str,
    title: str,
    caption: str,
    labels: tuple[str, str],
    x: list[float],
    ys: dict[str, list[float]],
    guide: Layer | None = None,
) -> Chart:
    legend = [(METHODS[method].name, style) for method, style in zip(ys, drawing.SERIES, strict=False)]
    layers, marked = [], slice(1, -1, len(x) // 10)
    for y, (_, style) in zip(ys.values(), legend, strict=False):
        layers += [Layer("line", x, y, style, 1.3), Layer("points", x[marked], y[marked], style)]
    heights = [0, *(value for y in ys.values() for value in y)]
    return Chart(
        id=id,
        title=title,
        caption=caption,
        x=drawing.axis(labels[0], x, 0),
        y=drawing.axis(labels[1], heights, 0.02),
        layers=[guide, *layers] if guide else layers,
        legend=legend,
    )


def power_curves(design: AnyDesign, goal: Goal, sizes: list[Size]) -> Chart:
    totals = [design.total(size.n_control, size.n_treatment) for size in sizes]
    shares = sizes[0].n_control / totals[0], sizes[0].n_treatment / totals[0]
    fewest = FEWEST / min(shares) * (design.cluster_size if design.outline.clustered else 1 / (1 - goal.dropout))
    x = np.geomspace(fewest, max(1.3 * max(totals), 2 * min(totals)), 60).tolist()
    curves = {
        id: [100 * power(design, goal, METHODS[id], (total * shares[0], total * shares[1])) for total in x]
        for id in _curve_methods(design, goal)
    }
    return power_chart(x, curves, goal)


def power_chart(x: list[float], curves: dict[str, list[float]], goal: Goal) -> Chart:
    """Each method's power, in percent, with `x` people in all."""
    guide = Layer("line", [x[0], x[-1]], [100 * goal.power] * 2, drawing.GUIDE, 0.6)
    caption = f"The horizontal line is {percent(goal.power)} power."
    labels = "People randomized, in all", "Power (%)"
    return _curves("power", "Power against size", caption, labels, x=x, ys=curves, guide=guide)


def size_curves(design: Design, goal: Goal) -> list[Chart]:
    target = replace(goal, sizes=None, ratio=goal.sizes[1] / goal.sizes[0]) if goal.sizes else goal
    x = np.linspace(0, 0.9, 10).tolist()
    try:
        sizes = {
            id: [size_for(replace(design, correlation=(r, r)), target, id) for r in x]
            for id in _curve_methods(design, goal)
        }
    except SettingsError:  # no size would do
        return []
    curves = {id: [float(design.total(size.n_control, size.n_treatment)) for size in row] for id, row in sizes.items()}
    caption = (
        f"For {percent(goal.power)} power, with the same correlation in every arm. The better the baseline predicts "
        "follow-up, the more ANCOVA saves over ignoring it."
    )
    labels = "Correlation between baseline and follow-up", "People needed, in all"
    return [_curves("size", "Size against correlation", caption, labels, x=x, ys=curves)]
