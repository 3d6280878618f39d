"""A future trial in which each person has both of two treatments: what is assumed, and the people that it needs."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.anova_post import ANOVA_POST
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import listed
from prepost_core.planning.design import FEWEST, MAX_PEOPLE, CommonDesign, Design, Goal
from prepost_core.planning.difference_power import difference_power
from prepost_core.planning.sample_size import check_effect, rounded_up, size_for

# The spread of differences in change does not follow from that of differences in follow-up.
WITHIN_PERSON_METHODS = ANCOVA1.id, ANOVA_POST.id
NO_CLUSTERS = "A crossover or paired trial cannot be planned with clusters. Ask a statistician."
NUMBERS_ONLY = "PrePost cannot plan or analyse a crossover or paired trial of a yes/no outcome. It needs a number."


@dataclass(frozen=True)
class CorrelatedValues:
    """A person's two follow-up values."""

    sds: tuple[float, float]  # between people: on the control, then on the treatment
    correlation: float

    @property
    def sd_difference(self) -> float:
        control, treatment = self.sds
        return math.sqrt((control - treatment) ** 2 + 2 * (1 - self.correlation) * control * treatment)


@dataclass(frozen=True)
class WithinPersonDesign(CommonDesign):
    effect: float
    spread: float | CorrelatedValues  # a number is the SD of a person's difference between the treatments
    periods: bool = True  # if not, both are given at once, as on two limbs

    @property
    def sd_difference(self) -> float:
        return self.spread.sd_difference if isinstance(self.spread, CorrelatedValues) else self.spread

    @property
    def sequences(self) -> int:
        return 2 if self.periods else 1

    def check(self) -> None:
        if self.arms != 2:
            raise SettingsError("A crossover or paired trial can be planned for two treatments only.")
        if self.outline.clustered:
            raise SettingsError(NO_CLUSTERS)
        values = self.spread if isinstance(self.spread, CorrelatedValues) else None
        if not all(1e-30 < sd < 1e30 for sd in (values.sds if values else [self.sd_difference])):
            raise SettingsError("Each standard deviation must be a number above zero.")
        if values and not abs(values.correlation) < 1:
            raise SettingsError("The correlation must lie between −1 and 1, such as 0.7.")
        if not abs(self.effect) < 1e6 * self.sd_difference:
            raise SettingsError("The effect must be a number in the same units as the standard deviation.")
        super().check()


@dataclass(frozen=True)
class WithinPersonGoal(Goal):
    """`dropout` is the share who lack a value on either treatment, none of whom is analysed."""

    people: int | None = None  # randomized in all. It takes the place of `sizes`

    def fewest(self, design: WithinPersonDesign) -> int:
        return design.sequences * rounded_up(FEWEST / (1 - self.dropout))

    def check_for(self, design: WithinPersonDesign) -> None:
        self.check_ranges()
        if self.ratio != 1:
            raise SettingsError("Everyone has both treatments, so no allocation ratio applies. Leave it out.")
        if self.method not in WITHIN_PERSON_METHODS:
            others = listed((METHODS[id].name for id in WITHIN_PERSON_METHODS), last="or")
            raise SettingsError(
                f"A crossover or paired trial cannot be planned for {METHODS[self.method].name}. Choose {others}."
            )
        if self.people is None:
            return
        if not self.fewest(design) <= self.people <= MAX_PEOPLE:
            raise SettingsError(f"The trial must have from {self.fewest(design):,} to {MAX_PEOPLE:,} people.")
        if self.people % design.sequences:
            raise SettingsError(
                f"{self.people:,} people do not make two equal sequences. "
                f"Enter {self.people - 1:,} or {self.people + 1:,}."
            )


@dataclass(frozen=True)
class WithinPersonSize:
    method: str
    n_total: int  # to randomize
    n_per_sequence: int | None  # if there are periods
    power: float


def within_person_power(design: WithinPersonDesign, goal: Goal, method: str, randomized: float) -> float:
    return difference_power(
        effect=design.effect,
        sd=design.sd_difference,
        people=randomized * (1 - goal.dropout),
        sequences=design.sequences,
        adjusted=METHODS[method].takes_covariates,
        alpha=goal.alpha,
        acceptable=acceptable_range(design.outcome),
    )


def _people_needed(design: WithinPersonDesign, goal: Goal, method: str) -> int:
    """The fewest completers in each sequence that will do, and then their dropouts."""
    kept = 1 - goal.dropout

    def enough(completers: int) -> bool:
        return within_person_power(design, goal, method, design.sequences * completers / kept) >= goal.power

    candidates = range(FEWEST, int(MAX_PEOPLE * kept / design.sequences) + 1)
    first = bisect_left(candidates, True, key=enough)
    if first == len(candidates):
        remedy = "a larger effect" if design.margin is None else "a wider margin"
        raise SettingsError(f"Even {MAX_PEOPLE:,} people would not do. Enter {remedy}.")
    return design.sequences * rounded_up(candidates[first] / kept)


def plan_within_person(design: WithinPersonDesign, goal: WithinPersonGoal) -> list[WithinPersonSize]:
    design.check()
    goal.check_for(design)
    check_effect(design, design.effect, size_is_sought=goal.people is None)
    sizes = []
    for method in WITHIN_PERSON_METHODS:
        people = goal.people or _people_needed(design, goal, method)
        power = within_person_power(design, goal, method, people)
        sizes.append(WithinPersonSize(method, people, people // 2 if design.periods else None, power))
    return sizes


def parallel_total(design: WithinPersonDesign, goal: WithinPersonGoal) -> int | None:
    """The people that two equal arms would need to compare follow-up alone, if a size is sought.

    The SD of the differences says nothing of the SD between people, so it gives no answer.
    """
    if goal.people is not None or not isinstance(design.spread, CorrelatedValues):
        return None
    parallel = Design(
        design.effect,
        sd_baseline=1,  # the method ignores the baseline
        sd_followup=design.spread.sds,
        correlation=(0, 0),
        margin=design.margin,
        hypothesis=design.hypothesis,
        better=design.better,
    )
    try:
        size = size_for(parallel, goal, ANOVA_POST.id)
    except SettingsError:  # no size would do
        return None
    return size.n_control + size.n_treatment
