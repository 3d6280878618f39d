"""What a method declares. Nothing heavy is imported: the command line's help is built from these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from prepost_core.methods.planning_variance import Assumed, PlannedVariance
from prepost_core.model.settings.catalogue import Entry
from prepost_core.model.settings.plan import Outline

if TYPE_CHECKING:
    from prepost_core.model.arrays import Floats

REGRESSION_VARIANCES = ("ols", "hc0", "hc1", "hc2", "hc3", "bootstrap", "cr2")
REML_VARIANCES = ("kr", "satterthwaite", "empirical")


@dataclass(frozen=True)
class RegressionModel:
    """One response for each person, regressed on arm at each visit by itself.

    If the method takes covariates, they and the baseline are the other columns.
    """

    response: "Callable[[Floats, Floats], Floats]" = lambda baseline, followup: followup
    needs_baseline: bool = True
    separate_slopes: bool = False
    random_intercept: bool = False  # for each cluster, by REML
    refusal: "Callable[[Floats], str | None]" = lambda baseline: None  # why these baselines will not do
    exact_fit: str = (
        "The follow-up values are constant or perfectly correlated with baseline, which leaves no variation "
        "to give a standard error. Check that the two columns are the right ones."
    )


@dataclass(frozen=True)
class RepeatedModel:
    """All of a person's visits together, by REML, with a mean for each arm at each follow-up."""

    baseline: Literal["covariate", "common mean", "mean by arm"]  # the last two make it a response
    covariances: tuple[str, ...] = ("pooled", "by-arm", "shared-baseline", "compound")


@dataclass(frozen=True, kw_only=True)
class Method(Entry):
    model: RegressionModel | RepeatedModel
    r_formula: str  # the model in R. templates/r/regression.R and repeated.R say what the names stand for
    manuscript: str  # completes "The primary analysis was ..."
    spelled_out: str = ""  # its name for a reader who does not know the abbreviation
    planned: Callable[[Assumed], PlannedVariance] | None = None  # without it, the planner leaves the method out
    variances: tuple[str, ...] = REGRESSION_VARIANCES
    usual_variance: str = "hc2"  # when the spread may differ between arms
    takes_covariates: bool = False
    covariates_enter: str = ""  # how, for the manuscript, if not simply as further terms
    quantity: str = "follow-up"  # what the arms are compared in: "follow-up", "change" or a name of its own
    own_unit: str = ""  # if set, the effect is not in the outcome's units, and never on the ratio scale
    references: tuple[str, ...] = ("wan",)
    by_default: bool = True
    listed: Callable[[Outline], bool] = lambda outline: True
    needs: str = ""  # what a trial must have for it to be listed
    has_overall_test: bool = True
    warning: str = ""  # goes with each of its results
    advice: str = ""  # for when it is primary

    @property
    def in_full(self) -> str:
        return self.spelled_out or self.name

    @property
    def repeated(self) -> bool:
        return isinstance(self.model, RepeatedModel)

    @property
    def by_least_squares(self) -> bool:
        """Only these impute, weight or resample."""
        return isinstance(self.model, RegressionModel) and not self.model.random_intercept

    @property
    def separate_slopes(self) -> bool:
        return isinstance(self.model, RegressionModel) and self.model.separate_slopes


def less_precise(name: str) -> str:
    return f"{name} is valid, but ANCOVA and cRM make better use of the baseline and are usually more precise."
