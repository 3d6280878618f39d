"""From what a Plan asks for to the rows that a trial of a given shape gets."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.declaration import Method
from prepost_core.methods.mmrm import MMRM
from prepost_core.methods.registry import METHODS, default_methods, listed_methods
from prepost_core.model.settings.catalogue import ALL, DEFAULT, check_ids
from prepost_core.model.settings.plan import Outline, Plan


@dataclass(frozen=True)
class Specification:
    """One row of the table of methods."""

    method: str
    variance: str  # empty for a method with no standard error
    covariance: str | None = None


def check_plan(plan: Plan) -> None:
    check_ids("method", (id for id in (*plan.methods, plan.primary) if id not in (DEFAULT, ALL)), METHODS)
    plan.check()


def resolved(plan: Plan, outline: Outline = Outline()) -> Plan:
    """With the methods and the primary one spelled out. A named primary is kept, unless it has no baseline to use."""
    sets = {DEFAULT: default_methods(outline), ALL: listed_methods(outline)}
    possible = [id for id, method in METHODS.items() if not method.misses_baseline(outline)]
    named = [id for each in plan.methods for id in sets.get(each, (each,)) if id in possible]
    chosen = [id for id in named if not METHODS[id].unmet_need(outline)]
    primary = plan.primary if plan.primary in possible else _default_primary(chosen, named, outline)
    return replace(plan, methods=tuple(id for id in METHODS if id in chosen or id == primary), primary=primary)


def _default_primary(chosen: list[str], named: list[str], outline: Outline) -> str:
    preferred = [ANCOVA1.id]
    if outline.average and not outline.clustered:
        preferred.insert(0, MMRM.id)
    candidates = [id for id in preferred if id in chosen] or chosen or named or preferred
    return candidates[0]


def default_variance(method: Method, plan: Plan, outline: Outline = Outline()) -> str:
    if outline.clustered and "cr2" in method.variances:
        return "cr2"
    # Weighted fits have no model-based standard error.
    same_spread = plan.population == "homogeneous" and plan.missing != "weight"
    return "ols" if same_spread and "ols" in method.variances else method.usual_variance


def specifications(method: Method, plan: Plan, outline: Outline = Outline()) -> list[Specification]:
    """The method's rows. The first is its main one: the default estimator, if that is listed."""
    if not method.variances:
        return [Specification(method.id, "")]
    applicable = [id for id in method.variances if id != "cr2" or outline.clustered]
    variances = _listed(plan.variance, applicable, default_variance(method, plan, outline))
    if not method.model.covariances:
        return [Specification(method.id, variance) for variance in variances]
    default = "pooled" if plan.population == "homogeneous" else "by-arm"
    covariances = _listed(plan.covariance, method.model.covariances, default)
    return [Specification(method.id, variance, covariance) for covariance in covariances for variance in variances]


def _listed(listed: Collection[str], applicable: Iterable[str], default: str) -> list[str]:
    others = [choice for choice in applicable if choice in listed and choice != default]
    return [default, *others] if DEFAULT in listed or default in listed or not others else others
