"""Power and sample size from each method's true variance."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from scipy import special

from prepost_core.analysis.fitting.inference import critical_t
from prepost_core.methods.registry import default_methods
from prepost_core.model.errors import DataError, SettingsError
from prepost_core.model.results import Analysis
from prepost_core.planning.design import MAX_PEOPLE, Design, Goal

FEWEST = 3


@dataclass(frozen=True)
class Size:
    method: str
    n_control: int  # to randomize
    n_treatment: int
    power: float


def _equivalent(method: str, population: str) -> str:
    """The regression that has this method's variance."""
    if method == "crm":
        return "ancova1" if population == "homogeneous" else "ancova2"
    return "anova-change" if method == "rm" else method


def true_variance(design: Design, method: str, sizes: tuple[float, float]) -> float:
    """Of a regression's effect, in large samples."""
    before = design.sd_baseline
    arms = list(zip(design.sd_followup, design.correlation, sizes, strict=True))
    if method == "anova-post":
        return sum(after**2 / size for after, _, size in arms)
    if method == "anova-change":
        return sum((before**2 + after**2 - 2 * rho * before * after) / size for after, rho, size in arms)
    residual = sum((1 - rho**2) * after**2 / size for after, rho, size in arms)
    slope_gap = (arms[1][0] * arms[1][1] - arms[0][0] * arms[0][1]) ** 2
    (control, treatment), total = sizes, sum(sizes)
    if method == "ancova2":
        return residual + slope_gap / total
    return residual + slope_gap * ((treatment / total) ** 2 / control + (control / total) ** 2 / treatment)


def power(design: Design, goal: Goal, method: str, completers: tuple[float, float]) -> float:
    method, total = _equivalent(method, goal.population), sum(completers)
    variance, df = true_variance(design, method, completers), total - {"ancova1": 3, "ancova2": 4}.get(method, 2)
    if method.startswith("ancova"):
        variance *= (total - 3) / (total - 4)  # for the chance imbalance at baseline
    critical = float(critical_t(df, 1 - goal.alpha))
    # t² is a noncentral F, which covers both tails and stays accurate far out in them.
    noncentrality = min(design.effect**2 / variance, 1e9)
    missed = float(special.ncfdtr(1, df, noncentrality, critical**2))
    return 1.0 if math.isnan(missed) else 1 - missed


def _whole(people: float) -> int:
    return math.ceil(round(people, 9))  # 70 / 0.7 must not come to 101


def size_for(design: Design, goal: Goal, method: str) -> Size:
    kept = 1 - goal.dropout
    sizes = goal.sizes
    if sizes is None:

        def arms(control: int) -> tuple[int, int]:
            return control, _whole(control * goal.ratio)

        candidates = range(max(FEWEST, _whole(FEWEST / goal.ratio)), MAX_PEOPLE)
        found = bisect_left(
            candidates, True, key=lambda control: power(design, goal, method, arms(control)) >= goal.power
        )
        if found == len(candidates):
            raise SettingsError(f"Even {MAX_PEOPLE:,} people in each arm would not do. Enter a larger effect.")
        control, treatment = arms(candidates[found])
        sizes = _whole(control / kept), _whole(treatment / kept)
    return Size(method, *sizes, power(design, goal, method, (sizes[0] * kept, sizes[1] * kept)))


def plan_sizes(design: Design, goal: Goal) -> list[Size]:
    design.check()
    goal.check()
    if design.effect == 0 and goal.sizes is None:
        raise SettingsError(
            "No sample size can detect an effect of zero. Enter the smallest difference that would matter."
        )
    return [size_for(design, goal, method) for method in default_methods()]


def design_from(analysis: Analysis, effect: float) -> tuple[Design, float]:
    """The open trial's SDs and correlations, and its dropout. Its own effect is too uncertain to plan on."""
    control, treatment = analysis.arms
    if analysis.outcome.scale == "ratio":
        raise DataError("Planning uses differences in means. Set the outcome's scale to “Difference in means” first.")
    if control.correlation is None or treatment.correlation is None:
        raise DataError("The open data have too few varying values to give a correlation in each arm.")
    squares = sum((arm.baseline.n - 1) * (arm.baseline.sd or 0) ** 2 for arm in analysis.arms)
    design = Design(
        effect,
        math.sqrt(squares / (control.baseline.n + treatment.baseline.n - 2)),
        (control.followup.sd or 0, treatment.followup.sd or 0),
        (control.correlation, treatment.correlation),
    )
    return design, 1 - (control.followup.n + treatment.followup.n) / (control.in_file + treatment.in_file)
