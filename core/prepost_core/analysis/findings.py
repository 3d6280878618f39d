"""Table + Settings -> an Analysis of each outcome."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from prepost_core.analysis.additions.group_by_time import with_group_by_time
from prepost_core.analysis.additions.holm import with_holm
from prepost_core.analysis.advising.common_effects import with_common_effects_note
from prepost_core.analysis.beside import with_beside
from prepost_core.analysis.descriptions.balance import with_balance_tests
from prepost_core.analysis.descriptions.baseline_row import with_baseline_row
from prepost_core.analysis.everyone import with_everyone
from prepost_core.analysis.fitting.memory import Memory, memory_for
from prepost_core.analysis.naming import named
from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.analysis.per_protocol import with_per_protocol
from prepost_core.methods.selection import check_plan, plan_for
from prepost_core.model.alike import alike
from prepost_core.model.messages.errors import DataError, SettingsError
from prepost_core.model.messages.notes import Note
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.model.trial import Trial
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.table import Table


@dataclass(frozen=True)
class Unnamed:
    """An outcome's analysis before its name and Holm's adjustment, with all that it was computed from."""

    inputs: tuple[Trial, Outcome, Plan]
    analysis: Analysis
    memory: Memory


@dataclass(frozen=True)
class Findings:
    source: Source
    settings: Settings
    analyses: tuple[Analysis, ...]  # the primary outcome first
    unnamed: tuple[Unnamed, ...] = field(default=(), compare=False, repr=False)  # for the next analysis to reuse

    @property
    def trials(self) -> tuple[Trial, ...]:
        """As they were prepared."""
        return tuple(each.inputs[0] for each in self.unnamed)

    @property
    def put_off(self) -> set[int]:
        """The places of the outcomes whose other methods are not yet fitted."""
        return {index for index, analysis in enumerate(self.analyses) if not analysis.every_method.is_made}

    def with_notes(self, notes: Sequence[Note]) -> "Findings":
        """For what concerns the whole study. It leads the primary outcome's notes."""
        first, *others = self.analyses
        notes = [replace(note, of_study=True) for note in notes]
        own = replace(first.own, notes=(*notes, *first.own.notes))
        return replace(self, analyses=(replace(first, own=own), *others))


def analyse_table(table: Table, settings: Settings, progress: Progress = no_progress) -> Findings:
    check_plan(settings.plan)
    return analyse_trials(table.source, build_trials(table, settings), settings, progress)


def analyse_trials(
    source: Source,
    trials: Sequence[Trial],
    settings: Settings,
    progress: Progress = no_progress,
    earlier: Sequence[Unnamed] = (),
    put_off: Collection[int] = (),
) -> Findings:
    """An outcome is not fitted again if one of `earlier` had the same inputs.

    The outcomes whose places are in `put_off` get their other methods only when those are read, unless the trial
    is large.
    """
    outcomes, unnamed = settings.outcomes, list[Unnamed]()
    for index, (trial, outcome) in enumerate(zip(trials, outcomes, strict=True)):
        each = _unnamed(trial, outcome, plan_for(settings, outcome), earlier, progress)
        if index not in put_off:
            progress("Fitting the other methods", index / len(outcomes))
            each.analysis.every_method.get()
        each.memory.let_go_of_earlier()
        unnamed.append(each)
    analyses = tuple(named(each.analysis, outcome, outcomes) for each, outcome in zip(unnamed, outcomes, strict=True))
    return Findings(source, settings, with_holm(analyses) if settings.plan.holm else analyses, tuple(unnamed))


def _unnamed(trial: Trial, outcome: Outcome, plan: Plan, earlier: Sequence[Unnamed], progress: Progress) -> Unnamed:
    inputs = trial, outcome.unnamed, plan
    for each in earlier:
        if alike(each.inputs, inputs):
            return each
    memory = memory_for(trial, [each.memory for each in earlier if each.inputs[1].as_read == outcome.as_read])
    try:
        return Unnamed(inputs, _analyse_outcome(*inputs, progress, memory), memory)
    except (DataError, SettingsError):
        _analyse_outcome(trial, outcome, plan, progress, memory)  # so that the refusal calls the outcome by its name
        raise


def _analyse_outcome(trial: Trial, outcome: Outcome, plan: Plan, progress: Progress, memory: Memory) -> Analysis:
    """It must read nothing but its arguments, or a reused analysis could be out of date."""
    analysis = with_common_effects_note(analyse_trial(trial, outcome, plan, progress, memory))
    analysis = with_balance_tests(with_baseline_row(analysis))
    analysis = with_per_protocol(with_group_by_time(analysis, progress), progress)
    return with_everyone(with_beside(analysis, plan, progress), progress)
