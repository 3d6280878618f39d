"""A future trial in words, for the planner's document and the simulator's."""

from prepost_core.model.messages.numerals import exact, percent
from prepost_core.model.messages.words import count, listed
from prepost_core.planning.design import AnyDesign, CommonDesign, Design, RiskDesign
from prepost_core.planning.within_person import WithinPersonDesign


def treatment_arms(design: AnyDesign) -> str:
    return "the treatment arm" if design.arms == 2 else f"each of {design.arms - 1} treatment arms"


def allocation(design: AnyDesign, control: int, treatment: int) -> str:
    people = f"{design.total(control, treatment):,} participants"
    if not design.outline.clustered:
        return f"{people} ({control:,} in the control arm and {treatment:,} in {treatment_arms(design)})"
    control, treatment = control // design.cluster_size, treatment // design.cluster_size
    return (
        f"{people} in {design.total(control, treatment):,} clusters of {design.cluster_size:,} "
        f"({count(control, 'cluster')} in the control arm and {treatment:,} in {treatment_arms(design)})"
    )


def difference(design: CommonDesign, value: float) -> str:
    """An effect or a margin."""
    if not design.outline.yes_no:
        return exact(value)
    points = exact(100 * value)
    return f"{points} percentage {'point' if points.lstrip('−') == '1' else 'points'}"


def risk_assumptions(design: RiskDesign) -> str:
    control, treatment = map(percent, design.risks)
    text = f"the event occurs in {control} of the control arm and {treatment} of {treatment_arms(design)}"
    if design.outline.clustered:
        text += f", with an intracluster correlation of {exact(design.icc)}"
    return text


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


def aim(design: AnyDesign | WithinPersonDesign) -> str:
    """Completes "power to ..."."""
    if design.margin is None:
        return f"detect a difference of {difference(design, abs(design.effect))}"
    margin = difference(design, design.margin)
    if design.hypothesis == "equivalence":
        return f"show equivalence within a margin of {margin} either way"
    compared = "proportions" if design.outline.yes_no else "values"
    return f"show non-inferiority with a margin of {margin} ({design.better} {compared} being better)"
