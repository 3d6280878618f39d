"""A result is a comparison: a measure of one contrast at one visit, by one method and estimator. No number is NaN.

Estimates, means and their intervals are values of the measure. Standard errors, coefficients, covariances, residuals,
slopes and shifts stay on the scale of its link: for a ratio, that of logarithms.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from prepost_core.model.contrasts import Adjustment, Contrast
from prepost_core.model.measures.measure import Measure
from prepost_core.model.results.details import RowDetails
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.trial import At


@dataclass(frozen=True)
class Unavailable:
    """Stands in for a figure that cannot be computed."""

    reason: str  # whole sentences: the cause and, if there is one, the remedy


@dataclass(frozen=True)
class Effect:
    """A figure that the method lacks is None."""

    estimate: float
    se: float | None
    df: float | None
    p: float | None
    ci_low: float | None
    ci_high: float | None

    @property
    def interval(self) -> tuple[float, float] | None:
        return None if self.ci_low is None or self.ci_high is None else (self.ci_low, self.ci_high)


@dataclass(frozen=True)
class WaldEffect(Effect):
    """Its interval and p come from a standard error, by t."""

    se: float
    df: float
    p: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class Simultaneous:
    """Adjusted figures. The family is the contrasts that were allowed for, under one method, estimator and visit."""

    p: float
    ci_low: float | None
    ci_high: float | None
    adjustment: Adjustment
    family: tuple[Contrast, ...]
    covariance: tuple[tuple[float, ...], ...] = ()  # of their estimates, if the adjustment uses it

    @property
    def comparisons(self) -> int:
        return len(self.family)


@dataclass(frozen=True)
class Pooling:
    """How much of an imputed result is guesswork. The errors are on the scale of the standard error."""

    imputations: int
    missing_information: float  # the fraction
    estimate_error: float  # Monte Carlo standard errors
    limit_error: float


@dataclass(frozen=True)
class Coefficient:
    term: str  # for people, such as "Treatment × baseline"
    estimate: float
    effect: WaldEffect | None  # None if the term rests on one person, so that its spread is unknown


@dataclass(frozen=True)
class Spread:
    """A model's fitted variances at the primary visit, or the last. For a regression, `followup` is the residual's."""

    group: str  # an arm's label, or words such as "Both arms" or "Between clusters"
    followup: float
    baseline: float | None = None
    covariance: float | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """`treatment` names the contrast's left side and `against` its right, which `n_control` counts."""

    method: str
    variance: str  # empty for a method with no standard error
    covariance: str | None
    measure: Measure
    contrast: Contrast
    at: At
    visit: str
    record: FitRecord = field(compare=False)
    effect: Effect | Unavailable
    efficiency: float | None = None  # the primary method's variance over this one's; None in other units
    percentile_interval: tuple[float, float] | None = None  # bootstrap only
    coefficients: tuple[Coefficient, ...] = ()  # on a method's main rows at the primary visit, as are the spreads
    spreads: tuple[Spread, ...] = ()
    caution: str | None = None  # why this estimator is known to be wrong for this design
    adjusted: Simultaneous | None = None  # if the family has an adjustment
    pooling: Pooling | None = None
    details: RowDetails | None = None
    leads: bool = True  # it is in the method's first measure, which is the one that a finding gives

    @property
    def treatment(self) -> str:
        return self.contrast.left.name

    @property
    def against(self) -> str | None:
        return self.contrast.against

    @property
    def n_control(self) -> int:
        return self.record.size_of(self.contrast.right)

    @property
    def n_treatment(self) -> int:
        return self.record.size_of(self.contrast.left)

    @property
    def headline(self) -> Effect | Unavailable:
        """The effect, with the adjusted interval and p if there are any."""
        if self.adjusted is None or isinstance(self.effect, Unavailable):
            return self.effect
        return replace(self.effect, p=self.adjusted.p, ci_low=self.adjusted.ci_low, ci_high=self.adjusted.ci_high)

    def _number(self, name: str) -> float | None:
        return getattr(self.effect, name, None)

    @property
    def estimate(self) -> float | None:
        return self._number("estimate")

    @property
    def se(self) -> float | None:
        return self._number("se")

    @property
    def df(self) -> float | None:
        return self._number("df")

    @property
    def p(self) -> float | None:
        return self._number("p")

    @property
    def ci_low(self) -> float | None:
        return self._number("ci_low")

    @property
    def ci_high(self) -> float | None:
        return self._number("ci_high")

    @property
    def p_adjusted(self) -> float | None:
        return self.adjusted.p if self.adjusted else None

    @property
    def ci_low_adjusted(self) -> float | None:
        return self.adjusted.ci_low if self.adjusted else None

    @property
    def ci_high_adjusted(self) -> float | None:
        return self.adjusted.ci_high if self.adjusted else None

    @property
    def unavailable(self) -> str | None:
        return self.effect.reason if isinstance(self.effect, Unavailable) else None

    @property
    def derived(self) -> dict[str, float | None]:
        """Such as the number needed to treat. An interaction has none, since nobody can be given it."""
        if isinstance(self.effect, Unavailable) or not self.contrast.is_effect:
            return {}
        return self.measure.derived(self.effect.estimate, self.effect.interval)

    def to_dict(self) -> dict[str, Any]:
        """This row as the command line's JSON gives it."""
        keys = "method variance covariance estimate se df p ci_low ci_high n_control n_treatment efficiency"
        if len(self.record.sizes) > 2:
            keys += " p_adjusted ci_low_adjusted ci_high_adjusted"
        row = {key: getattr(self, key) for key in keys.split()}
        row["variance"] = self.variance or None
        if self.percentile_interval:
            row["percentile_low"], row["percentile_high"] = self.percentile_interval
        if self.pooling:
            row["missing_information"] = self.pooling.missing_information
            row["monte_carlo_error"] = self.pooling.estimate_error
        row |= self.derived
        if self.details:
            row |= self.details.to_dict()
        return row | {key: getattr(self, key) for key in ("unavailable", "caution") if getattr(self, key)}

    def to_comparison(self) -> dict[str, Any]:
        """The same, with what tells it from the other comparisons."""
        what = {"measure": self.measure.id, "treatment": self.treatment, "against": self.against, "visit": self.visit}
        return self.to_dict() | what

    def __repr__(self) -> str:
        given = (f"{key}={value!r}" for key, value in self.to_comparison().items() if value is not None)
        return f"Result({', '.join(given)})"


@dataclass(frozen=True)
class FTest:
    f: float
    df1: int
    df2: float
    p: float


@dataclass(frozen=True)
class ChiSquareTest:
    chi_square: float
    df1: int
    p: float


@dataclass(frozen=True)
class Overall:
    """That all arms are alike at a visit, or that each arm's effect is the same at every follow-up."""

    method: str
    variance: str
    covariance: str | None
    visit: str | None  # None for "arm-by-visit"
    test: Literal["arms", "arm-by-visit"]
    result: FTest | ChiSquareTest | Unavailable

    def to_dict(self) -> dict[str, Any]:
        row = {key: getattr(self, key) for key in ("method", "variance", "covariance", "visit", "test")}
        row |= {key: getattr(self.result, key, None) for key in ("f", "df1", "df2", "p")}
        row["variance"] = self.variance or None
        if isinstance(self.result, ChiSquareTest):
            row["chi_square"] = self.result.chi_square
        return row | ({"unavailable": self.result.reason} if isinstance(self.result, Unavailable) else {})
