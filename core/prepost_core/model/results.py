"""The frozen results of an analysis. Pairs are control, then treatment. No number here is NaN.

On the ratio scale, estimates, adjusted means and their intervals are back-transformed, while standard
errors, coefficients, covariances, residuals, slopes and shifts stay on the log scale.
"""

from dataclasses import dataclass
from typing import Any

from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.settings import Outcome, Plan
from prepost_core.model.trial import Trial


@dataclass(frozen=True)
class Unavailable:
    """Stands in for a figure that cannot be computed."""

    reason: str  # whole sentences: the cause and, if there is one, the remedy


@dataclass(frozen=True)
class Effect:
    estimate: float
    se: float
    df: float
    p: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class Coefficient:
    term: str  # for people, such as "Treatment × baseline"
    estimate: float
    effect: Effect | None  # None if the term rests on one person, so that its spread is unknown


@dataclass(frozen=True)
class Spread:
    """A model's fitted variances. For a regression, `followup` is the residual variance."""

    group: str  # an arm's label, or "Both arms"
    followup: float
    baseline: float | None = None
    covariance: float | None = None


@dataclass(frozen=True)
class Result:
    """One method with one variance estimator: treatment minus control."""

    method: str
    variance: str
    covariance: str | None
    n_control: int
    n_treatment: int
    effect: Effect | Unavailable
    efficiency: float | None = None  # the primary's variance over this one's; None in other units
    percentile_interval: tuple[float, float] | None = None  # bootstrap only
    coefficients: tuple[Coefficient, ...] = ()  # on a method's main row only, as are the spreads
    spreads: tuple[Spread, ...] = ()
    caution: str | None = None  # why this estimator is known to be wrong for this design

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
    def unavailable(self) -> str | None:
        return self.effect.reason if isinstance(self.effect, Unavailable) else None

    def to_dict(self) -> dict[str, Any]:
        """This row as the command line's JSON gives it."""
        keys = "method variance covariance estimate se df p ci_low ci_high n_control n_treatment efficiency"
        row = {key: getattr(self, key) for key in keys.split()}
        if self.percentile_interval:
            row["percentile_low"], row["percentile_high"] = self.percentile_interval
        return row | {key: getattr(self, key) for key in ("unavailable", "caution") if getattr(self, key)}


@dataclass(frozen=True)
class Summary:
    """One set of values, in the outcome's own units whatever the scale."""

    n: int
    mean: float | None
    sd: float | None
    interval: tuple[float, float] | None = None  # for the mean
    geometric_mean: float | None = None  # ratio scale only


@dataclass(frozen=True)
class ArmSummary:
    label: str
    in_file: int
    analysed: int  # by the primary analysis
    baseline: Summary  # of everyone who has the value
    followup: Summary
    change: Summary  # of everyone who has both, as are the next three
    correlation: float | None
    slope: float | None
    intercept: float | None
    lacking_covariate: int = 0  # have the outcome values, but the primary analysis lacks a covariate


@dataclass(frozen=True)
class AdjustedMeans:
    """Follow-up means at the average baseline (and covariates) of the people analysed."""

    method: str  # the primary method if it is ancova1, ancova2 or crm; else ancova1
    means: tuple[Effect, Effect]


@dataclass(frozen=True, eq=False)
class Residuals:
    people: Ints  # index into the trial's arrays
    values: Floats


@dataclass(frozen=True)
class SpreadByArm:
    sds: tuple[float, float]
    p: float  # Brown-Forsythe


@dataclass(frozen=True)
class SpreadAlongBaseline:
    widens: bool  # with a higher baseline
    p: float  # Koenker's Breusch-Pagan


@dataclass(frozen=True)
class Normality:
    skewness: float
    test: str  # the test's name
    p: float


@dataclass(frozen=True, eq=False)
class UnusualPeople:
    outlying: Ints  # index into the trial's arrays: externally studentized residual beyond the limit
    outlier_limit: float
    expected_outliers: float  # how many normal data would put beyond the limit
    influential: Ints  # leaving the person out moves the effect by more than the limit, in SEs
    influence_limit: float
    extreme: int  # how many lie so far out that a slip of the keyboard is likely
    largest_shift: float  # the most that leaving out one person moves the effect, unsigned


