"""The planner's document for a crossover or paired trial."""

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import exact, percent
from prepost_core.planning.within_person import (
    CorrelatedValues,
    WithinPersonDesign,
    WithinPersonGoal,
    WithinPersonSize,
    parallel_total,
    within_person_power,
)
from prepost_core.planning.within_person_cautions import within_person_cautions
from prepost_core.report.document import (
    Block,
    Cell,
    Chart,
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
from prepost_core.report.planner.curves import power_chart
from prepost_core.report.planner.design_words import aim, difference
from prepost_core.report.planner.protocol import level_sentence
from prepost_core.report.planner.sample_size_document import power_text
from prepost_core.report.tables.provenance import footer, software

_SENN = "Senn S. Cross-over Trials in Clinical Research. 2nd ed. Chichester: Wiley; 2002."


def within_person_document(
    design: WithinPersonDesign, goal: WithinPersonGoal, sizes: list[WithinPersonSize], paper: str = "a4"
) -> Document:
    chosen = next(size for size in sizes if size.method == goal.method)
    people, gives = _people(chosen), _gives(design, goal, chosen)
    kind = "crossover" if design.periods else "paired"
    finding = f"With {METHODS[goal.method].name} in a {kind} trial, {people} give {gives}."
    summary: list[Block] = [Paragraph(finding, "finding")]
    if cautions := within_person_cautions(design, goal, chosen):
        summary.append(Remarks("", [Remark(text, warning=True) for text in cautions]))
    summary.append(_size_table(design, goal, sizes, sizes.index(chosen)))
    protocol = [
        *_analysis(design, goal),
        level_sentence(design, goal),
        _spread(design),
        f"Randomizing {people} gives {gives}.",
        *_calculation(design, goal),
        *_carry_over(design, goal),
    ]
    sections = [
        Section("size", "Sample size", summary),
        Section("protocol", "Paragraph for a protocol", [Paragraph(" ".join(protocol)), Paragraph(_SENN, "small")]),
        Section("curves", "Other sizes", [_power_curves(design, goal, sizes)]),
        Section("provenance", "Provenance", [Paragraph(software(), "small")]),
    ]
    return Document(f"Sample size and power of a {kind} trial", [], sections, footer(), paper)


def _adjusts(goal: WithinPersonGoal) -> bool:
    return METHODS[goal.method].takes_covariates


def _people(size: WithinPersonSize) -> str:
    if size.n_per_sequence is None:
        return f"{size.n_total:,} participants"
    return f"{size.n_total:,} participants ({size.n_per_sequence:,} in each sequence)"


def _gives(design: WithinPersonDesign, goal: WithinPersonGoal, chosen: WithinPersonSize) -> str:
    reached = power_text(chosen.power) if goal.people else f"at least {percent(goal.power)}"
    gives = f"{reached} power to {aim(design)}"
    if design.margin is not None:
        gives += f", if the true difference (treatment minus control) is {difference(design, design.effect)}"
    if goal.dropout:
        gives += f", allowing for {percent(goal.dropout)} without values on both treatments"
    return gives


def _analysis(design: WithinPersonDesign, goal: WithinPersonGoal) -> list[str]:
    if design.periods:
        layout = "Each participant will have both treatments, in two periods, and will be randomized to their order."
        terms, test = "treatment, person and period", "a t-test of the two sequences' period differences"
    else:
        layout = "Each participant will have both treatments, with chance deciding which part of the body gets which."
        terms, test = "treatment and person", "the paired t-test"
    if _adjusts(goal):
        model = f"analysis of covariance of the follow-up value on {terms}, adjusted for each treatment's own baseline"
    else:
        model = f"analysis of variance of the follow-up value on {terms}, which amounts to {test}"
    return [layout, f"The primary analysis will be {model}."]


def _spread(design: WithinPersonDesign) -> str:
    if not isinstance(values := design.spread, CorrelatedValues):
        return (
            "We assume that the difference between a person's two follow-up values has a standard deviation of "
            f"{exact(values)}."
        )
    control, treatment = map(exact, values.sds)
    sds = control if control == treatment else f"{control} on the control and {treatment} on the treatment"
    return (
        f"We assume a standard deviation of {sds} at follow-up, and a correlation of {exact(values.correlation)} "
        "between a person's two follow-up values, so that their difference has a standard deviation of "
        f"{exact(float(f'{design.sd_difference:.3g}'))}."
    )


def _calculation(design: WithinPersonDesign, goal: WithinPersonGoal) -> list[str]:
    lost = design.sequences + 1 if _adjusts(goal) else design.sequences
    sentences = [
        f"Power was calculated from the noncentral t distribution on n − {lost} degrees of freedom, where n people "
        "have values on both treatments (Senn 2002)."
    ]
    if _adjusts(goal):
        sentences.append("It allows for chance differences at baseline, and assumes no gain from adjusting for them.")
    return sentences


def _carry_over(design: WithinPersonDesign, goal: WithinPersonGoal) -> list[str]:
    if not design.periods:
        return ["We assume no carry-over: neither treatment affects the part of the body that gets the other."]
    sentences = [
        "We assume no carry-over: the first treatment has no effect on the second period's follow-up value. This "
        "will not be tested, because that test misleads."
    ]
    if _adjusts(goal):
        sentences.append(
            "We also assume that the first treatment has worn off by the second baseline. The adjusted estimate is "
            "biased if it has not, so the analysis of follow-up alone will be reported beside it."
        )
    return sentences


def _size_table(
    design: WithinPersonDesign, goal: WithinPersonGoal, sizes: list[WithinPersonSize], chosen: int
) -> TableBlock:
    def row(size: WithinPersonSize) -> list[Cell]:
        counts = [count_cell(people) for people in (size.n_per_sequence, size.n_total) if people is not None]
        return [Cell(METHODS[size.method].name), *counts, Cell(power_text(size.power), (size.power,))]

    names = ["Each sequence", "Total", "Power"] if design.periods else ["Total", "Power"]
    notes = [
        "ANCOVA I needs a baseline before each treatment. It is sized as if those predicted nothing, so it has more "
        "power if they do. With one baseline for both treatments, or none, plan on ANOVA on follow-up.",
    ]
    if isinstance(design.spread, CorrelatedValues):
        notes.append("Sizes are only as good as the assumed SD and correlation.")
    else:
        notes.append(
            "Sizes are only as good as the assumed SD of the differences. If a paper gives the within-person SD, "
            "multiply that by 1.41."
        )
    if parallel := parallel_total(design, goal):
        notes.append(
            f"A parallel trial with the same dropout would need {parallel:,} people to compare follow-up alone, and "
            "fewer if it adjusted for a baseline that predicts follow-up."
        )
    notes.append("This plan does not cover more than two treatments, unequal allocation, clusters or yes/no outcomes.")
    headings = [text_heading("Method"), *map(Heading, names)]
    return TableBlock("People to randomize", headings, list(map(row, sizes)), notes, [chosen])


def _power_curves(design: WithinPersonDesign, goal: WithinPersonGoal, sizes: list[WithinPersonSize]) -> Chart:
    x = np.geomspace(goal.fewest(design), 2 * max(size.n_total for size in sizes), 60).tolist()
    curves = {
        size.method: [100 * within_person_power(design, goal, size.method, people) for people in x] for size in sizes
    }
    return power_chart(x, curves, goal)
