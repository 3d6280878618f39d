"""Trial + Plan -> Analysis, when each person had every treatment."""

from dataclasses import replace

from prepost_core.analysis.additions.margins import acceptable_range, judge_margin, margin_notes
from prepost_core.analysis.additions.standardised_effect import pooled_sd
from prepost_core.analysis.advising.gathering import caution_notes, distinct
from prepost_core.analysis.advising.two_values import check_margin_of_proportions, scale_of
from prepost_core.analysis.crossover.describing import baseline_by_sequence, describe_crossover
from prepost_core.analysis.crossover.limits import NO_STANDARDISED, check_crossover, possible_plan, unavailable_notes
from prepost_core.analysis.crossover.notes import crossover_notes
from prepost_core.analysis.crossover.residuals import check_residuals
from prepost_core.analysis.descriptions.changes import changes_within_arms
from prepost_core.analysis.descriptions.descriptives import attendance, describe_arm
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.model.later import Later
from prepost_core.model.progress import Progress
from prepost_core.model.results.additions import ContrastFindings
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Result
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Pairing, Trial


def analyse_crossover(trial: Trial, pairing: Pairing, outcome: Outcome, asked: Plan, progress: Progress) -> Analysis:
    check_crossover(trial, pairing, outcome)
    plan, scale = possible_plan(asked, trial), scale_of(trial, outcome)
    check_margin_of_proportions(outcome, scale)
    fits = OutcomeFitter(trial, outcome, scale, plan, progress)
    every, headlines = fits.gathered(plan.methods), fits.headlines()
    treatments = tuple(_findings(fits, row) for row in headlines)
    progress("Checking the model", 0.9)
    diagnostics, residual_notes = check_residuals(fits)
    crossover = describe_crossover(trial, pairing, headlines, scale, plan.level)
    notes = [
        *trial.notes,
        *unavailable_notes(trial, outcome, asked, plan),
        *caution_notes(trial, headlines, every.rows),
        *margin_notes(treatments),
        *residual_notes,
        *crossover_notes(fits, crossover, headlines, every.rows),
        *every.notes,
    ]
    return Analysis(
        trial=trial,
        outcome=outcome,
        plan=plan,
        scale=scale,
        own=replace(fits.gathered([plan.primary]), notes=distinct(notes)),
        every_method=Later.of(replace(every, notes=())),  # they are few, and the finding's notes draw on them
        treatments=treatments,
        arms=tuple(describe_arm(trial, arm, headlines[0].record, plan, scale) for arm in range(len(trial.arms))),
        changes=changes_within_arms(trial, scale, plan.level),
        attendance=attendance(trial),
        clusters=None,
        primary_means=fits.means(fits.primary),
        adjusted_means=fits.means(fits.adjusting),
        diagnostics=diagnostics,
        characteristics=baseline_by_sequence(trial, pairing, outcome.unit),
        pooled_sd=pooled_sd(fits.trial),
        crossover=crossover,
    )


def _findings(fits: OutcomeFitter, headline: Result) -> ContrastFindings:
    if not headline.contrast.is_effect:
        return ContrastFindings(headline)
    margin = None
    if acceptable := acceptable_range(fits.outcome):
        unscaled = fits.fit(fits.primary).main(headline.at, headline.contrast)
        margin = attempt(judge_margin, unscaled, acceptable, fits.outcome, fits.trial, fits.plan.level)
    return ContrastFindings(headline, margin=margin, standardised=NO_STANDARDISED if fits.plan.standardised else None)
