"""Trial + Plan -> Analysis."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from prepost_core.analysis.additions.margins import acceptable_range, judge_margin, margin_notes
from prepost_core.analysis.additions.sensitivity import sensitivity_analyses
from prepost_core.analysis.additions.standardised_effect import pooled_sd, standardise
from prepost_core.analysis.additions.subgroups import analyse_subgroups, subgroup_notes
from prepost_core.analysis.advising.advice import design_notes
from prepost_core.analysis.advising.gathering import caution_notes, distinct
from prepost_core.analysis.advising.imbalance import imbalance_notes
from prepost_core.analysis.advising.other_methods import comparison_notes
from prepost_core.analysis.advising.record_notes import dropped_notes, record_notes
from prepost_core.analysis.advising.shape_of_values import shape_notes
from prepost_core.analysis.advising.shifts import shift_notes
from prepost_core.analysis.advising.two_values import (
    check_margin_of_proportions,
    naming_the_event,
    scale_of,
    two_value_notes,
)
from prepost_core.analysis.crossover.analysing import analyse_crossover
from prepost_core.analysis.descriptions.changes import changes_within_arms
from prepost_core.analysis.descriptions.cluster_summary import summarise_clusters
from prepost_core.analysis.descriptions.descriptives import attendance, baseline_table, describe_arm
from prepost_core.analysis.descriptions.diagnostics import diagnose
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.memory import NO_MEMORY, Memory
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.sparse_events import plan_for_events
from prepost_core.methods.selection import check_plan, resolved
from prepost_core.model.later import Later
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.notes import Note
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.results.additions import ContrastFindings, Sensitivity
from prepost_core.model.results.analysis import Analysis, Fitted
from prepost_core.model.results.result import Result
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial


def analyse_trial(
    trial: Trial, outcome: Outcome, asked: Plan, progress: Progress = no_progress, memory: Memory = NO_MEMORY
) -> Analysis:
    check_plan(asked)
    outcome.check()
    if trial.pairing:
        return analyse_crossover(trial, trial.pairing, outcome, asked, progress)
    if outcome.delta and not asked.imputes:
        raise SettingsError("A shift (delta) applies to imputed values. Choose imputation, or remove it.")
    plan, scale = resolved(asked, trial.outline), scale_of(trial, outcome)
    check_margin_of_proportions(outcome, scale)
    fits = OutcomeFitter(trial, outcome, scale, plan, progress, memory)
    plan, switch_notes = plan_for_events(fits, asked)
    if plan != fits.plan:
        fits = OutcomeFitter(trial, outcome, scale, plan, progress)
    own, headlines = fits.gathered([plan.primary]), fits.headlines()
    sensitivities, sensitivity_notes = sensitivity_analyses(fits)
    treatments = tuple(_findings(fits, row, sensitivities.get(row.contrast)) for row in headlines)
    progress("Checking the model", 0.9)
    primary, record = fits.primary, headlines[0].record
    diagnostics = diagnose(fits.trial, primary, plan, memory)
    effects = [row for row in headlines if row.contrast.is_effect]
    cautions = [
        *caution_notes(trial, headlines, own.rows),
        *subgroup_notes(primary, treatments),
        *margin_notes(treatments),
    ]
    notes = [
        *trial.notes,
        *switch_notes,
        *two_value_notes(trial, outcome, scale),
        *(naming_the_event(note, trial) for note in cautions),
        *imbalance_notes(trial),
        *shape_notes(diagnostics, trial, outcome, effects),
        *dropped_notes(fits.dropped),
        *record_notes(trial, outcome, plan, effects, own.rows),
        *shift_notes(trial, outcome, headlines[0]),
        *design_notes(trial, asked, plan, effects),
        *own.notes,
        *sensitivity_notes,
    ]
    own = replace(own, notes=distinct(notes))
    every_method = Later(partial(_every_method, fits, own.notes))
    if not memory.keeps:  # then nor may the fits wait in memory
        every_method.get()
    return Analysis(
        trial=trial,
        outcome=outcome,
        plan=plan,
        scale=scale,
        own=own,
        every_method=every_method,
        treatments=treatments,
        arms=tuple(describe_arm(trial, arm, record, plan, scale) for arm in range(len(trial.arms))),
        changes=memory.of(changes_within_arms, trial.unadjusted, scale, plan.level, memory=memory),
        attendance=attendance(trial),
        clusters=summarise_clusters(fits.trial, plan, record),
        primary_means=fits.means(primary),
        adjusted_means=fits.means(fits.adjusting),
        diagnostics=diagnostics,
        characteristics=baseline_table(trial, list(trial.in_arm), trial.characteristics),
        too_sparse=bool(switch_notes),
        pooled_sd=pooled_sd(fits.trial),
    )


def _every_method(fits: OutcomeFitter, said: Sequence[Note]) -> Fitted:
    trial, headlines, every = fits.measured, fits.headlines(), fits.gathered(fits.plan.methods)
    notes = [
        *(naming_the_event(note, trial) for note in caution_notes(trial, headlines, every.rows)),
        *comparison_notes(trial, fits.outcome, fits.plan, headlines, every.rows),
        *every.notes,
    ]
    return replace(every, notes=distinct(notes, said))


def _findings(fits: OutcomeFitter, headline: Result, sensitivity: Sensitivity | None) -> ContrastFindings:
    if not headline.contrast.is_effect:
        return ContrastFindings(headline)
    unscaled = fits.fit(fits.primary).main(headline.at, headline.contrast)
    margin = standardised = None
    outcome, level = fits.outcome, fits.plan.level
    if acceptable := acceptable_range(outcome):
        margin = attempt(judge_margin, unscaled, acceptable, outcome, fits.trial, level)
    if fits.plan.standardised:
        standardised = attempt(standardise, unscaled, fits.trial)
    return ContrastFindings(headline, sensitivity, margin, standardised, analyse_subgroups(fits, headline.contrast))
