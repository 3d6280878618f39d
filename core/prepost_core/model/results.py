"""All that is computed for one outcome, besides the comparisons. Whatever is by arm has the control first."""

from dataclasses import dataclass
from typing import Literal

from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.comparison import Effect, Overall, Result, Unavailable
from prepost_core.model.notes import Note
from prepost_core.model.settings import Outcome, Plan
from prepost_core.model.trial import Trial


@dataclass(frozen=True)
class Summary:
    """One set of values, in the outcome's own units whatever the scale."""

    n: int
    mean: float | None
    sd: float | None
    interval: tuple[float, float] | None = None  # for the mean; with clusters it allows for them
    geometric_mean: float | None = None  # ratio scale only


@dataclass(frozen=True)
class ArmSummary:
    label: str
    in_file: int
    analysed: int  # by the primary analysis
    baseline: Summary  # of everyone who has the value
    followup: Summary  # at the primary visit, or of each person's average
    change: Summary  # of everyone who has both, as are the next three
    correlation: float | None
    slope: float | None
    intercept: float | None
    lacking_covariate: int = 0  # have the outcome values, but the primary analysis lacks a covariate
    followups: tuple[Summary, ...] = ()  # at each visit


@dataclass(frozen=True)
class Attendance:
    """People who have just these values."""

    baseline: bool
    followups: tuple[bool, ...]
    sizes: tuple[int, ...]  # by arm


@dataclass(frozen=True)
class ClusterSizes:
    """Of one arm's people. A cluster that holds several arms counts in each."""

    clusters: int
    analysed: int  # clusters with someone in the primary analysis
    smallest: int
    median: float
    mean: float
    largest: int


@dataclass(frozen=True)
class ClusterSummary:
    column: str
    clusters: int
    by_arm: tuple[ClusterSizes, ...]
    plain_icc: float | Unavailable  # the clusters' share of the variance, given the arm alone
    adjusted_icc: float | Unavailable  # given the baseline and covariates too


@dataclass(frozen=True)
class AdjustedMeans:
    """Each arm's mean of the method's quantity at the primary visit, at the average of whatever it adjusts for."""

    method: str
    means: tuple[Effect | Unavailable, ...]


@dataclass(frozen=True, eq=False)
class Residuals:
    people: Ints  # index into the trial's arrays
    values: Floats


@dataclass(frozen=True)
class SpreadByArm:
    sds: tuple[float | None, ...]  # None for an arm with nobody in the model
    p: float  # Brown-Forsythe
    sizes: tuple[int, ...]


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
    slope_differences: tuple[Effect | Unavailable, ...]  # each treatment arm's × baseline term, adjusted as a family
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
    quartiles: tuple[tuple[float, float, float] | None, ...] = ()  # only if the values are skewed
    unit: str = ""


@dataclass(frozen=True)
class BaselineTable:
    sizes: tuple[int, ...]  # of the groups
    rows: tuple[Characteristic, ...]


Conclusion = Literal["no effect", "margin", "lower margin", "upper margin"]


@dataclass(frozen=True, eq=False)
class TippingPoint:
    """One comparison, with the headline's kind of interval, as one arm's imputed values are shifted."""

    arm: int  # whose dropouts are shifted: the treatment's, or 0 for the control's
    conclusion: Conclusion  # for equivalence, "margin" is both ends at once
    dropouts: int
    boundary: float  # in the units of the estimate
    holds: bool  # with no shift, the interval is clear of the boundary
    shift: float | None  # the one nearest zero at which the interval reaches the boundary, if any does
    shifts: Floats
    estimates: Floats
    ci_lows: Floats
    ci_highs: Floats


@dataclass(frozen=True)
class Sensitivity:
    method: str  # the primary method if it is a least-squares fit in the outcome's units; else ancova1
    by_approach: dict[str, Result]  # keyed by the ids of catalogue.MISSING that apply, each without delta
    observed: tuple[Result, ...]  # the methods that use all observed values: cRM and, with several visits, MMRM
    basis: str  # the imputation that the tipping points rest on
    tipping: TippingPoint | Unavailable  # for the main conclusion: the margin's if there is one
    tipping_control: TippingPoint | Unavailable
    further_tipping: tuple[TippingPoint, ...]  # for the other conclusions, of both arms
    dropouts: BaselineTable  # control completers, control dropouts, then the same for this treatment


@dataclass(frozen=True)
class MarginTest:
    """The headline's interval against the margin."""

    bounds: tuple[float, ...]  # in the units of the estimate: one, or low and high for equivalence
    shown: bool  # the interval lies wholly on the acceptable side; with Holm, holm_p is below alpha instead
    beyond: bool  # the interval lies wholly on the unacceptable side
    p: float  # one-sided; for equivalence the larger of the two. With several arms it is Dunnett's
    plain_p: float
    alpha: float  # the one-sided level of the test
    holm_p: float | None = None  # plain_p, adjusted over the margins of every arm and outcome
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

    factor: str
    by_level: dict[str, Result]
    interaction_p: float | Unavailable
    without_level: int  # people left out because the factor is missing
    small_sample_test: bool = False  # the interaction has the approximate Hotelling test


@dataclass(frozen=True)
class TreatmentFindings:
    """What rests on one treatment arm's primary comparison."""

    primary: Result
    sensitivity: Sensitivity | None = None  # if someone lacks a follow-up value and the plan calls for it
    margin: MarginTest | Unavailable | None = None
    standardised: Standardised | Unavailable | None = None
    subgroups: Subgroups | None = None
    holm_p: float | None = None  # the plain p-value, adjusted over every arm and outcome


@dataclass(frozen=True)
class Analysis:
    """`results` and `primary` are of one comparison: the first treatment arm at the primary visit."""

    trial: Trial
    outcome: Outcome
    plan: Plan  # with its methods spelled out
    comparisons: tuple[Result, ...]  # by method, then visit, estimator (the main one first) and arm
    overall: tuple[Overall, ...]
    treatments: tuple[TreatmentFindings, ...]
    arms: tuple[ArmSummary, ...]
    attendance: tuple[Attendance, ...]  # the fullest first
    clusters: ClusterSummary | None
    primary_means: AdjustedMeans  # from the primary model, so that their differences are the headline's
    adjusted_means: AdjustedMeans  # the same if that model adjusts for the baseline; else from ancova1
    diagnostics: Diagnostics
    characteristics: BaselineTable  # by arm, of everyone in the arms
    remarks: tuple[Note, ...]  # the trial's notes, then the analysis's own
    pooled_sd: float | None  # of the follow-up values, within the arms
    yes_no: bool  # the follow-ups take two values, one apart: means are proportions
    everyone: "Analysis | Unavailable | None" = None  # the primary method with those excluded by choice put back

    @property
    def first(self) -> TreatmentFindings:
        return self.treatments[0]

    @property
    def primary(self) -> Result:
        return self.first.primary

    @property
    def results(self) -> tuple[Result, ...]:
        return tuple(row for row in self.comparisons if (row.arm, row.at) == (self.primary.arm, self.primary.at))

    @property
    def notes(self) -> list[str]:
        return [note.with_flags for note in self.remarks]

    def main_rows(self, method: str) -> list[Result]:
        """The method's comparisons under its main estimator, at every visit."""
        rows = [row for row in self.comparisons if row.method == method]
        return [row for row in rows if (row.variance, row.covariance) == (rows[0].variance, rows[0].covariance)]
