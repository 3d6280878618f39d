"""The planner's document: sizes, a paragraph for the protocol, and curves."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import percent
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import AnyDesign, Design, Goal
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
from prepost_core.report.planner.design_words import aim, allocation, difference
from prepost_core.report.planner.protocol import protocol_blocks
from prepost_core.report.tables.provenance import footer, software


def power_text(share: float) -> str:
    """Rounded down, so that a target is never claimed unless it is reached."""
    return f"{min(int(1000 * share) / 10, 99.9):.1f}%"


def plan_document(design: AnyDesign, goal: Goal, sizes: list[Size], paper: str = "a4") -> Document:
    chosen = next(size for size in sizes if size.method == goal.method)
    people = allocation(design, chosen.n_control, chosen.n_treatment)
    reached = power_text(chosen.power) if goal.sizes else f"at least {percent(goal.power)}"
    gives = f"{reached} power to {aim(design)}"
    if design.arms > 2:
        gives += " for each treatment against the control"
    if design.margin is not None:
        gives += f", if the true difference (treatment minus control) is {difference(design, design.effect)}"
    if goal.dropout:
        gives += f", allowing for {percent(goal.dropout)} without a follow-up value"
    method = METHODS[goal.method]
    name = method.in_full if design.outline.yes_no else method.name
    summary: list[Block] = [Paragraph(f"With {name}, {people} give {gives}.", "finding")]
    if cautions := plan_cautions(design, goal, chosen):
        summary.append(Remarks("", [Remark(text, warning=True) for text in cautions]))
    protocol = protocol_blocks(design, goal, f"Randomizing {people} gives {gives}.")
    sections = [
        Section("size", "Sample size", [*summary, _size_table(design, sizes, sizes.index(chosen))]),
        Section("protocol", "Paragraph for a protocol", protocol),
        _curves_section(design, goal, sizes),
        Section("provenance", "Provenance", [Paragraph(software(), "small")]),
    ]
    return Document("Sample size and power", [], sections, footer(), paper)


def _curves_section(design: AnyDesign, goal: Goal, sizes: list[Size]) -> Section:
    of_power = power_curves(design, goal, sizes)
    if isinstance(design, Design):
        return Section("curves", "What the choice of method saves", [of_power, *size_curves(design, goal)])
    return Section("curves", "Other sizes", [of_power])


def _risk_notes(design: AnyDesign, sizes: list[Size]) -> list[str]:
    notes = [
        "Sizes are only as good as the assumed proportions. No SD or correlation applies: adjusting for a baseline "
        "that predicts the event adds some power, which is not counted on.",
        "If the event is a cut-off on a number, such as a fall of 2 points, comparing the number itself usually needs "
        "far fewer people.",
    ]
    if len({(size.n_control, size.n_treatment) for size in sizes}) > 1:
        notes.append("The sizes differ because the methods' tests estimate the standard error in different ways.")
    if not design.outline.clustered:
        notes.append("Fisher's exact test, or a chi-square test with a continuity correction, needs more people.")
    return notes


def _size_table(design: AnyDesign, sizes: list[Size], chosen: int) -> TableBlock:
    def row(size: Size) -> list[Cell]:
        total = design.total(size.n_control, size.n_treatment)
        counts = [size.n_control, size.n_treatment, total]
        if design.outline.clustered:
            counts.append(total // design.cluster_size)
        return [Cell(METHODS[size.method].name), *map(count_cell, counts), Cell(power_text(size.power), (size.power,))]

    names = ["Control", "Each treatment" if design.arms > 2 else "Treatment", "Total"]
    if design.outline.clustered:
        names.append("Clusters")
    headings = [text_heading("Method"), *map(Heading, names), Heading("Power")]
    notes = ["Sizes are only as good as the assumed SDs and correlations."]
    if design.outline.yes_no:
        notes = _risk_notes(design, sizes)
    if design.outline.clustered:
        notes.append("Clusters that differ much in size need more people than this.")
    return TableBlock("People to randomize", headings, list(map(row, sizes)), notes, [chosen])
