"""All that is computed for one outcome."""

from dataclasses import dataclass

from prepost_core.model.contrasts import Contrast
from prepost_core.model.measures.scales import Scale
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.additions import ContrastFindings
from prepost_core.model.results.diagnostics import Diagnostics
from prepost_core.model.results.result import Effect, Overall, Result, Unavailable
from prepost_core.model.results.summaries import ArmSummary, Attendance, BaselineTable, ClusterSummary
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


@dataclass(frozen=True)
class AdjustedMeans:
    """Each arm's mean of the method's quantity at the primary visit, at the average of whatever it adjusts for."""

    method: str
    means: tuple[Effect | Unavailable, ...]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """`results` and `primary` are of one comparison: the first contrast at the primary visit."""

    trial: Trial
    outcome: Outcome
    plan: Plan  # with its methods spelled out
    comparisons: tuple[Result, ...]  # by method, then visit, estimator (the main one first) and contrast
    overall: tuple[Overall, ...]
    treatments: tuple[ContrastFindings, ...]  # by contrast
    arms: tuple[ArmSummary, ...]
    attendance: tuple[Attendance, ...]  # the fullest first
    clusters: ClusterSummary | None
    primary_means: AdjustedMeans  # from the primary model, so that their differences are the headline's
    adjusted_means: AdjustedMeans  # the same if that model adjusts for the baseline; else from ancova1
    diagnostics: Diagnostics
    characteristics: BaselineTable  # by arm, of everyone in the arms
    remarks: tuple[Note, ...]  # the trial's notes, then the analysis's own
    pooled_sd: float | None  # of the follow-up values, within the arms
    scale: Scale  # the outcome's chosen one or, if its values are just two, yes and no
    everyone: "Analysis | Unavailable | None" = None  # the primary method with those excluded by choice put back

    @property
    def first(self) -> ContrastFindings:
        return self.treatments[0]

    @property
    def primary(self) -> Result:
        return self.first.primary

    @property
    def results(self) -> tuple[Result, ...]:
        primary = self.primary
        return tuple(row for row in self.comparisons if (row.contrast, row.at) == (primary.contrast, primary.at))

    @property
    def notes(self) -> list[str]:
        return [note.with_flags for note in self.remarks]

    def findings_of(self, contrast: Contrast) -> ContrastFindings:
        return self.treatments[self.trial.contrasts.index(contrast)]

    def main_rows(self, method: str) -> list[Result]:
        """The method's comparisons under its main estimator, at every visit."""
        rows = [row for row in self.comparisons if row.method == method]
        return [row for row in rows if (row.variance, row.covariance) == (rows[0].variance, rows[0].covariance)]
