"""A future trial in words, for the planner's document and the simulator's."""

from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import count, listed
from prepost_core.planning.design import Design


def treatment_arms(design: Design) -> str:
    return "the treatment arm" if design.arms == 2 else f"each of {design.arms - 1} treatment arms"


def allocation(design: Design, control: int, treatment: int) -> str:
    people = f"{design.total(control, treatment):,} participants"
    if not design.outline.clustered:
        return f"{people} ({control:,} in the control arm and {treatment:,} in {treatment_arms(design)})"
    control, treatment = control // design.cluster_size, treatment // design.cluster_size
    return (
        f"{people} in {design.total(control, treatment):,} clusters of {design.cluster_size:,} "
        f"({count(control, 'cluster')} in the control arm and {treatment:,} in {treatment_arms(design)})"
    )


def assumptions(design: Design) -> str:
    def per_arm(values: tuple[float, float]) -> str:
        if values[0] == values[1]:
            return exact(values[0])
        return f"{exact(values[0])} in the control arm and {exact(values[1])} in {treatment_arms(design)}"

    parts = [
        f"a standard deviation of {exact(design.sd_baseline)} at baseline and, at follow-up, "
        f"{per_arm(design.sd_followup)},",
        f"a correlation between baseline and follow-up of {per_arm(design.correlation)}",
    ]
    text = listed(parts)
    if design.outline.clustered:
        text += f", with an intracluster correlation of {exact(design.icc)} at both times"
    return text


def aim(design: Design) -> str:
    """Completes "power to ..."."""
    if design.margin is None:
        return f"detect a difference of {exact(abs(design.effect))}"
    if design.hypothesis == "equivalence":
        return f"show equivalence within a margin of {exact(design.margin)} either way"
    return f"show non-inferiority with a margin of {exact(design.margin)} ({design.better} values being better)"
