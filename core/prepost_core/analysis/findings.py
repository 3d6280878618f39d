"""Table + Settings -> an Analysis of each outcome."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from prepost_core.analysis.additions.group_by_time import with_group_by_time
from prepost_core.analysis.additions.holm import with_holm
from prepost_core.analysis.advising.common_effects import with_common_effects_note
from prepost_core.analysis.beside import with_beside
from prepost_core.analysis.descriptions.balance import with_balance_tests
from prepost_core.analysis.descriptions.baseline_row import with_baseline_row
from prepost_core.analysis.everyone import with_everyone
from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.methods.selection import check_plan, plan_for
from prepost_core.model.messages.notes import Note
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.model.trial import Trial
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.table import Table


@dataclass(frozen=True)
class Findings:
    source: Source
    settings: Settings
    analyses: tuple[Analysis, ...]  # the primary outcome first

    def with_notes(self, notes: Sequence[Note]) -> "Findings":
        """For what concerns the whole study. It leads the primary outcome's notes."""
        first, *others = self.analyses
        return replace(self, analyses=(replace(first, remarks=(*notes, *first.remarks)), *others))


def analyse_table(table: Table, settings: Settings, progress: Progress = no_progress) -> Findings:
    check_plan(settings.plan)
    return analyse_trials(table.source, build_trials(table, settings), settings, progress)


def analyse_trials(
    source: Source, trials: Sequence[Trial], settings: Settings, progress: Progress = no_progress
) -> Findings:
    analyses = tuple(
        _analyse_outcome(trial, outcome, settings, progress)
        for trial, outcome in zip(trials, settings.outcomes, strict=True)
    )
    return Findings(source, settings, with_holm(analyses) if settings.plan.holm else analyses)


def _analyse_outcome(trial: Trial, outcome: Outcome, settings: Settings, progress: Progress) -> Analysis:
    plan = plan_for(settings, outcome)
    analysis = with_common_effects_note(analyse_trial(trial, outcome, plan, progress))
    analysis = with_balance_tests(with_baseline_row(analysis))
    analysis = with_group_by_time(analysis, progress)
    return with_everyone(with_beside(analysis, plan, settings.outcomes, progress), progress)
