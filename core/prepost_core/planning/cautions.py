"""Where a plan's numbers are likely to mislead."""

from dataclasses import replace

from prepost_core.methods.registry import METHODS
from prepost_core.planning.design import AnyDesign, Design, Goal, RiskDesign
from prepost_core.planning.power import assumes_one_spread
from prepost_core.planning.risk_power import independent_worth
from prepost_core.planning.sample_size import Size, size_for

OPTIMISTIC_CORRELATION = 0.7
FEW_PEOPLE, FEW_CLUSTERS = 10, 6
FEW_EVENTS = 10  # expected. With fewer, a trial may well see under 5, where logistic regression is unreliable
NEGLIGIBLE_POWER = 0.01  # a smaller loss is not worth a caution


def plan_cautions(design: AnyDesign, goal: Goal, chosen: Size) -> list[str]:
    if isinstance(design, RiskDesign):
        return [*_few_events(design, goal, chosen), *_of_clusters(design, chosen)]
    cautions = [*_optimism(design, goal, chosen), *_of_clusters(design, chosen)]
    if not design.outline.clustered and min(chosen.n_control, chosen.n_treatment) * (1 - goal.dropout) < FEW_PEOPLE:
        cautions.append(
            f"An arm has under {FEW_PEOPLE} people to analyse, where the power is only approximate. "
            "Check it in the simulator."
        )
    differ = len(set(design.sd_followup)) + len(set(design.correlation)) > 2
    unbalanced = chosen.n_control != chosen.n_treatment or design.arms > 2
    if differ and unbalanced and assumes_one_spread(design, goal, METHODS[chosen.method]):
        cautions.append(
            "The arms differ in spread, but the analysis is to assume that they do not, so its intervals will be "
            "wrong. Plan for an analysis that lets the spread differ."
        )
    return cautions


def _of_clusters(design: AnyDesign, chosen: Size) -> list[str]:
    if not design.outline.clustered:
        return []
    cautions = []
    if min(chosen.n_control, chosen.n_treatment) < FEW_CLUSTERS * design.cluster_size:
        cautions.append(
            f"An arm has under {FEW_CLUSTERS} clusters, so one odd cluster can decide the result. "
            "More and smaller clusters are safer."
        )
    if not design.icc:
        cautions.append(
            "An intracluster correlation of 0 makes no allowance for people in one cluster being alike. "
            "Values from 0.01 to 0.1 are common."
        )
    return cautions


def _few_events(design: RiskDesign, goal: Goal, chosen: Size) -> list[str]:
    worth = independent_worth(design, goal, (chosen.n_control, chosen.n_treatment))
    with_event = worth * design.risks
    fewest_with, fewest_without = with_event.min(), (worth - with_event).min()
    if round(min(fewest_with, fewest_without), 9) >= FEW_EVENTS:
        return []
    who = "with" if fewest_with <= fewest_without else "without"
    allowing = ", once the clustering is allowed for" if design.outline.clustered else ""
    return [
        f"An arm is expected to have under {FEW_EVENTS} people {who} the event{allowing}. The power is then only "
        "approximate, and logistic regression may not be possible. A larger trial is safer."
    ]


def _optimism(design: Design, goal: Goal, chosen: Size) -> list[str]:
    if (highest := max(design.correlation)) <= OPTIMISTIC_CORRELATION:
        return []
    control, treatment = (each - 0.1 for each in design.correlation)
    lower = replace(design, correlation=(max(control, -0.99), max(treatment, -0.99)))
    reached = size_for(lower, replace(goal, sizes=(chosen.n_control, chosen.n_treatment)), chosen.method).power
    if reached > chosen.power - NEGLIGIBLE_POWER:  # the method makes no use of it, or there is power to spare
        return []
    return [
        f"A correlation of {highest:.3g} is optimistic unless data from similar people, over as long a time, support "
        f"it. If it is 0.1 lower, the power of this trial falls to {int(100 * reached)}%."
    ]
