"""The planner's document: sizes, a paragraph for the protocol, and curves."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import exact, percent
from prepost_core.model.settings.catalogue import VARIANCES
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import Design, Goal
from prepost_core.planning.power import planned_fit
from prepost_core.planning.sample_size import Size
from prepost_core.report.document import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Remark,
    Remarks,
    Section,
    TableBlock,
    text_heading,
)
from prepost_core.report.formatting import count_cell
from prepost_core.report.planner.curves import power_curves, size_curves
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
    curves = [power_curves(design, goal, sizes), *size_curves(design, goal)]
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
