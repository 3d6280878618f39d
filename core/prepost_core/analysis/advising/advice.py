"""Warnings and advice. They rest on the design alone, never on which p-value is smallest."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from prepost_core.analysis.advising.filling_once import unused_approach_notes
from prepost_core.analysis.advising.record_notes import lacking_notes
from prepost_core.analysis.fitting.cautions import unequal
from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Cause, FlaggedNote, Note
from prepost_core.model.messages.words import count, listed, people, quoted, quoted_list, verb
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import ALL, DEFAULT
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import Trial

PEOPLE_PER_COLUMN = 10
SMALL_ARM = 10
FEW_CLUSTERS = 6


def design_notes(trial: Trial, asked: Plan, plan: Plan, headlines: Sequence[Result]) -> list[Note]:
    notes = [*_covariate_notes(trial, plan, headlines[0].record), *_method_notes(trial, asked, plan)]
    notes += unused_approach_notes(trial, asked, plan)
    if all(row.unavailable for row in headlines):
        return notes
    return [
        *notes,
        *_strata_notes(trial, headlines[0].record),
        *lacking_notes(trial, headlines),
        *_size_notes(trial, headlines),
    ]


def unfitted_notes(trial: Trial, asked: Plan, plan: Plan) -> list[Note]:
    primary, notes = METHODS[plan.primary], []
    primary_was_asked_for = plan.primary == asked.primary or any(
        id in asked.methods for id in (plan.primary, DEFAULT, ALL)
    )
    for id in dict.fromkeys((*asked.methods, asked.primary)):
        if id in METHODS and id not in plan.methods:
            text = f"{METHODS[id].name} was not fitted, because it needs {METHODS[id].unmet_need(trial.outline)}."
            note = Note(text, "model")
            if id == asked.primary or not primary_was_asked_for:
                note = Note(f"{text} {primary.name} is this outcome's primary method instead.", "warning")
            if METHODS[id].of_events and not trial.event and not trial.pairing:
                note = FlaggedNote(note.text, note.kind, "Name the event with --event, or a rule with --responder.")
            notes.append(note)
    return notes


def _method_notes(trial: Trial, asked: Plan, plan: Plan) -> list[Note]:
    primary, notes = METHODS[plan.primary].worded_for(trial.outline), unfitted_notes(trial, asked, plan)
    sizes = [int(arm.sum()) for arm in trial.in_arm]
    if primary.advice_if_unequal and unequal(sizes) and not trial.clusters:
        text = f"The arms are unequal in size ({listed(f'{size:,}' for size in sizes)})."
        notes.append(Note(f"{text} {primary.advice_if_unequal}", "advice"))
    if primary.advice:
        notes.append(Note(primary.advice, "advice"))
    return notes


def _size_notes(trial: Trial, headlines: Sequence[Result]) -> list[Note]:
    record, notes = headlines[0].record, []
    compared = {arm for row in headlines if not row.unavailable for arm in row.contrast.arms}
    sizes = {record.sizes[arm] for arm in compared}
    is_exact = all(isinstance(row.details, RankTest) and row.details.is_exact for row in headlines)
    if min(sizes) < SMALL_ARM and not is_exact:
        smallest = "The smaller" if len(compared) == 2 else "The smallest"
        text = f"{'Each' if len(sizes) == 1 else smallest} arm has only {people(min(sizes))} in the analysis."
        risk = "With so few, intervals are approximate and can be too narrow."
        cause = Cause(f"An arm has under {SMALL_ARM} people in the analysis. {risk}", people(min(sizes)))
        notes.append(Note(f"{text} {risk}", "warning", cause=cause))
    if record.clusters and (fewest := min(record.clusters[arm] for arm in compared)) < FEW_CLUSTERS:
        text = f"One arm has only {count(fewest, 'cluster')} in the analysis. With fewer than {FEW_CLUSTERS}, intervals"
        notes.append(Note(f"{text} are wide and approximate, however many people the clusters hold.", "warning"))
    elif record.clusters:
        notes += _large_cluster_notes(trial, record, sorted(compared))
    return notes


def _large_cluster_notes(trial: Trial, record: FitRecord, arms: list[int]) -> list[Note]:
    if trial.clusters is None:
        return []
    shares = []
    for arm in arms:
        sizes = np.bincount(trial.clusters.codes[record.people & trial.in_arm[arm]])
        if 3 * sizes.max() > sizes.sum():
            shares.append(f"{sizes.max() / sizes.sum():.0%} of the people analysed in {quoted(trial.arms[arm])}")
    text = (
        f"One cluster holds {', and one '.join(shares)}. With over a third of an arm in one cluster, the result leans "
        "on that cluster, and the interval can be too narrow."
    )
    return [Note(text, "warning")] if shares else []


def _strata_notes(trial: Trial, record: FitRecord) -> list[Note]:
    # What only repeats other terms is held by them, as a country is by its sites.
    repeats = [each.name for each in record.dropped if each.why == "repeats other columns"]

    def held(name: str) -> bool:
        return name in record.covariates or any(f"{term}: ".startswith(f"{name}: ") for term in repeats)

    ignored = [
        each.name
        for each in trial.stratified_by
        if not (record.adjusted_for_baseline if each.is_baseline else held(each.name))
    ]
    text = (
        f"Randomization was stratified by {quoted_list(ignored)}, which the analysis does not adjust for. "
        "The interval may then be too wide and the p-value too large. Adjust for the strata, unless the protocol "
        "says otherwise."
    )
    return [Note(text, "warning")] if ignored else []


def unadjusted_notes(trial: Trial, methods: Sequence[Method], kind: Literal["model", "warning"]) -> list[Note]:
    names = [method.name for method in methods if not method.takes_covariates]
    if not (names and trial.adjusters):
        return []
    what = listed(map(quoted, trial.adjusters), 4, last="or")
    return [Note(f"{listed(names)} {verb(len(names), 'is', 'are')} not adjusted for {what}.", kind)]


def _covariate_notes(trial: Trial, plan: Plan, record: FitRecord) -> list[Note]:
    if not trial.covariates and not trial.factors:
        return []
    primary = METHODS[plan.primary]
    notes = unadjusted_notes(trial, [primary], "warning")
    notes += [
        Note(f"{quoted(each.name)} has only one level, so there was nothing to adjust for.", "model")
        for each in trial.factors
        if len(each.levels) == 1 and primary.takes_covariates and each.name not in record.covariates
    ]
    return notes + _crowding_notes(trial, primary, record)


def _crowding_notes(trial: Trial, primary: Method, record: FitRecord) -> list[Note]:
    if not record.covariates:
        return []
    terms = int(trial.has_baseline) + sum(each.name in record.covariates for each in trial.covariates)
    terms += sum(len(each.levels) - 1 for each in trial.factors if each.name in record.covariates)
    smallest = min(record.sizes[arm] for arm in record.arms)
    if record.analysed < PEOPLE_PER_COLUMN * terms:
        crowded = people(record.analysed)
    elif primary.model.separate_slopes and smallest < PEOPLE_PER_COLUMN * terms:
        crowded = f"{primary.name} with {people(smallest)} in the smallest arm"
    else:
        return []
    they = "with the baseline they" if trial.has_baseline else "they"
    text = (
        f"There are too many covariates for {crowded}: {they} take {count(terms, 'term')}, and each "
        f"should have about {PEOPLE_PER_COLUMN} people. Keep those that the protocol names, or merge factor levels."
    )
    return [Note(text, "warning")]
