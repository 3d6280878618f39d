"""prepost plan"""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import listed
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import Design, Goal, RiskDesign
from prepost_core.planning.sample_size import plan_sizes
from prepost_core.planning.within_person import (
    NO_CLUSTERS,
    NUMBERS_ONLY,
    CorrelatedValues,
    WithinPersonDesign,
    WithinPersonGoal,
    parallel_total,
    plan_within_person,
)
from prepost_core.planning.within_person_cautions import within_person_cautions
from prepost_core.report.planner.sample_size_document import plan_document
from prepost_core.report.planner.within_person_document import within_person_document
from prepost_gui.cli.common import given, present

_SPREADS = "sd_baseline", "sd_followup", "correlation"
_WITHIN_PERSON = "no_periods", "sd_difference", "within_correlation", "people"
_BEFORE_DROPOUT = "The sizes are people to randomize, before dropout."
# Why each option of a parallel trial is refused with --within-person.
_PARALLEL_ONLY = {
    "risks": NUMBERS_ONLY,
    "sizes": "--n counts the people in each arm. For a crossover or paired trial, give their total as --people.",
    "correlation": "--correlation is of baseline with follow-up, which this plan does not use. For that of a person's "
    "two follow-up values, give --within-correlation.",
    "sd_baseline": "This plan counts on no gain from the baseline. Leave out --sd-baseline.",
    "population": "A person's difference between the treatments has only one SD. Leave out --population.",
    "icc": NO_CLUSTERS,
    "cluster_size": NO_CLUSTERS,
}


def design_options(arguments: Namespace) -> dict[str, Any]:
    """Those that were given. An option that would have no effect by itself is refused."""
    options = given(arguments, Design)
    if ("cluster_size" in options) != ("icc" in options):
        raise SettingsError("For a cluster trial, give both --cluster-size and --icc.")
    if "margin" not in options and options.keys() & {"hypothesis", "better"}:
        raise SettingsError("--hypothesis and --better go with a margin. Give --margin, or leave them out.")
    return {"effect": 0.0} | options if "margin" in options else options


def _flags(names: Iterable[str]) -> str:
    return listed(f"--{name.replace('_', '-')}" for name in names)


def _of_means(arguments: Namespace) -> Design:
    options = design_options(arguments)
    if absent := [name for name in _SPREADS if name not in options]:
        raise SettingsError(f"Give {_flags(absent)} or, for a yes/no outcome, --proportions.")
    if "effect" not in options:
        raise SettingsError("Give --effect, or a --margin.")
    return Design(**options)


def _of_risks(arguments: Namespace) -> RiskDesign:
    if idle := [name for name in ("effect", *_SPREADS, "population") if getattr(arguments, name) is not None]:
        raise SettingsError(f"The two proportions settle both the effect and the spread. Leave out {_flags(idle)}.")
    options = design_options(arguments)
    options.pop("effect", None)
    return RiskDesign(arguments.risks, **options)


def _of_differences(arguments: Namespace) -> WithinPersonDesign:
    for name, reason in _PARALLEL_ONLY.items():
        if getattr(arguments, name) is not None:
            raise SettingsError(reason)
    options = design_options(arguments)
    if "effect" not in options:
        raise SettingsError("Give --effect, or a --margin.")
    correlated = options.pop("sd_followup", None), arguments.within_correlation
    if arguments.sd_difference is not None and correlated == (None, None):
        spread = arguments.sd_difference
    elif arguments.sd_difference is None and None not in correlated:
        spread = CorrelatedValues(*correlated)
    else:
        raise SettingsError("Give either --sd-difference, or both --sd-followup and --within-correlation.")
    return WithinPersonDesign(spread=spread, periods=not arguments.no_periods, **options)


def _plan_within_person(arguments: Namespace) -> int:
    design, goal = _of_differences(arguments), WithinPersonGoal(**given(arguments, WithinPersonGoal))
    sizes = plan_within_person(design, goal)
    notes = [_BEFORE_DROPOUT] if goal.dropout else []
    notes += within_person_cautions(design, goal, next(size for size in sizes if size.method == goal.method))
    output = {
        "results": list(map(asdict, sizes)),
        "sd_difference": design.sd_difference,
        "n_parallel": parallel_total(design, goal),
        "notes": notes,
    }
    present(arguments, within_person_document(design, goal, sizes, arguments.paper or "a4"), output)
    return 0


def run(arguments: Namespace) -> int:
    if arguments.within_person:
        return _plan_within_person(arguments)
    if idle := [name for name in _WITHIN_PERSON if getattr(arguments, name) is not None]:
        raise SettingsError(f"Only a crossover or paired trial takes {_flags(idle)}. For one, add --within-person.")
    design = _of_risks(arguments) if arguments.risks else _of_means(arguments)
    goal = replace(Goal(method=design.methods[0]), **given(arguments, Goal))
    sizes = plan_sizes(design, goal)
    rows = list(map(asdict, sizes))
    for row, size in zip(rows, sizes, strict=True):
        if design.arms > 2:
            row["n_total"] = design.total(size.n_control, size.n_treatment)
        if design.outline.clustered:
            row["clusters_control"] = size.n_control // design.cluster_size
            row["clusters_treatment"] = size.n_treatment // design.cluster_size
    notes = [_BEFORE_DROPOUT] if goal.dropout else []
    notes += plan_cautions(design, goal, next(size for size in sizes if size.method == goal.method))
    present(arguments, plan_document(design, goal, sizes, arguments.paper or "a4"), {"results": rows, "notes": notes})
    return 0
