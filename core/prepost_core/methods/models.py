"""The kinds of model that a method can declare. Each has its fit and its R code in analysis/fitting/."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from prepost_core.model.settings.catalogue import FILLING_ONCE, IMPUTING

if TYPE_CHECKING:
    from prepost_core.model.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    """What a model can do. Outside its own fit, this is all that is asked of it."""

    needs_baseline: bool = True  # a person who lacks it is left out
    models_baseline: bool = False  # it is a response, so it alone keeps a person in, and it is never filled in
    all_visits: bool = False  # they are modelled together, and not each by itself
    approaches: tuple[str, ...] = ()  # the ways of handling dropouts that it follows, besides complete cases
    pairwise: bool = False  # each comparison uses its own two arms alone
    models_clusters: bool = False  # they have a variance of their own
    separate_slopes: bool = False
    covariances: tuple[str, ...] = ()  # between visits, to choose from

    @property
    def is_least_squares(self) -> bool:
        """Only such a fit can be weighted, so only it follows every way of handling dropouts in a number."""
        return "weight" in self.approaches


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
    approaches: tuple[str, ...] = field(default=(*IMPUTING, "weight", "locf"), kw_only=True)


@dataclass(frozen=True, kw_only=True)
class RepeatedModel(Model):
    """All of a person's visits together, by REML, with a mean for each arm at each follow-up."""

    common_start: bool = False  # the arms share one mean at baseline
    all_visits: bool = True
    covariances: tuple[str, ...] = ("pooled", "by-arm", "shared-baseline", "compound")


@dataclass(frozen=True, kw_only=True)
class ShiftModel(Model):
    """Mann and Whitney's test of one value for each person: the change if it needs the baseline, or the follow-up."""

    approaches: tuple[str, ...] = ("locf",)
    pairwise: bool = True


@dataclass(frozen=True, kw_only=True)
class WinModel(Model):
    """Each person's win fraction, regressed on arm and the win fractions of the baseline and covariates."""

    approaches: tuple[str, ...] = ("locf",)
    pairwise: bool = True


@dataclass(frozen=True, kw_only=True)
class LogisticModel(Model):
    """The log odds of the event, regressed on arm, baseline and covariates at each visit by itself."""

    approaches: tuple[str, ...] = (*IMPUTING, *FILLING_ONCE)


@dataclass(frozen=True, kw_only=True)
class ProportionsModel(Model):
    """The events and people of two arms, with no adjustment."""

    needs_baseline: bool = False
    approaches: tuple[str, ...] = FILLING_ONCE
    pairwise: bool = True
