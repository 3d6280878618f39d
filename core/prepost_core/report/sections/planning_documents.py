"""Documents for the planner and the simulator."""

from dataclasses import replace

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Fit
from prepost_core.model.errors import SettingsError
from prepost_core.planning.design import Design, Goal
from prepost_core.planning.power import FEWEST, Size, power, size_for
from prepost_core.planning.simulation import Performance, Simulation
from prepost_core.report.document import (
    Block,
    Cell,
    Chart,
    Document,
    Heading,
    Layer,
    Paragraph,
    Section,
    Table,
    facts_table,
    text_heading,
)
from prepost_core.report.formatting import ABSENT, count_cell, decimals_for, exact, number, percent
from prepost_core.report.sections import charts
from prepost_core.report.sections.manuscript import REFERENCES
from prepost_core.report.sections.provenance import footer, software
from prepost_core.report.sections.voice import Footnotes, estimator_name


def _per_arm(values: tuple[float, float]) -> str:
    if values[0] == values[1]:
        return exact(values[0])
    return f"{exact(values[0])} in the control arm and {exact(values[1])} in the treatment arm"


def _assumptions(design: Design) -> str:
    return (
        f"a standard deviation of {exact(design.sd_baseline)} at baseline and, at follow-up, "
        f"{_per_arm(design.sd_followup)}, and a correlation between baseline and follow-up of "
        f"{_per_arm(design.correlation)}"
    )


def _power_text(share: float) -> str:
    """Rounded down, so that a target is never claimed unless it is reached."""
    return f"{min(int(1000 * share) / 10, 99.9):.1f}%"


def plan_document(design: Design, goal: Goal, sizes: list[Size], paper: str = "a4") -> Document:
    chosen = next(size for size in sizes if size.method == goal.method)
    method = METHODS[goal.method]
    arms = f"{chosen.n_control:,} in the control arm and {chosen.n_treatment:,} in the treatment arm"
    people = f"{chosen.n_control + chosen.n_treatment:,} participants ({arms})"
    reached = _power_text(chosen.power) if goal.sizes else f"at least {percent(goal.power)}"
    allowance = f", allowing for {percent(goal.dropout)} without a follow-up value" if goal.dropout else ""
    detect = f"{reached} power to detect a difference of {exact(abs(design.effect))}"
    protocol = (
        f"The primary analysis will be {method.manuscript}. We assume {_assumptions(design)}. "
        f"Randomizing {people} gives {detect} between the arms' means at a two-sided significance level of "
        f"{exact(goal.alpha)}{allowance}. "
        "Power was calculated from the noncentral t distribution and the method's true variance (Wan 2021)."
    )
    rows = [
        [
            Cell(METHODS[size.method].name),
            *map(count_cell, (size.n_control, size.n_treatment, size.n_control + size.n_treatment)),
            Cell(_power_text(size.power), (size.power,)),
        ]
        for size in sizes
    ]
    headings = [text_heading("Method"), *map(Heading, ("Control", "Treatment", "Total", "Power"))]
    caveat = "Sizes are only as good as the assumed SDs and correlation. Check arms under 20 in the simulator."
    table = Table("People to randomize", headings, rows, [caveat], [sizes.index(chosen)])
    sections = [
        Section(
            "size",
            "Sample size",
            [Paragraph(f"With {method.name}, {people} give {detect}{allowance}.", "finding"), table],
        ),
        Section("protocol", "Paragraph for a protocol", [Paragraph(protocol), Paragraph(REFERENCES["wan"], "small")]),
        Section(
            "curves",
            "What the choice of method saves",
            [_power_curves(design, goal, sizes), *_size_curves(design, goal)],
        ),
        Section("provenance", "Provenance", [Paragraph(software(), "small")]),
    ]
    return Document("Sample size and power", [], sections, footer(), paper, cover=False)


def _curve_methods(goal: Goal) -> list[str]:
    return [goal.method if METHODS[goal.method].takes_covariates else "ancova1", "anova-change", "anova-post"]


def _curves(
    id: str,
    title: str,
    caption: str,
    labels: tuple[str, str],
    x: list[float],
    ys: dict[str, list[float]],
    guide: Layer | None = None,
) -> Chart:
    legend = [(METHODS[method].name, style) for method, style in zip(ys, charts.SERIES, strict=False)]
    layers = [Layer("line", x, y, style, 1.3) for y, (_, style) in zip(ys.values(), legend, strict=True)]
    heights = [0, *(value for y in ys.values() for value in y)]
    return Chart(
        id,
        title,
        caption,
        charts.axis(labels[0], x, 0),
        charts.axis(labels[1], heights, 0.02),
        [*filter(None, [guide]), *layers],
        legend,
    )


