"""What is added to a primary result: its margin, its sensitivity to dropouts and its subgroups."""

from dataclasses import dataclass
from typing import Literal

from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast, Side
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.results.summaries import BaselineTable

Conclusion = Literal["no effect", "margin", "lower margin", "upper margin"]


@dataclass(frozen=True, eq=False, kw_only=True)
class TippingPoint:
    """One comparison, with the headline's kind of interval, as one side's imputed values are shifted."""

    shifted: Side  # whose dropouts
    conclusion: Conclusion  # for equivalence, "margin" is both ends at once
    dropouts: int
    boundary: float  # in the units of the estimate
    holds: bool  # with no shift, the interval is clear of the boundary
    shift: float | None  # the one nearest zero at which the interval reaches the boundary, if any does
    shifts: Floats
    estimates: Floats
    ci_lows: Floats
    ci_highs: Floats


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    method: str  # the primary method if it is a least-squares fit in the outcome's units; else ancova1
    by_approach: dict[str, Result]  # keyed by the ids of catalogue.MISSING that apply, each without delta
    observed: tuple[Result, ...]  # the methods that use all observed values: cRM and, with several visits, MMRM
    basis: str  # the imputation that the tipping points rest on
    tipping: TippingPoint | Unavailable  # of the left side, for the main conclusion: the margin's if there is one
    tipping_control: TippingPoint | Unavailable  # of the right side
    further_tipping: tuple[TippingPoint, ...]  # for the other conclusions, of both sides
    dropouts: BaselineTable  # each arm's completers, then its dropouts


@dataclass(frozen=True)
class MarginTest:
    """The headline's interval against the margin."""

    bounds: tuple[float, ...]  # in the units of the estimate: one, or low and high for equivalence
    shown: bool  # the interval lies wholly on the acceptable side; with Holm, holm_p is below alpha instead
    beyond: bool  # the interval lies wholly on the unacceptable side
    p: float  # one-sided; for equivalence the larger of the two. It is adjusted as the interval is
    plain_p: float
    alpha: float  # the one-sided level of the test
    holm_p: float | None = None  # plain_p, adjusted over the margins of every contrast and outcome
    caveat: str | None = None  # why this analysis cannot support the verdict


@dataclass(frozen=True)
class Standardised:
    """The primary effect over the pooled within-arm SD of the follow-up values, with Fieller's interval."""

    estimate: float
    ci_low: float
    ci_high: float
    sd: float


@dataclass(frozen=True)
class Subgroups:
    """Effects from one complete-case ANCOVA I of two arms, with the factor and its interaction with arm."""

    contrast: Contrast
    factor: str
    by_level: dict[str, Result]
    interaction_p: float | Unavailable
    without_level: int  # people left out because the factor is missing
    small_sample_test: bool = False  # the interaction has the approximate Hotelling test


@dataclass(frozen=True)
class ContrastFindings:
    """What rests on one contrast's primary result."""

    primary: Result
    sensitivity: Sensitivity | None = None  # if someone lacks a follow-up value and the plan calls for it
    margin: MarginTest | Unavailable | None = None
    standardised: Standardised | Unavailable | None = None
    subgroups: Subgroups | None = None
    holm_p: float | None = None  # the plain p-value, adjusted over every contrast and outcome
