"""Where the plan of a crossover or paired trial is likely to mislead."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import special

from prepost_core.methods.registry import METHODS
from prepost_core.planning.cautions import FEW_PEOPLE, NEGLIGIBLE_POWER, OPTIMISTIC_CORRELATION
from prepost_core.planning.within_person import (
    CorrelatedValues,
    WithinPersonDesign,
    WithinPersonGoal,
    WithinPersonSize,
    within_person_power,
)

_DROPOUT_EVENS_OUT = 60  # with more people to analyse, its chance variation costs about a point of power at most
_TOO_RARE = 1e-6  # so unlikely an outcome of dropout adds nothing that would show


def within_person_cautions(design: WithinPersonDesign, goal: WithinPersonGoal, chosen: WithinPersonSize) -> list[str]:
    cautions = []
    if isinstance(values := design.spread, CorrelatedValues) and values.correlation > OPTIMISTIC_CORRELATION:
        lower = replace(design, spread=replace(values, correlation=values.correlation - 0.1))
        reached = within_person_power(lower, goal, chosen.method, chosen.n_total)
        if reached <= chosen.power - NEGLIGIBLE_POWER:
            cautions.append(
                f"A correlation of {values.correlation:.3g} is optimistic unless data from similar people support "
                f"it. If it is 0.1 lower, the power of this trial falls to {int(100 * reached)}%."
            )
    completers = round(chosen.n_total * (1 - goal.dropout), 9)
    if goal.dropout and completers <= _DROPOUT_EVENS_OUT:
        promised = chosen.power if goal.people else goal.power
        reached = power_with_chance_dropout(design, goal, chosen)
        if reached <= promised - NEGLIGIBLE_POWER:
            cautions.append(
                "In so small a trial, it matters how the dropout happens to fall. Averaged over that, the power is "
                f"{int(100 * reached)}%. A few more people would make up for it."
            )
    if completers < FEW_PEOPLE:
        cautions.append(
            f"Under {FEW_PEOPLE} people would be analysed, so one odd value or one more dropout can decide the "
            "result. A larger trial is safer."
        )
    return cautions


def power_with_chance_dropout(design: WithinPersonDesign, goal: WithinPersonGoal, size: WithinPersonSize) -> float:
    """Averaged over the binomial number who stay in each sequence. A trial left with no df has failed.

    With s sequences that keep n₁ … nₛ of n people, the estimate's variance is σ² Σ(1/nᵢ)/s² in place of σ²/n.
    """
    each = size.n_total // design.sequences
    chances = np.diff(special.bdtr(np.arange(each + 1), each, 1 - goal.dropout), prepend=0)
    likely = [kept for kept in np.flatnonzero(chances > _TOO_RARE).tolist() if kept]
    terms = design.sequences + 1 if METHODS[size.method].takes_covariates else design.sequences
    power = 0.0
    for kept in product(likely, repeat=design.sequences):
        people, chance = sum(kept), math.prod(chances[count] for count in kept)
        if people > terms and chance > _TOO_RARE:
            unevenness = math.sqrt(people * sum(1 / count for count in kept)) / design.sequences
            uneven = replace(design, spread=design.sd_difference * unevenness)
            power += chance * within_person_power(uneven, replace(goal, dropout=0), size.method, people)
    return power
