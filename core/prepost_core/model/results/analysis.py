"""All that is computed for one outcome."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from prepost_core.model.contrasts import Contrast
from prepost_core.model.later import Later
from prepost_core.model.measures.scales import Scale
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count
from prepost_core.model.results.additions import ContrastFindings
from prepost_core.model.results.balance import BalanceTest
from prepost_core.model.results.change import Change
from prepost_core.model.results.crossover import Crossover
from prepost_core.model.results.diagnostics import Diagnostics
from prepost_core.model.results.group_by_time import GroupByTime
from prepost_core.model.results.result import Effect, Overall, Result, Unavailable
from prepost_core.model.results.short_table import short_table
from prepost_core.model.results.summaries import ArmSummary, Attendance, BaselineTable, ClusterSummary
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

if TYPE_CHECKING:
    import pandas as pd

_NAMES = ("method", "variance", "covariance", "treatment", "against", "visit", "measure")
_FIGURES = ("estimate", "se", "df", "p", "ci_low", "ci_high", "p_adjusted", "ci_low_adjusted", "ci_high_adjusted")
_FURTHER = ("n_control", "n_treatment", "unavailable", "caution")
_OF_SOME_METHODS = ("events_control", "events_treatment", "nnt", "p_pearson", "p_fisher", "p_asymptotic")


@dataclass(frozen=True)
class AdjustedMeans:
    """Each arm's mean of the method's quantity at the primary visit, at the average of whatever it adjusts for."""

    method: str
    means: tuple[Effect | Unavailable, ...]


@dataclass(frozen=True)
class Fitted:
    """What one or more methods gave."""

    rows: tuple[Result, ...]  # by method, then visit, estimator (the main one first), measure and contrast
    overall: tuple[Overall, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class Beside:
    """The analysis that stands beside a primary one which is less efficient or less sound."""

    reason: Literal["responder", "method", "dropouts", "margin", "common-effects"]
    analysis: "Analysis"


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis:
    """`results` and `primary` are of one comparison: the first contrast at the primary visit."""

    trial: Trial
    outcome: Outcome
    plan: Plan  # with its methods spelled out
    own: Fitted  # by the primary method. Its notes are the trial's, then all that bear on the finding
    every_method: Later[Fitted]  # with the same rows for the primary method. Its notes concern the comparison
    treatments: tuple[ContrastFindings, ...]  # by contrast
    arms: tuple[ArmSummary, ...]
    changes: tuple[Change, ...]  # within each arm: by visit, then arm
    attendance: tuple[Attendance, ...]  # the fullest first
    clusters: ClusterSummary | None
    primary_means: AdjustedMeans  # from the primary model, so that their differences are the headline's
    adjusted_means: AdjustedMeans  # the same if that model adjusts for the baseline; else from ancova1
    diagnostics: Diagnostics
    characteristics: BaselineTable  # by arm, of everyone in the arms
    pooled_sd: float | None  # of the follow-up values, within the arms
    scale: Scale  # the outcome's chosen one or, if its values are just two, yes and no
    too_sparse: bool = False  # for logistic regression, which therefore gave way as the primary method
    outcomes_in_holm: int = 0  # none, if Holm's adjustment was not made
    everyone: "Analysis | Unavailable | None" = None  # the primary method with those excluded by choice put back
    per_protocol: "Analysis | Unavailable | None" = None  # the primary method without those who are off protocol
    beside: tuple[Beside, ...] = ()
    crossover: Crossover | None = None  # if each person had every treatment. `characteristics` are then by sequence
    group_by_time: GroupByTime | None = None  # if it was asked for, as is the next
    balance_tests: tuple[BalanceTest, ...] = ()  # one for each characteristic

    @property
    def comparisons(self) -> tuple[Result, ...]:
        return self.every_method.get().rows

    @property
    def overall(self) -> tuple[Overall, ...]:
        return self.every_method.get().overall

    @property
    def remarks(self) -> tuple[Note, ...]:
        return *self.own.notes, *self.every_method.get().notes

    @property
    def first(self) -> ContrastFindings:
        return self.treatments[0]

    @property
    def primary(self) -> Result:
        return self.first.primary

    @property
    def results(self) -> tuple[Result, ...]:
        primary = self.primary
        leading = (row for row in self.comparisons if row.leads)
        return tuple(row for row in leading if (row.contrast, row.at) == (primary.contrast, primary.at))

    @property
    def notes(self) -> list[str]:
        return [note.with_flags for note in self.remarks]

    def with_notes(self, *notes: Note) -> "Analysis":
        return replace(self, own=replace(self.own, notes=(*self.own.notes, *notes)))

    def findings_of(self, contrast: Contrast) -> ContrastFindings:
        return self.treatments[self.trial.contrasts.index(contrast)]

    def main_rows(self, method: str) -> list[Result]:
        """The method's comparisons under its main estimator and in its first measure, at every visit."""
        among = self.own.rows if method == self.plan.primary else self.comparisons
        rows = [row for row in among if row.method == method and row.leads]
        return [row for row in rows if (row.variance, row.covariance) == (rows[0].variance, rows[0].covariance)]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each of `comparisons`. The columns are the same for every trial: what a row lacks is missing."""
        import pandas as pd

        columns = [*_NAMES, *_FIGURES, *_FURTHER, "primary", *_OF_SOME_METHODS]
        frame = pd.DataFrame([row.to_comparison() for row in self.comparisons], columns=columns)
        primaries = {id(each.primary) for each in self.treatments}
        frame["primary"] = [id(row) in primaries for row in self.comparisons]
        return frame.astype(dict.fromkeys((*_FIGURES, *_OF_SOME_METHODS), float))

    def __repr__(self) -> str:
        """Each method's main row or, with several contrasts, the primary method's rows."""
        if len(self.treatments) > 1:
            rows = [each.primary for each in self.treatments]
        else:
            main_rows = (row for method in self.plan.methods for row in self.main_rows(method))
            rows = [row for row in main_rows if row.at == self.primary.at]
        title = f"{self.outcome.name} at {self.primary.visit}. The primary method is {self.plan.primary}."
        more = f"{count(len(self.remarks), 'note')} in .notes; {count(len(self.comparisons), 'row')} in .to_frame()"
        return "\n".join([title, *short_table(rows, self.plan.level), more])
