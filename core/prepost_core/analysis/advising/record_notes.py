"""Notes on what the fits did, written from their records."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Literal

import numpy as np

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.analysis.advising.dropouts import dropout_notes
from prepost_core.analysis.advising.filling_once import filling_notes
from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Answer, Offer
from prepost_core.model.messages.words import listed, people, quoted, verb
from prepost_core.model.results.fit_record import Dropped
from prepost_core.model.results.result import Result, WaldEffect
from prepost_core.model.settings.catalogue import MISSING
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import IMPUTATION_RANGE, Plan
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Trial

_DROPPED = {
    "tells the arms apart": "was not adjusted for, because it tells the arms apart completely. Its effect cannot be "
    "separated from the treatment's.",
    "repeats other columns": "was dropped from the model: it is constant or repeats other columns.",
    "repeats the baseline": "was dropped from the covariates, because it repeats the baseline, which the models "
    "already hold.",
}
_MONTE_CARLO_ERRORS = 2.5


def quoted_contrast(trial: Trial, contrast: Contrast) -> str:
    left = quoted(contrast.left.name)
    return left if trial.compares_with_control else f"{left} against {quoted(contrast.right.name)}"


def dropped_notes(dropped: Iterable[Dropped], where: str = "") -> list[Note]:
    return [
        Note(
            f"{where}{quoted(each.name)} {_DROPPED[each.why]}",
            "model" if where or each.why == "repeats other columns" else "warning",
        )
        for each in dropped
    ]


def left_out_notes(trial: Trial) -> list[Note]:
    return [
        Note(f"Every analysis leaves out {people(len(group.rows))}: {group.reason}.", "warning")
        for group in trial.left_out
    ]


def lacking_notes(trial: Trial, headlines: Sequence[Result]) -> list[Note]:
    """For each comparison that has no result."""
    notes, arms = [], "treatments" if trial.pairing else "arms"
    for row in headlines:
        if row.unavailable:
            text = f"There is no result for {quoted_contrast(trial, row.contrast)}"
            if any(other.adjusted and row.contrast not in other.adjusted.family for other in headlines):
                text += f", which does not count in the adjustment for several {arms}"
            notes.append(Note(f"{text}. {row.unavailable}", "warning"))
    return notes


def record_notes(
    trial: Trial, outcome: Outcome, plan: Plan, headlines: Sequence[Result], rows: Sequence[Result]
) -> list[Note]:
    """`rows` are all the primary method's."""
    record, fitted = headlines[0].record, [row for row in rows if not row.unavailable]
    notes = left_out_notes(trial)
    if not all(row.unavailable for row in headlines):
        notes += dropped_notes(record.dropped)
        notes += dropout_notes(trial, outcome, plan, record)
        notes += _imputation_notes(trial, outcome, plan, headlines)
    notes += [*filling_notes(trial, plan, fitted), *_worsening_notes(outcome)]
    if any(row.at == trial.primary_visit for row in fitted):
        notes += unhandled_notes(trial, plan, [METHODS[plan.primary]], "warning")
    return notes + visit_notes(trial, plan, rows)


def _worsening_notes(outcome: Outcome) -> list[Note]:
    if not (outcome.responder and outcome.better_effect == "lower"):
        return []
    text = f"Since {outcome.better} values are better, this rule's responders are the people who did badly."
    return [FlaggedNote(text, "warning", "--better is of the number, not of the share of responders.")]


def _imputation_notes(trial: Trial, outcome: Outcome, plan: Plan, headlines: Sequence[Result]) -> list[Note]:
    """When chance in the imputations could put an end of the interval on the other side of a boundary."""
    boundaries = [0.0, *(acceptable_range(outcome) or ())]
    notes: list[Note] = []
    for row in headlines:
        if not (row.pooling and isinstance(effect := row.headline, WaldEffect)):
            continue
        ends = row.measure.link.positions(np.array([effect.ci_low, effect.ci_high]))
        if np.abs(ends[:, None] - boundaries).min() < _MONTE_CARLO_ERRORS * row.pooling.limit_error:
            whose = f" for {quoted_contrast(trial, row.contrast)}" if len(headlines) > 1 else ""
            text = (
                f"An end of the interval{whose} is so near {'a boundary' if outcome.margin else 'no effect'} that "
                f"another set of {plan.imputations:,} imputations could change the conclusion."
            )
            more = min(10 ** math.ceil(math.log10(5 * plan.imputations)), IMPUTATION_RANGE[1])
            if more > plan.imputations:
                use = Answer(f"Use {more:,} imputations", partial(Settings.with_plan, imputations=more))
                notes.append(Offer(f"{text} Use more.", "warning", f"Add --imputations {more}.", use))
            else:
                notes.append(Note(f"{text} Report it as borderline.", "warning"))
    return notes


def unhandled_notes(
    trial: Trial, plan: Plan, fitted: Sequence[Method], kind: Literal["model", "warning"]
) -> list[Note]:
    """On the methods that cannot handle dropouts in the way that was chosen."""
    if plan.missing == "complete" or not np.isnan(trial.followup).any():
        return []
    if not (names := [method.name for method in fitted if plan.missing not in method.model.approaches]):
        return []
    text = f"{listed(names)} {verb(len(names), 'uses', 'use')} the {trial.observed} values only, without"
    return [Note(f"{text} {MISSING[plan.missing].name}.", kind)]


def visit_notes(trial: Trial, plan: Plan, comparisons: Sequence[Result]) -> list[Note]:
    """A visit at which the primary method gives no result, while others do."""
    rows = [row for row in comparisons if row.method == plan.primary and row.leads and row.at is not None]
    main = [row for row in rows if (row.variance, row.covariance) == (rows[0].variance, rows[0].covariance)]
    if all(row.unavailable for row in main):
        return []
    return [
        Note(f"{METHODS[plan.primary].name} lacks a result {trial.when(row.at)}. {row.unavailable}", "warning")
        for row in main
        if row.unavailable
        and row.at != trial.primary_visit
        and any(not r.unavailable for r in main if r.contrast == row.contrast)
    ]
