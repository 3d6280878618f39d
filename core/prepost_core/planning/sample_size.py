"""The people that each method needs, or the power that it has with those given."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import SettingsError
from prepost_core.planning.design import FEWEST, MAX_PEOPLE, AnyDesign, CommonDesign, Goal
from prepost_core.planning.power import power


@dataclass(frozen=True)
class Size:
    method: str
    n_control: int  # to randomize
    n_treatment: int  # in each treatment arm
    power: float


def rounded_up(people: float) -> int:
    return math.ceil(round(people, 9))  # 70 / 0.7 must not come to 101


def size_for(design: AnyDesign, goal: Goal, method: str) -> Size:
    def reached(randomized: tuple[float, float]) -> float:
        return power(design, goal, METHODS[method], randomized)

    if goal.sizes:
        return Size(method, *goal.sizes, reached(goal.sizes))
    each = design.cluster_size if design.outline.clustered else 1 / (1 - goal.dropout)

    def people(controls: int) -> tuple[float, float]:
        """For this many clusters, or completers."""
        return controls * each, rounded_up(controls * goal.ratio) * each

    def enough(controls: int) -> bool:
        return reached(people(controls)) >= goal.power

    low = high = max(FEWEST, rounded_up(FEWEST / goal.ratio))
    while not enough(high):
        if high * each >= MAX_PEOPLE:
            remedy = "a larger effect" if design.margin is None else "a wider margin"
            raise SettingsError(f"Even {MAX_PEOPLE:,} people in each arm would not do. Enter {remedy}.")
        low, high = high + 1, min(4 * high, rounded_up(MAX_PEOPLE / each))
    control, treatment = map(rounded_up, people(low + bisect_left(range(low, high), True, key=enough)))
    return Size(method, control, treatment, reached((control, treatment)))


def check_effect(design: CommonDesign, effect: float, size_is_sought: bool) -> None:
    if acceptable := acceptable_range(design.outcome):
        if not acceptable[0] < effect < acceptable[1]:
            raise SettingsError(
                "The true effect that you assume is at or beyond the margin, so no trial can show "
                f"{design.hypothesis}. Enter the difference that you expect, which is often 0."
            )
    elif effect == 0 and size_is_sought:
        raise SettingsError(
            "No sample size can detect an effect of zero. Enter the smallest difference that would matter."
        )


def plan_sizes(design: AnyDesign, goal: Goal) -> list[Size]:
    design.check()
    goal.check(design)
    check_effect(design, design.effect, size_is_sought=goal.sizes is None)
    return [size_for(design, goal, method) for method in design.methods]
