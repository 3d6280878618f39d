"""The planner's document: sizes, a paragraph for the protocol, and curves."""

from dataclasses import replace

import numpy as np

from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.numerals import exact, percent
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import FEWEST, Design, Goal
from prepost_core.planning.power import planned_fit, power
from prepost_core.planning.sample_size import Size, size_for
from prepost_core.report.charts import drawing
from prepost_core.report.document import (
    Block,
    Cell,
    Chart,
    Document,
    Heading,
    Layer,
    Paragraph,
    Remark,
    Remarks,
    Section,
    TableBlock,
    text_heading,
)
from prepost_core.report.formatting import count_cell
from prepost_core.report.planner.design_words import aim, allocation, assumptions
from prepost_core.report.prose.manuscript import REFERENCES
from prepost_core.report.tables.provenance import footer, software


def _power_text(share: float) -> str:
    """Rounded down, so that a target is never claimed unless it is reached."""
    return f"{min(int(1000 * share) / 10, 99.9):.1f}%"


def plan_document(design: Design, goal: Goal, sizes: list[Size], paper: str = "a4") -> Document:
    chosen = next(size for size in sizes if size.method == goal.method)
    people = allocation(design, chosen.n_control, chosen.n_treatment)
    reached = _power_text(chosen.power) if goal.sizes else f"at least {percent(goal.power)}"
    gives = f"{reached} power to {aim(design)}"
    if design.arms > 2:
        gives += " for each treatment against the control"
    if design.margin is not None:
        gives += f", if the true difference (treatment minus control) is {exact(design.effect)}"
    if goal.dropout:
        gives += f", allowing for {percent(goal.dropout)} without a follow-up value"
    summary: list[Block] = [Paragraph(f"With {METHODS[goal.method].name}, {people} give {gives}.", "finding")]
    if cautions := plan_cautions(design, goal, chosen):
        summary.append(Remarks("", [Remark(text, warning=True) for text in cautions]))
    protocol = Paragraph(_protocol(design, goal, f"Randomizing {people} gives {gives}."))
    curves = [_power_curves(design, goal, sizes), *_size_curves(design, goal)]
    sections = [
        Section("size", "Sample size", [*summary, _size_table(design, sizes, sizes.index(chosen))]),
        Section("protocol", "Paragraph for a protocol", [protocol, Paragraph(REFERENCES["wan"], "small")]),
        Section("curves", "What the choice of method saves", curves),
        Section("provenance", "Provenance", [Paragraph(software(), "small")]),
    ]
    return Document("Sample size and power", [], sections, footer(), paper)


def _protocol(design: Design, goal: Goal, size: str) -> str:
    method = METHODS[goal.method]
    estimator = VARIANCES[planned_fit(design, goal, method).variance]
    level = f"The significance level will be {exact(goal.alpha)}, two-sided"
    if design.margin is not None:
        tests = "two one-sided tests" if design.hypothesis == "equivalence" else "a one-sided test"
        level = (
            f"The {percent(1 - goal.alpha)} confidence interval will be compared with the margin, which amounts to "
            f"{tests} at a level of {exact(goal.alpha / 2)}"
        )
    if design.arms > 2:
        level += f", with Dunnett's adjustment for {design.arms - 1} comparisons"
    sentences = [
        f"The primary analysis will be {method.manuscript}, with {estimator.name} standard errors.",
        f"{level}.",
        f"We assume {assumptions(design)}.",
        size,
        "Power was calculated from the noncentral t distribution, with the method's true variance (Wan 2021) and the "
        "degrees of freedom of its standard error.",
    ]
    if design.outline.clustered:
        sentences.append(
            "The variance was multiplied by the design effect for clusters of equal size. We assume that none is lost, "
            "and that the baseline predicts follow-up as well between clusters as within them."
        )
    return " ".join(sentences)


def _size_table(design: Design, sizes: list[Size], chosen: int) -> TableBlock:
    def row(size: Size) -> list[Cell]:
        total = design.total(size.n_control, size.n_treatment)
        counts = [size.n_control, size.n_treatment, total]
        if design.outline.clustered:
            counts.append(total // design.cluster_size)
        return [Cell(METHODS[size.method].name), *map(count_cell, counts), Cell(_power_text(size.power), (size.power,))]

    names = ["Control", "Each treatment" if design.arms > 2 else "Treatment", "Total"]
    if design.outline.clustered:
        names.append("Clusters")
    headings = [text_heading("Method"), *map(Heading, names), Heading("Power")]
    notes = ["Sizes are only as good as the assumed SDs and correlations."]
    if design.outline.clustered:
        notes.append("Clusters that differ much in size need more people than this.")
    return TableBlock("People to randomize", headings, list(map(row, sizes)), notes, [chosen])


def _curve_methods(design: Design, goal: Goal) -> list[str]:
    """One method that adjusts for the baseline, and the regressions that do not."""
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


def _power_curves(design: Design, goal: Goal, sizes: list[Size]) -> Chart:
    totals = [design.total(size.n_control, size.n_treatment) for size in sizes]
    shares = sizes[0].n_control / totals[0], sizes[0].n_treatment / totals[0]
    fewest = FEWEST / min(shares) * (design.cluster_size if design.outline.clustered else 1 / (1 - goal.dropout))
    x = np.geomspace(fewest, max(1.3 * max(totals), 2 * min(totals)), 60).tolist()
    curves = {
        id: [100 * power(design, goal, METHODS[id], (total * shares[0], total * shares[1])) for total in x]
        for id in _curve_methods(design, goal)
    }
    guide = Layer("line", [x[0], x[-1]], [100 * goal.power] * 2, drawing.GUIDE, 0.6)
    caption = f"The horizontal line is {percent(goal.power)} power."
    labels = "People randomized, in all", "Power (%)"
    return _curves("power", "Power against size", caption, labels, x=x, ys=curves, guide=guide)


def _size_curves(design: Design, goal: Goal) -> list[Chart]:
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
