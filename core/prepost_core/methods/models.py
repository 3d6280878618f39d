"""The kinds of model that a method can declare. Each has its fit and its R code in analysis/fitting/."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prepost_core.model.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    """What a model can do. Outside its own fit, this is all that is asked of it."""

    needs_baseline: bool = True  # a person who lacks it is left out
    models_baseline: bool = False  # it is a response, so it alone keeps a person in, and it is never filled in
    all_visits: bool = False  # they are modelled together, and not each by itself
    handles_dropouts: bool = False  # by imputation or weighting, if the plan asks
    models_clusters: bool = False  # they have a variance of their own
    separate_slopes: bool = False
    covariances: tuple[str, ...] = ()  # between visits, to choose from


@dataclass(frozen=True)
class RegressionModel(Model):
    """One response for each person, regressed on arm at each visit by itself.

    If the method takes covariates, they and the baseline are the other columns.
    """

    response: "Callable[[Floats, Floats], Floats]" = lambda baseline, followup: followup
    refusal: "Callable[[Floats], str | None]" = lambda baseline: None  # why these baselines will not do
    exact_fit: str = (
        "The follow-up values are constant or perfectly correlated with baseline, which leaves no variation "
        "to give a standard error. Check that the two columns are the right ones."
    )
    handles_dropouts: bool = field(default=True, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class RepeatedModel(Model):
    """All of a person's visits together, by REML, with a mean for each arm at each follow-up."""

    common_start: bool = False  # the arms share one mean at baseline
    all_visits: bool = True
    covariances: tuple[str, ...] = ("pooled", "by-arm", "shared-baseline", "compound")
