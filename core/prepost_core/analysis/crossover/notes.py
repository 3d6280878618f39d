"""Notes on the fits within people, written from their records. They count people, never entries."""

from collections.abc import Sequence

import numpy as np

from prepost_core.analysis.advising.advice import SMALL_ARM
from prepost_core.analysis.advising.dropouts import left_out_note, weight_of_loss
from prepost_core.analysis.advising.record_notes import lacking_notes, left_out_notes, visit_notes
from prepost_core.analysis.crossover.describing import left_after_one_period
from prepost_core.analysis.fitting.design_columns import BASELINE
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.within_person.entries import pairing_in, varies_within
from prepost_core.methods.anova_post import ANOVA_POST
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, listed, people, quoted, verb
from prepost_core.model.results.crossover import Crossover
from prepost_core.model.results.fit_record import Dropped, FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.trial import Trial

_DROPPED = {
    "constant within people": "was dropped from the model: it is constant within each person, so comparing people "
    "with themselves already allows for it.",
    "tells the arms apart": "was not adjusted for, because it tells the treatments apart completely. Its effect "
    "cannot be separated from the treatment's.",
    "repeats other columns": "was dropped from the model: within people, it repeats the period or other columns.",
    "repeats the baseline": "was dropped from the covariates, because it repeats the baseline.",
}
_CARRY_OVER = (
    "Carry-over is assumed to be absent: a treatment given in one period no longer has any effect when the outcome is "
    "measured in a later period. This is not tested, because the test is unreliable. The assumption must be justified "
    "by the washout and by what is known of the treatments."
)
_NO_PERIODS = (
    "No periods were named, so the order of the treatments is not allowed for. Carry-over, from one treatment to a "
    "person's value under another, is assumed to be absent and is not tested."
)


def crossover_notes(
    fits: OutcomeFitter, crossover: Crossover, headlines: Sequence[Result], comparisons: Sequence[Result]
) -> list[Note]:
    trial, record = fits.measured, headlines[0].record
    fitted = [row for row in comparisons if row.at == trial.primary_visit and not row.unavailable]
    notes = [*left_out_notes(trial), *_two_value_notes(trial), *_lost_notes(trial, crossover, record)]
    if not all(row.unavailable for row in headlines):
        notes += [*lacking_notes(trial, headlines), *_size_notes(headlines)]
    notes += map(_dropped_note, (*fits.dropped, *(each for row in fitted for each in row.record.dropped)))
    notes += [*_covariate_notes(fits), *_assumption_notes(trial, fitted), *_rank_notes(trial, fitted)]
    if advice := fits.primary.worded_for(trial.outline).advice:
        notes.append(Note(advice, "advice"))
    return notes + visit_notes(trial, fits.plan, comparisons)


def _two_value_notes(trial: Trial) -> list[Note]:
    if trial.two_values is None:
        return []
    low, high = trial.two_values
    text = (
        f"The outcome has only two values, {low:g} and {high:g}, and was analysed as a number, because the methods for "
        "yes/no outcomes are unavailable in a crossover or paired trial. Its intervals and p-values are rough, above "
        "all if few people's values differ between treatments."
    )
    return [Note(text, "warning")]


def _lost_notes(trial: Trial, crossover: Crossover, record: FitRecord) -> list[Note]:
    pairing = pairing_in(trial)
    lost = ~pairing.having(record.people)
    values = np.bincount(pairing.person[~np.isnan(trial.followup)], minlength=pairing.people)
    left = left_after_one_period(trial, pairing)
    followup = "a follow-up value" if len(trial.visits) == 1 else "the primary follow-up"
    by_sequence = [f"{n:,} in {quoted(each.name)}" for each in crossover.sequences if (n := each.left_after_one_period)]
    causes = {
        f"had a value in the first period only ({listed(by_sequence)})": left,
        f"had {followup} under one treatment only": (values == 1) & ~left,
        f"had {followup} under none of the treatments compared": values == 0,
        "lacked a baseline or a covariate": lost & (values > 1),
    }
    notes = []
    if lost.any():
        left_out = listed(f"{whom.sum():,} who {cause}" for cause, whom in causes.items() if whom.any())
        text = f"Of the {people(pairing.people)}, the analysis leaves out {left_out}."
        notes.append(left_out_note(text, int(lost.sum()), pairing.people, weight_of_loss(float(lost.mean()))))
    used = np.bincount(pairing.person[record.people], minlength=pairing.people)
    if partly := int((~lost & (used < len(record.arms))).sum()):
        text = f"{capitalised(people(partly))} {verb(partly, 'is', 'are')} analysed under only some of the treatments."
        notes.append(Note(text, "model"))
    return notes


def _size_notes(headlines: Sequence[Result]) -> list[Note]:
    fewest = min(min(row.n_control, row.n_treatment) for row in headlines if not row.unavailable)
    text = f"A comparison rests on only {people(fewest)}. With so few, intervals are approximate."
    return [Note(text, "warning")] if fewest < SMALL_ARM else []


def _dropped_note(dropped: Dropped) -> Note:
    name = "The baseline" if dropped.name == BASELINE else quoted(dropped.name)
    is_harmless = dropped.why in ("constant within people", "repeats other columns")
    return Note(f"{name} {_DROPPED[dropped.why]}", "model" if is_harmless else "warning")


def _covariate_notes(fits: OutcomeFitter) -> list[Note]:
    at, contrast = fits.trial.primary_visit, fits.trial.contrasts[0]
    if not fits.trial.adjusters or not fits.fit(fits.adjusting).main(at, contrast).record.covariates:
        return []
    unadjusted = [METHODS[id].name for id in fits.plan.methods if not METHODS[id].takes_covariates]
    text = f"{listed(unadjusted)} {verb(len(unadjusted), 'is', 'are')} not adjusted for the covariates."
    return [Note(text, "model" if fits.primary.takes_covariates else "warning")]


def _assumption_notes(trial: Trial, fitted: Sequence[Result]) -> list[Note]:
    pairing = pairing_in(trial)
    notes = [Note(_CARRY_OVER if pairing.periods else _NO_PERIODS, "model")]
    methods = [METHODS[id] for id in dict.fromkeys(row.method for row in fitted)]
    using = [method.name for method in methods if method.model.needs_baseline]
    if using and varies_within(trial.baseline, pairing):
        text = (
            f"{listed(using)} also {verb(len(using), 'assumes', 'assume')} that any earlier treatment has worn off by "
            f"the next baseline, and {verb(len(using), 'is', 'are')} biased if it has not. {ANOVA_POST.name} does not "
            "use the baselines, and is shown for comparison."
        )
        notes.append(Note(text, "model"))
    return notes


def _rank_notes(trial: Trial, fitted: Sequence[Result]) -> list[Note]:
    periods = pairing_in(trial).periods
    if len(trial.arms) > 2 or periods is None or len(periods.levels) == 2 or any(row.details for row in fitted):
        return []
    return [Note("There is no rank test, because it needs everyone to have had the same two periods.", "model")]