@dataclass(frozen=True)
class Diagnostics:
    """Checks on the complete-case fit of `method`. They never change the analysis."""

    method: str  # ancova2 if that is primary; else ancova1
    residuals: dict[str, Residuals | Unavailable]  # of ancova1 and of ancova2
    slope_difference: Effect | Unavailable  # ancova2's arm × baseline term, with HC2
    spread_by_arm: SpreadByArm | Unavailable
    spread_along_baseline: SpreadAlongBaseline | Unavailable
    normality: Normality | Unavailable
    unusual: UnusualPeople | Unavailable


@dataclass(frozen=True)
class Characteristic:
    """A row of a baseline table: a mean and SD per group or, for a factor's level, a count per group."""

    name: str | None  # a covariate or factor; None is the outcome's baseline
    level: str | None = None  # "Missing" counts those without a value
    summaries: tuple[Summary, ...] = ()
    counts: tuple[int, ...] = ()


@dataclass(frozen=True)
class BaselineTable:
    sizes: tuple[int, ...]  # of the groups
    rows: tuple[Characteristic, ...]


@dataclass(frozen=True, eq=False)
class TippingPoint:
    """The imputed analysis as the imputed values of the treatment arm's dropouts are shifted."""

    dropouts: int
    boundary: float  # no effect, or the margin; in the units of the estimate
    holds: bool  # with no shift, the interval is clear of the boundary
    shift: float | None  # the one nearest zero at which the interval reaches the boundary, if any does
    shifts: Floats
    estimates: Floats
    ci_lows: Floats
    ci_highs: Floats


@dataclass(frozen=True)
class Sensitivity:
    method: str  # the primary method if it is an ANOVA or ANCOVA; else ancova1
    by_approach: dict[str, Result]  # keyed by every id of catalogue.MISSING, each without delta
    crm: Result
    tipping: TippingPoint | Unavailable
    dropouts: BaselineTable  # control completers, control dropouts, then the same for treatment


@dataclass(frozen=True)
class MarginTest:
    """The primary interval against the margin."""

    bounds: tuple[float, ...]  # in the units of the estimate: one, or low and high for equivalence
    shown: bool  # the interval lies wholly on the acceptable side
    beyond: bool  # the interval lies wholly on the unacceptable side
    p: float  # one-sided; for equivalence the larger of the two


@dataclass(frozen=True)
class Standardised:
    """The primary effect over the pooled within-arm SD of the follow-up values, with Fieller's interval."""

    estimate: float
    ci_low: float
    ci_high: float
    sd: float


@dataclass(frozen=True)
class Subgroups:
    """Effects from one complete-case ANCOVA I with the factor and its interaction with arm."""

    factor: str
    by_level: dict[str, Result]
    interaction_p: float | Unavailable
    without_level: int  # people left out because the factor is missing


@dataclass(frozen=True)
class Analysis:
    """All that was computed for one outcome."""

    trial: Trial
    outcome: Outcome
    plan: Plan
    results: tuple[Result, ...]  # methods in the catalogue's order, each with its main row first
    primary: Result
    arms: tuple[ArmSummary, ArmSummary]
    adjusted_means: AdjustedMeans | Unavailable
    diagnostics: Diagnostics
    characteristics: BaselineTable  # by arm, of everyone in the two arms
    remarks: tuple[Note, ...]  # the trial's notes, then the analysis's own
    pooled_sd: float | None  # of the follow-up values, within the arms
    sensitivity: Sensitivity | None = None  # if someone lacks a follow-up value and the plan calls for it
    margin: MarginTest | Unavailable | None = None
    standardised: Standardised | Unavailable | None = None
    subgroups: Subgroups | None = None
    holm_p: float | None = None  # the primary p-value, adjusted over the study's outcomes

    @property
    def notes(self) -> list[str]:
        return [note.text for note in self.remarks]