def _power_curves(design: Design, goal: Goal, sizes: list[Size]) -> Chart:
    totals = [size.n_control + size.n_treatment for size in sizes]
    share, kept = sizes[0].n_control / totals[0], 1 - goal.dropout
    fewest = FEWEST / min(share, 1 - share) / kept
    x = np.geomspace(fewest, max(1.3 * max(totals), 2 * min(totals)), 120).tolist()
    curves = {
        method: [100 * power(design, goal, method, (total * share * kept, total * (1 - share) * kept)) for total in x]
        for method in _curve_methods(goal)
    }
    guide = Layer("line", [x[0], x[-1]], [100 * goal.power] * 2, charts.GUIDE, 0.6)
    caption = f"The horizontal line is {percent(goal.power)} power. RM follows ANOVA on change, and cRM follows ANCOVA."
    return _curves(
        "power", "Power against size", caption, ("People randomized, both arms", "Power (%)"), x, curves, guide
    )


def _size_curves(design: Design, goal: Goal) -> list[Chart]:
    target = replace(goal, sizes=None, ratio=goal.sizes[1] / goal.sizes[0]) if goal.sizes else goal
    x = np.linspace(0, 0.95, 20).tolist()
    try:
        sizes = {m: [size_for(replace(design, correlation=(r, r)), target, m) for r in x] for m in _curve_methods(goal)}
    except SettingsError:  # no size would do
        return []
    curves = {method: [float(size.n_control + size.n_treatment) for size in row] for method, row in sizes.items()}
    caption = (
        f"For {percent(goal.power)} power, with the same correlation in both arms. The better the baseline predicts "
    )
    caption += "follow-up, the more ANCOVA saves over ignoring it."
    labels = "Correlation between baseline and follow-up", "People needed, both arms"
    return [_curves("size", "Size against correlation", caption, labels, x, curves)]


def simulation_document(simulation: Simulation, rows: list[Performance], paper: str = "a4") -> Document:
    design, plan = simulation.design, simulation.plan
    decimals = decimals_for(min((row.sd for row in rows if row.sd), default=1), 4)
    notes = Footnotes()

    def measured(value: float | None, error: float | None, scale: float = 1, places: int = decimals) -> Cell:
        if value is None or error is None:
            return Cell(ABSENT)
        return Cell(f"{number(scale * value, places)}\u00a0({number(scale * error, places)})", (value, error))

    def line(row: Performance) -> list[Cell]:
        lost = simulation.trials - row.trials
        failed = f"It could not be fitted in {lost:,} of the trials, which are left out." if lost else None
        off = row.coverage is not None and abs(row.coverage - plan.level) > 0.005 + 3 * (row.coverage_mcse or 0)
        return [
            Cell(METHODS[row.method].name),
            Cell(
                estimator_name(Fit(row.method, row.variance, row.covariance))
                + notes.mark(failed, f"Coverage is clearly off {percent(plan.level)}." if off else None)
            ),
            measured(row.bias, row.bias_mcse),
            measured(row.sd, row.sd_mcse),
            measured(row.mean_se, row.mean_se_mcse),
            measured(row.coverage, row.coverage_mcse, 100, 1),
            measured(row.power, row.power_mcse, 100, 1),
        ]

    lines = list(map(line, rows))
    measures = "Bias", "True SD", "Mean SE", "Coverage %", "Power %" if design.effect else "False positive %"
    headings = [text_heading("Method"), text_heading("Standard error"), *map(Heading, measures)]
    legend = (
        "Monte Carlo standard errors are in brackets. True SD: how much the estimate varies between trials; smaller is "
        "better. Mean SE: what the method claims; it should match the true SD. Coverage: how often the "
        f"{percent(plan.level)} interval holds the true effect."
    )
    described = (
        f"{simulation.trials:,} simulated trials, each with {simulation.sizes[0]:,} people on control and "
        f"{simulation.sizes[1]:,} on treatment, a true effect of {exact(design.effect)}, {_assumptions(design)}. "
        "Values are normally distributed, and nobody drops out."
    )
    blocks: list[Block] = [
        Paragraph(described),
        Table("How each method performed", headings, lines, [legend, *notes.lines]),
    ]
    facts = [("Random draws", f"seed {plan.seed}; where used, {plan.resamples:,} resamples"), ("Software", software())]
    sections = [Section("simulation", "Results", blocks), Section("provenance", "Provenance", [facts_table("", facts)])]
    return Document("Simulation of the methods", [], sections, footer(), paper, cover=False)
